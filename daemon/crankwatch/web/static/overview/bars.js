// Lanes of bars: deflections against their limits, fillet stress and bearing loads.

import { svg } from "../common/dom.js";
import { margin, plain, signed } from "../common/format.js";
import { axis, concernLevel, isUnloaded, numberedLane } from "./lane.js";
import { symbol } from "../common/levels.js";
import { LIMIT_KINDS, LIMIT_LEGEND, label, line, linear, roundUp } from "../common/plot.js";

const LEAST_REACH_MM = 0.05;
const SIGNS = { vertical: "mm, top − bottom, + sag", horizontal: "mm, port − starboard" };

function bar(kind, x, width, y, value, sd) {
  const [top, bottom] = [y(Math.max(value, 0)), y(Math.min(value, 0))];
  return [
    svg("rect", {
      class: `bar ${kind}`,
      x: x - width / 2,
      width,
      y: top,
      height: Math.max(bottom - top, 1.5),
    }),
    sd > 0 && line("whisker", x, y(Math.max(value - 2 * sd, 0)), x, y(value + 2 * sd)),
  ];
}

const barWidth = (frame) => Math.min(frame.span * 0.3, 34);

export function deflectionLane(frame, plane) {
  const key = `${plane}_mm`;
  const limits = frame.layout.limits[key];
  const edges = frame.throws.flatMap((one) => limits[one.throw]?.alarm ?? []).map(Math.abs);
  const sizes = frame.throws.map((one) => Math.abs(one.result?.[key] ?? 0));
  const tick = edges.length ? Math.max(...edges) : roundUp(Math.max(LEAST_REACH_MM, ...sizes));
  const reach = Math.max(tick, ...sizes);
  const y = linear([-reach, reach], [104, 8]);

  function marks(one) {
    const value = one.result?.[key];
    const level = concernLevel(one, `${plane}-throw`);
    const limit = (kind) => (edge) =>
      line(kind, one.x - frame.span * 0.42, y(edge), one.x + frame.span * 0.42, y(edge));
    const doubt = one.result?.doubtful ? "doubtful" : one.result?.complete === false && "in part";
    return svg(
      "g",
      { "data-throw": one.throw },
      limits[one.throw]?.warning.map(limit(LIMIT_KINDS.warning)),
      limits[one.throw]?.alarm.map(limit(LIMIT_KINDS.alarm)),
      value != null && bar(level, one.x, barWidth(frame), y, value),
      level && symbol(level, one.x + barWidth(frame) / 2 + 13, y(0)),
      value == null
        ? label("margin", one.x, 122, "not read")
        : label("value", one.x, 122, signed(value)),
      doubt && label("margin", one.x, 135, doubt),
    );
  }

  const note = SIGNS[plane] + (edges.length ? "" : "; no limit applies");
  const title = `${plane === "vertical" ? "Vertical" : "Horizontal"} deflection`;
  return numberedLane(
    frame,
    "throw",
    {
      name: `${plane}-deflection`,
      title,
      note,
      key: edges.length ? LIMIT_LEGEND : [],
      height: 138,
    },
    axis(
      frame,
      y,
      [-1, 0, 1].map((side) => side * Number(tick.toPrecision(3))),
    ),
    frame.throws.map(marks),
  );
}

/** A scale from zero that holds every [value, sd] pair with its whisker. */
function upwardScale(pairs, least) {
  const reach = roundUp(Math.max(least, ...pairs.map(([value, sd]) => value + 2 * (sd ?? 0))));
  return [linear([0, reach], [66, 8]), [0, reach]];
}

export function stressLane(frame) {
  const read = frame.throws.filter(({ result }) => result?.pin_fillet_stress_mpa != null);
  if (!read.length) return null;
  const fillets = ({ result }) =>
    ["pin", "journal"].map((at) => [
      result[`${at}_fillet_stress_mpa`],
      result[`${at}_fillet_stress_sd_mpa`],
    ]);
  const { stress_allowance_mpa: allowance, stress_allowance_note: allowanceNote } = frame.layout;
  const [y, ticks] = upwardScale(read.flatMap(fillets), 1.5 * allowance);
  const width = barWidth(frame) * 0.8;

  function marks(one) {
    const [pin, journal] = fillets(one);
    const level = concernLevel(one, "stress") || concernLevel(one, "safety-factor");
    const factor = one.result.safety_factor;
    return [
      bar(level, one.x - width / 2 - 1, width, y, ...pin),
      bar(`hollow ${level}`, one.x + width / 2 + 1, width, y, ...journal),
      level && symbol(level, one.x + width + 13, y(0) - 10),
      label(
        "value",
        one.x,
        84,
        [pin, journal].map(([mpa]) => plain(mpa, mpa < 10 ? 1 : 0)).join(" / "),
      ),
      factor != null && label("margin", one.x, 98, `safety ${plain(factor, 2)}`),
    ];
  }

  const key = [
    ["bar", "pin"],
    ["bar hollow", "journal"],
    ["reference", "design allowance"],
    ["whisker", "±2 sd"],
  ];
  return numberedLane(
    frame,
    "throw",
    {
      name: "stress",
      title: "Fillet stress",
      note: "MPa, amplitude from misalignment",
      key,
      height: 104,
    },
    axis(frame, y, ticks),
    svg(
      "g",
      {},
      svg("title", {}, allowanceNote),
      line("reference", frame.left, y(allowance), frame.right, y(allowance)),
    ),
    read.map(marks),
  );
}

export function loadLane(frame) {
  if (!frame.bearings.every(({ result }) => result?.load_kn != null)) return null;
  const load = ({ result }) => [result.load_kn, result.load_sd_kn];
  const [y, ticks] = upwardScale(frame.bearings.map(load), 0.1);
  const digits = ticks[1] < 30 ? 1 : 0;
  const width = barWidth(frame);

  function marks(one) {
    const level = isUnloaded(one) ? concernLevel(one) : "";
    const before = one.before?.load_kn;
    return [
      bar(level, one.x, width, y, ...load(one)),
      before <= ticks[1] && line("reference", one.x - width, y(before), one.x + width, y(before)),
      level && symbol(level, one.x + width / 2 + 13, y(0) - 11),
      label("value", one.x, 84, plain(one.result.load_kn, digits)),
      label("margin", one.x, 98, margin(one.result.load_sd_kn, digits)),
    ];
  }

  const key = [
    ["whisker", "±2 sd"],
    frame.bearings[0].before && ["reference", frame.referenceName],
  ];
  return numberedLane(
    frame,
    "bearing",
    { name: "loads", title: "Bearing load", note: "kN, at rest", key, height: 104 },
    axis(frame, y, ticks),
    frame.bearings.map(marks),
  );
}
