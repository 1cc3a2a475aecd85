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

/** Refills an element only when `data` has changed, so that focus and selection survive. */
export function refill(element, data, build) {
  const signature = JSON.stringify(data);
  if (shown.get(element) === signature) return;
  fill(element, build());
  shown.set(element, signature);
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
