// The frame of the page: which engine and view are shown, and whether the daemon is heard.

import { showAlerts } from "./alerts/list.js";
import { announce, announceLoss, leadingAlert } from "./alerts/annunciator.js";
import { fill, html, refill } from "./common/dom.js";
import { entryView } from "./entry/view.js";
import { clock } from "./common/format.js";
import { badge, shownLevel, isAbnormal, rank } from "./common/levels.js";
import { follow, now } from "./common/link.js";
import { logView } from "./alerts/log.js";
import { overview } from "./overview/view.js";
import { keep, recall } from "./common/storage.js";
import { place } from "./common/places.js";
import { surveyView } from "./surveys/opened.js";
import { surveysView } from "./surveys/list.js";
import { trendsView } from "./trends/view.js";

// Each makes { element, update(state, engine) } from an engine, the state and a survey's id.
const VIEWS = new Map([
  ["overview", ["Overview", overview]],
  ["trends", ["Trends", trendsView]],
  ["entry", ["New survey", entryView]],
  ["surveys", ["Surveys and sheets", surveysView]],
  ["log", ["Alert log", logView]],
]);
// These are about one survey, and come under the tab of the surveys.
const SURVEY_VIEWS = new Map([
  ["survey", surveyView],
  ["correct", entryView],
]);

const byId = (id) => document.getElementById(id);
let state = null;
let view = null;
let viewKey = null;
let firstEngine = null;
let centred = null;

function tab(engine, name, current, more, ...content) {
  const attributes = { href: place(engine, name), "aria-current": current && "page" };
  return html("a", { ...attributes, ...more }, content);
}

/** The engine with the worst level; among equals, the one that the strip names, or the first. */
function mostPressing() {
  const named = leadingAlert(state.alerts)?.engine;
  const badness = (engine) => {
    const level = shownLevel(engine);
    return isAbnormal(level) ? rank(level) + (engine.engine === named ? 0.5 : 0) : 0;
  };
  return state.engines.reduce((worst, one) => (badness(one) > badness(worst) ? one : worst));
}

function showTabs(chosen, name) {
  const levels = state.engines.map((engine) => [
    engine.engine,
    shownLevel(engine),
    engine.assessment ? "partial" : "no data",
  ]);
  const pressing = mostPressing().engine;
  refill(byId("engines"), [levels, chosen, name, pressing], () =>
    levels.map(([id, level, unknown]) =>
      tab(
        id,
        name,
        id === chosen,
        { "data-name": id, class: id === pressing && isAbnormal(level) && "pressing" },
        html("b", {}, id),
        badge(level, level === "unknown" ? unknown : level),
      ),
    ),
  );
  if (chosen !== centred)
    byId("engines")
      .querySelector("[aria-current]")
      .scrollIntoView({ inline: "center", block: "nearest" });
  centred = chosen;
  refill(byId("views"), [chosen, name], () =>
    [...VIEWS].map(([other, [title]]) =>
      tab(chosen, other, other === name, { "data-name": other }, title),
    ),
  );
}

function showView() {
  if (!state) return;
  const wanted = new URLSearchParams(location.hash.slice(1));
  const survey = SURVEY_VIEWS.has(wanted.get("view")) ? wanted.get("survey") : null;
  const ownTab = VIEWS.has(wanted.get("view")) ? wanted.get("view") : "overview";
  const name = survey == null ? ownTab : "surveys";
  // A form must never open on another engine than the one that its user has come to expect.
  firstEngine ??= name === "overview" ? mostPressing().engine : state.engines[0].engine;
  const named = (id) => state.engines.find((one) => one.engine === id);
  const engine = named(wanted.get("engine")) ?? named(firstEngine) ?? state.engines[0];
  showTabs(engine.engine, name);
  const key = JSON.stringify([
    state.vessel,
    engine.engine,
    engine.layout,
    wanted.get("view"),
    survey,
  ]);
  if (key !== viewKey) {
    const makeView = survey == null ? VIEWS.get(name)[1] : SURVEY_VIEWS.get(wanted.get("view"));
    view = makeView(engine, state, survey);
    viewKey = key;
    fill(byId("view"), view.element);
  }
  view.update(state, engine);
}

function onState(latest) {
  state = latest;
  byId("vessel").textContent = state.vessel;
  announce(state);
  showAlerts(state);
  showView();
  document.body.dataset.link = "live";
  byId("link").textContent = "Live";
  // It moves only when the daemon answers, so a frozen screen shows a frozen clock.
  byId("clock").textContent = `${clock(now())} UTC`;
}

function onLost(lastContact) {
  document.body.dataset.link = "lost";
  byId("link").textContent = "No contact";
  announceLoss(lastContact);
}

byId("operator").value = recall("operator") ?? "";
byId("operator").addEventListener("input", ({ target }) => keep("operator", target.value));
addEventListener("hashchange", () => {
  showView();
  scrollTo(0, 0);
});
addEventListener("resize", showView);
follow(onState, onLost);
