// A message as it is shown: a title, one action, and the reasoning folded away.

import { fold, html } from "./dom.js";

/** The first sentence, and the rest. */
export function titleAndAction(message) {
  const title = message.match(/^.*?\.(?= [A-Z])/)?.[0] ?? message;
  return [title, message.slice(title.length).trim()];
}

export function messageLine(message) {
  const [title, action] = titleAndAction(message);
  return html("p", {}, html("b", {}, title), action && ` ${action}`);
}

export function reasoning(name, detail) {
  return detail && fold(name, "Why?", html("p", { class: "hint" }, detail));
}

export function bullets(texts, kind = "remarks") {
  return html(
    "ul",
    { class: kind },
    texts.map((text) => html("li", {}, text)),
  );
}
