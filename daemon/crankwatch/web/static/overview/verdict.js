// A survey's result in words: how serious, what was found, and how old it is.

import { html } from "../common/dom.js";
import { DAY, age, conditionText, minute } from "../common/format.js";
import { badge, hasFigures, isAbnormal, rank, surveyLevel } from "../common/levels.js";

const firstSentence = (text) => text.match(/^.*?\.(?= [A-Z])/)?.[0] ?? text;

function headline(assessment, throwCount) {
  const read = assessment.throws.filter(hasFigures).length;
  if (assessment.concerns.length) return firstSentence(assessment.concerns[0].message);
  if (!read) return "A survey has begun, and gives no figures yet.";
  if (assessment.complete) return "Every throw is within its limits.";
  return `Within limits as far as read: ${read} of ${throwCount} throws have figures.`;
}

function findingItem({ probability, message }, said) {
  const rest = message.startsWith(said) ? message.slice(said.length) : message;
  const chance = html("b", { title: "Probability" }, `${Math.round(100 * probability)} % likely`);
  return html("li", {}, chance, html("span", {}, rest));
}

/** `standing` is the engine's level with its open alerts, which may be worse than the survey's. */
export function verdict(assessment, throwCount, standing = "unknown") {
  const level = surveyLevel(assessment);
  const said = headline(assessment, throwCount);
  const partial = level === "unknown" || (level === "normal" && !assessment.complete);
  return [
    html(
      "div",
      { class: "headline" },
      partial ? badge("unknown", "Partial") : badge(level),
      html("h2", {}, said),
    ),
    isAbnormal(standing) &&
      rank(standing) > rank(level) &&
      html(
        "p",
        { class: "standing" },
        badge(standing),
        "An alert on this engine still stands; see the list.",
      ),
    html(
      "ul",
      { class: "findings" },
      assessment.findings.map((one) => findingItem(one, said)),
    ),
  ];
}

export function isOverdue({ assessment, layout }, now) {
  return now - Date.parse(assessment.time) > layout.overdue_days * DAY;
}

export function facts(engine, now) {
  const { assessment, layout } = engine;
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
        isOverdue(engine, now) ? badge("caution", `Overdue: ${old}`) : html("b", {}, old),
        ` · ${minute(time)} UTC`,
      ],
    ],
    [
      "Survey",
      [
        assessment.survey,
        !assessment.complete &&
          html("b", {}, ` (${whole} of ${layout.throws.length} throws complete)`),
      ],
    ],
    ["Condition", conditionText(assessment.condition) || "not stated"],
    ["Reference", compared ?? "none"],
    ["Note", assessment.note],
  ];
  return entries.map(
    ([name, value]) => value && html("div", {}, html("dt", {}, name), html("dd", {}, value)),
  );
}
