// Numbers and times as the page writes them. Times are UTC.

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
export const ABSENT = "–";

export const UNITS = [
  ["mm", "mm"],
  ["0.01mm", "1/100 mm"],
  ["um", "µm"],
  ["in", "inch"],
  ["thou", "thou"],
];

export function plain(value, digits = 1) {
  return value == null ? ABSENT : value.toFixed(digits).replace("-", "−");
}

export function signed(value, digits = 3) {
  if (value == null) return ABSENT;
  const size = Math.abs(value).toFixed(digits);
  if (Number(size) === 0) return size;
  return (value > 0 ? "+" : "−") + size;
}

/** Two standard deviations, which is what every band on the page stands for. */
export function margin(sd, digits = 3) {
  return sd == null ? "" : `±${(2 * sd).toFixed(digits)}`;
}

export const iso = (time) => new Date(time).toISOString();
export const day = (time) => iso(time).slice(0, 10);
export const minute = (time) => iso(time).slice(0, 16).replace("T", " ");
export const clock = (time) => iso(time).slice(11, 19);

export const endOfDay = (date) => date && `${date}T23:59:59.999999Z`;

/** The numbers of these throws or bearings, rising, whichever end they count from. */
export function numbersOf(items, part) {
  return [...new Set(items.map((one) => one[part]))].sort((a, b) => a - b);
}

export function counted(count, thing) {
  return `${count} ${thing}${count === 1 ? "" : "s"}`;
}

export function age(time, now) {
  const span = now - Date.parse(time);
  if (span < -5 * MINUTE) return "dated in the future";
  if (span < MINUTE) return "just now";
  if (span < HOUR) return `${Math.floor(span / MINUTE)} min ago`;
  if (span < 2 * DAY) return `${counted(Math.floor(span / HOUR), "hour")} ago`;
  return `${Math.floor(span / DAY)} days ago`;
}

export function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function conditionText(condition = {}) {
  const parts = [
    [condition.draught_aft_m, (metres) => `draught aft ${plain(metres)} m`],
    [condition.draught_fore_m, (metres) => `draught fore ${plain(metres)} m`],
    [condition.engine_temperature_c, (degrees) => `${plain(degrees, 0)} °C`],
    [condition.running_hours, (hours) => `${plain(hours, 0)} h`],
    [condition.speed_rpm, (speed) => `${plain(speed, 0)} rpm`],
    [condition.voyage, (name) => `voyage ${name}`],
  ];
  return parts.flatMap(([value, words]) => (value == null ? [] : words(value))).join(" · ");
}

/** A typed number, with a decimal point or comma: null if blank, NaN if it is no number. */
export function parseNumber(text) {
  const tidy = text
    .normalize("NFKC")
    .trim()
    .replace(/^[−–—-]\s*/, "-")
    .replace(",", ".");
  if (tidy === "") return null;
  return /^[+-]?(\d+\.?\d*|\.\d+)$/.test(tidy) ? Number(tidy) : NaN;
}
