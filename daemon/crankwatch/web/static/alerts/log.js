// Who did what, and when: to alerts, to surveys and to the engines.

import { get } from "../common/api.js";
import { faultLine, fold, html, panel, refill, table } from "../common/dom.js";
import { counted, HOUR, minute } from "../common/format.js";
import { badge } from "../common/levels.js";
import { loader } from "../common/loader.js";

export function logView() {
  const fault = faultLine();
  const body = html("div");
  const show = (log) => refill(body, log, () => logTable(log));
  const { update } = loader(() => get("alert-log"), show, fault);
  return { element: panel("The ship's latest alerts, withdrawals and work", fault, body), update };
}

// "Returned" means returned to normal, but reads as if the fault had come back.
const eventWord = (event) => (event === "returned" ? "gone" : event);

const doing = (what, { by, note }) => [
  html("b", {}, what),
  by && ` by ${by}`,
  note && html("p", { class: "hint" }, note),
];

/** The event of a symptom goes under the nearest event of its cause within the hour. */
function eventRows(events) {
  const apart = (one, other) => Math.abs(Date.parse(one.time) - Date.parse(other.time));
  const leaderOf = (one) =>
    events
      .filter(
        ({ alert }) =>
          alert.engine === one.alert.engine &&
          alert.key === one.alert.part_of &&
          alert.part_of == null,
      )
      .filter((other) => apart(one, other) < HOUR)
      .sort((a, b) => apart(one, a) - apart(one, b))[0];
  const leaders = events.map(leaderOf);
  return events
    .filter((_, index) => !leaders[index])
    .map((one) => {
      const { engine, key, level, message } = one.alert;
      const symptoms = events.filter((_, index) => leaders[index] === one);
      const line = ({ event, alert }) => html("li", {}, `${eventWord(event)}: ${alert.message}`);
      const signs =
        symptoms.length > 0 &&
        fold(
          `${one.time} ${engine} ${key}`,
          counted(symptoms.length, "related sign"),
          html("ul", { class: "symptoms" }, symptoms.map(line)),
        );
      return [one.time, engine, badge(level), doing(eventWord(one.event), one), [message, signs]];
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
