// A survey's result in words: how serious, what was found, and how old it is.

import { symptomList } from "../alerts/list.js";
import { html } from "../common/dom.js";
import { age, conditionText, DAY, minute } from "../common/format.js";
import { badge, byCause, hasFigures, isAbnormal, surveyLevel } from "../common/levels.js";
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
export function verdict({ level, concerns, not_judged: notJudged, assessment }) {
  const causes = byCause(concerns);
  const partial = !isAbnormal(level) && (level === "unknown" || !assessment.complete);
  const title = causes.length ? titleAndAction(causes[0].message)[0] : whenQuiet(assessment);
  return [
    html(
      "div",
      { class: "headline" },
      partial ? badge("unknown", "Partial") : badge(level),
      html("h2", {}, title),
    ),
    explanations(causes, assessment?.findings ?? []),
    notJudged.length > 0 &&
      html("div", { class: "not-judged" }, html("b", {}, "Not judged"), bullets(notJudged)),
  ];
}

export function surveyVerdict({ assessment }) {
  return verdict({ ...assessment, level: surveyLevel(assessment), assessment });
}

export function isOverdue({ assessment, layout }, now) {
  return now - Date.parse(assessment.time) > layout.overdue_days * DAY;
}

/** `more` holds further [name, value] pairs. Only the engine's newest survey can be `overdue`. */
export function facts({ engine, assessment, layout }, now, { overdue = false, more = [] } = {}) {
  const { reference, time } = assessment;
  const whole = assessment.throws.filter((one) => one.complete).length;
  const old = age(time, now);
  const compared = reference && [
    `${reference.survey}, ${minute(reference.time).slice(0, 10)} `,
    !reference.like && html("b", {}, "(unlike condition)"),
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
      "Survey",
      [
        html(
          "a",
          { href: place(engine, "survey", assessment.survey), "data-name": "open" },
          assessment.survey,
        ),
        !assessment.complete &&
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
