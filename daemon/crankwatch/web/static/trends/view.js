// Trends over a chosen period: a small chart for each throw or bearing, all on one scale.

import { enginePath, get } from "../common/api.js";
import { faultLine, field, html, panel, refill, select } from "../common/dom.js";
import { DAY, counted, iso } from "../common/format.js";
import { now } from "../common/link.js";
import { loader } from "../common/loader.js";
import { LIMIT_LEGEND, legend } from "../common/plot.js";
import { chart, rangeOf } from "./chart.js";

const ofThrows = (title, key, more) => ({ title, part: "throw", key, ...more });
const ofBearings = (title, key, sd) => ({ title, part: "bearing", key, sd });
const QUANTITIES = {
  vertical: ofThrows("Vertical deflection, mm", "vertical_mm", { limited: true }),
  horizontal: ofThrows("Horizontal deflection, mm", "horizontal_mm", { limited: true }),
  "vertical-offset": ofBearings("Vertical offset, mm", "vertical_offset_mm", "vertical_sd_mm"),
  "horizontal-offset": ofBearings(
    "Horizontal offset, mm",
    "horizontal_offset_mm",
    "horizontal_sd_mm",
  ),
  load: ofBearings("Bearing load, kN", "load_kn", "load_sd_kn"),
  pin: ofThrows("Pin fillet stress, MPa", "pin_fillet_stress_mpa", {
    sd: "pin_fillet_stress_sd_mpa",
  }),
  journal: ofThrows("Journal fillet stress, MPa", "journal_fillet_stress_mpa", {
    sd: "journal_fillet_stress_sd_mpa",
  }),
  "running-vertical": ofThrows("Running: vertical deflection, mm", "vertical_mm", {
    running: true,
  }),
  "running-horizontal": ofThrows("Running: horizontal deflection, mm", "horizontal_mm", {
    running: true,
  }),
};
const CONDITIONS = [
  ["Draught aft, m", "draught_aft_m"],
  ["Engine temperature, °C", "engine_temperature_c"],
  ["Speed, rpm", "speed_rpm"],
];
const PERIODS = [
  ["all", "All"],
  [1, "Last 24 hours"],
  [30, "Last 30 days"],
  [90, "Last 90 days"],
  [365, "Last year"],
  [1826, "Last 5 years"],
  ["dates", "Between dates"],
];
const LEAST_CHART_WIDTH = 300;
const CHART_GAP = 16;

export function trendsView({ engine, layout }) {
  const quantity = select(Object.entries(QUANTITIES).map(([name, { title }]) => [name, title]));
  const period = select(PERIODS);
  const [from, to] = [0, 1].map(() => html("input", { type: "date" }));
  const dates = [field("From", from), field("To", to)];
  const fault = faultLine();
  const body = html("div", { id: "trends" });
  let loaded = null;

  async function ask() {
    const [name, between] = [quantity.value, period.value === "dates"];
    for (const one of dates) one.hidden = !between;
    const span = between
      ? { from: from.value, to: to.value && `${to.value}T23:59:59.999999Z` }
      : { from: period.value === "all" ? null : iso(now() - period.value * DAY) };
    const { running } = QUANTITIES[name];
    return { name, ...(await get(enginePath(engine, "trend"), { ...span, running })) };
  }

  function draw(trend = loaded) {
    loaded = trend;
    const room = body.clientWidth;
    if (trend) refill(body, [trend, room], () => charts(trend, layout, room));
  }

  const trends = loader(ask, draw, fault);
  const controls = html(
    "div",
    { class: "fields", onchange: trends.reload },
    field("Show", quantity),
    field("Period", period),
    dates,
  );
  return {
    element: panel("Trends", controls, fault, body),
    update(state) {
      trends.update(state);
      draw();
    },
  };
}

function partSeries(points, { part, key, sd, limited }, layout) {
  const numbers = layout[`${part}s`].map((one) => one[part]).sort((a, b) => a - b);
  return numbers.map((number) => ({
    title: `${part === "throw" ? "Throw" : "Bearing"} ${number}`,
    limit: limited && layout.limits[key][number],
    samples: points.flatMap((point) => {
      const one = point[`${part}s`].find((other) => other[part] === number);
      return one?.[key] == null
        ? []
        : { time: Date.parse(point.time), value: one[key], sd: one[sd] ?? 0 };
    }),
  }));
}

function conditionSeries(points) {
  const series = CONDITIONS.map(([title, key]) => ({
    title,
    samples: points.flatMap(({ time, condition }) =>
      condition[key] == null ? [] : { time: Date.parse(time), value: condition[key], sd: 0 },
    ),
  }));
  return series.filter(({ samples }) => samples.length);
}

function charts({ name, count, points }, layout, room) {
  const quantity = QUANTITIES[name];
  const series = partSeries(points, quantity, layout);
  if (!series.some(({ samples }) => samples.length)) {
    return html("p", { class: "empty" }, "There are no such figures in this period.");
  }
  const columns = Math.max(1, Math.floor((room + CHART_GAP) / (LEAST_CHART_WIDTH + CHART_GAP)));
  const width = Math.floor((room + CHART_GAP) / columns - CHART_GAP);
  const times = [points[0], points.at(-1)].map(({ time }) => Date.parse(time));
  const range = rangeOf(series);
  const extent =
    count > points.length
      ? `${points.length} of ${count} surveys, spread evenly: a peak between them is not shown. Choose a shorter period to see all.`
      : `${counted(count, "survey")}.`;
  return [
    html("p", { class: "hint" }, extent),
    legend([...(quantity.limited ? LIMIT_LEGEND : []), quantity.sd && ["band", "±2 sd"]]),
    html(
      "div",
      { class: "charts" },
      series.map((one) => chart(one, times, range, width)),
    ),
    html(
      "div",
      { class: "charts" },
      conditionSeries(points).map((one) => chart(one, times, rangeOf([one]), width)),
    ),
  ];
}
