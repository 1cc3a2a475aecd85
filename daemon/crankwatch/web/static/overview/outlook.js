// Bearings that drift, and how long until each carries no load.

import { enginePath, get } from "../common/api.js";
import { faultLine, html, panel, refill } from "../common/dom.js";
import { loader } from "../common/loader.js";
import { messageLine, reasoning } from "../common/words.js";

/** Unless `always`, it is shown only while a bearing drifts. */
export function outlookPanel(engine, { always = false } = {}) {
  const fault = faultLine();
  const body = html("div", { id: "outlook" });
  const element = panel("Drift over time", fault, body);
  element.hidden = !always;

  function show({ summary, bearings }) {
    element.hidden = !always && !bearings.length;
    refill(body, [summary, bearings], () => [
      !bearings.length && html("p", {}, summary),
      bearings.map(({ bearing, kind, message, detail }) => [
        messageLine(message),
        reasoning(`${bearing} ${kind}`, detail),
      ]),
    ]);
  }

  return { element, update: loader(() => get(enginePath(engine, "outlook")), show, fault).update };
}
