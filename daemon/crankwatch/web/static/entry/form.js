// The form for typing in or correcting a survey. Live updates never rebuild it.

import { ask } from "../common/dialog.js";
import { button, faultLine, field, html, panel, select } from "../common/dom.js";
import { HOUR, minute, UNITS, numbersOf } from "../common/format.js";
import { badge } from "../common/levels.js";
import { now } from "../common/link.js";
import { bearingFields } from "./bearings.js";
import { CONDITION_FIELDS, TEXT_FIELDS } from "./draft.js";
import { save } from "./save.js";
import { throwRow } from "./throw-row.js";
import { moveOnByKey } from "./typed.js";

const OLD_DRAFT_MS = 12 * HOUR;

/** `store` keeps the draft in the browser, and returns whether it could. */
export function form(engine, draft, { store, onSaved, onDiscarded }) {
  const { layout } = engine;
  const fault = faultLine();
  const tally = html("span", { id: "tally", tabindex: -1 });
  const progress = html("progress", { max: layout.throws.length, "aria-labelledby": "tally" });
  const numbers = numbersOf(layout.throws, "throw");
  const rows = numbers.map((number) => throwRow(engine, number, draft, edited));
  const throws = html(
    "div",
    {},
    rows.map((row) => row.element),
  );
  const end = html("p", { class: "hint last-throw", tabindex: -1 }, "That was the last throw.");
  moveOnByKey(throws, end);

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

  async function submit({ currentTarget: pressed }) {
    pressed.disabled = true;
    try {
      // A half-filled time reads as a blank one, which would date an old survey today.
      if (element.querySelector(":invalid")) throw new Error("give the time in full, or clear it");
      const answer = await save(engine, draft, store);
      if (answer) onSaved(answer);
    } catch (error) {
      fault.textContent = `Not saved: ${error.message}. What you typed is still here.`;
    }
    pressed.disabled = false;
    pressed.focus();
  }

  async function discard() {
    const question = { title: "Discard what is typed here and not saved?", yes: "Discard" };
    if (await ask(question)) onDiscarded();
  }

  function checkAgain() {
    for (const row of rows) row.check();
  }

  showProgress();
  const element = panel(
    draft.stored ? `Correcting survey ${draft.stored.survey}` : `New survey of ${engine.engine}`,
    oldDraftNotice(draft),
    layout.limits_need_temperature &&
      html(
        "p",
        {},
        html("b", {}, "Give the engine temperature."),
        " This engine's limits depend on it.",
      ),
    headFields(draft, edited, checkAgain),
    html(
      "p",
      { class: "hint" },
      conventions(layout),
      " Nothing is stored, and no alert is raised, until you save.",
    ),
    throws,
    end,
    bearingFields(layout, draft, edited, tally),
    html(
      "div",
      { class: "form-foot" },
      fault,
      progress,
      tally,
      button("Discard", discard),
      button(draft.stored ? "Save correction" : "Save survey", submit, { class: "primary" }),
    ),
  );
  function update() {
    for (const row of rows) row.retry();
  }
  return { element, update };
}

function headFields(draft, edited, checkAgain) {
  function bound(control, target, key) {
    control.value = target[key] ?? "";
    control.addEventListener("input", () => {
      target[key] = control.value;
      edited();
    });
    return control;
  }
  const unit = select([["", "Choose…"], ...UNITS]);
  const time = html("input", { type: "datetime-local" });
  return html(
    "div",
    { class: "fields", onchange: checkAgain },
    field("Unit of the readings", bound(unit, draft, "unit")),
    field(`Taken at, UTC${draft.stored ? "" : " (blank for now)"}`, bound(time, draft, "time")),
    CONDITION_FIELDS.map(([key, label]) =>
      field(label, bound(html("input", { inputmode: "decimal" }), draft.condition, key)),
    ),
    TEXT_FIELDS.map(([key, label, maxlength]) =>
      field(label, bound(html("input", { maxlength }), draft, key)),
    ),
  );
}

function oldDraftNotice({ begun }) {
  if (!begun || now() - begun < OLD_DRAFT_MS) return null;
  const text = `These values were typed on ${minute(begun)} UTC. Check their time before you save, or discard them.`;
  return html("p", {}, badge("caution", text));
}

export function conventions({ gauge, numbered_from: end }) {
  return (
    `Throw 1 is at the ${end === "free-end" ? "free end" : "flywheel"}. ` +
    `Positions say where the ${gauge.position_of} is. ` +
    `Plus means that the webs ${gauge.closing_positive ? "close" : "open"}.`
  );
}
