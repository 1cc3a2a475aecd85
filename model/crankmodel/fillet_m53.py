"""Stress concentration at the fillets in bending, after IACS UR M53.

The rule refers its factors to the web's section. Here they are turned into factors on M / Z of
the pin, like those of `crankmodel.fillet`.
"""

import numpy as np
from numpy.polynomial.polynomial import polyval, polyval2d

from crankmodel.fillet import FilletFactors, Ratios
from crankmodel.geometry import Throw

MISALIGNMENT_ALLOWANCE_MPA = 10.0
"""The amplitude at a fillet that M53 sets aside for misalignment. It is no limit."""

_DOUBT = 0.15
# Rows are powers of one less the overlap, and columns powers of the web's thickness.
_PIN_BY_OVERLAP = np.array(
    [
        [-4.1883, 29.2004, -77.5925, 91.9454, -40.0416],
        [9.5440, -58.3480, 159.3415, -192.5846, 85.2916],
        [-3.8399, 25.0444, -70.5571, 87.0328, -39.1832],
    ]
)
_JOURNAL_BY_OVERLAP = np.array(
    [[-1.7625, 2.9821, -1.5276], [5.1169, -5.8089, 3.1391], [-2.1567, 2.3297, -1.2952]]
)


def m53_factors(throw: Throw) -> FilletFactors:
    ratios = Ratios(throw)
    thickness = ratios.within("web thickness", throw.web_thickness_mm, 0.2, 0.8)
    width = ratios.within("web width", throw.web_width_mm, 1.1, 2.2)
    fillet = ratios.within("fillet radius", throw.fillet_radius_mm, 0.03, 0.13)
    # The rule itself takes every overlap below -0.5 as that.
    apart = min(1 - ratios.within("overlap", ratios.overlap_mm, -np.inf, 0.5), 1.5)
    pin_bore = ratios.within("pin bore", throw.pin_bore_mm, 0, 0.8)
    journal_bore = ratios.within("journal bore", throw.journal_bore_mm, 0, 0.8)
    pin = [
        2.6914 * polyval2d(apart, thickness, _PIN_BY_OVERLAP),
        2.1790 * thickness**0.7171,
        polyval(width, [0.6840, -0.0077, 0.1473]),
        0.2081 * fillet**-0.5231,
        polyval(journal_bore, [0.9993, 0.27, -1.0211, 0.5306]),
        polyval(pin_bore, [0.9978, 0.3145, -1.5241, 2.4147]),
    ]
    journal = [
        2.7146 * polyval2d(apart, thickness, _JOURNAL_BY_OVERLAP),
        2.2422 * thickness**0.7548,
        polyval(width, [0.5616, 0.1197, 0.1176]),
        0.1908 * fillet**-0.5568,
        polyval(journal_bore, [1.0012, -0.6441, 1.2265]),
        polyval(pin_bore, [1.0022, -0.1903, 0.0073]),
    ]
    at_pin, at_journal = (float(np.prod(terms)) * ratios.pin_per_web for terms in (pin, journal))
    return FilletFactors(at_pin, at_journal, tuple(ratios.clamped), "m53", _DOUBT)
