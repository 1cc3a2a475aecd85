// What moving bearings would do to a stored survey. Nothing is stored.

import { enginePath, get, post } from "../common/api.js";
import { button, faultLine, fill, fold, html } from "../common/dom.js";
import { parseNumber, numbersOf } from "../common/format.js";
import { badge, byCause } from "../common/levels.js";
import { bullets } from "../common/words.js";
import { drawing } from "../overview/drawing.js";
import { differenceTable } from "./readings.js";

const ADVICE = "Give moves in mm; minus is down, or to port. Nothing is stored.";
const DIRECTIONS = [
  ["up_mm", "up", "down"],
  ["starboard_mm", "to starboard", "to port"],
];

export function whatIfPanel(engine, layout, survey) {
  const numbers = numbersOf(layout.bearings, "bearing");
  const rows = numbers.map((bearing) => ({
    bearing,
    sizes: DIRECTIONS.map(([, way]) =>
      html("input", { autocomplete: "off", "aria-label": `Move bearing ${bearing} ${way}, mm` }),
    ),
    kept: html("input", {
      type: "checkbox",
      "aria-label": `Propose no move of bearing ${bearing}`,
    }),
  }));
  const fault = faultLine();
  const words = html("div", { id: "what-if", role: "status" });
  const shaft = drawing();
  let asked = 0;

  function moveOf({ bearing, sizes }) {
    const [up, starboard] = sizes.map(({ value }) => parseNumber(value) ?? 0);
    if (Number.isNaN(up + starboard)) throw new Error(`bearing ${bearing}: write a plain number`);
    return up || starboard ? { bearing, up_mm: up, starboard_mm: starboard } : [];
  }

  // A result never stays beside moves that it is not about.
  function clear() {
    fill(words);
    fault.textContent = "";
    shaft.element.hidden = true;
    return ++asked;
  }

  async function predict(propose) {
    const turn = clear();
    try {
      const keep = rows.filter(({ kept }) => propose && kept.checked).map(({ bearing }) => bearing);
      const question = { survey, moves: rows.flatMap(moveOf), propose, keep };
      if (!propose && !question.moves.length) throw new Error("type at least one move");
      const [outcome, { assessment, limits }] = await Promise.all([
        post(enginePath(engine, "what-if"), question),
        get(enginePath(engine, "survey"), { survey }),
      ]);
      if (turn !== asked) return;
      fill(words, outcomeWords(outcome, assessment, propose));
      shaft.element.hidden = false;
      const subject = {
        layout: { ...layout, limits },
        assessment: outcome.prediction,
        reference: assessment,
        referenceName: "survey",
      };
      shaft.draw(subject, outcome.prediction.concerns);
    } catch (error) {
      if (turn === asked) fault.textContent = `No prediction: ${error.message}.`;
    }
  }

  const grid = html(
    "div",
    { class: "bearing-grid moves", oninput: clear },
    ["No.", "Up, mm", "To starboard, mm", "Cannot be moved"].map((text) => html("span", {}, text)),
    rows.map(({ bearing, sizes, kept }) => [
      html("b", {}, String(bearing)),
      sizes,
      html("label", { class: "tick" }, kept),
    ]),
  );
  const actions = html(
    "div",
    { class: "actions" },
    button("Predict", () => predict(false), { class: "primary" }),
    button("Propose a correction", () => predict(true)),
  );
  const content = [
    html("p", { class: "hint" }, ADVICE),
    grid,
    actions,
    fault,
    words,
    shaft.element,
  ];
  return html(
    "section",
    { class: "panel" },
    fold("what-if", html("h2", {}, "What if bearings are moved?"), content),
  );
}

function moveText({ bearing, ...sizes }) {
  const parts = DIRECTIONS.filter(([key]) => sizes[key]).map(
    ([key, plus, minus]) =>
      `${Math.abs(sizes[key]).toFixed(3)} mm ${sizes[key] > 0 ? plus : minus}`,
  );
  return `Bearing ${bearing}: ${parts.join(", ")}`;
}

function outcomeWords({ proposal, prediction, bands }, present, proposed) {
  const none = proposal ? "No correction is needed." : "No correction was found.";
  return [
    proposed &&
      (proposal?.length
        ? [
            html("h3", {}, "Proposed correction, on top of your moves"),
            bullets(proposal.map(moveText), "doubts"),
          ]
        : html("h3", {}, none)),
    html("p", {}, "Predicted afterwards: ", badge(prediction.level)),
    bullets(
      [
        ...new Set(
          [...byCause(prediction.concerns), ...prediction.findings].map(({ message }) => message),
        ),
      ],
      "doubts",
    ),
    differenceTable(prediction, present, ["afterwards", "as read"], bands),
    bullets([...prediction.not_judged, ...prediction.remarks]),
  ];
}
