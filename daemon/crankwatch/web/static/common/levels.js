// A level is always told three ways: by colour, by shape and by word.

import { html, svg } from "./dom.js";
import { capitalised } from "./format.js";

const RANKS = ["unknown", "normal", "caution", "warning", "alarm"];
const SHAPES = {
  unknown: "M-6 0H6",
  normal: "M-6 0L-2 5L6-5",
  caution: "M-8-8H8V8H-8Z",
  warning: "M-9 0A9 9 0 1 0 9 0A9 9 0 1 0-9 0Z",
  alarm: "M0-10L10.5 8.5H-10.5Z",
};

export const rank = (level) => RANKS.indexOf(level);
export const isAbnormal = (level) => rank(level) > rank("normal");

export function worst(levels) {
  return RANKS[Math.max(0, ...levels.map(rank))];
}

/** For use inside a drawing, centred on x and y. */
export function symbol(level, x = 0, y = 0) {
  return svg(
    "g",
    { class: `symbol ${level}`, transform: `translate(${x} ${y})` },
    svg("title", {}, capitalised(level)),
    svg("path", { d: SHAPES[level] }),
    isAbnormal(level) && svg("path", { class: "bang", d: "M0-4V1M0 4.6V5" }),
  );
}

export function icon(level) {
  return svg(
    "svg",
    { class: "icon", viewBox: "-11 -11 22 22", "aria-hidden": "true" },
    symbol(level),
  );
}

export function badge(level, word = capitalised(level)) {
  return html("span", { class: `badge ${level}` }, icon(level), html("span", {}, word));
}

/**
 * Of alerts or concerns, those that stand for a cause, each with its `symptoms`. A symptom whose
 * cause is not listed stands for itself, so that nothing is ever hidden.
 */
export function byCause(items) {
  const isPart = (one, cause) =>
    one.part_of === cause.key && one.engine === cause.engine && cause.part_of == null;
  return items
    .filter((one) => !items.some((cause) => isPart(one, cause)))
    .map((cause) => ({ ...cause, symptoms: items.filter((one) => isPart(one, cause)) }));
}

/** What is wrong with an engine now. An alert can outlast the survey that raised it. */
export function concernsOf(engine, state) {
  const alerts = state.alerts.filter((alert) => alert.engine === engine.engine);
  return [...(engine.assessment?.concerns ?? []), ...alerts]
    .filter(({ level }) => isAbnormal(level))
    .map(({ key, level, throw: number, bearing, part_of }) => ({
      key,
      level,
      throw: number,
      bearing,
      part_of,
    }));
}

export const hasFigures = (one) => one.vertical_mm != null || one.horizontal_mm != null;

/** A survey that has no figures yet is not a normal one. */
export function surveyLevel(assessment) {
  return assessment?.throws.some(hasFigures) ? assessment.level : "unknown";
}

export function engineLevel(engine, state) {
  const levels = concernsOf(engine, state).map(({ level }) => level);
  return worst([surveyLevel(engine.assessment), ...levels]);
}
