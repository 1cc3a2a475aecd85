"""`[engines.<id>.gauge]`: how readings are taken and written down."""

from typing import Annotated, Literal

from pydantic import BeforeValidator

from crankwatch.config.table import Count, Folded, Label, Positive, Table

MM_PER_UNIT = {"mm": 1.0, "0.01mm": 0.01, "um": 0.001, "in": 25.4, "thou": 0.0254}
FINE_RESOLUTION_MM = 0.001
_UNIT_SPELLINGS = {
    "1/100mm": "0.01mm",
    "mm/100": "0.01mm",
    "0,01mm": "0.01mm",
    "0.001mm": "um",
    "μm": "um",
    "inch": "in",
    "mil": "thou",
}


def _usual_unit(value: object) -> object:
    if not isinstance(value, str):
        return value
    spelling = "".join(value.split()).casefold()
    return _UNIT_SPELLINGS.get(spelling, spelling)


Unit = Annotated[Literal["mm", "0.01mm", "um", "in", "thou"], BeforeValidator(_usual_unit)]
Scheme = Annotated[Literal["port-starboard", "man", "lettered"], Folded]
Side = Annotated[Literal["port", "starboard"], Folded]
PositionOf = Annotated[Literal["crankpin", "gauge"], Folded]


class GaugeSettings(Table):
    unit: Unit | None = None
    resolution_mm: Positive = 0.01
    """Left unset, it gives way to `FINE_RESOLUTION_MM` for readings that show such steps."""
    positions: Scheme | None = None
    first_side: Side = "port"
    position_of: PositionOf = "crankpin"
    closing_positive: bool = False
    distance_mm: Positive | None = None
    """From the pin's axis to the gauge, where that is not the journal's far edge."""
    serial: Label | None = None
    permanent: bool = False
    silent_after_s: Positive = 900.0
    stuck_after_readings: Count = 50

    @property
    def pin_turn_deg(self) -> int:
        """From the position that a label names to the crankpin."""
        return 180 if self.position_of == "gauge" else 0
