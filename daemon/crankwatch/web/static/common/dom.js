// Building elements. A string only ever becomes a text node or an attribute's value.

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.replace(/^on/, ""), value);
    else if (value === true) element.setAttribute(name, "");
    else if (value !== false && value != null) element.setAttribute(name, value);
  }
  return fill(element, children);
}

/** Children may be nested in arrays; null, undefined, false and "" are left out. */
export function fill(element, ...children) {
  element.replaceChildren(
    ...children.flat(Infinity).filter((c) => c != null && c !== false && c !== ""),
  );
  return element;
}

export function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

const shown = new WeakMap();

/**
 * Refills an element only when `data` has changed. What has a `data-name` keeps its focus, and
 * stays unfolded. A focus whose owner is gone passes to `haven`, never to another button.
 */
export function refill(element, data, build, haven = element) {
  const signature = JSON.stringify(data);
  if (shown.get(element) === signature) return;
  const focused = element.contains(document.activeElement) && document.activeElement;
  const unfolded = [...element.querySelectorAll("details[open] > summary")];
  fill(element, build());
  shown.set(element, signature);

  const named = [...element.querySelectorAll("[data-name]")];
  const successor = (old) =>
    old.isConnected ? old : named.find((one) => one.dataset.name === old.dataset.name);
  for (const summary of unfolded) successor(summary)?.parentElement.setAttribute("open", "");
  if (!focused) return;
  if (!successor(focused)) haven.tabIndex = -1;
  (successor(focused) ?? haven).focus({ preventScroll: true });
}

/** `name` tells it from the other folds of whatever is refilled. */
export function fold(name, summary, ...children) {
  return html("details", {}, html("summary", { "data-name": name }, summary), children);
}

/** A link that looks like a button. */
export function linkButton(label, href, attributes = {}) {
  return html("a", { class: "button", href, ...attributes }, label);
}

export function button(label, onclick, attributes = {}) {
  return html("button", { type: "button", onclick, ...attributes }, label);
}

export function field(label, control) {
  return html("label", { class: "field" }, html("span", {}, label), control);
}

/** `choices` holds [value, label] pairs. */
export function select(choices, attributes = {}) {
  return html(
    "select",
    attributes,
    choices.map(([value, text]) => html("option", { value }, text)),
  );
}

export function panel(title, ...children) {
  return html("section", { class: "panel" }, html("h2", {}, title), children);
}

export function table(headings, rows, kind = "") {
  const row = (cells) =>
    html(
      "tr",
      {},
      cells.map((cell) => html("td", {}, cell)),
    );
  const head = html(
    "tr",
    {},
    headings.map((text) => html("th", { scope: "col" }, text)),
  );
  return html(
    "div",
    { class: "scrolls" },
    html("table", { class: kind }, html("thead", {}, head), html("tbody", {}, rows.map(row))),
  );
}

export function faultLine() {
  return html("p", { class: "fault", role: "status" });
}
