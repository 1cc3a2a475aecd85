"""Drift in words: a short title with one action, and the reasoning apart."""

from crankwatch.drift.conditions import names
from crankwatch.drift.hours import rough
from crankwatch.drift.moves import Kind, Move, Rate
from crankwatch.drift.rates import Drift
from crankwatch.drift.unloading import Unloading

_WORTH_SAYING = 0.25
_TITLES: dict[Kind, str] = {
    "sinking": "Main bearing {n} is sinking",
    "stopped": "Main bearing {n} has sunk and may carry no load",
    "rising": "Main bearing {n} is rising",
    "to-port": "Main bearing {n} is moving to port",
    "to-starboard": "Main bearing {n} is moving to starboard",
    "hull": "The bearing line is slowly bending",
    "drive-end": "The load at the drive end is slowly changing",
}
_CHOCKS = "Check the chocks and holding-down bolts."
_SIDE_CHOCKS = "Check the side chocks there."
_ACTIONS: dict[Kind, str] = {
    "sinking": "Measure its clearance at the next stop.",
    "stopped": "Measure its clearance now.",
    "rising": "Measure its clearance, and that of the bearings beside it.",
    "to-port": _SIDE_CHOCKS,
    "to-starboard": _SIDE_CHOCKS,
    "hull": _CHOCKS,
    "drive-end": "Measure the loads of the last two main bearings with a jack.",
}
_REASONS: dict[Kind, str] = {
    "sinking": "A worn shell changes the top clearance; a settled chock does not.",
    "stopped": (
        "The drift has stopped, as it does when the journal hangs free. If the bearing was "
        "mended, record that work."
    ),
    "rising": "It can also seem to rise when the bearings beside it sink.",
    "hull": "Several bearings move together. That points to the hull, chocks or an end bearing.",
    "drive-end": "The readings cannot tell the driven shaft from an end bearing or its neighbour.",
}
_NO_MASSES = (
    "The config gives no masses, so the load is a guess from the shaft's own weight. "
    "Add running_gear_mass_kg for a better time."
)
BLIND = (
    "Drift is not judged well: a bearing could lose all its load before these readings show it. "
    "A finer gauge or more surveys would help."
)


def message(move: Move) -> str:
    title = _TITLES[move.kind].format(n=move.bearing)
    if move.kind == "sinking" and move.may_hang:
        return f"{title} and may carry no load. {_ACTIONS['stopped']}"
    if move.kind == "sinking" and move.unloading:
        title += f" and may lose its load {_when(move.unloading)}"
    return f"{title}. {_ACTIONS[move.kind]}"


def detail(move: Move, drift: Drift) -> str:
    stretch = drift.stretch
    per = f"per 1,000 {stretch.hours.name}"
    sentences = []
    if move.rate_mm:
        subject = f"Bearing {move.bearing}" if move.kind == "hull" else "Its seat"
        verb = "sank" if move.kind == "stopped" else "moves"
        sentences.append(f"{subject} {verb} by {_sized(move.rate_mm, '.4f', 'mm')} {per}.")
    if move.kind != "stopped":
        allowed = f", allowing for {names(stretch.influencers)}" if stretch.influencers else ""
        sentences.append(f"That is the trend of {len(stretch.assessments)} surveys{allowed}.")
        if move.load_kn:
            loses = _sized(move.load_kn, ".2f" if move.load_kn.value > -1 else ".1f", "kN")
            sentences += [f"Bearing {move.relieved} loses {loses} {per}.", time_left(move)]
    return " ".join(filter(None, [*sentences, _REASONS.get(move.kind)]))


def time_left(move: Move) -> str:
    """For a move that relieves some bearing."""
    unloading = move.unloading
    if unloading is None or move.may_hang:
        return "It may carry no load already, so no time is given."
    text = (
        f"At this rate, in the worst condition seen, it is unloaded in {_about(unloading.hours)} "
        f"(95 % interval: {_interval(unloading)})."
    )
    return text if unloading.masses_known else f"{text} {_NO_MASSES}"


def summary(drift: Drift) -> str:
    if drift.moves:
        return " ".join(f"{_TITLES[move.kind].format(n=move.bearing)}." for move in drift.moves)
    if drift.unknown:
        return drift.unknown
    if drift.blind:
        return BLIND
    stepped = drift.stretch.stepped
    since = f" since a step on {stepped.time:%Y-%m-%d}" if stepped else ""
    text = f"No bearing shows clear drift{since}."
    if drift.unseen > _WORTH_SAYING:
        text += f" A loss of less than {round(drift.unseen, 1):.0%} of its load would not show yet."
    return text


def _when(unloading: Unloading) -> str:
    """The interval alone, since one figure in a title would be taken for a promise."""
    soonest = rough(unloading.soonest_hours)
    if not soonest:
        return "at any time"
    if unloading.latest_hours is None:
        return f"in {soonest:,.0f} hours or more"
    return f"in {_interval(unloading)} hours"


def _about(hours: float) -> str:
    return f"about {rough(hours):,.0f} hours" if rough(hours) else "under 100 hours"


def _interval(unloading: Unloading) -> str:
    soonest, latest = rough(unloading.soonest_hours), unloading.latest_hours
    start = f"{soonest:,.0f}" if soonest else "now"
    return f"from {start} on" if latest is None else f"{start} to {max(rough(latest), 100):,.0f}"


def _sized(rate: Rate, form: str, unit: str) -> str:
    return f"{abs(rate.value):{form}} ± {rate.margin:{form}} {unit}"
