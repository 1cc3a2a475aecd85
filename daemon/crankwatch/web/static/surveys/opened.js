// One stored survey: its readings and result, and what can be done with it.

import { address, enginePath, get } from "../common/api.js";
import { button, faultLine, field, html, linkButton, panel, refill } from "../common/dom.js";
import { conditionText, minute } from "../common/format.js";
import { now } from "../common/link.js";
import { loader } from "../common/loader.js";
import { place } from "../common/places.js";
import { drawing } from "../overview/drawing.js";
import { figurePanels, measuredPanel } from "../overview/figures.js";
import { facts, surveyVerdict } from "../overview/verdict.js";
import { toggleReference, withdraw } from "./actions.js";
import { differenceTable, readingsTable } from "./readings.js";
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
    html("section", { class: "panel" }, shaft.element),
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

function comparisonPanel(engine, layout, survey) {
  const fault = faultLine();
  const other = html("select", { onchange: () => compared.reload() });
  const from = html("input", { type: "date", onchange: () => choices.reload() });
  const differences = html("div", { id: "comparison" });
  const shaft = drawing({ changesOnly: true });
  let loaded = null;

  function showChoices({ surveys }) {
    const chosen = other.value;
    const option = (one) =>
      html(
        "option",
        { value: one.survey, selected: one.survey === chosen },
        `${minute(one.time)} · ${one.survey}${one.reference ? " (reference)" : ""}`,
      );
    refill(other, surveys, () => [
      html("option", { value: "" }, "Choose…"),
      surveys.filter((one) => one.survey !== survey).map(option),
    ]);
    if (other.value !== chosen) compared.reload();
  }

  function show(opened = loaded) {
    loaded = opened;
    shaft.element.hidden = !opened;
    refill(
      differences,
      opened,
      () =>
        opened && [
          html(
            "p",
            { class: "hint" },
            `The other survey: ${conditionText(opened.compared_with.condition) || "condition not stated"}.`,
          ),
          differenceTable(opened.assessment, opened.compared_with, ["this survey", "the other"]),
        ],
    );
    if (opened)
      shaft.draw(
        {
          layout,
          assessment: opened.assessment,
          reference: opened.compared_with,
          referenceName: "other survey",
        },
        [],
      );
  }

  const choices = loader(
    () => get(enginePath(engine, "surveys"), { from: from.value }),
    showChoices,
    fault,
  );
  const compared = loader(
    () =>
      other.value ? get(enginePath(engine, "survey"), { survey, against: other.value }) : null,
    show,
    fault,
  );
  return {
    element: panel(
      "Compare",
      html(
        "div",
        { class: "fields" },
        field("Compare with", other),
        field("List older ones, from", from),
      ),
      fault,
      differences,
      shaft.element,
    ),
    update(state) {
      choices.update(state);
      compared.update(state);
      show();
    },
  };
}
