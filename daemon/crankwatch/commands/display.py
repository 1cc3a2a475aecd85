"""An assessment as text for a terminal, a pipe or a logbook."""

from collections.abc import Iterable, Sequence

from rich.console import Console
from rich.text import Text

from crankwatch.assessment.result import Assessment, BearingResult, ThrowResult
from crankwatch.assessment.stress import ALLOWANCE_NOTE
from crankwatch.commands.terminal import Column, console, figure, printable, show_list, show_table
from crankwatch.config import Engine
from crankwatch.levels import Level
from crankwatch.standing import grouped

_STYLES = {
    Level.NORMAL: "",
    Level.CAUTION: "cyan",
    Level.WARNING: "bold yellow",
    Level.ALARM: "bold red",
}
_LINE_WIDTH = 37


def show_assessment(assessment: Assessment, engine: Engine) -> None:
    """Print the verdict, the throws, the bearing line, and what was found."""
    out = console()
    _show_head(out, assessment)
    show_table(out, "Throws", _throw_columns(assessment.throws, engine), left=["Level"])
    if any(throw.pin_fillet_stress_mpa is not None for throw in assessment.throws):
        out.print(printable(ALLOWANCE_NOTE, out.encoding))
    show_table(out, "Fatigue in service", _fatigue_columns(assessment.throws))
    if assessment.bearings:
        _show_bearings(out, assessment, engine)
    show_table(out, "Measured at the bearings", _measured_columns(assessment))
    concerns = grouped(assessment)
    for title, symptoms in ("Concerns", False), ("Their symptoms", True):
        listed = [check for check in concerns if bool(check.part_of) == symptoms]
        show_list(out, title, [(_level(check.level), check.message) for check in listed])
    findings = [
        (Text(f"{f.probability:4.0%}"), f"{f.message} {f.detail or ''}")
        for f in assessment.findings
    ]
    show_list(out, "Findings, most probable first", findings)
    show_list(out, "Remarks", [(Text("-"), remark) for remark in assessment.remarks])


def _show_head(out: Console, assessment: Assessment) -> None:
    title = printable(f"{assessment.vessel}, engine {assessment.engine}: ", out.encoding)
    out.print(Text.assemble((title, "bold"), _level(assessment.level)))
    kind = "Running survey" if assessment.running else "Survey"
    model = f", {assessment.model} model" if assessment.bearings else ""
    lines = [
        *assessment.not_judged,
        f"{kind} {assessment.survey}, {assessment.time:%Y-%m-%d %H:%M} UTC{model}",
    ]
    if assessment.estimated:
        lines.append(f"Estimated, not given: {', '.join(assessment.estimated)}")
    condition = assessment.condition
    facts = (
        ("draught fore {:g} m", condition.draught_fore_m),
        ("draught aft {:g} m", condition.draught_aft_m),
        ("engine {:g} °C", condition.engine_temperature_c),
        ("{:.0f} running hours", condition.running_hours),
        ("{:g} rpm", condition.speed_rpm),
        ("voyage {}", condition.voyage),
    )
    if known := ", ".join(form.format(value) for form, value in facts if value is not None):
        lines.append(known[0].upper() + known[1:])
    if reference := assessment.reference:
        unlike = "" if reference.like else " (not known to be in a like condition)"
        lines.append(f"Change since reference {reference.survey}{unlike}")
    if assessment.note:
        lines.append(f"Note: {assessment.note}")
    for line in lines:
        out.print(printable(line, out.encoding))


def _throw_columns(throws: Sequence[ThrowResult], engine: Engine) -> list[Column]:
    def verdict(throw: ThrowResult) -> Text:
        doubt = " ?" if throw.doubtful else "" if throw.complete else " (part)"
        return _level(throw.level) + doubt

    by_number = {throw.throw: throw for throw in throws}
    rows = [by_number.get(n, ThrowResult(throw=n)) for n in range(1, engine.throws + 1)]
    return [
        ("Throw", [str(t.throw) for t in rows]),
        ("Vertical\nmm", _figures((t.vertical_mm for t in rows), "+.4f")),
        ("Horiz.\nmm", _figures((t.horizontal_mm for t in rows), "+.4f")),
        ("Closure\nmm", _figures((t.closure_mm for t in rows), "+.4f")),
        ("Pin\nMPa", _figures((t.pin_stress_mpa for t in rows), ".1f")),
        ("Pin\nfillet\nMPa", _figures((t.pin_fillet_stress_mpa for t in rows), ".1f")),
        ("Journal\nfillet\nMPa", _figures((t.journal_fillet_stress_mpa for t in rows), ".1f")),
        ("Level", [verdict(t) if t.throw in by_number else "not read" for t in rows]),
    ]


