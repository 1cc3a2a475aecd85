// The line through the bearings in one plane: estimate, band and reference.

import { svg } from "../common/dom.js";
import { margin, signed } from "../common/format.js";
import { axis, numberedLane } from "./lane.js";
import { between, label, line, linear, path, roundUp, spline, steps } from "../common/plot.js";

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

export function lineLegend(frame, { reference, seats }) {
  return [
    ["estimate", "journals"],
    ["band", "±2 sd"],
    seats && ["seat", "seats"],
    reference && ["reference", frame.referenceName],
  ];
}

/** Where each unloaded shell lies. A journal that hangs clear does not follow its seat down. */
function seatMarks(frame, { seats, reach }, y) {
  // Nothing bounds the seat under a hanging journal, and its band would flatten all the rest.
  const within = (value) => y(Math.min(Math.max(value, -reach), reach));
  return frame.bearings.map(({ x, bearing }, i) => {
    const [value, sd] = seats[i];
    return svg(
      "g",
      { "data-seat": bearing },
      line("whisker seat", x + 9, within(value - 2 * sd), x + 9, within(value + 2 * sd)),
      line("seat", x - 12, y(value), x + 12, y(value)),
    );
  });
}

function lineLane(frame, heading, shown) {
  const { reach, seats } = shown;
  const bottom = seats ? 126 : 86;
  const y = linear([-reach, reach], [bottom, 8]);
  const figuresTop = bottom + (seats ? 22 : 18);
  const seatsTop = bottom + 56;
  return numberedLane(
    frame,
    "bearing",
    { ...heading, key: lineLegend(frame, shown), height: bottom + (seats ? 76 : 38) },
    axis(frame, y, [-reach, 0, reach]),
    lineMarks(frame, shown, y),
    lineFigures(frame, shown, figuresTop),
    seats && [
      seatMarks(frame, shown, y),
      label("tick", frame.left - 6, figuresTop, "Journal"),
      label("tick", frame.left - 6, seatsTop, "Seat"),
      lineFigures(
        frame,
        { values: seats.map(([value]) => value), sds: seats.map(([, sd]) => sd) },
        seatsTop,
      ),
    ],
  );
}

/** The line, on a scale that also holds the seats if the assessment has them. */
function withSeats(frame, shown, valueKey, sdKey) {
  const seats = frame.bearings.map(({ result }) => [result[valueKey], result[sdKey] ?? 0]);
  if (seats.some(([value]) => value == null)) return shown;
  const extents = seats.map(([value]) => 1.2 * Math.abs(value));
  return { ...shown, seats, reach: roundUp(Math.max(shown.reach, ...extents)) };
}

/** Without a reference there is no lane of change to show the seats in. */
export function seatLane(frame) {
  if (!frame.hasLine || frame.bearings[0].result.seat_change_mm != null) return null;
  const shown = withSeats(frame, offsets(frame, "vertical"), "seat_offset_mm", "seat_sd_mm");
  const heading = { name: "seats", title: "Seats beside the journals", note: "mm, + up" };
  return shown.seats && lineLane(frame, heading, shown);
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
    title: `Change since the ${frame.referenceName}, ${plane}`,
    note: `mm, + ${DIRECTIONS[plane]}`,
  };
  const journals = series(frame, key, `${plane}_change_sd_mm`, null, LEAST_CHANGE);
  const shown =
    plane === "vertical"
      ? withSeats(frame, journals, "seat_change_mm", "seat_change_sd_mm")
      : journals;
  return lineLane(frame, heading, shown);
}
