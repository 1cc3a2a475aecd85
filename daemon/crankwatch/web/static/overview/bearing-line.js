// The line through the bearings in one plane: estimate, band and reference.

import { svg } from "../common/dom.js";
import { margin, signed } from "../common/format.js";
import { axis, numberedLane } from "./lane.js";
import { between, label, linear, path, roundUp, spline, steps } from "../common/plot.js";

// A floor under the scale, in strokes, keeps gauge noise from looking like a bent shaft.
const LEAST_OFFSET = 1e-4;
const LEAST_CHANGE = 0.25e-4;
const DIRECTIONS = { vertical: "up", horizontal: "to starboard" };

/** Values in mm for each bearing, and the `reach` of a scale that holds them all. */
function series(frame, valueKey, sdKey, referenceKey, leastStrokes) {
  const values = frame.bearings.map(({ result }) => result?.[valueKey] ?? 0);
  const sds = frame.bearings.map(({ result }) => result?.[sdKey] ?? 0);
  const before = frame.bearings.map((bearing) => bearing.before?.[referenceKey]);
  const reference = before.includes(undefined) ? null : before;
  const extents = [...values.map((value, i) => Math.abs(value) + 2 * sds[i]), ...(reference ?? [])];
  const reach = roundUp(Math.max(leastStrokes * frame.layout.stroke_mm, ...extents.map(Math.abs)));
  return { values, sds, reference, reach };
}

export function offsets(frame, plane) {
  const key = `${plane}_offset_mm`;
  return series(frame, key, `${plane}_sd_mm`, key, LEAST_OFFSET);
}

export function curveThrough(frame, values) {
  return spline(
    frame.bearings.map(({ x }) => x),
    values,
  );
}

export function lineMarks(frame, { values, sds, reference }, y) {
  const xs = steps(frame.bearings[0].x, frame.bearings.at(-1).x);
  const [middle, sd] = [curveThrough(frame, values), curveThrough(frame, sds)];
  const along = (curve) => xs.map((x) => [x, y(curve(x))]);
  const edge = (side) => along((x) => middle(x) + 2 * side * Math.max(sd(x), 0));
  return [
    svg("path", { class: "band", d: between(edge(1), edge(-1)) }),
    reference &&
      svg("path", { class: "reference", d: path(along(curveThrough(frame, reference))) }),
    svg("path", { class: "estimate", d: path(along(middle)) }),
    frame.bearings.map(({ x, bearing }, i) =>
      svg("circle", { class: "point", "data-bearing": bearing, cx: x, cy: y(values[i]), r: 3.5 }),
    ),
  ];
}

export function lineFigures(frame, { values, sds }, top) {
  return frame.bearings.map(({ x }, i) => [
    label("value", x, top, signed(values[i])),
    sds[i] > 0 && label("margin", x, top + 14, margin(sds[i])),
  ]);
}

export function lineLegend({ reference }) {
  return [["estimate", "estimate"], ["band", "±2 sd"], reference && ["reference", "reference"]];
}

function lineLane(frame, heading, line) {
  const y = linear([-line.reach, line.reach], [86, 8]);
  return numberedLane(
    frame,
    "bearing",
    { ...heading, key: lineLegend(line), height: 124 },
    axis(frame, y, [-line.reach, 0, line.reach]),
    lineMarks(frame, line, y),

    lineFigures(frame, line, 104),
  );
}

export function planLane(frame) {
  const heading = {
    name: "horizontal-line",
    title: "Bearing line from above",
    note: "mm, + to starboard",
  };
  return frame.hasLine && lineLane(frame, heading, offsets(frame, "horizontal"));
}

export function changeLane(frame, plane) {
  const key = `${plane}_change_mm`;
  if (!frame.bearings.every(({ result }) => result?.[key] != null)) return null;
  const heading = {
    name: `${plane}-change`,
    title: `Change since the reference, ${plane}`,
    note: `mm, + ${DIRECTIONS[plane]}`,
  };
  return lineLane(frame, heading, series(frame, key, `${plane}_change_sd_mm`, null, LEAST_CHANGE));
}
