// What can be trended. `least` is the narrowest axis, so that noise does not look like a drift.

const ofThrows = (title, key, more) => ({
  title,
  part: "throw",
  from: "throws",
  key,
  least: 0.02,
  ...more,
});
const ofBearings = (title, key, sd, more) => ({
  title,
  part: "bearing",
  from: "bearings",
  key,
  sd,
  least: 0.02,
  modelled: true,
  ...more,
});
const measured = (title, key, least = 0.1) => ({
  title,
  part: "bearing",
  from: "measured",
  key,
  least,
});
const stress = (title, fillet) =>
  ofThrows(title, `${fillet}_fillet_stress_mpa`, {
    sd: `${fillet}_fillet_stress_sd_mpa`,
    least: 2,
    modelled: true,
  });

export const QUANTITIES = {
  vertical: ofThrows("Vertical deflection, mm", "vertical_mm", { limited: true, nettable: true }),
  horizontal: ofThrows("Horizontal deflection, mm", "horizontal_mm", {
    limited: true,
    nettable: true,
  }),
  "vertical-offset": ofBearings("Vertical offset, mm", "vertical_offset_mm", "vertical_sd_mm", {
    nettable: true,
  }),
  "horizontal-offset": ofBearings(
    "Horizontal offset, mm",
    "horizontal_offset_mm",
    "horizontal_sd_mm",
    { nettable: true },
  ),
  seat: ofBearings("Seat offset, mm", "seat_offset_mm", "seat_sd_mm", { nettable: true }),
  load: ofBearings("Bearing load, kN", "load_kn", "load_sd_kn", { least: 2, nettable: true }),
  wear: ofBearings("Shell wear, mm", "wear_mm", "wear_sd_mm"),
  "top-clearance": measured("Measured: top clearance, mm", "top_clearance_mm"),
  "bottom-clearance": measured("Measured: bottom clearance, mm", "bottom_clearance_mm"),
  "bridge-gauge": measured("Measured: bridge gauge, mm", "bridge_gauge_mm"),
  "jack-load": measured("Measured: jack load, kN", "jack_load_kn", 10),
  pin: stress("Pin fillet stress, MPa", "pin"),
  journal: stress("Journal fillet stress, MPa", "journal"),
  "running-vertical": ofThrows("Running: vertical deflection, mm", "vertical_mm", {
    running: true,
  }),
  "running-horizontal": ofThrows("Running: horizontal deflection, mm", "horizontal_mm", {
    running: true,
  }),
};

export const CONDITIONS = [
  { title: "Draught aft, m", key: "draught_aft_m", least: 2 },
  { title: "Engine temperature, °C", key: "engine_temperature_c", least: 10 },
  { title: "Speed, rpm", key: "speed_rpm", least: 10 },
];
