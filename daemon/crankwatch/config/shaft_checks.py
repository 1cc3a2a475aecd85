"""Refuses a shaft whose parts do not fit together."""

from crankmodel.geometry import Crankshaft, Throw

_ROUNDING_MM = 1e-6


def require_number(key: str, part: str, number: int, count: int) -> None:
    if number > count:
        raise ValueError(f"{key} names {part} {number}; use a number from 1 to {count}")


def check_throw(throw: Throw, number: int) -> None:
    room = throw.span_mm / 2 - throw.half_length_mm
    if room <= 0:
        raise ValueError(
            f"pin_length_mm and twice web_thickness_mm come to {2 * throw.half_length_mm:g} at "
            f"throw {number}, which leaves no journal in a bearing_span_mm of {throw.span_mm:g}; "
            "measure the pin between the webs and the span between bearing centres, in mm"
        )
    if abs(throw.off_centre_mm) >= room:
        raise ValueError(
            f"off_centre_mm {throw.off_centre_mm:g} puts a web of throw {number} over a bearing's "
            f"centre; it should be less than {room:g} either way"
        )
    for part, bore, diameter in (
        ("pin", throw.pin_bore_mm, throw.pin_diameter_mm),
        ("journal", throw.journal_bore_mm, throw.journal_diameter_mm),
    ):
        if bore >= diameter:
            raise ValueError(
                f"{part}_bore_mm {bore:g} at throw {number} should be less than "
                f"{part}_diameter_mm, {diameter:g}"
            )


def check_steps(throw: Throw, number: int) -> None:
    fore, aft = throw.pin_x_mm - throw.half_length_mm, throw.pin_x_mm + throw.half_length_mm
    reached = 0.0
    for step in throw.steps:
        start, end = step.start_mm + _ROUNDING_MM, step.end_mm - _ROUNDING_MM
        if start < reached or end > throw.span_mm or (end > fore and start < aft):
            raise ValueError(
                f"shaft_steps: the step from {step.start_mm:g} to {step.end_mm:g} mm at throw "
                f"{number} does not fit; keep steps apart, and within 0 to {fore:g} or {aft:g} to "
                f"{throw.span_mm:g} mm of the bearing on the throw's free-end side"
            )
        reached = step.end_mm


def check_ends(shaft: Crankshaft) -> None:
    carried = [*shaft.bearing_x_mm, *(mass.x_mm for mass in shaft.point_masses)]
    for key, segments, needed in (
        ("free_end_shaft", shaft.free_end, -min(carried)),
        ("drive_end_shaft", shaft.drive_end, max(carried) - shaft.main_bearing_x_mm[-1]),
    ):
        if segments and segments[-1].end_mm + _ROUNDING_MM < needed:
            raise ValueError(
                f"{key} is {segments[-1].end_mm:g} mm long, but a mass or bearing lies "
                f"{needed:g} mm out; describe the shaft at least that far"
            )
