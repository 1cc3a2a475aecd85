// The list of open alerts, with acknowledge and shelve. Symptoms are folded under their cause.

import { command } from "../common/api.js";
import { ask } from "../common/dialog.js";
import { button, field, fold, html, refill, select } from "../common/dom.js";
import { capitalised, counted, minute } from "../common/format.js";
import { badge, byCause, isAbnormal } from "../common/levels.js";
import { messageLine, reasoning } from "../common/words.js";

const SHELF_HOURS = [
  [1, "1 hour"],
  [4, "4 hours"],
  [12, "12 hours"],
  [24, "1 day"],
  [168, "7 days"],
  [720, "30 days"],
];

const list = document.getElementById("alert-list");
const fault = document.getElementById("alerts-fault");
let rows = new Map();

export const needsAttention = ({ state }) => state === "active" || state === "returned";

export function showAlerts({ alerts, store_readable: readable }) {
  const known = rows;
  rows = new Map();
  // In the daemon's order, worst first: acknowledging one must not move another under the finger.
  for (const alert of byCause(alerts)) {
    const id = JSON.stringify([alert.engine, alert.key]);
    const row = known.get(id) ?? html("li", { "data-key": alert.key });
    row.className = `alert ${alert.level} ${alert.state}`;
    refill(row, alert, () => rowContent(alert, id));
    rows.set(id, row);
  }
  refill(list, [...rows.keys()], () => [...rows.values()], document.getElementById("alerts"));
  const none = alerts.length ? "" : "None.";
  document.getElementById("no-alerts").textContent = readable
    ? none
    : "Unknown: the store cannot be read.";
}

/** Names hold the `id`, so that the focus of a row that ends never passes to another alert. */
function rowContent(alert, id) {
  const word = alert.level === "normal" ? `Was ${alert.peak_level}` : undefined;
  const shelf = { "data-name": `shelf ${id}` };
  return [
    html(
      "div",
      { class: "alert-head" },
      badge(alert.level, word),
      html("b", {}, alert.engine),
      html("time", {}, minute(alert.since)),
    ),
    messageLine(alert.message),
    html("p", { class: "state" }, stateText(alert)),
    html(
      "div",
      { class: "actions" },
      needsAttention(alert) &&
        button("Acknowledge", () => act(alert, "acknowledge"), {
          class: "primary",
          "data-name": `acknowledge ${id}`,
        }),
      alert.state === "shelved"
        ? button("Unshelve", () => act(alert, "unshelve"), shelf)
        : button("Shelve…", () => askHowLong(alert), shelf),
    ),
    html(
      "div",
      { class: "folds" },
      reasoning(`why ${id}`, alert.detail),
      symptomList(alert.symptoms, `signs ${id}`),
    ),
  ];
}

export function symptomList(symptoms, name) {
  const item = ({ key, level, message }) =>
    html("li", { "data-symptom": key }, isAbnormal(level) && badge(level), ` ${message}`);
  return (
    symptoms.length > 0 &&
    fold(
      name,
      counted(symptoms.length, "related sign"),
      html("ul", { class: "symptoms" }, symptoms.map(item)),
    )
  );
}

function stateText({ state, by, shelved_until: until }) {
  if (state === "active") return "Not acknowledged";
  if (state === "returned") return "Gone, not acknowledged";
  return `${capitalised(state)} by ${by}${until ? ` until ${minute(until)} UTC` : ""}`;
}

/** The level on the screen goes along, so that an escalation since is not waved through. */
function send({ engine, key, level }, action, more = {}) {
  return command(engine, { action, key, level, ...more });
}

async function act(alert, action) {
  try {
    await send(alert, action);
    fault.textContent = "";
  } catch (error) {
    fault.textContent = `Could not ${action}: ${error.message}.`;
  }
}

function askHowLong(alert) {
  const hours = select(SHELF_HOURS);
  const note = html("input", { maxlength: 2000 });
  const shelve = () =>
    send(alert, "shelve", { duration_hours: Number(hours.value), note: note.value || null });
  ask(
    { title: "Shelve this alert", yes: "Shelve", act: shelve },
    messageLine(alert.message),
    html("p", { class: "hint" }, "It comes back when the time is up, or at once if it gets worse."),
    html("div", { class: "fields" }, field("For", hours), field("Reason", note)),
  );
}
