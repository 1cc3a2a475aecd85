"""The keys of `[engines.<id>]` that set the stress concentration at the fillets."""

from dataclasses import replace
from functools import cached_property
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from crankmodel.fillet import JOURNAL_PER_PIN, FilletFactors, iki_factors
from crankmodel.fillet_fitted import fitted_factors
from crankmodel.fillet_m53 import m53_factors
from crankmodel.flexibility import opening_per_moment
from crankmodel.geometry import Crankshaft, Throw
from crankmodel.response import Array
from crankwatch.config.shaft import ShaftSettings
from crankwatch.config.table import Folded, Number

Factor = Annotated[Number, Field(ge=1, le=30)]

_MAKERS_DOUBT = 0.05
# Where the journal's factor is only taken from the pin's.
_INFERRED_DOUBT = 0.15


class FilletSettings(ShaftSettings):
    fillet_method: Annotated[Literal["fitted", "m53", "iki"], Folded] = "fitted"
    pin_fillet_factor: Factor | None = None
    journal_fillet_factor: Factor | None = None

    @cached_property
    def fillets(self) -> FilletFactors:
        return self.fillets_of(self.shaft)

    def fillets_of(self, shaft: Crankshaft) -> FilletFactors:
        """The maker's factors where given, and otherwise those of the most notched throws."""
        pin, journal = self.pin_fillet_factor, self.journal_fillet_factor
        if pin is not None:
            doubt = _MAKERS_DOUBT if journal else _INFERRED_DOUBT
            return FilletFactors(pin, journal or JOURNAL_PER_PIN * pin, (), "maker", doubt)
        each = [self._by_method(throw) for throw in dict.fromkeys(shaft.throws)]
        factors = max(each, key=lambda found: found.pin)
        return replace(factors, journal=journal or max(found.journal for found in each))

    @cached_property
    def stress_doubts(self) -> Array:
        """Relative sd of the stress for a given deflection: nominal, pin and journal fillet.

        It comes from the factors' own error, and from each dimension that was estimated.
        """
        best = self._stress_per_opening(self.shaft)
        parts = [np.log(self._stress_per_opening(s) / best) for s in self.doubted_shafts.values()]
        own = self.fillets.doubt * np.array([0, 1, 1])
        doubts: Array = np.linalg.norm([own, *parts], axis=0)
        return doubts

    def _stress_per_opening(self, shaft: Crankshaft) -> Array:
        throw, factors = shaft.throws[0], self.fillets_of(shaft)
        per_stress = opening_per_moment(throw, shaft.youngs_modulus_mpa) * throw.pin_modulus_mm3
        return np.array([factor / per_stress for factor in (1, factors.pin, factors.journal)])

    def _by_method(self, throw: Throw) -> FilletFactors:
        if self.fillet_method == "iki":
            return iki_factors(throw, vee=self.layout == "v")
        return m53_factors(throw) if self.fillet_method == "m53" else fitted_factors(throw)
