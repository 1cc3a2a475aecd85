// The questions about one file, and their answers. An answered one stays, so that it can be changed.

import { html, select } from "../common/dom.js";

let made = 0;

export function questionList(onAnswer) {
  const element = html("div", { class: "questions" });
  const rows = new Map();

  function add(question) {
    const known = rows.get(question.id);
    if (known) {
      known.element.firstChild.textContent = question.ask;
      return known;
    }
    const row = questionRow(question);
    row.element.addEventListener("change", () => onAnswer());
    rows.set(question.id, row);
    element.append(row.element);
    return row;
  }

  return {
    element,
    answers: () =>
      Object.fromEntries(
        [...rows].map(([id, row]) => [id, row.answer()]).filter(([, answer]) => answer),
      ),
    /** For one that the user may answer, but need not. */
    offer(question) {
      const row = add(question);
      row.offered = true;
      row.element.querySelector("select, input").focus();
    },
    /** Rows are never rebuilt, so that typing in one goes on while the file is read again. */
    require(questions) {
      const open = new Set(questions.map(({ id }) => id));
      for (const question of questions) add(question);
      for (const [id, row] of rows) {
        row.element.classList.toggle("open", open.has(id));
        if (open.has(id) || row.offered || row.answer()) continue;
        row.element.remove();
        rows.delete(id);
      }
    },
  };
}

function questionRow({ ask, choices, kind }) {
  const id = `question-${++made}`;
  const labelled = { "aria-labelledby": id };
  const options = [["", "Choose…"], ...choices.map(({ value, words }) => [value, words])];
  const choice = choices.length ? select(options, labelled) : null;
  const typed =
    kind === "choice"
      ? null
      : html("input", { ...labelled, type: kind === "date" ? "date" : "text" });
  const written = (text) => (kind === "number" ? text.replace(",", ".") : text);
  // Where there are both, the one that was used last counts.
  if (choice && typed) {
    for (const [used, other] of [
      [choice, typed],
      [typed, choice],
    ]) {
      used.addEventListener("input", () => {
        other.value = "";
      });
    }
  }
  return {
    element: html(
      "div",
      { class: "question" },
      html("p", { id }, ask),
      html("div", {}, choice, typed),
    ),
    answer: () => written(typed?.value.trim() ?? "") || choice?.value || "",
  };
}
