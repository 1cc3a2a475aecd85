// A survey as typed so far, and the payload that it makes. Values stay text until they are sent.

import { iso, parseNumber } from "../common/format.js";

export const CONDITION_FIELDS = [
  ["draught_aft_m", "Draught aft, m"],
  ["draught_fore_m", "Draught fore, m"],
  ["engine_temperature_c", "Engine temperature, °C"],
  ["running_hours", "Running hours"],
];

export function blankDraft(gauge) {
  return { unit: gauge.unit ?? "", time: "", note: "", condition: {}, values: {}, saved: [] };
}

export const cellKey = (number, label) => `${number} ${label}`;

/** One throw's typed readings. A value that is no number is NaN. */
export function readingsOf(draft, number, gauge) {
  return gauge.positions
    .map(({ label }) => ({
      throw: number,
      position: label,
      value: parseNumber(draft.values[cellKey(number, label)] ?? ""),
    }))
    .filter(({ value }) => value !== null);
}

export function readingsPayload(draft, readings, gauge) {
  return { unit: draft.unit, gauge: { positions: gauge.scheme }, readings };
}

function conditionOf(draft) {
  const entries = CONDITION_FIELDS.map(([key, label]) => {
    const text = draft.condition[key] ?? "";
    const value = parseNumber(text);
    // 31,200 hours would otherwise be taken for 31.2.
    if (Number.isNaN(value) || (key === "running_hours" && /[.,]\d{3}/.test(text))) {
      throw new Error(`${label}: write a plain number, with no unit or thousands separator`);
    }
    return [key, value];
  });
  return Object.fromEntries(entries);
}

/** Throws an Error that tells the user what to mend. */
export function surveyPayload(draft, { throws, gauge }) {
  const readings = throws.flatMap((one) => readingsOf(draft, one.throw, gauge));
  const garbled = readings.find(({ value }) => Number.isNaN(value));
  const typed = new Set(readings.map((one) => cellKey(one.throw, one.position)));
  const removed = draft.saved.find((key) => !typed.has(key));
  if (garbled) throw new Error(`throw ${garbled.throw}, ${garbled.position} is not a number`);
  if (removed)
    throw new Error(`throw ${removed} is stored already, and can be corrected but not removed`);
  if (!readings.length) throw new Error("no reading has been typed");
  if (!draft.unit) throw new Error("choose the unit of the readings");
  return {
    ...readingsPayload(draft, readings, gauge),
    time: draft.time ? `${draft.time}Z` : null,
    note: draft.note.trim() || null,
    condition: conditionOf(draft),
  };
}

export function surveyName(time) {
  return `${iso(time).slice(0, 19).replace("T", "-").replaceAll(":", "")}-typed`;
}
