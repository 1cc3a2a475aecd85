// A new survey, or a correction of a stored one: the form, and then what came of it.

import { enginePath, get } from "../common/api.js";
import { button, faultLine, fill, html, linkButton, panel, refill } from "../common/dom.js";
import { loader } from "../common/loader.js";
import { place } from "../common/places.js";
import { keep, recall } from "../common/storage.js";
import { surveyVerdict } from "../overview/verdict.js";
import { blankDraft, draftOf } from "./draft.js";
import { form } from "./form.js";

/** With `survey`, it opens that one for correction. */
export function entryView(engine, { vessel }, survey) {
  const { gauge, numbered_from: end } = engine.layout;
  const element = html("div", { class: "entry" });
  let page = null;

  // With the gauge's settings in the key, a draft is never read by other settings than its own.
  const keyOf = (id) =>
    `draft.${JSON.stringify([vessel, engine.engine, end, gauge, ...(id == null ? [] : [id])])}`;

  function show(next) {
    page = next;
    fill(element, page.element);
  }

  function edit(draft) {
    const key = keyOf(draft.stored?.survey);
    function onSaved(answer) {
      keep(key, null);
      show(receipt(engine.engine, answer, correct, startAnother));
      scrollTo(0, 0);
    }
    function onDiscarded() {
      keep(key, null);
      if (draft.stored) location.hash = place(engine.engine, "survey", draft.stored.survey);
      else begin();
    }
    show(form(engine, draft, { store: () => keep(key, draft), onSaved, onDiscarded }));
  }

  function begin() {
    edit({ ...blankDraft(gauge), ...recall(keyOf()) });
  }

  function startAnother() {
    if (survey == null) begin();
    else location.hash = place(engine.engine, "entry");
  }

  async function correct(id) {
    try {
      const fresh = draftOf(await get(enginePath(engine.engine, "survey"), { survey: id }));
      const kept = recall(keyOf(id));
      // A draft of values that someone has corrected since would undo that correction.
      edit(kept?.stored.signature === fresh.stored.signature ? kept : fresh);
    } catch (error) {
      const fault = html("p", { class: "fault" }, `Cannot open it: ${error.message}.`);
      show({
        element: panel(
          `Survey ${id}`,
          fault,
          button("Try again", () => correct(id)),
        ),
      });
    }
  }

  if (survey == null) begin();
  else correct(survey);
  return { element, update: (state) => page?.update?.(state) };
}

function receipt(engine, { survey, filed_as_history: isHistory }, onCorrect, onNew) {
  const result = html("div", { id: "receipt" });
  const fault = faultLine();
  const show = (opened) => refill(result, opened, () => surveyVerdict(opened));
  const { reload, update } = loader(
    () => get(enginePath(engine, "survey"), { survey }),
    show,
    fault,
  );
  reload();
  const element = panel(
    `Saved as survey ${survey}`,
    fault,
    isHistory &&
      html(
        "p",
        { class: "fault" },
        "This survey is over its limits, but newer readings exist, so it raises no alert. Check its date.",
      ),
    result,
    html(
      "div",
      { class: "actions" },
      linkButton("Open it", place(engine, "survey", survey)),
      button("Correct it or add to it", () => onCorrect(survey)),
      button("Start another", onNew),
    ),
  );
  return { element, update };
}
