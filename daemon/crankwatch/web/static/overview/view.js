// One engine at a glance.

import { deflectionLane, loadLane, stressLane } from "./bars.js";
import { changeLane, planLane } from "./bearing-line.js";
import { html, refill } from "../common/dom.js";
import { figurePanels, runningPanel } from "./figures.js";
import { age } from "../common/format.js";
import { frameOf } from "./lane.js";
import { badge, concernsOf, engineLevel } from "../common/levels.js";
import { now } from "../common/link.js";
import { shaftLane } from "./shaft.js";
import { facts, isOverdue, verdict } from "./verdict.js";

export function overview() {
  const words = html("div", { id: "verdict" });
  const details = html("dl", { class: "facts" });
  const drawing = html("div", { class: "scrolls" });
  const running = html("div", { id: "running" });
  const figures = html("div");
  const element = html(
    "div",
    { class: "overview" },
    html("section", { class: "panel" }, words, details),
    html("section", { class: "panel" }, drawing),
    running,
    figures,
  );

  function update(state, engine) {
    const { assessment, layout } = engine;
    const standing = engineLevel(engine, state);
    const concerns = concernsOf(engine, state);
    const room = drawing.clientWidth;
    const aged = (one) => one && [one, age(one.time, now())];
    refill(words, [assessment, standing, state.store_readable], () =>
      assessment ? verdict(assessment, layout.throws.length, standing) : noSurvey(state),
    );
    refill(
      details,
      [aged(assessment), assessment && isOverdue(engine, now())],
      () => assessment && facts(engine, now()),
    );
    refill(drawing, [assessment, engine.reference, concerns, room], () =>
      lanes(frameOf(engine, concerns, room), assessment),
    );
    refill(
      running,
      [aged(engine.running)],
      () => engine.running && runningPanel(engine.running, now()),
    );
    refill(figures, [assessment], () => assessment && figurePanels(assessment));
  }

  return { element, update };
}

function noSurvey({ store_readable: readable }) {
  const text = readable
    ? "No survey yet. Type one in, upload a sheet, or publish readings over MQTT."
    : "The store cannot be read, so nothing is known of this engine.";
  return html("div", { class: "headline" }, badge("unknown", "No data"), html("h2", {}, text));
}

function lanes(frame, assessment) {
  if (!assessment) return shaftLane(frame);
  return [
    shaftLane(frame),
    changeLane(frame, "vertical"),
    loadLane(frame),
    deflectionLane(frame, "vertical"),
    stressLane(frame),
    planLane(frame),
    changeLane(frame, "horizontal"),
    deflectionLane(frame, "horizontal"),
  ];
}
