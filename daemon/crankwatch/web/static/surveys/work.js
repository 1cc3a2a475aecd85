// Work done on the engine, which ends older references, baselines and drift.

import { command, enginePath, get } from "../common/api.js";
import { ask } from "../common/dialog.js";
import { button, faultLine, field, html, panel, refill, select, table } from "../common/dom.js";
import { minute, numbersOf } from "../common/format.js";
import { loader } from "../common/loader.js";

const KINDS = [
  ["", "Choose…"],
  ["bearing-renewed", "A main bearing was renewed"],
  ["re-chocked", "The engine was re-chocked"],
  ["realigned", "The shaft was realigned"],
];
const EFFECT =
  "Surveys after the work are no longer compared with those before it. " +
  "Take a new survey, and mark it as a reference if it is sound.";

export function workPanel(engine, layout) {
  const fault = faultLine();
  const body = html("div", { id: "work" });
  const show = ({ work }) => refill(body, work, () => work.length > 0 && workTable(work, remove));
  const list = loader(() => get(enginePath(engine, "work")), show, fault);

  async function record() {
    const numbers = numbersOf(layout.bearings, "bearing");
    const kind = select(KINDS);
    const bearing = select([["", "None, or several"], ...numbers.map((one) => [one, String(one)])]);
    const time = html("input", { type: "datetime-local" });
    const note = html("input", { maxlength: 2000 });
    function act() {
      if (!kind.value) throw new Error("choose what was done");
      if (!time.checkValidity()) throw new Error("give the time in full, or clear it");
      return command(engine, {
        action: "record-work",
        work: kind.value,
        bearing: Number(bearing.value) || null,
        time: time.value ? `${time.value}Z` : null,
        note: note.value || null,
      });
    }
    const fields = [
      field("What was done", kind),
      field("Main bearing", bearing),
      field("Finished at, UTC (blank for now)", time),
      field("Note", note),
    ];
    const question = { title: `Record work on ${engine}`, yes: "Record", act };
    await ask(
      question,
      html("div", { class: "fields" }, fields),
      html("p", { class: "hint" }, EFFECT),
    );
    list.reload();
  }

  async function remove({ time, text }) {
    const act = () => command(engine, { action: "withdraw-work", time });
    await ask({ title: "Remove this record of work?", yes: "Remove", act }, html("p", {}, text));
    list.reload();
  }

  const actions = html("div", { class: "actions" }, button("Record work…", record));
  return { element: panel("Work on the engine", fault, body, actions), update: list.update };
}

function workTable(work, remove) {
  const rows = work.map((one) => [
    html("time", {}, minute(one.time)),
    [one.text, html("p", { class: "hint" }, [one.by, one.note].filter(Boolean).join(" · "))],
    button("Remove…", () => remove(one), { "data-name": one.time }),
  ]);
  return table(["Time, UTC", "Work", ""], rows.reverse(), "list");
}
