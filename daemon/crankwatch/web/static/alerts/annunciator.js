// The strip that is always in sight. Its height is fixed, so that news never moves a form.

import { button, html, refill } from "../common/dom.js";
import { counted, minute } from "../common/format.js";
import { badge, byCause, isAbnormal, rank, worst } from "../common/levels.js";
import { place } from "../common/places.js";
import { hornFor } from "./horn.js";
import { needsAttention } from "./list.js";

const strip = document.getElementById("annunciator");

function show(kind, level, word, text, { tally, href } = {}) {
  strip.className = `${kind} ${level}`;
  refill(strip, [level, word, text, tally, href], () => [
    badge(level, word),
    html(href ? "a" : "span", { class: "text", href }, html("span", {}, text)),
    tally && button(tally, goToAlerts, { "data-name": "tally" }),
  ]);
}

function goToAlerts() {
  const alerts = document.getElementById("alerts");
  alerts.scrollIntoView();
  alerts.focus({ preventScroll: true });
}

export function leadingAlert(alerts) {
  const causes = byCause(alerts);
  return (
    causes.find(({ state }) => state === "active") ??
    causes.find(({ level }) => isAbnormal(level)) ??
    causes.find(needsAttention)
  );
}

export function announce({ vessel, alerts, troubles, engines }) {
  const causes = byCause(alerts);
  const fresh = causes.filter(needsAttention);
  const active = causes.filter(({ state }) => state === "active");
  const standing = causes.filter(({ level }) => isAbnormal(level));
  const tally = fresh.length
    ? `${fresh.length} to acknowledge`
    : causes.length > 0 && counted(causes.length, "alert");
  const first = leadingAlert(alerts);
  document.title = `${fresh.length ? `(${fresh.length}) ` : ""}${vessel} · crankwatch`;
  hornFor([
    ...troubles,
    ...active
      .filter(({ level }) => rank(level) >= rank("warning"))
      .map(({ engine, key, level }) => JSON.stringify([engine, key, level])),
  ]);
  if (troubles.length) {
    const level = worst(["warning", ...standing.map((alert) => alert.level)]);
    const text = `Readings are held up: ${troubles.join("; ")}`;
    show("urgent", level, "Not monitoring", text, { tally });
  } else if (first) {
    const kind = first.state === "active" ? "urgent" : "seen";
    const word = first.state === "active" ? first.level : first.state;
    const href = engines.some(({ engine }) => engine === first.engine)
      ? place(first.engine, "overview")
      : null;
    show(kind, first.level, word, `${first.engine}: ${first.message}`, { tally, href });
  } else {
    show("seen", "normal", "No active alerts", "", { tally });
  }
}

export function announceLoss(lastContact) {
  const since = lastContact ? ` since ${minute(lastContact)} UTC` : "";
  document.title = "NO CONTACT · crankwatch";
  hornFor(["no contact"]);
  show(
    "urgent lost",
    "alarm",
    "No contact",
    `crankwatch has not answered${since}. This page is out of date and shows no new alerts.`,
  );
}
