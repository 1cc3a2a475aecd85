// Who did what, and when: to alerts, to surveys and to the engines.

import { get } from "../common/api.js";
import { faultLine, fold, html, panel, refill, table } from "../common/dom.js";
import { counted, minute } from "../common/format.js";
import { badge } from "../common/levels.js";
import { loader } from "../common/loader.js";

export function logView() {
  const fault = faultLine();
  const body = html("div");
  const show = (log) => refill(body, log, () => logTable(log));
  const { update } = loader(() => get("alert-log"), show, fault);
  return { element: panel("The ship's latest alerts, withdrawals and work", fault, body), update };
}

const doing = (what, { by, note }) => [
  html("b", {}, what),
  by && ` by ${by}`,
  note && html("p", { class: "hint" }, note),
];

/** The events of symptoms go under an event of their cause at the same time, if there is one. */
function eventRows(events) {
  const isPart = (one, cause) =>
    one.time === cause.time &&
    one.alert.engine === cause.alert.engine &&
    one.alert.part_of === cause.alert.key;
  const leading = events.filter((one) => !events.some((cause) => isPart(one, cause)));
  return leading.map((one) => {
    const { engine, key, level, message } = one.alert;
    const symptoms = events.filter((other) => isPart(other, one));
    const line = ({ event, alert }) => html("li", {}, `${event}: ${alert.message}`);
    const signs =
      symptoms.length > 0 &&
      fold(
        `${one.time} ${engine} ${key}`,
        counted(symptoms.length, "related sign"),
        html("ul", { class: "symptoms" }, symptoms.map(line)),
      );
    return [one.time, engine, badge(level), doing(one.event, one), [message, signs]];
  });
}

function logTable({ events, changes }) {
  const changeRow = (one) => [one.time, one.engine, "", doing("recorded", one), one.text];
  const rows = [...eventRows(events), ...changes.map(changeRow)]
    .sort(([a], [b]) => Date.parse(b) - Date.parse(a))
    .map(([time, ...cells]) => [html("time", {}, minute(time)), ...cells]);
  if (!rows.length) return html("p", { class: "empty" }, "Nothing has happened yet.");
  return table(["Time, UTC", "Engine", "Level", "Event", "What"], rows, "log");
}
