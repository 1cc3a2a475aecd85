// What can be done to a stored survey.

import { command, enginePath, get } from "../common/api.js";
import { ask } from "../common/dialog.js";
import { field, html } from "../common/dom.js";
import { bullets } from "../common/words.js";

const WHY_IT_MATTERS =
  "Later surveys are compared with a reference. A fault or a slip in it hides the same fault in " +
  "them, or makes a sound engine look wrong.";

/** Marks or unmarks it. Fails with a message to show. */
export async function toggleReference(engine, { survey, reference }) {
  if (reference) return command(engine, { action: "unreference", survey });
  const { doubts_as_reference: doubts } = await get(enginePath(engine, "survey"), { survey });
  const question = { title: "This survey may be a poor reference", yes: "Mark it anyway" };
  const why = html("p", { class: "hint" }, WHY_IT_MATTERS);
  if (doubts.length && !(await ask(question, bullets(doubts, "doubts"), why))) return null;
  return command(engine, { action: "reference", survey });
}

/** Resolves to whether it was withdrawn. */
export function withdraw(engine, survey) {
  const reason = html("input", { maxlength: 2000 });
  const act = () => command(engine, { action: "withdraw", survey, note: reason.value || null });
  return ask(
    { title: `Withdraw survey ${survey}?`, yes: "Withdraw", act },
    html(
      "p",
      {},
      "It leaves the trends, and the alerts follow the surveys that remain. The log keeps a note of it. To mend a slip, correct the survey instead.",
    ),
    field("Reason", reason),
  );
}
