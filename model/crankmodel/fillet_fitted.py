"""Stress concentration at the fillets in bending, fitted to throws solved as 3-D solids.

Like those of IACS UR M53, the factors refer to the web's section, and are then turned into factors
on M / Z of the pin. The logarithm of each is a polynomial in the throw's `shape`. This is a fit,
not a theory: it holds over the proportions that were solved, and says where it is taken beyond.
"""

import math

from crankmodel.fillet import FilletFactors, Ratios
from crankmodel.geometry import Throw

# Each key names the variables of `shape` that its coefficient multiplies.
PIN_TERMS = {
    "": 1.0961, "w": 0.3575, "r": -0.4448, "b": 0.5638, "o": 0.1185, "p": -2.288, "m": -0.3168,
    "l": 0.0172, "ww": 0.4552, "mm": -0.5914, "wp": 0.0474, "wr": -0.0745, "wh": 0.3916,
    "bo": 0.2177, "jp": -0.2935, "hn": 0.6544, "rp": 0.0307, "rg": 0.1598, "op": 4.4274,
    "oop": -3.2725, "www": 0.2887, "woo": 0.1416, "ooo": -0.127,
}  # fmt: skip
JOURNAL_TERMS = {
    "": 1.1485, "w": 0.4637, "r": -0.4255, "b": 0.5767, "o": -0.0265, "p": 0.8877, "j": -0.6841,
    "n": -0.663, "wj": -0.7642, "ww": 0.2985, "pp": -1.4116, "bp": 0.8769, "wo": -0.0618,
    "wg": 0.5393, "rh": -0.2178, "jj": 0.6769, "wr": -0.0474, "oo": -0.4717, "rm": 0.2623,
    "wn": -0.2444, "www": 0.143, "boo": -0.283, "ooo": -0.4526,
}  # fmt: skip
# The fit misses by 3 %. A forged throw differs from those plain solids by more.
_DOUBT, _DOUBT_IF_CLAMPED = 0.1, 0.25


def fitted_factors(throw: Throw) -> FilletFactors:
    ratios = Ratios(throw)
    variables = shape(throw, ratios)
    # Beyond the range, a sharper or rounder fillet still acts as any notch does.
    fillet = next((one for one in ratios.clamped if one.name == "fillet radius"), None)
    notch = math.sqrt(fillet.used / fillet.ratio) if fillet else 1.0
    pin, journal = (
        max(math.exp(_polynomial(terms, variables)) * notch * ratios.pin_per_web, 1.0)
        for terms in (PIN_TERMS, JOURNAL_TERMS)
    )
    doubt = _DOUBT_IF_CLAMPED if ratios.clamped else _DOUBT
    return FilletFactors(pin, journal, tuple(ratios.clamped), "fitted", doubt)


def shape(throw: Throw, ratios: Ratios) -> dict[str, float]:
    """The variables of the fit, each near zero on a usual throw."""
    thickness = ratios.within("web thickness", throw.web_thickness_mm, 0.2, 0.78)
    fillet = ratios.within("fillet radius", throw.fillet_radius_mm, 0.025, 0.13)
    journal = ratios.within("journal diameter", throw.journal_diameter_mm, 0.95, 1.4)
    overlap = ratios.within("overlap", ratios.overlap_mm, -math.inf, 0.55)
    # From each bore's axis to the fillet that it passes.
    to_journal, to_pin = 0.5 - min(overlap, 0.45), journal / 2 - min(overlap, 0.45)
    pin_bore = ratios.within("pin bore", throw.pin_bore_mm, 0, min(0.55, 1.7 * to_journal))
    journal_bore = ratios.within("journal bore", throw.journal_bore_mm, 0, min(0.55, 1.7 * to_pin))
    # The section through both fillets lies at this slope, which overlap makes longer.
    slope = (overlap + fillet) / thickness
    return {
        "w": math.log(thickness / 0.4),
        "b": math.log(ratios.within("web width", throw.web_width_mm, 1.15, 2.2) / 1.6),
        "r": math.log(fillet / 0.06),
        "j": math.log(journal),
        "l": math.log(ratios.within("pin length", throw.pin_length_mm, 0.27, 1.1) / 0.6),
        "o": slope / math.hypot(1, slope),
        "p": math.log(math.hypot(1, max(slope, 0))),
        "h": pin_bore**2,
        "g": journal_bore**2,
        "n": (pin_bore / 2 / to_journal) ** 2,
        "m": (journal_bore / 2 / to_pin) ** 2,
    }


def _polynomial(terms: dict[str, float], variables: dict[str, float]) -> float:
    return sum(value * math.prod(map(variables.__getitem__, key)) for key, value in terms.items())
