// A reading as a person types it, or a gauge that acts as a keyboard.

import { parseNumber } from "../common/format.js";

const UNIT_WORDS = new Map([
  ["mm", "mm"],
  ["m", "mm"],
  ["um", "um"],
  ["μm", "um"],
  ["in", "in"],
  ["inch", "in"],
  ["i", "in"],
  ['"', "in"],
  ["thou", "thou"],
  ["mil", "thou"],
]);
// Before the signed value, an adapter may type its channel: "DT10000" or "01A".
const TYPED = /^(?:(?:DT\d{5}|\d\dA)(?=[+-]))?([+−–—-]?)\s*([\d.,]+)\s*(\D*)$/i;

/**
 * Null if blank. Otherwise `value`, which is NaN if it is no number; `unit`, if one was typed;
 * its count of `decimals`; and `tidy`, the same without channel and padding.
 */
export function parseReading(text) {
  const plain = text.normalize("NFKC").trim();
  if (plain === "") return null;
  const [, sign, digits, word] = plain.match(TYPED) ?? [];
  const unit = UNIT_WORDS.get(word?.toLowerCase());
  const value = digits && (unit || !word) ? parseNumber(sign + digits) : Number.NaN;
  if (Number.isNaN(value)) return { value, tidy: text };
  const number = (sign && sign !== "+" ? "-" : "") + digits.replace(/^0+(?=\d)/, "");
  const decimals = digits.split(/[.,]/)[1]?.length ?? 0;
  return { value, unit, decimals, tidy: unit ? `${number} ${unit}` : number };
}

// No hand presses two keys this fast. A gauge that ends its value with CR and LF does.
const SAME_STROKE_MS = 80;

/**
 * Enter and Tab move to the next input within `area`, and select what it holds so that a new
 * value replaces it. After the last comes `end`, where further keys can do no harm.
 */
export function moveOnByKey(area, end) {
  let typedIn = null;
  let endedAt = -Infinity;
  area.addEventListener("focusin", ({ target }) => target.matches("input") && target.select());
  area.addEventListener("input", ({ target }) => {
    [typedIn, endedAt] = [target, -Infinity];
  });
  area.addEventListener("keydown", (event) => {
    const { key, target, shiftKey, timeStamp } = event;
    if (!target.matches("input") || (key !== "Enter" && key !== "Tab")) return;
    const inputs = [...area.querySelectorAll("input")];
    const next = inputs[inputs.indexOf(target) + (shiftKey ? -1 : 1)];
    if (shiftKey && !next) return;
    event.preventDefault();
    const doubled = !shiftKey && timeStamp - endedAt < SAME_STROKE_MS;
    [typedIn, endedAt] = [null, typedIn === target ? timeStamp : -Infinity];
    if (!doubled) (next ?? end).focus();
  });
}
