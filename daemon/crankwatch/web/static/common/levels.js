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

function shape(level) {
  return [
    svg("path", { d: SHAPES[level] }),
    isAbnormal(level) && svg("path", { class: "bang", d: "M0-4V1M0 4.6V5" }),
  ];
}

/** For use inside a drawing, centred on x and y. */
export function symbol(level, x, y) {
  const placed = { class: `symbol ${level}`, transform: `translate(${x} ${y})` };
  return svg("g", placed, svg("title", {}, capitalised(level)), shape(level));
}

function icon(level) {
  return svg(
    "svg",
    { class: "icon", viewBox: "-11 -11 22 22", "aria-hidden": "true" },
    svg("g", { class: `symbol ${level}` }, shape(level)),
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

export const hasFigures = (one) => one.vertical_mm != null || one.horizontal_mm != null;

/** Normal on a part of the shaft is not shown as normal. */
export function shownLevel({ level = "unknown", assessment }) {
  return level === "normal" && !assessment?.complete ? "unknown" : level;
}
