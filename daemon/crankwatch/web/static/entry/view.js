// The form for typing in a survey at the engine. Live updates never rebuild it.

import { enginePath, post } from "../common/api.js";
import { button, faultLine, field, fill, html, panel, select } from "../common/dom.js";
import { CONDITION_FIELDS, blankDraft, cellKey, surveyName, surveyPayload } from "./draft.js";
import { throwRow } from "./throw-row.js";
import { HOUR, UNITS, minute } from "../common/format.js";
import { badge } from "../common/levels.js";
import { now } from "../common/link.js";
import { keep, recall } from "../common/storage.js";
import { verdict } from "../overview/verdict.js";

const OLD_DRAFT_MS = 12 * HOUR;

export function entryView(engine, { vessel }) {
  const { gauge } = engine.layout;
  // With the gauge's settings in the key, a draft is never read by other settings than its own.
  const key = `draft.${JSON.stringify([vessel, engine.engine, engine.layout.numbered_from, gauge])}`;
  const element = html("div", { class: "entry" });
  let page = null;
  let latest = engine;

  function show(next) {
    page = next;
    fill(element, page.element);
    page.update(latest);
  }

  function edit(draft) {
    keep(key, draft);
    show(form(engine, draft, () => keep(key, draft), finish, startAfresh));
  }

  function finish(draft) {
    keep(key, null);
    show(receipt(draft, () => edit(draft), startAfresh));
    scrollTo(0, 0);
  }

  function startAfresh() {
    edit(blankDraft(gauge));
  }

  edit(recall(key) ?? blankDraft(gauge));
  function update(_state, current) {
    latest = current;
    page.update(latest);
  }
  return { element, update };
}

function form(engine, draft, store, onSaved, onDiscarded) {
  const { layout } = engine;
  const fault = faultLine();
  const tally = html("span", { id: "tally" });
  const progress = html("progress", { max: layout.throws.length, "aria-labelledby": "tally" });
  const numbers = layout.throws.map((one) => one.throw).sort((a, b) => a - b);
  const rows = numbers.map((number) => throwRow(engine, number, draft, edited));

  function showProgress() {
    progress.value = rows.filter((row) => row.isFull()).length;
    tally.textContent = `${progress.value} of ${rows.length} throws`;
  }

  function edited() {
    draft.begun ??= now();
    fault.textContent = store()
      ? ""
      : "This browser keeps nothing, so save before you leave the form.";
    showProgress();
  }

  async function save({ currentTarget: pressed }) {
    pressed.disabled = true;
    try {
      // A half-filled time reads as a blank one, which would date an old survey today.
      if (element.querySelector(":invalid")) throw new Error("give the time in full, or clear it");
      const payload = surveyPayload(draft, layout);
      // Kept before it is sent, so that sending again after a lost answer makes no second survey.
      draft.survey ??= surveyName(now());
      store();
      await post(enginePath(engine.engine, "readings"), { ...payload, survey: draft.survey });
      draft.saved = payload.readings.map((one) => cellKey(one.throw, one.position));
      onSaved(draft);
    } catch (error) {
      fault.textContent = `Not saved: ${error.message}. What you typed is still here.`;
    }
    pressed.disabled = false;
  }

  function discard() {
    if (confirm("Discard everything that is typed here and not saved?")) onDiscarded();
  }

  function unitChanged() {
    for (const row of rows) row.check();
  }

  showProgress();
  const element = panel(
    draft.saved.length ? `Correcting survey ${draft.survey}` : `New survey of ${engine.engine}`,
    oldDraftNotice(draft),
    headFields(draft, edited, unitChanged),
    html("p", { class: "hint" }, conventions(layout)),
    html(
      "div",
      { onkeydown: enterMovesOn },
      rows.map((row) => row.element),
    ),
    html(
      "div",
      { class: "form-foot" },
      fault,
      progress,
      tally,
      button("Discard", discard),
      button("Save survey", save, { class: "primary" }),
    ),
  );
  function update() {
    for (const row of rows) row.retry();
  }
  return { element, update };
}

function headFields(draft, edited, unitChanged) {
  function bound(control, target, key) {
    control.value = target[key] ?? "";
    control.addEventListener("input", () => {
      target[key] = control.value;
      edited();
    });
    return control;
  }
  const unit = select([["", "Choose…"], ...UNITS], { onchange: unitChanged });
  // A survey keeps its earliest time, so once it is stored the time cannot be corrected here.
  const time = html("input", { type: "datetime-local", disabled: draft.saved.length > 0 });
  return html(
    "div",
    { class: "fields" },
    field("Unit of the readings", bound(unit, draft, "unit")),
    field("Taken at, UTC (blank for now)", bound(time, draft, "time")),
    CONDITION_FIELDS.map(([key, label]) =>
      field(label, bound(html("input", { inputmode: "decimal" }), draft.condition, key)),
    ),
    field("Note", bound(html("input", { maxlength: 2000 }), draft, "note")),
  );
}

function oldDraftNotice({ begun }) {
  if (!begun || now() - begun < OLD_DRAFT_MS) return null;
  const text = `These values were typed on ${minute(begun)} UTC. Check their time before you save, or discard them to start a new survey.`;
  return html("p", {}, badge("caution", text));
}

function conventions({ gauge, numbered_from: end }) {
  return (
    `Throw 1 is at the ${end === "free-end" ? "free end" : "flywheel"}. ` +
    `Positions say where the ${gauge.position_of} is. ` +
    `Plus means that the webs ${gauge.closing_positive ? "close" : "open"}. ` +
    "Nothing is stored, and no alert is raised, until you save."
  );
}

function enterMovesOn({ key, target, currentTarget }) {
  if (key !== "Enter") return;
  const inputs = [...currentTarget.querySelectorAll("input")];
  inputs[inputs.indexOf(target) + 1]?.focus();
}

function receipt(draft, onCorrect, onNew) {
  const result = html("div", { id: "receipt" });
  const element = panel(
    `Saved as survey ${draft.survey}`,
    result,
    html(
      "div",
      { class: "actions" },
      button("Correct it or add to it", onCorrect),
      button("Start another", onNew),
    ),
  );
  function update({ assessment, layout }) {
    const isNewest = assessment?.survey === draft.survey;
    const waiting =
      "It is in the history. Its result shows here if it is the engine's newest survey.";
    fill(result, isNewest ? verdict(assessment, layout.throws.length) : html("p", {}, waiting));
  }
  return { element, update };
}
