// One figure against time.

import { html, svg } from "../common/dom.js";
import { DAY, day, minute, plain } from "../common/format.js";
import { axis } from "../overview/lane.js";
import { LIMIT_KINDS, between, label, line, linear, path, roundUp } from "../common/plot.js";

const HEIGHT = 150;
const MOST_DOTS = 60;

/** From zero to round numbers that hold every band, and the warning limits. */
export function rangeOf(series) {
  const edges = series.flatMap(({ samples, limit }) => [
    ...(limit ? limit.warning : []),
    ...samples.flatMap(({ value, sd }) => [value - 2 * sd, value + 2 * sd]),
  ]);
  const [low, high] = [Math.min(0, ...edges), Math.max(0, ...edges)];
  return [low < 0 ? -roundUp(-1.05 * low) : 0, high > 0 ? roundUp(1.05 * high) : Number(low === 0)];
}

export function chart({ title, samples, limit }, [first, last], [low, high], width) {
  const frame = { left: 50, right: width - 4 };
  const x =
    first < last ? linear([first, last], [frame.left + 6, frame.right - 6]) : () => width / 2;
  const y = linear([low, high], [HEIGHT - 26, 8]);
  const along = (side) => samples.map(({ time, value, sd }) => [x(time), y(value + 2 * side * sd)]);
  const when = last - first < 3 * DAY ? minute : day;
  // A tick too near zero would be written over it.
  const ticks = [0, ...[low, high].filter((tick) => Math.abs(y(tick) - y(0)) > 12)];
  const limitLines = ([level, kind]) =>
    limit[level]
      .filter((edge) => low <= edge && edge <= high)
      .map((edge) => line(kind, frame.left, y(edge), frame.right, y(edge)));
  const dot = ({ time, value, sd }) => [
    sd > 0 && line("whisker faint", x(time), y(value - 2 * sd), x(time), y(value + 2 * sd)),
    svg(
      "circle",
      { class: "point", cx: x(time), cy: y(value), r: 2.5 },
      svg("title", {}, `${minute(time)}: ${value}`),
    ),
  ];
  const latest = samples.at(-1)?.value;
  return html(
    "figure",
    { class: "chart" },
    html(
      "figcaption",
      {},
      html("h3", {}, title),
      html("span", { class: "hint" }, latest == null ? "not read" : `last ${short(latest)}`),
    ),
    svg(
      "svg",
      { width, height: HEIGHT, role: "img", "aria-label": title },
      axis(frame, y, ticks),
      limit && Object.entries(LIMIT_KINDS).map(limitLines),
      samples.length > 1 && [
        svg("path", { class: "band", d: between(along(1), along(-1)) }),
        svg("path", { class: "estimate thin", d: path(along(0)) }),
      ],
      (samples.length > MOST_DOTS ? samples.slice(-1) : samples).map(dot),
      label("tick start", frame.left, HEIGHT - 6, when(first)),
      label("tick", frame.right, HEIGHT - 6, when(last)),
    ),
  );
}

function short(value) {
  return plain(value, Math.abs(value) < 2 ? 3 : 1);
}
