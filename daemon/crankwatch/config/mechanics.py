"""The keys of `[engines.<id>]` that choose the model and override its constants."""

from typing import Annotated, Literal

from crankwatch.config.shaft import ShaftSettings
from crankwatch.config.table import Folded


class MechanicsSettings(ShaftSettings):
    model: Annotated[Literal["infinite", "frame"], Folded] = "infinite"
