// One survey beside another of the user's choice.

import { enginePath, get } from "../common/api.js";
import { faultLine, field, html, panel, refill } from "../common/dom.js";
import { conditionText, minute } from "../common/format.js";
import { loader } from "../common/loader.js";
import { drawing } from "../overview/drawing.js";
import { differenceTable } from "./readings.js";

export function comparisonPanel(engine, layout, survey) {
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
