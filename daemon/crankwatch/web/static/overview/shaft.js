// The crankshaft from the side, bent along its estimated line. The free end is on the left.

import { curveThrough, lineFigures, lineLegend, lineMarks, offsets } from "./bearing-line.js";
import { svg } from "../common/dom.js";
import { axis, concernLevel, isUnloaded, lane } from "./lane.js";
import { hasFigures, symbol } from "../common/levels.js";
import { between, label, line, linear, steps } from "../common/plot.js";

const HEIGHT = 342;
const AXIS_Y = 152;
const BEND_PX = 56;
const CRANK_PX = 70;
const NUMBERS_Y = 298;
const WEB_PER_PIN = 1.3;
// At their true girth the parts crowd each other, and the cranks are hard to make out.
const SLIM = 0.62;
// Webs lean with the line, but less, or those of a steep line would run into each other.
const LEAN = 0.6;

export function shaftLane(frame) {
  const bearingLine = offsets(frame, "vertical");
  const { reach } = bearingLine;
  const y = linear([-reach, reach], [AXIS_Y + BEND_PX, AXIS_Y - BEND_PX]);
  const curve = curveThrough(frame, bearingLine.values);
  const draw = bentParts((x) => y(curve(x)));
  const across = acrossScale(frame);
  const magnified = Number((BEND_PX / reach / frame.pixelsPerMm).toPrecision(2));
  const heading = {
    name: "shaft",
    title: "Crankshaft from the side",
    note: frame.hasLine
      ? `mm, + up; bend magnified ${magnified} times`
      : `no line is known${frame.layout.lacking.length ? "; not to scale" : ""}`,
    key: frame.hasLine ? lineLegend(frame, bearingLine) : [],
    height: frame.hasLine ? HEIGHT : NUMBERS_Y + 12,
  };
  return lane(
    frame,
    heading,
    frame.hasLine && axis(frame, y, [-reach, 0, reach]),
    ends(frame, draw, across),
    frame.throws.map((one, index) => crank(frame, one, index, draw, across)),
    frame.bearings.map((one, index) => bearing(frame, one, index, draw, across)),
    frame.hasLine && [
      lineMarks(frame, bearingLine, y),
      lineFigures(frame, bearingLine, NUMBERS_Y + 22),
    ],
    label("tick", frame.left - 6, 18, "Throw"),
    label("tick", frame.left - 6, NUMBERS_Y, "Bearing"),
  );
}

/** Makes outlines of parts, given in pixels along and above the straight shaft. */
function bentParts(height) {
  return (kind, start, end, low, high) => {
    const edge = (above) =>
      steps(start, end).map((x) => {
        const tilt = LEAN * Math.atan((height(x + 1) - height(x - 1)) / 2);
        return [x + above * Math.sin(tilt), height(x) - above * Math.cos(tilt)];
      });
    return svg("path", { class: kind, d: between(edge(high), edge(low)) });
  };
}

/** Pixels per mm across the shaft. */
function acrossScale({ layout, pixelsPerMm }) {
  const pin = Math.max(...layout.throws.map((one) => one.pin_diameter_mm));
  return Math.min(
    1.5 * pixelsPerMm,
    (2 * CRANK_PX) / (layout.stroke_mm + WEB_PER_PIN * SLIM * pin),
  );
}

function journalRadius(frame, index, across) {
  return (
    (frame.throws[Math.min(index, frame.throws.length - 1)].journal_diameter_mm * SLIM * across) / 2
  );
}

function crank(frame, one, index, draw, across) {
  const angle = ((one.crank_angle_deg ?? 180 * index) * Math.PI) / 180;
  const rise = (frame.layout.stroke_mm / 2) * across * Math.cos(angle);
  const [journal, pin] = [
    journalRadius(frame, index, across),
    (one.pin_diameter_mm * SLIM * across) / 2,
  ];
  const inner = (one.pin_length_mm * frame.pixelsPerMm) / 2;
  const outer = inner + one.web_thickness_mm * SLIM * frame.pixelsPerMm;
  const low = Math.min(-WEB_PER_PIN * journal, rise - WEB_PER_PIN * pin);
  const high = Math.max(WEB_PER_PIN * journal, rise + WEB_PER_PIN * pin);
  const read = one.result && hasFigures(one.result);
  const level = concernLevel(one);
  return svg(
    "g",
    { class: `crank ${level} ${read ? "" : "unread"}`, "data-throw": one.throw },
    draw("journal", frame.bearings[index].x, one.x - outer, -journal, journal),
    draw("journal", one.x + outer, frame.bearings[index + 1].x, -journal, journal),
    draw("pin", one.x - inner, one.x + inner, rise - pin, rise + pin),
    draw("web", one.x - outer, one.x - inner, low, high),
    draw("web", one.x + inner, one.x + outer, low, high),
    label("number", one.x, 18, one.throw),
    level && symbol(level, one.x + 21, 13),
    frame.throws.some(({ result }) => result) && !read && label("margin", one.x, 32, "not read"),
  );
}

function bearing(frame, one, index, draw, across) {
  const journal = journalRadius(frame, index, across) + 1.5;
  const half = Math.min(frame.span * 0.13, 20);
  const level = concernLevel(one);
  const unloaded = isUnloaded(one);
  return svg(
    "g",
    { class: `bearing ${level}`, "data-bearing": one.bearing },
    line("leader", one.x, AXIS_Y, one.x, NUMBERS_Y - (unloaded ? 32 : 16)),
    draw("shell", one.x - half, one.x + half, journal, journal + 7),
    draw("shell", one.x - half, one.x + half, -journal - 14, -journal),
    label("number", one.x, NUMBERS_Y, one.bearing),
    level && symbol(level, one.x + 21, NUMBERS_Y - 5),
    unloaded && label("flag", one.x, NUMBERS_Y - 19, "unloaded"),
  );
}

function ends(frame, draw, across) {
  const count = frame.throws.length;
  const [first, last, end] = [0, count, -1].map((index) => frame.bearings.at(index).x);
  const [fore, aft] = [0, count].map((index) => journalRadius(frame, index, across));
  const wheel = end > last ? (last + end) / 2 - 8 : last + 26;
  return svg(
    "g",
    { class: `crank ${frame.throws.some(({ result }) => result) ? "" : "unread"}` },
    draw("journal", first - 30, first, -fore, fore),
    draw("journal", last, Math.max(wheel, end + 22), -aft, aft),
    draw("web", wheel, wheel + 16, -CRANK_PX, CRANK_PX),
    label("end", first - 14, 18, "Free end"),
    label("end", wheel + 4, 18, "Flywheel"),
  );
}
