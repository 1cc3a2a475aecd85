// Who did what to which alert, and when.

import { get } from "../common/api.js";
import { faultLine, html, panel, refill, table } from "../common/dom.js";
import { minute } from "../common/format.js";
import { badge } from "../common/levels.js";
import { loader } from "../common/loader.js";

export function logView() {
  const fault = faultLine();
  const body = html("div");
  const show = ({ events }) => refill(body, events, () => eventTable(events));
  const { update } = loader(() => get("alert-log"), show, fault);
  return { element: panel("The ship's latest alert events", fault, body), update };
}

function eventTable(events) {
  if (!events.length) return html("p", { class: "empty" }, "Nothing has happened yet.");
  const rows = events.map(({ time, event, by, note, alert }) => [
    html("time", {}, minute(time)),
    alert.engine,
    badge(alert.level),
    [html("b", {}, event), by && ` by ${by}`, note && html("p", { class: "hint" }, note)],
    alert.message,
  ]);
  return table(["Time, UTC", "Engine", "Level", "Event", "Alert"], rows, "log");
}
