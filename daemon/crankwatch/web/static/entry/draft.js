// A survey as typed so far, and the payload that it makes. Values stay text until they are sent.

import { iso, parseNumber } from "../common/format.js";
import { parseReading } from "./typed.js";

export const CONDITION_FIELDS = [
  ["draught_aft_m", "Draught aft, m"],
  ["draught_fore_m", "Draught fore, m"],
  ["engine_temperature_c", "Engine temperature, °C"],
  ["running_hours", "Running hours"],
];
export const BEARING_FIELDS = [
  ["top_clearance_mm", "Top clearance", "mm"],
  ["bottom_clearance_mm", "Bottom clearance", "mm"],
  ["bridge_gauge_mm", "Bridge gauge", "mm"],
  ["jack_load_kn", "Jack load", "kN"],
];
// No dial of these units is read to so many decimals, but one that shows millimetres is.
const DECIMALS_OF_MM = { "0.01mm": 2, um: 2, thou: 3 };

export const TEXT_FIELDS = [
  ["place", "Place", 200],
  ["measured_by", "Measured by", 200],
  ["note", "Note", 2000],
];

export function blankDraft(gauge) {
  return { unit: gauge.unit ?? "", time: "", condition: {}, values: {}, bearings: {} };
}

export const cellKey = (number, label) => `${number} ${label}`;

/** A stored survey, as the API gives it, made ready to be corrected. */
export function draftOf({ unit, positions, readings, assessment, place, measured_by }) {
  const text = (value) =>
    value.toLocaleString("en", { useGrouping: false, maximumFractionDigits: 9 });
  const stated = (fields, source, keyOf) =>
    fields.flatMap(([name]) => (source[name] == null ? [] : [[keyOf(name), text(source[name])]]));
  const typed = {
    unit,
    time: iso(assessment.time).slice(0, 16),
    place,
    measured_by,
    note: assessment.note,
    condition: Object.fromEntries(stated(CONDITION_FIELDS, assessment.condition, String)),
    values: Object.fromEntries(
      readings.map((one) => [cellKey(one.throw, one.position), text(one.value)]),
    ),
    bearings: Object.fromEntries(
      assessment.measured.flatMap((one) =>
        stated(BEARING_FIELDS, one, (name) => cellKey(one.bearing, name)),
      ),
    ),
  };
  const { survey, condition } = assessment;
  const stored = { survey, condition, time: typed.time, signature: JSON.stringify(typed) };
  return { ...typed, positions, stored };
}

export const positionsOf = (draft, gauge) => draft.positions ?? gauge.positions;

/** One throw's typed readings. A value that is no number is NaN. */
export function readingsOf(draft, number, gauge) {
  return positionsOf(draft, gauge).flatMap(({ label, angle_deg }) => {
    const typed = parseReading(draft.values[cellKey(number, label)] ?? "");
    return typed ? { throw: number, label, angle_deg, ...typed } : [];
  });
}

export const lacksUnit = (draft, readings) => !draft.unit && readings.some(({ unit }) => !unit);

export function unitDoubt(draft, readings) {
  const odd = readings.find((one) => !one.unit && one.decimals >= DECIMALS_OF_MM[draft.unit]);
  return odd && `${odd.tidy} has too many decimals for this unit. Check the unit of the readings.`;
}

export function readingsPayload(draft, readings, gauge) {
  const isUsual = (label) => gauge.positions.some((one) => one.label === label);
  return {
    unit: draft.unit || null,
    gauge: { positions: gauge.scheme },
    readings: readings.map(({ throw: number, label, angle_deg, value, unit }) => ({
      throw: number,
      ...(isUsual(label) ? { position: label } : { angle_deg }),
      value,
      unit,
    })),
  };
}

function plainNumber(text, label, { large }) {
  const value = parseNumber(text ?? "");
  // 31,200 hours would otherwise be taken for 31.2.
  if (Number.isNaN(value) || (large && /[.,]\d{3}/.test(text))) {
    throw new Error(`${label}: write a plain number, with no unit or thousands separator`);
  }
  return value;
}

export function conditionOf(draft) {
  const entries = CONDITION_FIELDS.map(([key, label]) => [
    key,
    plainNumber(draft.condition[key], label, { large: key === "running_hours" }),
  ]);
  return { ...draft.stored?.condition, ...Object.fromEntries(entries) };
}

function bearingsOf(draft, bearings) {
  return bearings.flatMap(({ bearing }) => {
    const entries = BEARING_FIELDS.map(([key, label, unit]) => [
      key,
      plainNumber(
        draft.bearings[cellKey(bearing, key)],
        `bearing ${bearing}, ${label.toLowerCase()}`,
        { large: unit === "kN" },
      ),
    ]).filter(([, value]) => value !== null);
    return entries.length ? { bearing, ...Object.fromEntries(entries) } : [];
  });
}

export function allReadings(draft, { throws, gauge }) {
  return throws.flatMap((one) => readingsOf(draft, one.throw, gauge));
}

/** The whole survey. Throws an Error that tells the user what to mend. */
export function surveyPayload(draft, layout) {
  const readings = allReadings(draft, layout);
  const bearings = bearingsOf(draft, layout.bearings);
  const garbled = readings.find(({ value }) => Number.isNaN(value));
  if (garbled) throw new Error(`throw ${garbled.throw}, ${garbled.label} is not a number`);
  if (!readings.length && !bearings.length) throw new Error("no reading has been typed");
  if (lacksUnit(draft, readings)) throw new Error("choose the unit of the readings");
  return {
    ...(readings.length > 0 && readingsPayload(draft, readings, layout.gauge)),
    ...(bearings.length > 0 && { bearings }),
    ...Object.fromEntries(TEXT_FIELDS.map(([key]) => [key, draft[key]?.trim() || null])),
    time: draft.time ? `${draft.time}Z` : null,
    condition: conditionOf(draft),
  };
}

export function surveyName(time) {
  return `${iso(time).slice(0, 19).replace("T", "-").replaceAll(":", "")}-typed`;
}
