"""The keys of `[engines.<id>]` that choose the model and override its constants."""

from dataclasses import replace
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import model_validator

from crankmodel.estimator import FRAME_ERROR, INFINITE_ERROR, Estimator
from crankmodel.frame import CrankedFrame
from crankmodel.infinite import (
    BeamConstants,
    InfiniteBeam,
    burmeister_wain_opening,
    rigid_corner_opening,
    round_bar_stiffness_nmm2,
)
from crankmodel.influence import influence_of
from crankmodel.installed.dimensions import with_doubt
from crankmodel.response import ShaftModel
from crankwatch.config.fillets import FilletSettings
from crankwatch.config.table import Folded, Positive

_NMM_PER_KNM = 1e6
_NMM2_PER_KNM2 = 1e9
# An override further than this from what the geometry gives is in the wrong unit.
_MOST_FACTOR_FROM_DERIVED = 30
_STIFFNESS_KEYS = ("equivalent_diameter_mm", "bending_stiffness_knm2")
_OPENING_KEYS = ("deflection_relation", "deflection_mm_per_knm")


class MechanicsSettings(FilletSettings):
    model: Annotated[Literal["infinite", "frame"], Folded] = "infinite"
    equivalent_diameter_mm: Positive | None = None
    bending_stiffness_knm2: Positive | None = None
    deflection_relation: Annotated[Literal["derived", "eq2", "b&w"], Folded] = "derived"
    deflection_mm_per_knm: Positive | None = None

    @cached_property
    def beam_constants(self) -> BeamConstants:
        """The infinite beam's constants, with this table's overrides."""
        throw, modulus = self.shaft.throws[0], self.youngs_modulus_mpa
        constants = BeamConstants.derived(throw, modulus)
        if self.equivalent_diameter_mm is not None:
            stiffness = round_bar_stiffness_nmm2(self.equivalent_diameter_mm, modulus)
            constants = constants.with_stiffness(stiffness)
        if self.bending_stiffness_knm2 is not None:
            constants = constants.with_stiffness(self.bending_stiffness_knm2 * _NMM2_PER_KNM2)
        opening = constants.opening_per_moment
        if self.deflection_mm_per_knm is not None:
            opening = self.deflection_mm_per_knm / (2 * _NMM_PER_KNM)
        elif self.deflection_relation == "eq2":
            opening = rigid_corner_opening(throw, modulus)
        elif self.deflection_relation == "b&w":
            opening = burmeister_wain_opening(throw)
        return replace(constants, opening_per_moment=opening)

    @cached_property
    def shaft_model(self) -> ShaftModel:
        if self.model == "frame":
            return CrankedFrame(self.shaft)
        return InfiniteBeam(self.shaft, self.beam_constants)

    @cached_property
    def estimator(self) -> Estimator:
        error = FRAME_ERROR if self.model == "frame" else INFINITE_ERROR
        error = with_doubt(error, self.shaft, self.doubted_shafts.values())
        return Estimator(influence_of(self.shaft_model), error)

    @model_validator(mode="after")
    def _model_can_honour_the_keys(self) -> Self:
        if not self.has_mechanics:
            return self
        for keys in _STIFFNESS_KEYS, _OPENING_KEYS:
            given = [key for key in keys if getattr(self, key) not in (None, "derived")]
            if len(given) > 1:
                raise ValueError(f"{' and '.join(given)} set the same constant; keep one")
            if given and self.model == "frame":
                raise ValueError(
                    f"{given[0]} is a constant of the infinite beam, and the frame works from the "
                    'geometry alone; remove it, or set model = "infinite"'
                )
        if self.model == "infinite":
            self._refuse_what_needs_the_frame()
            self._refuse_wrong_units()
        elif self.shaft.crank_angles_deg is None:
            raise ValueError(
                'model = "frame" needs the crank angles; add crank_angles_deg or firing_order'
            )
        return self

    def _refuse_what_needs_the_frame(self) -> None:
        shaft = self.shaft
        features = {
            "unequal throws or spans": len(set(shaft.throws)) > 1,
            "an off-centre throw": any(throw.off_centre_mm for throw in shaft.throws),
            "an outboard bearing": shaft.outboard_span_mm is not None,
        }
        for feature, present in features.items():
            if present:
                raise ValueError(
                    f'the infinite beam cannot allow for {feature}; set model = "frame"'
                )

    def _refuse_wrong_units(self) -> None:
        if not (
            self.equivalent_diameter_mm or self.bending_stiffness_knm2 or self.deflection_mm_per_knm
        ):
            return
        modulus = self.youngs_modulus_mpa
        derived = BeamConstants.derived(self.shaft.throws[0], modulus)
        diameter = derived.equivalent_diameter_mm(modulus)
        expected = {
            "equivalent_diameter_mm": diameter,
            "bending_stiffness_knm2": round_bar_stiffness_nmm2(diameter, modulus) / _NMM2_PER_KNM2,
            "deflection_mm_per_knm": 2 * derived.opening_per_moment * _NMM_PER_KNM,
        }
        for key, usual in expected.items():
            given = getattr(self, key) or usual
            if max(given / usual, usual / given) > _MOST_FACTOR_FROM_DERIVED:
                raise ValueError(
                    f"{key} is {given:g}, but the geometry gives about {usual:.3g}; check its unit"
                )
