// The figures as tables: all that the drawings show, and the rest.

import { html, panel, table } from "../common/dom.js";
import { age, conditionText, margin, minute, plain, signed } from "../common/format.js";
import { badge, hasFigures } from "../common/levels.js";
import { bullets } from "../common/words.js";

const mm = (key, sdKey) => (one) => one[key] != null && `${signed(one[key])} ${margin(one[sdKey])}`;
const size =
  (key, sdKey, digits = 1) =>
  (one) =>
    one[key] != null && `${plain(one[key], digits)} ${margin(one[sdKey], digits)}`;

const THROW_COLUMNS = [
  ["Throw", (one) => String(one.throw)],
  ["Level", (one) => (hasFigures(one) ? badge(one.level) : badge("unknown", "No figures"))],
  ["Vertical, mm", mm("vertical_mm")],
  ["Horizontal, mm", mm("horizontal_mm")],
  ["Closure, mm", mm("closure_mm")],
  ["Nominal pin stress, MPa", size("pin_stress_mpa", "pin_stress_sd_mpa")],
  ["Pin fillet, MPa", size("pin_fillet_stress_mpa", "pin_fillet_stress_sd_mpa")],
  ["Journal fillet, MPa", size("journal_fillet_stress_mpa", "journal_fillet_stress_sd_mpa")],
  ["Safety factor", size("safety_factor", null, 2)],
  ["Its lower bound", size("safety_factor_low", null, 2)],
  ["If aligned", size("safety_factor_aligned", null, 2)],
];
const BEARING_COLUMNS = [
  ["Bearing", (one) => String(one.bearing)],
  ["Vertical offset, mm", mm("vertical_offset_mm", "vertical_sd_mm")],
  ["Horizontal offset, mm", mm("horizontal_offset_mm", "horizontal_sd_mm")],
  ["Seat offset, mm", mm("seat_offset_mm", "seat_sd_mm")],
  ["Seat move, mm", mm("seat_change_mm", "seat_change_sd_mm")],
  ["Shell wear, mm", mm("wear_mm", "wear_sd_mm")],
  ["Moment, kN m", size("moment_knm")],
  ["At most, kN m", size("moment_upper_knm")],
  ["Load, kN", size("load_kn", "load_sd_kn")],
];
const MEASURED_COLUMNS = [
  BEARING_COLUMNS[0],
  ["Top clearance, mm", size("top_clearance_mm", null, 3)],
  ["Bottom clearance, mm", size("bottom_clearance_mm", null, 3)],
  ["Bridge gauge, mm", size("bridge_gauge_mm", null, 3)],
  ["Jack load, kN", size("jack_load_kn")],
];
const RUNNING_COLUMNS = [
  THROW_COLUMNS[0],
  [
    "Level",
    (one) => (one.vertical_change_mm == null ? badge("unknown", "No baseline") : badge(one.level)),
  ],
  ...THROW_COLUMNS.slice(2, 4),
  ["Vertical drift, mm", mm("vertical_change_mm")],
  ["Horizontal drift, mm", mm("horizontal_change_mm")],
];

/** A column with no figure at all is left out. */
function figureTable(columns, items) {
  const used = columns.filter(([, cell]) => items.some(cell));
  const rows = items.map((item) => used.map(([, cell]) => cell(item) || "–"));
  return (
    items.length > 0 &&
    table(
      used.map(([title]) => title),
      rows,
      "numbers",
    )
  );
}

export const measuredTable = ({ measured }) => figureTable(MEASURED_COLUMNS, measured);

export function measuredPanel(assessment) {
  const figures = measuredTable(assessment);
  return figures && panel("Measured at the main bearings", figures);
}

export function figurePanels(assessment) {
  const lacking = assessment.bearings.length > 0 && assessment.bearings[0].load_kn == null;
  const remarks = [
    ...assessment.remarks,
    ...(lacking ? ["Bearing loads need running_gear_mass_kg in the config."] : []),
  ];
  return [
    remarks.length > 0 && panel("What limits this result", bullets(remarks)),
    assessment.throws.length > 0 &&
      panel(
        "Figures",
        figureTable(THROW_COLUMNS, assessment.throws),
        figureTable(BEARING_COLUMNS, assessment.bearings),
      ),
  ];
}

export function runningPanel(running, now) {
  const taken = [
    age(running.time, now),
    `${minute(running.time)} UTC`,
    conditionText(running.condition),
  ];
  return panel(
    "Readings with the engine running",
    html("p", {}, taken.filter(Boolean).join(" · ")),
    html(
      "p",
      { class: "hint" },
      "These include firing loads. They are judged only against their own baseline at a like speed.",
    ),
    figureTable(RUNNING_COLUMNS, running.throws),
  );
}
