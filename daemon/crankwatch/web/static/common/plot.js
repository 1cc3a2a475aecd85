// What the drawings share: scales, curves and small marks.

import { html, svg } from "./dom.js";

export function linear([from, to], [start, end]) {
  return (value) => start + ((value - from) / (to - from)) * (end - start);
}

/** The least round number that is no smaller. */
export function roundUp(value) {
  const decade = 10 ** Math.floor(Math.log10(value));
  const step = [1, 1.2, 1.5, 2, 3, 4, 5, 6, 8, 10].find(
    (one) => one * decade >= value * (1 - 1e-9),
  );
  return Number((step * decade).toPrecision(2));
}

/** The natural cubic spline, which is the line of an even beam that rests on these points. */
export function spline(xs, ys) {
  const last = xs.length - 1;
  const gap = (i) => xs[i + 1] - xs[i];
  const slope = (i) => (ys[i + 1] - ys[i]) / gap(i);
  const curvature = xs.map(() => 0);
  const carried = xs.map(() => 0);
  for (let i = 1; i < last; i++) {
    const pivot = 2 * (gap(i - 1) + gap(i)) - gap(i - 1) * carried[i - 1];
    carried[i] = gap(i) / pivot;
    curvature[i] = (6 * (slope(i) - slope(i - 1)) - gap(i - 1) * curvature[i - 1]) / pivot;
  }
  for (let i = last - 1; i > 0; i--) curvature[i] -= carried[i] * curvature[i + 1];

  return (x) => {
    const i = Math.min(
      Math.max(
        xs.findLastIndex((knot) => knot <= x),
        0,
      ),
      last - 1,
    );
    const after = (x - xs[i]) / gap(i);
    // Beyond the end bearings the shaft runs straight on.
    const bow = (share) => (share < 0 ? -share : share > 1 ? 2 * (share - 1) : share ** 3 - share);
    const bend = (curvature[i] * bow(1 - after) + curvature[i + 1] * bow(after)) * gap(i) ** 2;
    return ys[i] * (1 - after) + ys[i + 1] * after + bend / 6;
  };
}

/** From `start` to `end`, both included, a few pixels apart. */
export function steps(start, end) {
  const count = Math.max(1, Math.ceil((end - start) / 6));
  return Array.from({ length: count + 1 }, (_, i) => start + ((end - start) * i) / count);
}

export function path(points) {
  return points.map(([x, y], i) => `${i ? "L" : "M"}${x.toFixed(1)} ${y.toFixed(1)}`).join("");
}

/** The area between two lines that run the same way. */
export function between(upper, lower) {
  return `${path([...upper, ...[...lower].reverse()])}Z`;
}

export function line(kind, x1, y1, x2, y2) {
  return svg("line", { class: kind, x1, y1, x2, y2 });
}

export function label(kind, x, y, text) {
  return svg("text", { class: kind, x, y }, text);
}

/** `entries` holds [the class of a line or area, its meaning] pairs. */
export function legend(entries) {
  const sample = (kind) =>
    /band|bar/.test(kind)
      ? svg("rect", { class: kind, x: 1, y: 1, width: 22, height: 10 })
      : line(kind, 0, 6, 24, 6);
  const entry = ([kind, text]) =>
    html(
      "span",
      {},
      svg("svg", { width: 24, height: 12, "aria-hidden": "true" }, sample(kind)),
      text,
    );
  return html("p", { class: "legend" }, entries.filter(Boolean).map(entry));
}

export const LIMIT_KINDS = { warning: "limit inner", alarm: "limit outer" };
export const LIMIT_LEGEND = Object.entries(LIMIT_KINDS).map(([level, kind]) => [
  kind,
  `${level} limit`,
]);
