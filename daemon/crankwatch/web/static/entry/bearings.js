// The part of the form for clearances, bridge gauge and jack loads.

import { fold, html } from "../common/dom.js";
import { parseNumber, numbersOf } from "../common/format.js";
import { BEARING_FIELDS, cellKey } from "./draft.js";
import { moveOnByKey } from "./typed.js";

const ADVICE =
  "Fill in only what you measured. Bottom clearance is the thickest feeler that passes under " +
  "the journal: write 0 if none does. Correct a jack load to the bearing's centre first.";

export function bearingFields({ bearings }, draft, onEdit, end) {
  function cell(number, [name, label, unit]) {
    const key = cellKey(number, name);
    const input = html("input", {
      inputmode: "decimal",
      enterkeyhint: "next",
      autocomplete: "off",
      "aria-label": `Bearing ${number} ${label.toLowerCase()}, ${unit}`,
      value: draft.bearings[key],
      oninput() {
        draft.bearings[key] = input.value;
        input.setAttribute("aria-invalid", Number.isNaN(parseNumber(input.value)));
        onEdit();
      },
    });
    return input;
  }
  const numbers = numbersOf(bearings, "bearing");
  const grid = html(
    "div",
    { class: "bearing-grid" },
    html("span", {}, "No."),
    BEARING_FIELDS.map(([, label, unit]) => html("span", {}, `${label}, ${unit}`)),
    numbers.map((number) => [
      html("b", {}, String(number)),
      BEARING_FIELDS.map((one) => cell(number, one)),
    ]),
  );
  moveOnByKey(grid, end);
  const title = "Measurements at the main bearings (optional)";
  const element = fold("bearings", title, html("p", { class: "hint" }, ADVICE), grid);
  element.open = Object.values(draft.bearings).some(Boolean);
  return element;
}
