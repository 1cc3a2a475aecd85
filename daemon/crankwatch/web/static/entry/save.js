// Saving a typed survey or a correction, once the user has seen what is doubtful in it.

import { enginePath, get, post } from "../common/api.js";
import { ask } from "../common/dialog.js";
import { html } from "../common/dom.js";
import { now } from "../common/link.js";
import { bullets } from "../common/words.js";
import { allReadings, draftOf, surveyName, surveyPayload, unitDoubt } from "./draft.js";

/** Resolves to the daemon's answer, or to null if the user went back to the form. */
export async function save({ engine, layout }, draft, store) {
  const { stored } = draft;
  const payload = { ...surveyPayload(draft, layout), survey: stored?.survey };
  const trial = await post(enginePath(engine, "check"), payload, { compared: true });
  if (trial.refusal) throw new Error(withoutPlace(trial.refusal));
  const doubts = [unitDoubt(draft, allReadings(draft, layout)) ?? [], trial.doubts].flat();
  if (
    layout.limits_need_temperature &&
    payload.readings &&
    payload.condition.engine_temperature_c == null
  ) {
    doubts.push("No engine temperature is given, and this engine's limits depend on it.");
  }
  if (doubts.length && !(await savesAnyway(doubts))) return null;

  if (stored) {
    await refuseIfChanged(engine, stored);
    // The form shows no seconds, so a time that was not touched is left as it is.
    if (draft.time === stored.time) payload.time = null;
  } else {
    // Kept before it is sent, so that sending again after a lost answer makes no second survey.
    draft.survey ??= surveyName(now());
    payload.survey = draft.survey;
    store();
  }
  return post(enginePath(engine, "readings"), { ...payload, replace: true }, { by_hand: true });
}

/** A place in the JSON means nothing to someone who typed into a form. */
export function withoutPlace(refusal) {
  return refusal.replace(/^(readings|bearings)\[\d+]\.\w+: /, "");
}

/** A correction replaces the whole survey, and would take out what has come in meanwhile. */
async function refuseIfChanged(engine, { survey, signature }) {
  const latest = draftOf(await get(enginePath(engine, "survey"), { survey }));
  if (latest.stored.signature !== signature) {
    throw new Error("this survey has changed since you opened it; discard this and open it again");
  }
}

function savesAnyway(doubts) {
  return ask(
    { title: "Some readings are doubtful", yes: "Save anyway", no: "Go back and check" },
    bullets(doubts, "doubts"),
    html("p", { class: "hint" }, "A wrong reading can raise a false alarm, or hide a real one."),
  );
}
