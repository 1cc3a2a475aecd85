// The engine's surveys, and which of them are references.

import { enginePath, get } from "../common/api.js";
import { button, faultLine, field, html, panel, refill, table } from "../common/dom.js";
import { conditionText, minute } from "../common/format.js";
import { badge } from "../common/levels.js";
import { loader } from "../common/loader.js";
import { place } from "../common/places.js";
import { toggleReference } from "./actions.js";
import { workPanel } from "./work.js";
import { downloadPanel } from "./downloads.js";
import { uploadPanel } from "../sheets/upload.js";

const ADVICE =
  "Open a survey to see, correct, compare or print it. " +
  "Mark a sound survey as a reference, such as the sea trial's, one for each loading and " +
  "temperature. Later surveys are compared with the one most like them.";

export function surveysView({ engine, layout }, { engines }) {
  const from = html("input", { type: "date", onchange: () => list.reload() });
  const [fault, refusal] = [faultLine(), faultLine()];
  const body = html("div", { id: "surveys" });
  const show = (answer) => refill(body, answer, () => surveyTable(engine, answer, mark));
  const list = loader(() => get(enginePath(engine, "surveys"), { from: from.value }), show, fault);

  async function mark({ survey, reference }) {
    try {
      await toggleReference(engine, { survey, reference });
      refusal.textContent = "";
    } catch (error) {
      refusal.textContent = `Not changed: ${error.message}.`;
    }
    list.reload();
  }

  const work = workPanel(engine, layout);
  const element = html(
    "div",
    {},
    uploadPanel(
      engine,
      engines.map((one) => one.engine),
      list.reload,
    ),
    panel(
      "Surveys",
      html("p", { class: "hint" }, ADVICE),
      html("div", { class: "fields" }, field("From (blank for the latest)", from)),
      fault,
      refusal,
      body,
    ),
    work.element,
    downloadPanel(engine),
  );
  function update(state) {
    list.update(state);
    work.update(state);
  }
  return { element, update };
}

function surveyTable(engine, { count, surveys }, mark) {
  if (!surveys.length) return html("p", { class: "empty" }, "None.");
  const rows = surveys.map((one) => [
    html("time", {}, minute(one.time)),
    [
      html(
        "a",
        { href: place(engine, "survey", one.survey), "data-name": `open ${one.survey}` },
        one.survey,
      ),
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
    button(one.reference ? "Unmark" : "Mark as reference", () => mark(one), {
      "data-name": `mark ${one.survey}`,
    }),
  ]);
  return [
    table(["Time, UTC", "Survey", "Level", "Role", ""], rows, "list"),
    count > surveys.length &&
      html("p", { class: "hint" }, `${surveys.length} of ${count} surveys.`),
  ];
}
