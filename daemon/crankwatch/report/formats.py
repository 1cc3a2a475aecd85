"""Figures and times as they are printed."""

from datetime import datetime

from crankwatch.intake.survey import Survey


def figure(value: float | None, form: str) -> str:
    """With a true minus, no sign on a zero, and a dash for what is not known."""
    if value is None:
        return "–"
    text = format(value, form)
    return (text if text.strip("+-0.") else text.lstrip("+-")).replace("-", "−")


def day(time: datetime) -> str:
    return time.date().isoformat()


def minute(time: datetime) -> str:
    return f"{time:%Y-%m-%d %H:%M}"


def as_stated(time: datetime, survey: Survey | None) -> str:
    """With no hour and no zone that the survey did not give."""
    vague = survey.vague if survey else None
    return day(time) if vague == "no-time" else minute(time) + ("" if vague else " UTC")


def css_text(text: str) -> str:
    """For a string in the style sheet, where HTML's escapes mean nothing."""
    return "".join(f"\\{ord(character):06x}" for character in text)
