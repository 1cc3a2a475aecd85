// One figure against time.

import { html, svg } from "../common/dom.js";
import { DAY, day, margin, minute, plain } from "../common/format.js";
import { axis } from "../overview/lane.js";
import { LIMIT_KINDS, between, label, line, linear, path } from "../common/plot.js";

const HEIGHT = 150;
const MOST_DOTS = 60;

export function chart(
  { title, samples, limit },
  [low, high],
  { times: [first, last], width, marks },
) {
  const frame = { left: 50, right: width - 4 };
  const x =
    first < last ? linear([first, last], [frame.left + 6, frame.right - 6]) : () => width / 2;
  const y = linear([low, high], [HEIGHT - 26, 8]);
  // Close up, a band may be wider than the chart.
  const within = (value) => y(Math.min(Math.max(value, low), high));
  const along = (side) =>
    samples.map(({ time, value, sd }) => [x(time), within(value + 2 * side * sd)]);
  const when = last - first < 3 * DAY ? minute : day;
  // A tick too near zero would be written over it.
  const holdsZero = low <= 0 && 0 <= high;
  const ticks = holdsZero
    ? [0, ...[low, high].filter((tick) => Math.abs(y(tick) - y(0)) > 12)]
    : [low, high];
  const workLine = ({ time, text }) => {
    const at = Date.parse(time);
    return (
      first <= at &&
      at <= last &&
      svg(
        "g",
        {},
        svg("title", {}, `${day(at)}: ${text}`),
        line("work", x(at), y(low), x(at), y(high)),
      )
    );
  };
  const limitLines = ([level, kind]) =>
    limit[level]
      .filter((edge) => low <= edge && edge <= high)
      .map((edge) => line(kind, frame.left, y(edge), frame.right, y(edge)));
  const dot = ({ time, value, sd }) => [
    sd > 0 &&
      line("whisker faint", x(time), within(value - 2 * sd), x(time), within(value + 2 * sd)),
    svg(
      "circle",
      { class: "point", cx: x(time), cy: y(value), r: 2.5 },
      svg("title", {}, `${minute(time)}: ${value}`),
    ),
  ];
  const { value: latest, sd } = samples.at(-1) ?? {};
  return html(
    "figure",
    { class: "chart" },
    html(
      "figcaption",
      {},
      html("h3", {}, title),
      html(
        "span",
        { class: "hint" },
        latest == null ? "not read" : `last ${short(latest)} ${margin(sd || null, digits(latest))}`,
      ),
    ),
    svg(
      "svg",
      { width, height: HEIGHT, role: "img", "aria-label": title },
      axis(frame, y, ticks),
      marks.map(workLine),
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

const digits = (value) => (Math.abs(value) < 2 ? 3 : 1);
const short = (value) => plain(value, digits(value));
