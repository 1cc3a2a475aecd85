// The strip that is always in sight. Its height is fixed, so that news never moves a form.

import { needsAttention } from "./list.js";
import { button, html, refill } from "../common/dom.js";
import { counted, minute } from "../common/format.js";
import { badge, isAbnormal, worst } from "../common/levels.js";

const strip = document.getElementById("annunciator");

function show(kind, level, word, text, tally) {
  strip.className = `${kind} ${level}`;
  refill(strip, [level, word, text, tally], () => [
    badge(level, word),
    html("span", { class: "text" }, text),
    tally && button(tally, () => document.getElementById("alerts").scrollIntoView()),
  ]);
}

export function announce({ vessel, alerts, troubles }) {
  const fresh = alerts.filter(needsAttention);
  const standing = alerts.filter(({ level }) => isAbnormal(level));
  const tally = alerts.length > 0 && counted(alerts.length, "alert");
  const first = fresh.find(({ state }) => state === "active") ?? standing[0] ?? fresh[0];
  document.title = `${fresh.length ? `(${fresh.length}) ` : ""}${vessel} · crankwatch`;
  if (troubles.length) {
    const level = worst(["warning", ...standing.map((alert) => alert.level)]);
    show("urgent", level, "Not monitoring", `Readings are held up: ${troubles.join("; ")}`, tally);
  } else if (first) {
    const text = `${first.engine}: ${first.message}`;
    const kind = first.state === "active" ? "urgent" : "seen";
    const word = first.state === "active" ? first.level : first.state;
    show(kind, first.level, word, text, fresh.length ? `${fresh.length} to acknowledge` : tally);
  } else {
    show("seen", "normal", "No active alerts", "", tally);
  }
}

export function announceLoss(lastContact) {
  const since = lastContact ? ` since ${minute(lastContact)} UTC` : "";
  document.title = "NO CONTACT · crankwatch";
  show(
    "urgent lost",
    "alarm",
    "No contact",
    `crankwatch has not answered${since}. This page is out of date and shows no new alerts.`,
  );
}
