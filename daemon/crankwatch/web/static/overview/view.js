// One engine at a glance.

import { html, refill } from "../common/dom.js";
import { age } from "../common/format.js";
import { badge } from "../common/levels.js";
import { now } from "../common/link.js";
import { drawing } from "./drawing.js";
import { estimatesPanel, lackingPanel } from "./estimates.js";
import { figurePanels, measuredPanel, runningPanel } from "./figures.js";
import { outlookPanel } from "./outlook.js";
import { facts, verdict } from "./verdict.js";

export function overview({ engine: id, layout }) {
  const words = html("div", { id: "verdict" });
  const details = html("dl", { class: "facts" });
  const shaft = drawing();
  const estimates = layout.estimated.length ? estimatesPanel(id) : null;
  const outlook = outlookPanel(id);
  const running = html("div", { id: "running" });
  const figures = html("div");
  const element = html(
    "div",
    { class: "overview" },
    html("section", { class: "panel" }, words, details),
    outlook.element,
    html("section", { class: "panel" }, shaft.element),
    running,
    figures,
    estimates?.element,
    layout.lacking.length > 0 && lackingPanel(layout.lacking),
  );

  function update(state, engine) {
    const { assessment, reference } = engine;
    estimates?.update(state);
    outlook.update(state);
    const { level, concerns, not_judged } = engine;
    const standing = { level, concerns, not_judged, assessment };
    const aged = (one) => one && [one, age(one.time, now())];
    const overdue = concerns.some(({ key }) => key === "survey-overdue");
    refill(words, [standing, state.store_readable], () =>
      assessment || concerns.length ? verdict(standing) : noSurvey(state),
    );
    refill(
      details,
      [aged(assessment), overdue, engine.surveys],
      () => assessment && facts(engine, now(), { overdue, surveys: engine.surveys }),
    );
    shaft.draw({ layout: { ...layout, limits: engine.limits }, assessment, reference }, concerns);
    refill(
      running,
      [aged(engine.running)],
      () => engine.running && runningPanel(engine.running, now()),
    );
    refill(
      figures,
      [assessment],
      () => assessment && [measuredPanel(assessment), figurePanels(assessment)],
    );
  }

  return { element, update };
}

function noSurvey({ store_readable: readable }) {
  const text = readable
    ? "No survey yet. Type one in, upload a sheet, or publish readings over MQTT."
    : "The store cannot be read, so nothing is known of this engine.";
  return html("div", { class: "headline" }, badge("unknown", "No data"), html("h2", {}, text));
}