def _fatigue_columns(throws: Sequence[ThrowResult]) -> list[Column]:
    return [
        ("Throw", [str(t.throw) for t in throws]),
        ("Pin fillet\nMPa", _figures((t.pin_service_amplitude_mpa for t in throws), ".0f")),
        ("Journal fillet\nMPa", _figures((t.journal_service_amplitude_mpa for t in throws), ".0f")),
        ("Safety\nfactor", _figures((t.safety_factor for t in throws), ".2f")),
        ("At\nworst", _figures((t.safety_factor_low for t in throws), ".2f")),
        ("If\naligned", _figures((t.safety_factor_aligned for t in throws), ".2f")),
    ]


def _show_bearings(out: Console, assessment: Assessment, engine: Engine) -> None:
    bearings = sorted(assessment.bearings, key=lambda b: b.bearing)
    numbers: Column = ("Bearing", [str(b.bearing) for b in bearings])
    vertical = [(b.vertical_offset_mm, b.vertical_sd_mm) for b in bearings]
    horizontal = [(b.horizontal_offset_mm, b.horizontal_sd_mm) for b in bearings]
    # One scale for both planes, so that noise in one does not look like a bend in the other.
    reach = max(abs(offset) + 2 * sd for offset, sd in vertical + horizontal) or 1.0
    end = engine.numbered_from.replace("-", " ")
    show_table(
        out,
        f"Bearing line, vertical (from the {end}; --o-- is the estimate +/- 2 sd)",
        [
            numbers,
            *_line_columns(vertical, reach, "low", "high"),
            ("Change\nmm", _figures((b.vertical_change_mm for b in bearings), "+.3f")),
        ],
    )
    show_table(
        out,
        "Bearing line, horizontal",
        [
            numbers,
            *_line_columns(horizontal, reach, "port", "starboard"),
            ("Change\nmm", _figures((b.horizontal_change_mm for b in bearings), "+.3f")),
        ],
    )
    show_table(out, "At the bearings", [numbers, *_load_columns(bearings)])


def _line_columns(
    offsets: Sequence[tuple[float, float]], reach: float, left: str, right: str
) -> list[Column]:
    ends = f"{left}{right:>{_LINE_WIDTH - len(left)}}"
    scale = f"{-reach:<+{_LINE_WIDTH // 2}.3f}0{reach:>+{_LINE_WIDTH // 2}.3f}"
    return [
        ("Offset\nmm", _figures((offset for offset, _ in offsets), "+.3f")),
        ("sd\nmm", _figures((sd for _, sd in offsets), ".3f")),
        (f"{ends}\n{scale}", [_band(offset, sd, reach) for offset, sd in offsets]),
    ]


def _band(offset: float, sd: float, reach: float) -> Text:
    def place(millimetres: float) -> int:
        return round((millimetres / reach + 1) * (_LINE_WIDTH // 2))

    band = range(place(offset - 2 * sd), place(offset + 2 * sd) + 1)
    marks = ["-" if index in band else " " for index in range(_LINE_WIDTH)]
    marks[place(0)] = "|"
    marks[place(offset)] = "o"
    return Text("".join(marks), justify="left")


def _load_columns(bearings: Sequence[BearingResult]) -> list[Column]:
    return [
        ("Seat\nmm", _figures((b.seat_offset_mm for b in bearings), "+.3f")),
        ("sd\nmm", _figures((b.seat_sd_mm for b in bearings), ".3f")),
        ("Seat's\nmove mm", _figures((b.seat_change_mm for b in bearings), "+.3f")),
        ("sd\nmm", _figures((b.seat_change_sd_mm for b in bearings), ".3f")),
        ("Moment\nkNm", _figures((b.moment_knm for b in bearings), ".2f")),
        ("At most\nkNm", _figures((b.moment_upper_knm for b in bearings), ".2f")),
        ("Load\nkN", _figures((b.load_kn for b in bearings), ".1f")),
        ("sd\nkN", _figures((b.load_sd_kn for b in bearings), ".1f")),
    ]


def _measured_columns(assessment: Assessment) -> list[Column]:
    measured, wear = assessment.measured, {b.bearing: b.wear_mm for b in assessment.bearings}
    return [
        ("Bearing", [str(m.bearing) for m in measured]),
        ("Top\nmm", _figures((m.top_clearance_mm for m in measured), ".2f")),
        ("Bottom\nmm", _figures((m.bottom_clearance_mm for m in measured), ".2f")),
        ("Bridge\nmm", _figures((m.bridge_gauge_mm for m in measured), ".2f")),
        ("Jack\nkN", _figures((m.jack_load_kn for m in measured), ".1f")),
        ("Wear\nmm", _figures((wear.get(m.bearing) for m in measured), "+.2f")),
    ]


def _figures(values: Iterable[float | None], form: str) -> list[str]:
    return [figure(value, form) for value in values]


def _level(level: Level) -> Text:
    return Text(level.upper() if level.rank else level.value, _STYLES[level])
