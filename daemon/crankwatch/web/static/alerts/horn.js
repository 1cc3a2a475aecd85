// The optional horn. It sounds until what set it off is acknowledged, silenced or gone.

import { keep, recall } from "../common/storage.js";

const EVERY_MS = 2000;
const BEEP_S = 0.25;
const TONES_HZ = [880, 660];

const control = document.getElementById("horn");
let wanted = recall("horn") === true;
let audio = null;
let reasons = [];
let silenced = new Set();

const isArmed = () => audio?.state === "running";
const isCalled = () => wanted && reasons.some((reason) => !silenced.has(reason));

/** Each reason is a text that stays the same while it lasts. A new one ends a silence. */
export function hornFor(current) {
  reasons = current;
  silenced = new Set(current.filter((reason) => silenced.has(reason)));
  showControl();
}

function showControl() {
  const mode = !wanted ? "off" : !isArmed() ? "blocked" : isCalled() ? "sounding" : "on";
  const words = { off: "Horn off", blocked: "Tap for horn", sounding: "Silence", on: "Horn on" };
  control.dataset.horn = mode;
  control.textContent = words[mode];
}

function beep() {
  for (const [index, frequency] of TONES_HZ.entries()) {
    const tone = new OscillatorNode(audio, { type: "square", frequency });
    tone.connect(new GainNode(audio, { gain: 0.3 })).connect(audio.destination);
    tone.start(audio.currentTime + index * BEEP_S);
    tone.stop(audio.currentTime + (index + 1) * BEEP_S);
  }
}

// After a reload a browser stays mute until the page is touched, and the button must say so.
function arm() {
  if (!wanted || isArmed()) return;
  audio ??= new AudioContext();
  audio.onstatechange = showControl;
  audio.resume();
}

control.addEventListener("click", () => {
  const mode = control.dataset.horn;
  if (mode === "sounding") silenced = new Set(reasons);
  else wanted = mode !== "on";
  keep("horn", wanted);
  arm();
  // So that the user hears whether the loudspeaker works.
  if (mode === "off") beep();
  showControl();
});
addEventListener("click", arm);
addEventListener("keydown", arm);
setInterval(() => isCalled() && isArmed() && beep(), EVERY_MS);
arm();
showControl();
