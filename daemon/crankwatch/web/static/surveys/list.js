// The engine's surveys, and which of them are references.

import { command, enginePath, get } from "../common/api.js";
import { button, faultLine, field, html, panel, refill, table } from "../common/dom.js";
import { conditionText, minute } from "../common/format.js";
import { badge } from "../common/levels.js";
import { loader } from "../common/loader.js";
import { uploadPanel } from "./upload.js";

const ADVICE =
  "Mark a sound survey as a reference, such as the sea trial's, one for each loading and " +
  "temperature. Later surveys are compared with the one most like them.";

export function surveysView({ engine }) {
  const from = html("input", { type: "date", onchange: () => list.reload() });
  const [fault, refusal] = [faultLine(), faultLine()];
  const body = html("div", { id: "surveys" });
  const show = (answer) => refill(body, answer, () => surveyTable(answer, mark));
  const list = loader(() => get(enginePath(engine, "surveys"), { from: from.value }), show, fault);

  async function mark({ survey, reference }) {
    try {
      await command(engine, { action: reference ? "unreference" : "reference", survey });
      refusal.textContent = "";
    } catch (error) {
      refusal.textContent = `Not changed: ${error.message}.`;
    }
    list.reload();
  }

  const element = html(
    "div",
    {},
    uploadPanel(engine, list.reload),
    panel(
      "Surveys",
      html("p", { class: "hint" }, ADVICE),
      html("div", { class: "fields" }, field("From (blank for the latest)", from)),
      fault,
      refusal,
      body,
    ),
  );
  return { element, update: list.update };
}

function surveyTable({ count, surveys }, mark) {
  if (!surveys.length) return html("p", { class: "empty" }, "None.");
  const rows = surveys.map((one) => [
    html("time", {}, minute(one.time)),
    [
      one.survey,
      html(
        "p",
        { class: "hint" },
        [conditionText(one.condition), one.note].filter(Boolean).join(" · "),
      ),
    ],
    [
      (one.complete || one.level !== "normal") && badge(one.level),
      !one.complete && badge("unknown", "Partial"),
    ],
    one.reference && html("b", {}, "Reference"),
    button(one.reference ? "Unmark" : "Mark as reference", () => mark(one)),
  ]);
  return [
    table(["Time, UTC", "Survey", "Level", "Role", ""], rows, "list"),
    count > surveys.length &&
      html("p", { class: "hint" }, `${surveys.length} of ${count} surveys.`),
  ];
}
