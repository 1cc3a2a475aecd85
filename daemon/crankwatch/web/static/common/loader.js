// Keeping a view of the history up to date without asking the daemon too often.

const LEAST_INTERVAL_MS = 3000;

/** Only the answer to the latest question is shown. A failure is told in `fault`, and retried. */
export function loader(ask, show, fault) {
  let asked = 0;
  let askedAt = -Infinity;
  let version = null;

  async function reload() {
    const turn = ++asked;
    askedAt = performance.now();
    try {
      const answer = await ask();
      if (turn !== asked) return;
      fault.textContent = "";
      show(answer);
    } catch (error) {
      if (turn !== asked) return;
      fault.textContent = `Not up to date: ${error.message}.`;
      version = null;
    }
  }

  function update(state) {
    if (state.version === version || performance.now() - askedAt < LEAST_INTERVAL_MS) return;
    version = state.version;
    reload();
  }

  return { reload, update };
}
