// How a sheet was read: its figures, and where each setting came from.

import { button, fold, html, table } from "../common/dom.js";
import { ABSENT, capitalised, conditionText, signed } from "../common/format.js";
import { badge, shownLevel } from "../common/levels.js";
import { measuredTable } from "../overview/figures.js";

export function warningLines(account) {
  return (account?.warnings ?? []).map((text) => html("p", { class: "fault" }, text));
}

/** `onChange` is given the question that would have the sheet read another way. */
export function accountParts({ grid, settings, passed_over: passedOver, profile }, onChange) {
  const change = (question, what, label = "Change") =>
    question && button(label, () => onChange(question), { "aria-label": `${label}: ${what}` });
  const written = (value, cell) =>
    html("span", { title: cell }, value == null ? ABSENT : String(value).replace("-", "−"));
  const readings = grid.rows.map((row) => [
    html("b", {}, row.label),
    row.words,
    ...row.values.map((value, index) => written(value, row.cells[index])),
    change(row.change, row.label),
  ]);
  const sources = settings.map((one) => [
    one.title,
    html("b", {}, one.key === "engine" ? one.words : capitalised(one.words)),
    html("span", { class: "hint" }, one.source.words),
    change(one.change, one.title),
  ]);
  const unused = passedOver.map((one) => [one.cell, one.text, change(one, one.text, "Use it")]);
  return [
    profile &&
      html("p", { class: "hint" }, `Read as the form "${profile}", which was saved earlier.`),
    table(["On the sheet", "Taken as", ...grid.throws.map(String), ""], readings, "settings"),
    table(["", "Read as", "From", ""], sources, "settings sources"),
    unused.length > 0 &&
      fold("unused", "Figures that were not used", table(["Cell", "Text", ""], unused, "settings")),
  ];
}

export function resultParts(assessment) {
  const row = (title, key) => [title, ...assessment.throws.map((one) => signed(one[key]))];
  const level = shownLevel({ level: assessment.level, assessment });
  const condition = conditionText(assessment.condition);
  return [
    html("h4", {}, "This gives ", level === "unknown" ? badge(level, "Partial") : badge(level)),
    assessment.throws.length > 0 &&
      table(
        ["The engine's throw", ...assessment.throws.map((one) => String(one.throw))],
        [row("Vertical, mm", "vertical_mm"), row("Horizontal, mm", "horizontal_mm")],
        "numbers readings",
      ),
    measuredTable(assessment),
    [condition && `Condition: ${condition}.`, ...assessment.not_judged].map(
      (text) => text && html("p", { class: "hint" }, text),
    ),
  ];
}
