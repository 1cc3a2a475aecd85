"""The keys of `[engines.<id>]` that set the stress concentration at the fillets."""

from dataclasses import replace
from functools import cached_property
from typing import Annotated

from pydantic import Field

from crankmodel.fillet import JOURNAL_PER_PIN, FilletFactors, iki_factors
from crankmodel.geometry import Crankshaft
from crankwatch.config.shaft import ShaftSettings
from crankwatch.config.table import Number

Factor = Annotated[Number, Field(ge=1, le=30)]


class FilletSettings(ShaftSettings):
    pin_fillet_factor: Factor | None = None
    journal_fillet_factor: Factor | None = None

    @cached_property
    def fillets(self) -> FilletFactors:
        return self.fillets_of(self.shaft)

    def fillets_of(self, shaft: Crankshaft) -> FilletFactors:
        """The maker's factors where given, and otherwise those of the most notched throw."""
        if self.pin_fillet_factor is None:
            each = (iki_factors(throw, vee=self.layout == "v") for throw in shaft.throws)
            factors = max(each, key=lambda found: found.pin)
        else:
            factors = FilletFactors(
                self.pin_fillet_factor, JOURNAL_PER_PIN * self.pin_fillet_factor
            )
        return replace(factors, journal=self.journal_fillet_factor or factors.journal)
