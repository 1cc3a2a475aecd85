// One stored survey: its readings and result, and what can be done with it.

import { address, enginePath, get } from "../common/api.js";
import { button, faultLine, html, linkButton, panel, refill } from "../common/dom.js";
import { now } from "../common/link.js";
import { loader } from "../common/loader.js";
import { place } from "../common/places.js";
import { drawing } from "../overview/drawing.js";
import { figurePanels, measuredPanel } from "../overview/figures.js";
import { facts, surveyVerdict } from "../overview/verdict.js";
import { toggleReference, withdraw } from "./actions.js";
import { comparisonPanel } from "./comparison.js";
import { readingsTable } from "./readings.js";
import { whatIfPanel } from "./what-if.js";

// A fitted gauge's sweep has too many values for a form.
const MOST_POSITIONS_TO_TYPE = 12;

export function surveyView({ engine, layout }, _state, survey) {
  const [fault, refusal] = [faultLine(), faultLine()];
  const [actions, words, readings, figures] = [0, 1, 2, 3].map(() => html("div"));
  const details = html("dl", { class: "facts" });
  const shaft = drawing();
  const comparison = comparisonPanel(engine, layout, survey);
  const body = html(
    "div",
    { hidden: true },
    html("section", { class: "panel" }, words, details),
    readings,
    comparison.element,
    !layout.lacking.length && whatIfPanel(engine, layout, survey),
    panel("This survey, as read", shaft.element),
    figures,
  );
  let loaded = null;

  function show(opened = loaded) {
    loaded = opened;
    if (!opened) return;
    const { assessment, limits, compared_with: reference } = opened;
    const more = [
      ["Place", opened.place],
      ["Measured by", opened.measured_by],
    ];
    body.hidden = false;
    refill(actions, [opened.reference, opened.positions], () => actionRow(opened));
    refill(words, opened, () => surveyVerdict(opened));
    refill(details, opened, () => facts({ engine, assessment, layout }, now(), { more }));
    refill(readings, opened, () => [
      opened.readings.length > 0 && panel("Readings", readingsTable(opened, layout)),
      measuredPanel(assessment),
    ]);
    shaft.draw({ layout: { ...layout, limits }, assessment, reference }, opened.concerns);
    refill(figures, assessment, () => figurePanels(assessment));
  }

  function actionRow({ reference, positions }) {
    const record = address(enginePath(engine, "record"), { survey });
    return html(
      "div",
      { class: "actions" },
      positions.length <= MOST_POSITIONS_TO_TYPE &&
        linkButton("Correct", place(engine, "correct", survey)),
      linkButton("One-page record", record, { target: "_blank" }),
      button(reference ? "Unmark as reference" : "Mark as reference", () => mark(reference), {
        "data-name": "mark",
      }),
      button("Withdraw…", takeOut),
    );
  }

  async function mark(reference) {
    try {
      await toggleReference(engine, { survey, reference });
      refusal.textContent = "";
    } catch (error) {
      refusal.textContent = `Not changed: ${error.message}.`;
    }
    stored.reload();
  }

  async function takeOut() {
    if (await withdraw(engine, survey)) location.hash = place(engine, "surveys");
  }

  const stored = loader(() => get(enginePath(engine, "survey"), { survey }), show, fault);
  return {
    element: html(
      "div",
      { id: "survey" },
      panel(`Survey ${survey}`, fault, refusal, actions),
      body,
    ),
    update(state) {
      stored.update(state);
      comparison.update(state);
      show();
    },
  };
}
