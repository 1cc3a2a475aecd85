// The overview is a stack of lanes on one axis, so every figure stands under its throw or bearing.

import { html, svg } from "../common/dom.js";
import { isAbnormal, worst } from "../common/levels.js";
import { label, legend, line, linear } from "../common/plot.js";

const GUTTER = 56;
const FREE_END = 44;
const DRIVE_END = 64;
const LEAST_SPAN = 56;
const NUMBERS_HEIGHT = 12;

// An engine whose dimensions are not known is drawn with these, and says so.
const ANY_SPAN_MM = 1000;
const ANY_THROW = {
  pin_length_mm: 310,
  pin_diameter_mm: 390,
  journal_diameter_mm: 390,
  web_thickness_mm: 210,
};

function drawable(layout) {
  if (!layout.lacking.length) return layout;
  return {
    ...layout,
    stroke_mm: ANY_SPAN_MM,
    throws: layout.throws.map((one, i) => ({
      ...one,
      ...ANY_THROW,
      x_mm: (i + 0.5) * ANY_SPAN_MM,
    })),
    bearings: layout.bearings.map((one, i) => ({ ...one, x_mm: i * ANY_SPAN_MM })),
  };
}

/** Where everything lies along the shaft, in pixels, with its result and its concerns. */
export function frameOf(
  { layout: given, assessment, reference, referenceName = "reference" },
  concerns,
  room,
) {
  const layout = drawable(given);
  const ends = [0, layout.bearings.at(-1).x_mm];
  const width = Math.max(room, GUTTER + FREE_END + DRIVE_END + LEAST_SPAN * layout.throws.length);
  const x = linear(ends, [GUTTER + FREE_END, width - DRIVE_END]);
  const placed = (part) => (one) => {
    const same = (other) => other[part] === one[part];
    return {
      ...one,
      x: x(one.x_mm),
      result: assessment?.[`${part}s`].find(same),
      before: reference?.[`${part}s`].find(same),
      concerns: concerns.filter(same),
    };
  };
  const bearings = layout.bearings.map(placed("bearing"));
  return {
    width,
    left: GUTTER,
    right: width - 8,
    pixelsPerMm: x(1) - x(0),
    span: (bearings[layout.throws.length].x - bearings[0].x) / layout.throws.length,
    layout,
    referenceName,
    throws: layout.throws.map(placed("throw")),
    bearings,
    hasLine: bearings.every(({ result }) => result),
  };
}

/** The worst level among the causes at a part whose key starts so, or "". Symptoms stay grey. */
export function concernLevel({ concerns }, prefix = "") {
  const causes = concerns.filter(({ key, part_of }) => part_of == null && key.startsWith(prefix));
  const level = worst(causes.map((one) => one.level));
  return isAbnormal(level) ? level : "";
}

export const isUnloaded = ({ concerns }) => concerns.some(({ key }) => key.startsWith("unloaded"));

export function lane(frame, { name, title, note, key = [], height }, ...marks) {
  return html(
    "figure",
    { class: "lane", "data-lane": name },
    html(
      "figcaption",
      {},
      html("h3", {}, title),
      html("span", { class: "hint" }, note),
      legend(key),
    ),
    svg("svg", { width: frame.width, height, role: "img", "aria-label": title }, marks),
  );
}

/** A lane under the shaft repeats the numbers of its throws or bearings, which scroll away. */
export function numberedLane(frame, part, heading, ...marks) {
  return lane(
    frame,
    { ...heading, height: heading.height + NUMBERS_HEIGHT },
    frame[`${part}s`].map((one) =>
      label("margin", one.x, 11, frame.span > 80 ? `${part} ${one[part]}` : one[part]),
    ),
    svg("g", { transform: `translate(0 ${NUMBERS_HEIGHT})` }, marks),
  );
}

export function axis(frame, y, ticks) {
  const text = (tick) => (tick > 0 && Math.min(...ticks) < 0 ? "+" : "") + tick;
  return ticks.map((tick) => [
    line(tick === 0 ? "zero" : "grid", frame.left, y(tick), frame.right, y(tick)),
    label("tick", frame.left - 6, y(tick) + 4, text(tick).replace("-", "−")),
  ]);
}
