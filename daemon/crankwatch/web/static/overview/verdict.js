// A survey's result in words: how serious, what was found, and how old it is.

import { symptomList } from "../alerts/list.js";
import { html } from "../common/dom.js";
import { age, conditionText, minute } from "../common/format.js";
import { badge, byCause, hasFigures, shownLevel } from "../common/levels.js";
import { place } from "../common/places.js";
import { bullets, messageLine, reasoning, titleAndAction } from "../common/words.js";

function whenQuiet({ throws, measured, complete }) {
  if (complete) return "Every throw is within its limits.";
  if (throws.some(hasFigures)) return "Within limits as far as read.";
  return measured.length
    ? "Only the bearings were measured."
    : "A survey has begun, and gives no figures yet.";
}

/** Findings that a concern has not said already come after the concerns. */
function explanations(causes, findings) {
  const chance = (finding) =>
    finding && html("b", {}, `${Math.round(100 * finding.probability)} % likely`);
  const said = new Set(causes.map(({ message }) => message));
  const [first, ...others] = causes;
  const finding = ({ message }) => findings.find((one) => one.message === message);
  const folds = ({ key, cause, bearing, detail, symptoms = [] }) => {
    const name = key ?? `${cause} ${bearing}`;
    return html(
      "div",
      { class: "folds" },
      reasoning(name, detail),
      symptomList(symptoms, `${name} signs`),
    );
  };
  const item = (mark, one) =>
    html("li", {}, mark, html("div", {}, messageLine(one.message), folds(one)));
  return [
    first &&
      html(
        "div",
        { class: "action" },
        html(
          "p",
          {},
          titleAndAction(first.message)[1],
          " ",
          finding(first) && html("span", { class: "hint" }, chance(finding(first))),
        ),
        folds(first),
      ),
    html(
      "ul",
      { class: "findings" },
      others.map((one) => item(badge(one.level), one)),
      findings.filter(({ message }) => !said.has(message)).map((one) => item(chance(one), one)),
    ),
  ];
}

/** The level, its causes and what was not judged are the daemon's. They are only worded here. */
export function verdict({ concerns, not_judged: notJudged, assessment, ...judged }) {
  const causes = byCause(concerns);
  const level = shownLevel({ ...judged, assessment });
  const title = causes.length ? titleAndAction(causes[0].message)[0] : whenQuiet(assessment);
  return [
    html(
      "div",
      { class: "headline" },
      level === "unknown" ? badge("unknown", "Partial") : badge(level),
      html("h2", {}, title),
    ),
    explanations(causes, assessment?.findings ?? []),
    notJudged.length > 0 &&
      html("div", { class: "not-judged" }, html("b", {}, "Not judged"), bullets(notJudged)),
  ];
}

export function surveyVerdict({ assessment, concerns }) {
  return verdict({ ...assessment, concerns, assessment });
}

/** `more` holds further [name, value] pairs. `surveys` are the others whose readings speak. */
export function facts(
  { engine, assessment, layout },
  now,
  { overdue = false, surveys = [], more = [] } = {},
) {
  const { reference, time } = assessment;
  const whole = assessment.throws.filter((one) => one.complete).length;
  const ids = [...new Set([assessment.survey, ...surveys])];
  const old = age(time, now);
  const compared = reference && [
    `${reference.survey}, ${minute(reference.time).slice(0, 10)} `,
    reference.learnt && "(brought to this condition)",
    !reference.like && !reference.learnt && html("b", {}, "(unlike condition)"),
  ];
  const entries = [
    [
      "Taken",
      [
        overdue ? badge("caution", `Overdue: ${old}`) : html("b", {}, old),
        ` · ${minute(time)} UTC`,
      ],
    ],
    [
      ids.length > 1 ? "Surveys" : "Survey",
      [
        ids.map((id, index) => [
          index > 0 && ", ",
          html("a", { href: place(engine, "survey", id), "data-name": id }, id),
        ]),
        whole < layout.throws.length &&
          html("b", {}, ` (${whole} of ${layout.throws.length} throws complete)`),
      ],
    ],
    ["Condition", conditionText(assessment.condition) || "not stated"],
    ["Reference", compared ?? "none"],
    ["Dimensions", assessment.estimated.length > 0 && `${assessment.estimated.length} estimated`],
    ...more,
    ["Note", assessment.note],
  ];
  return entries.map(
    ([name, value]) => value && html("div", {}, html("dt", {}, name), html("dd", {}, value)),
  );
}
