// The vertical axes of the trends.

import { roundUp } from "../common/plot.js";

/** From zero to round numbers that hold every band, and the warning limits. */
export function rangeFromZero(series) {
  const edges = series.flatMap(({ samples, limit }) => [
    ...(limit ? limit.warning : []),
    ...samples.flatMap(({ value, sd }) => [value - 2 * sd, value + 2 * sd]),
  ]);
  const [low, high] = [Math.min(0, ...edges), Math.max(0, ...edges)];
  return [low < 0 ? -roundUp(-1.05 * low) : 0, high > 0 ? roundUp(1.05 * high) : Number(low === 0)];
}

/** One range for each series, about its own middle. All are as tall, so that slopes compare. */
export function closeRanges(series, least) {
  const extents = series.map(({ samples }) => {
    const values = samples.length ? samples.map(({ value }) => value) : [0];
    return [Math.min(...values), Math.max(...values)];
  });
  const span = Math.max(least, ...extents.map(([low, high]) => 1.25 * (high - low)));
  const step = 10 ** Math.floor(Math.log10(span / 5));
  const height = Math.ceil(span / step - 1e-9) * step;
  const tidy = (value) => Number(value.toFixed(6));
  return extents.map(([low, high]) => {
    const centred = Math.round((low + high - height) / 2 / step) * step;
    const bottom = low >= 0 ? Math.max(centred, 0) : centred;
    return [tidy(bottom), tidy(bottom + height)];
  });
}
