"""Which of the written limits applies to each figure, and the defaults where none is written.

A throw's or a pair's own limit goes before one for all throws, and a limit for a hot or a cold
engine before one for any. A limit for a new alignment can only tighten the one for service.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

from crankwatch.config.limit_tables import (
    WARMTHS,
    LimitSettings,
    LimitTable,
    PairedKeys,
    Warmth,
    as_band,
)
from crankwatch.config.limits import ByThrow, Limit, Limits

# B&W permit 50 kgf/cm² of nominal pin stress, and Kawai twice that.
_STRESS_WARNING_MPA = 50 * 0.0980665
# Makers' rule of thumb for the deflection at which to start looking.
_WARNING_PER_STROKE = 1e-4
# Two neighbours within their own limits can differ by twice the limit; flag the worst quarter.
_NEIGHBOUR_PER_THROW_LIMIT = 1.5
_DRIFT_PER_THROW_LIMIT = 0.5

_Part = Callable[[LimitTable], PairedKeys | None]


@dataclass(frozen=True)
class _Key:
    """Where one figure's limit may be written: for all throws, and for its own throw or pair."""

    prefix: str
    unit: str = "mm"
    own: _Part | None = None
    own_prefix: str = ""


@dataclass(frozen=True)
class LimitChoice:
    settings: LimitSettings
    warmth: Warmth | None
    """None where the engine's temperature is not known."""
    new_alignment: bool
    gauge_scale: float

    def limits(self, throws: int, stroke_mm: float | None, *, has_stress: bool) -> Limits:
        by_stroke = _doubled(round(stroke_mm * _WARNING_PER_STROKE, 9)) if stroke_mm else None
        vertical = self._limit(_Key(""), by_stroke)

        def default(factor: float) -> Limit | None:
            basis = vertical or by_stroke
            return basis and basis.default_from(factor)

        neighbour = default(_NEIGHBOUR_PER_THROW_LIMIT)
        stress = _doubled(_STRESS_WARNING_MPA) if has_stress else None
        drift = self._written(self.settings, "running_drift_", "mm", "")
        return Limits(
            vertical_mm=self._by_throw("", throws, by_stroke),
            horizontal_mm=self._by_throw("horizontal_", throws, default(1)),
            closure_mm=self._by_throw("closure_", throws),
            movement_mm=self._by_throw("movement_", throws),
            change_mm=self._by_throw("change_", throws),
            horizontal_change_mm=self._by_throw("horizontal_change_", throws),
            neighbours_mm=self._by_pair("", throws, neighbour),
            horizontal_neighbours_mm=self._by_pair("horizontal_", throws),
            neighbour_mm=self._limit(_Key("neighbour_"), neighbour),
            stress_mpa=self._limit(_Key("stress_", "mpa"), stress),
            running_drift_mm=drift
            or (None if self.settings.only_stated else default(_DRIFT_PER_THROW_LIMIT)),
        )

    def _by_throw(self, prefix: str, throws: int, default: Limit | None = None) -> ByThrow:
        def key(number: int) -> _Key:
            return _Key(prefix, own=lambda table: table.throws.get(number), own_prefix=prefix)

        return {number: self._limit(key(number), default) for number in range(1, throws + 1)}

    def _by_pair(self, plane: str, throws: int, default: Limit | None = None) -> ByThrow:
        def key(pair: str) -> _Key:
            prefix = f"{plane}neighbour_"
            return _Key(prefix, own=lambda table: table.neighbours.get(pair), own_prefix=plane)

        return {n: self._limit(key(f"{n}-{n + 1}"), default) for n in range(1, throws)}

    def _limit(self, key: _Key, default: Limit | None) -> Limit | None:
        """No rule of thumb stands in for a limit that the maker gives for another temperature."""
        service = {warmth: self._stated(key, warmth, new=False) for warmth in WARMTHS}
        if self.settings.only_stated or any(service.values()):
            default = None
        found = {warmth: limit or default for warmth, limit in service.items()}
        if self.new_alignment:
            found = {w: _tightened(found[w], self._stated(key, w, new=True)) for w in WARMTHS}
        return found[self.warmth] if self.warmth else _looser(found["hot"], found["cold"])

    def _stated(self, key: _Key, warmth: Warmth, *, new: bool) -> Limit | None:
        settings = self.settings
        service = [(getattr(settings, warmth), f"a {warmth} engine"), (settings, "")]
        cases = [(table, case) for table, case in service if table]
        if new:
            cases[:0] = [
                (table.new_alignment, " of ".join(filter(None, ("a new alignment", case))))
                for table, case in cases
                if table.new_alignment
            ]
        places = [(key.own(table), key.own_prefix, case) for table, case in cases if key.own]
        places += [(table, key.prefix, case) for table, case in cases]
        written = (self._written(part, at, key.unit, case) for part, at, case in places if part)
        return next(filter(None, written), None)

    def _written(self, table: PairedKeys, prefix: str, unit: str, case: str) -> Limit | None:
        """Where only one of a pair is given, the alarm lies twice as far out as the warning."""
        warning, alarm = table.pair(prefix, unit)
        stated = tuple(name for name, band in (("warning", warning), ("alarm", alarm)) if band)
        if (warning := warning or (alarm and alarm.scaled(0.5))) is None:
            return None
        scale = self.gauge_scale if self.settings.as_read and unit == "mm" else 1.0
        alarm = alarm or warning.scaled(2)
        return Limit(warning.times(scale), alarm.times(scale), stated, case, scale)


def _doubled(warning: float) -> Limit:
    return Limit(as_band(warning), as_band(2 * warning))


def _tightened(service: Limit | None, new: Limit | None) -> Limit | None:
    if service is None or new is None or not service.stated:
        return new or service
    alarm = new.alarm.within(service.alarm)
    stated = new.stated
    if alarm != new.alarm and "alarm" in service.stated:
        stated = (*(name for name in stated if name != "alarm"), "alarm")
    return replace(new, warning=new.warning.within(service.warning), alarm=alarm, stated=stated)


def _looser(hot: Limit | None, cold: Limit | None) -> Limit | None:
    """What is passed whichever the engine was."""
    if hot is None or cold is None:
        return None
    if hot == cold:
        return hot
    return replace(
        hot,
        warning=hot.warning.around(cold.warning),
        alarm=hot.alarm.around(cold.alarm),
        stated=tuple(name for name in hot.stated if name in cold.stated) or hot.stated,
        case="a hot or a cold engine",
    )
