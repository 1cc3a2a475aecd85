// Requests to the daemon. Each fails with an Error whose message is fit to show.

const PATIENCE_MS = 15_000;
const FILE_PATIENCE_MS = 180_000;

export function address(path, query = {}) {
  const given = Object.entries(query).filter(([, value]) => value != null && value !== "");
  // Built from its parts, since fetch refuses an address that carries a login.
  const url = new URL(`api/${path}`, location.origin + location.pathname);
  url.search = new URLSearchParams(given);
  return url;
}

async function request(path, query, options, patience, read = (response) => response.json()) {
  let response, answer;
  try {
    response = await fetch(address(path, query), {
      ...options,
      signal: AbortSignal.timeout(patience),
    });
    answer = await (response.ok ? read(response) : response.json());
  } catch {
    throw new Error("crankwatch does not answer");
  }
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

export function enginePath(engine, leaf) {
  return `engines/${encodeURIComponent(engine)}/${leaf}`;
}

export function get(path, query = {}, patience = PATIENCE_MS) {
  return request(path, query, {}, patience);
}

export function post(path, content, query = {}) {
  const headers = { "Content-Type": "application/json" };
  return request(
    path,
    query,
    { method: "POST", headers, body: JSON.stringify(content) },
    PATIENCE_MS,
  );
}

export function upload(path, file, query) {
  const headers = { "Content-Type": "application/octet-stream" };
  return request(path, query, { method: "POST", headers, body: file }, FILE_PATIENCE_MS);
}

/** Fetched first, so that a refusal is shown on the page and not saved as the file. */
export async function download(path, query) {
  const [name, content] = await request(path, query, {}, FILE_PATIENCE_MS, async (response) => [
    response.headers.get("Content-Disposition").match(/filename="(.*)"/)[1],
    await response.blob(),
  ]);
  const link = Object.assign(document.createElement("a"), {
    href: URL.createObjectURL(content),
    download: name,
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), FILE_PATIENCE_MS);
}

export function command(engine, action) {
  const by = document.getElementById("operator").value.trim() || "page";
  return post(enginePath(engine, "commands"), { ...action, by });
}
