"""`[engines.<id>.service]`: what stress in service and fatigue need."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from crankwatch.config.table import Folded, NotNegative, Positive, Table

Manufacture = Literal["grain-flow-forged", "free-forged", "cast"]
MANUFACTURE_FACTORS = {"grain-flow-forged": 1.05, "free-forged": 1.0, "cast": 0.93}
"""K of IACS UR M53."""

# These bounds only keep the arithmetic finite; `plausibility` has those of real engines.
_Size = Annotated[Positive, Field(le=1e9)]
_Mass = Annotated[NotNegative, Field(le=1e9)]
_Strength = Annotated[Positive, Field(ge=1, le=3000)]


class ServiceSettings(Table):
    """The loads have no defaults. Without the material there are stresses but no safety factor."""

    bore_mm: _Size
    firing_pressure_bar: _Size
    speed_rpm: _Size
    rod_ratio: Annotated[Positive, Field(lt=1)]
    """Crank radius over the connecting rod's length."""
    reciprocating_mass_kg: _Mass
    rotating_mass_kg: _Mass
    pin_firing_factor: _Size
    """Iki's α_c: fillet stress over nominal pin stress, for the throw's own rod load."""
    journal_firing_factor: _Size
    tensile_strength_mpa: _Strength | None = None
    manufacture: Annotated[Manufacture, Folded] | None = None
    fatigue_strength_mpa: _Strength | None = None
    safety_factor_definition: Annotated[Literal["proportional", "amplitude"], Folded] = (
        "proportional"
    )
    safety_factor_warning: Positive = 1.3
    safety_factor_alarm: Positive = 1.1

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        tensile, fatigue = self.tensile_strength_mpa, self.fatigue_strength_mpa
        if tensile is None and (self.manufacture or fatigue):
            raise ValueError("the material needs its tensile_strength_mpa too; add it")
        if tensile is not None and not (self.manufacture or fatigue):
            raise ValueError(
                "tensile_strength_mpa needs manufacture (grain-flow-forged, free-forged or cast) "
                "or the maker's fatigue_strength_mpa; add one"
            )
        if tensile is not None and fatigue is not None and fatigue >= tensile:
            raise ValueError("fatigue_strength_mpa must lie below tensile_strength_mpa; check both")
        if self.safety_factor_alarm > self.safety_factor_warning:
            raise ValueError(
                f"safety_factor_alarm ({self.safety_factor_alarm:g}) lies above "
                f"safety_factor_warning ({self.safety_factor_warning:g}); a lower factor is worse, "
                "so set the alarm at or below the warning"
            )
        return self
