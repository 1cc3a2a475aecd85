// The stack of lanes for one assessment.

import { html, refill } from "../common/dom.js";
import { deflectionLane, loadLane, stressLane } from "./bars.js";
import { changeLane, planLane, seatLane } from "./bearing-line.js";
import { concernLevel, frameOf } from "./lane.js";
import { shaftLane } from "./shaft.js";

/** `draw` takes what `frameOf` does. The element must be in the page, to know its width. */
export function drawing({ changesOnly = false } = {}) {
  const element = html("div", { class: "scrolls drawing" });
  let marked = null;

  function draw(subject, concerns) {
    const room = element.clientWidth;
    const frame = frameOf(subject, concerns, room);
    const scrolled = element.scrollLeft;
    refill(element, [subject, concerns, room], () =>
      (changesOnly ? changeLanes : lanes)(frame, subject.assessment),
    );
    // Where the shaft is wider than the screen, a part that turns bad is brought into view.
    const bad = [...frame.bearings, ...frame.throws].find((one) => concernLevel(one));
    element.scrollLeft = bad && bad.x !== marked ? bad.x - room / 2 : scrolled;
    marked = bad?.x;
  }

  return { element, draw };
}

function lanes(frame, assessment) {
  if (!assessment?.throws.length) return [shaftLane(frame), loadLane(frame)];
  return [
    shaftLane(frame),
    seatLane(frame),
    changeLane(frame, "vertical"),
    loadLane(frame),
    deflectionLane(frame, "vertical"),
    stressLane(frame),
    planLane(frame),
    changeLane(frame, "horizontal"),
    deflectionLane(frame, "horizontal"),
  ];
}

function changeLanes(frame) {
  return [changeLane(frame, "vertical"), loadLane(frame), changeLane(frame, "horizontal")];
}
