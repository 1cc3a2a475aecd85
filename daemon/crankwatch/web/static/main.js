// The frame of the page: which engine and view are shown, and whether the daemon is heard.

import { showAlerts } from "./alerts/list.js";
import { announce, announceLoss } from "./alerts/annunciator.js";
import { fill, html, refill } from "./common/dom.js";
import { entryView } from "./entry/view.js";
import { clock } from "./common/format.js";
import { badge, engineLevel } from "./common/levels.js";
import { follow, now } from "./common/link.js";
import { logView } from "./alerts/log.js";
import { overview } from "./overview/view.js";
import { keep, recall } from "./common/storage.js";
import { surveysView } from "./surveys/list.js";
import { trendsView } from "./trends/view.js";

// Each makes { element, update(state, engine) } from an engine and the state.
const VIEWS = new Map([
  ["overview", ["Overview", overview]],
  ["trends", ["Trends", trendsView]],
  ["entry", ["New survey", entryView]],
  ["surveys", ["Surveys and sheets", surveysView]],
  ["log", ["Alert log", logView]],
]);

const byId = (id) => document.getElementById(id);
let state = null;
let view = null;
let viewKey = null;

function tab(engine, name, current, ...content) {
  const href = `#${new URLSearchParams({ engine, view: name })}`;
  return html("a", { href, "aria-current": current && "page" }, content);
}

function showTabs(chosen, name) {
  const levels = state.engines.map((engine) => [engine.engine, engineLevel(engine, state)]);
  refill(byId("engines"), [levels, chosen, name], () =>
    levels.map(([id, level]) =>
      tab(
        id,
        name,
        id === chosen,
        html("b", {}, id),
        badge(level, level === "unknown" ? "no data" : level),
      ),
    ),
  );
  refill(byId("views"), [chosen, name], () =>
    [...VIEWS].map(([other, [title]]) => tab(chosen, other, other === name, title)),
  );
}

function showView() {
  if (!state) return;
  const wanted = new URLSearchParams(location.hash.slice(1));
  const engine =
    state.engines.find((one) => one.engine === wanted.get("engine")) ?? state.engines[0];
  const name = VIEWS.has(wanted.get("view")) ? wanted.get("view") : "overview";
  showTabs(engine.engine, name);
  const key = JSON.stringify([state.vessel, engine.engine, engine.layout, name]);
  if (key !== viewKey) {
    const [, makeView] = VIEWS.get(name);
    view = makeView(engine, state);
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
addEventListener("hashchange", showView);
addEventListener("resize", showView);
follow(onState, onLost);
