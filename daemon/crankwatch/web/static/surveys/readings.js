// A survey's readings as the ship writes them, and its deflections beside another's.

import { html, table } from "../common/dom.js";
import { ABSENT, margin, signed, UNITS, numbersOf } from "../common/format.js";
import { conventions } from "../entry/form.js";

// The decimals for readings that were converted from another unit.
const FINEST = { mm: 4, "0.01mm": 2, um: 1, in: 5, thou: 2 };

const unitName = (unit) => new Map(UNITS).get(unit) ?? unit;

/** Labels go down and throws across, as on most ships' forms. `valueAt` may give null. */
function grid(labels, numbers, valueAt) {
  const rows = labels.map((label) => [
    html("b", {}, label),
    ...numbers.map((number) => valueAt(number, label) ?? ABSENT),
  ]);
  return table(["Throw", ...numbers.map(String)], rows, "numbers readings");
}

export function readingsTable({ unit, positions, readings }, layout) {
  const byPlace = new Map(readings.map((one) => [`${one.throw} ${one.position}`, one]));
  const decimalsOf = ({ value }) =>
    [0, 1, 2, 3, 4].find((n) => Number(value.toFixed(n)) === value) ?? FINEST[unit];
  const decimals = Math.max(0, ...readings.map(decimalsOf));
  const valueAt = (number, label) => {
    const one = byPlace.get(`${number} ${label}`);
    const text = one && signed(one.value, decimals);
    return one?.suspect ? html("b", { title: "Doubtful" }, `? ${text}`) : text;
  };
  const numbers = numbersOf(layout.throws, "throw");
  return [
    html(
      "p",
      { class: "hint" },
      `In ${unitName(unit)}. ${conventions(layout)}`,
      readings.some(({ suspect }) => suspect) && " A reading marked ? does not fit the others.",
    ),
    grid(
      positions.map(({ label }) => label),
      numbers,
      valueAt,
    ),
  ];
}

/** `names` holds the headings of the two, and `bands` the doubt of each difference. */
export function differenceTable(assessment, other, names, bands = []) {
  const numbers = numbersOf([...assessment.throws, ...other.throws], "throw");
  const rows = ["Vertical", "Horizontal"].flatMap((plane) => {
    const key = `${plane.toLowerCase()}_mm`;
    const sdAt = (number) =>
      bands.find((one) => one.throw === number)?.[`${plane.toLowerCase()}_sd_mm`];
    const [own, theirs] = [assessment, other].map(({ throws }) =>
      numbers.map((number) => throws.find((one) => one.throw === number)?.[key]),
    );
    const change = own.map((value, i) =>
      value == null || theirs[i] == null ? null : value - theirs[i],
    );
    return [
      [`${plane}, ${names[1]}`, ...theirs.map((value) => signed(value))],
      [`${plane}, ${names[0]}`, ...own.map((value) => signed(value))],
      [
        html("b", {}, "Difference"),
        ...change.map((value, i) => [
          html("b", {}, signed(value)),
          bands.length > 0 && html("p", { class: "hint" }, margin(sdAt(numbers[i]))),
        ]),
      ],
    ];
  });
  return table(["Throw; mm", ...numbers.map(String)], rows, "numbers readings");
}
