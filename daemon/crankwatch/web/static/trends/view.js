// Trends over a chosen period: a small chart for each throw or bearing, all at one scale.

import { enginePath, get } from "../common/api.js";
import { faultLine, field, html, panel, refill, select } from "../common/dom.js";
import { DAY, counted, endOfDay, iso, numbersOf } from "../common/format.js";
import { now } from "../common/link.js";
import { loader } from "../common/loader.js";
import { LIMIT_LEGEND, legend } from "../common/plot.js";
import { outlookPanel } from "../overview/outlook.js";
import { chart } from "./chart.js";
import { CONDITIONS, QUANTITIES } from "./quantities.js";
import { closeRanges, rangeFromZero } from "./ranges.js";

const SCALES = [
  ["close", "Close up, to see a drift"],
  ["zero", "From zero, with limits and bands"],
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
  const offered = Object.entries(QUANTITIES).filter(
    ([, one]) => !(one.modelled && layout.lacking.length),
  );
  const quantity = select(offered.map(([name, { title }]) => [name, title]));
  const scale = select(SCALES);
  const net = html("input", { type: "checkbox" });
  const period = select(PERIODS);
  const [from, to] = [0, 1].map(() => html("input", { type: "date" }));
  const dates = [field("From", from), field("To", to)];
  const fault = faultLine();
  const body = html("div", { id: "trends" });
  const outlook = outlookPanel(engine, { always: true });
  let loaded = null;

  async function ask() {
    const [name, between] = [quantity.value, period.value === "dates"];
    for (const one of dates) one.hidden = !between;
    const span = between
      ? { from: from.value, to: endOfDay(to.value) }
      : { from: period.value === "all" ? null : iso(now() - period.value * DAY) };
    const { running, nettable } = QUANTITIES[name];
    net.disabled = !nettable;
    return {
      name,
      ...(await get(enginePath(engine, "trend"), {
        ...span,
        running,
        net: nettable && net.checked,
      })),
    };
  }

  function draw(trend = loaded) {
    loaded = trend;
    const room = body.clientWidth;
    if (trend)
      refill(body, [trend, room, scale.value], () => charts(trend, layout, room, scale.value));
  }

  const trends = loader(ask, draw, fault);
  const controls = html(
    "div",
    { class: "fields", onchange: trends.reload },
    field("Show", quantity),
    field("Period", period),
    dates,
    field("Scale", scale),
    html("label", { class: "tick" }, net, "Net of draught and temperature"),
  );
  return {
    element: html("div", {}, panel("Trends", controls, fault, body), outlook.element),
    update(state) {
      trends.update(state);
      outlook.update(state);
      draw();
    },
  };
}

function partSeries(points, { part, from, key, sd, limited }, layout) {
  const numbers = numbersOf(layout[`${part}s`], part);
  return numbers.map((number) => ({
    title: `${part === "throw" ? "Throw" : "Bearing"} ${number}`,
    limit: limited && layout.limits[key][number],
    samples: points.flatMap((point) => {
      const one = point[from].find((other) => other[part] === number);
      return one?.[key] == null
        ? []
        : { time: Date.parse(point.time), value: one[key], sd: one[sd] ?? 0 };
    }),
  }));
}

function conditionSeries(points) {
  const series = CONDITIONS.map(({ title, key, least }) => ({
    title,
    least,
    samples: points.flatMap(({ time, condition }) =>
      condition[key] == null ? [] : { time: Date.parse(time), value: condition[key], sd: 0 },
    ),
  }));
  return series.filter(({ samples }) => samples.length);
}

function charts({ name, count, points, net, note, work = [] }, layout, room, scale) {
  const quantity = QUANTITIES[name];
  const series = partSeries(points, quantity, layout);
  if (!series.some(({ samples }) => samples.length)) {
    return html("p", { class: "empty" }, "There are no such figures in this period.");
  }
  const columns = Math.max(1, Math.floor((room + CHART_GAP) / (LEAST_CHART_WIDTH + CHART_GAP)));
  const width = Math.floor((room + CHART_GAP) / columns - CHART_GAP);
  const times = [points[0], points.at(-1)].map(({ time }) => Date.parse(time));
  const ranges =
    scale === "close"
      ? closeRanges(series, quantity.least)
      : series.map(() => rangeFromZero(series));
  const frame = { times, width, marks: work };
  const extent =
    count > points.length && !net
      ? `${points.length} of ${count} surveys, spread evenly: a peak between them is not shown. Choose a shorter period to see all.`
      : `${net ? `${points.length} of ` : ""}${counted(count, "survey")}.`;
  return [
    html(
      "p",
      { class: "hint" },
      extent,
      scale === "close" && " The scales are equally tall, and need not hold zero.",
    ),
    note && html("p", { id: "net-note" }, html("b", {}, net ? "Net. " : "Shown as read. "), note),
    legend([
      ...(quantity.limited ? LIMIT_LEGEND : []),
      quantity.sd && ["band", "±2 sd"],
      work.length > 0 && ["work", "work on the engine"],
    ]),
    html(
      "div",
      { class: "charts" },
      series.map((one, index) => chart(one, ranges[index], frame)),
    ),
    html(
      "div",
      { class: "charts" },
      conditionSeries(points).map((one) => chart(one, closeRanges([one], one.least)[0], frame)),
    ),
  ];
}
