"""What `crankwatch init` asks: each key's question, its flag, and its comment in the config."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from crankwatch.config.answers import band, engine_name, size, throw_count, topic_name, usual_unit
from crankwatch.config.ship import imo_digits

Answers = dict[str, Any]
"""By dotted key, as in the config."""


@dataclass(frozen=True)
class Question:
    key: str
    ask: str
    comment: str
    parse: Callable[[str], Any] = str
    """Raises `ValueError` with the cure."""
    choices: Mapping[Any, str] = field(default_factory=dict)
    required: bool = False
    flag_name: str | None = None
    applies: Callable[[Answers], bool] = lambda _: True

    @property
    def flag(self) -> str:
        return "--" + (self.flag_name or self.key.rpartition(".")[2].replace("_", "-"))


def choice(key: str, ask: str, comment: str, choices: Mapping[Any, str], **more: Any) -> Question:
    spelled = more.pop("spelled", str)
    by_name = {str(value).lower(): value for value in choices}

    def parse(text: str) -> Any:
        if (name := spelled(text).strip().lower()) not in by_name:
            raise ValueError(f"{text!r} is not one of {', '.join(by_name)}")
        return by_name[name]

    return Question(key, ask, comment, parse, choices, **more)


def own_limit_key(throw: int) -> str:
    return f"limits.throws.{throw}.alarm_mm"


SHIP = (
    Question("vessel", "The ship's name", "names the ship in topics", topic_name, required=True),
    Question("imo_number", "IMO number", "shown on the printed record", imo_digits),
)
ENGINE_ID = Question("engine", "A short name for the engine, such as main or aux1", "", engine_name)
SERIAL = Question("serial", "The engine's serial number", "shown on the printed record")
ENGINE = (
    Question("type", "Maker and type", "shown on the printed record"),
    SERIAL,
    Question(
        "throws",
        "Number of cranks (the cylinders of an in-line engine, half those of a V engine)",
        "the number of cranks",
        throw_count,
        required=True,
    ),
    choice(
        "numbered_from",
        "Where is cylinder 1?",
        '"free-end" or "drive-end": where cylinder 1 is',
        {"free-end": "At the free end, away from the flywheel", "drive-end": "At the flywheel"},
    ),
)
DIMENSIONS = (
    choice(
        "cycle",
        "What kind of engine is it?",
        '"two-stroke" or "four-stroke"',
        {"two-stroke": "Two-stroke", "four-stroke": "Four-stroke"},
    ),
    choice(
        "layout",
        "How do the cylinders stand?",
        '"in-line" or "v"',
        {"in-line": "In one line", "v": "In a V"},
        applies=lambda answers: answers.get("cycle") == "four-stroke",
    ),
    Question("bore_mm", "Cylinder bore, mm", "of the cylinder", size),
    Question("stroke_mm", "Stroke, mm", "twice the crank radius", size),
    Question(
        "bearing_span_mm",
        "Distance between cylinder centres, mm",
        "between main bearing centres: the cylinder distance",
        size,
    ),
    Question("journal_diameter_mm", "Main journal diameter, mm", "of the main journal", size),
)
LIMITS_WHEN = choice(
    "limits_when",
    "For which engine does the manual give these limits?",
    "",
    {"always": "It does not say", "hot": "A hot engine only", "cold": "A cold engine only"},
    applies=lambda answers: any(key.startswith("limits.") for key in answers),
)
LIMITS = (
    Question(
        "limits.alarm_mm",
        "Largest vertical deflection (top minus bottom) allowed, mm",
        "top minus bottom: one number for both ways, or [lowest, highest]",
        band,
    ),
    Question(
        "limits.warning_mm",
        "A smaller vertical deflection for a warning, if the manual has one, mm",
        "set it lower than the alarm to be warned early",
        band,
    ),
    Question(
        "limits.horizontal_alarm_mm",
        "Largest horizontal deflection (side minus side) allowed, mm",
        "port minus starboard",
        band,
    ),
    Question(
        "limits.neighbour_alarm_mm",
        "Largest difference allowed between two cranks side by side, mm",
        "between the vertical deflections of two neighbours",
        size,
    ),
    Question(
        "limits.movement_alarm_mm",
        "Largest movement of the dial allowed over one turn, mm",
        "the largest reading less the smallest",
        size,
    ),
)
FORM = (
    choice(
        "gauge.unit",
        "In which unit are the readings written?",
        '"mm", "0.01mm", "um", "in" or "thou"',
        {
            "0.01mm": "Hundredths of a millimetre (5 means 0.05 mm)",
            "mm": "Millimetres",
            "um": "Thousandths of a millimetre (50 means 0.05 mm)",
            "thou": "Thousandths of an inch",
            "in": "Inches",
        },
        spelled=usual_unit,
    ),
    Question(
        "gauge.resolution_mm",
        "The gauge's smallest step, mm (0.01 on most dials)",
        "the smallest step; never state it finer than it is",
        size,
    ),
    choice(
        "gauge.positions",
        "What are the five positions called?",
        '"port-starboard", "man" or "lettered"',
        {
            "port-starboard": "B1 P T S B2, or X P T S Y",
            "man": "B1 C T E B2 (camshaft side, exhaust side)",
            "lettered": "A B C D E",
        },
    ),
    choice(
        "gauge.first_side",
        "Which side of the ship is the second position (C of B1 C T E B2, B of A B C D E)?",
        '"port" or "starboard": the side of the second position',
        {"port": "Port", "starboard": "Starboard"},
        applies=lambda answers: answers.get("gauge.positions") in ("man", "lettered"),
    ),
    choice(
        "gauge.position_of",
        "At the position called top, what is at the top?",
        '"crankpin" or "gauge": what a position names',
        {"crankpin": "The crankpin (the piston is up)", "gauge": "The gauge (the piston is down)"},
    ),
    choice(
        "gauge.closing_positive",
        "Is a reading plus when the webs close?",
        "true if a reading is plus when the webs close",
        {False: "No, when they open (as usual)", True: "Yes, when they close"},
    ),
    Question(
        "gauge.serial",
        "The gauge's serial number",
        "shown on the printed record",
        flag_name="gauge-serial",
    ),
)
ABOUT_AN_ENGINE = (*ENGINE, *DIMENSIONS, *LIMITS, LIMITS_WHEN, *FORM)
