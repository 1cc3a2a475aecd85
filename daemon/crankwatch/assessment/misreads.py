"""Telling a misread throw from a fault, by how well each account of it suits the other throws."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from crankmodel.inversion import Deflections
from crankmodel.misreads import CHANCES, Account, Mishap, chances_of
from crankmodel.mixture import Fit
from crankmodel.response import Array
from crankwatch.assessment.deflections import Suspicion, ThrowFigures, fitted_deflections
from crankwatch.config import Engine

# Less likely than this, the other throws could not save an account, nor a wrong sign matter.
_HOPELESS, _NEGLIGIBLE = 1e-5, 0.1
_MORE_LIKELY_THAN_NOT, _WORTH_NAMING = 0.5, 0.2
_MOST_WRONG_SIGNS = 2


class Weighed(NamedTuple):
    throws: list[ThrowFigures]
    deflections: Deflections
    fit: Fit


def by_themselves(throws: list[ThrowFigures]) -> list[ThrowFigures]:
    """Where there is no model of the shaft to ask."""
    return [_judged(throw, throw.accounts) if throw.accounts else throw for throw in throws]


def with_the_line(
    engine: Engine, throws: list[ThrowFigures], fit_of: Callable[[Deflections], Fit]
) -> Weighed:
    throws = list(throws)
    for place, throw in enumerate(throws):
        if throw.accounts:
            likely = zip(throw.accounts, chances_of(throw.accounts), strict=True)
            accounts = [one for one, chance in likely if chance > _HOPELESS]
            others = fitted_deflections(engine, throws)
            at = _planes(engine, throw)
            throws[place] = _judged(throw, [_beside(one, at, others, fit_of) for one in accounts])

    turned: set[int] = set()
    while True:
        deflections = fitted_deflections(engine, throws)
        fit = fit_of(deflections)
        shifts = _reversals(engine.throws) * deflections.mm
        odds = (fit.odds_if_shifted(shifts) + math.log(CHANCES[Mishap.SIGN])).tolist()
        log_odds, place = max(
            (
                (odds[engine.throw_index(t.throw)], p)
                for p, t in enumerate(throws)
                if p not in turned
            ),
            default=(-math.inf, 0),
        )
        if log_odds < math.log(_NEGLIGIBLE) or len(turned) == _MOST_WRONG_SIGNS:
            return Weighed(throws, deflections, fit)
        turned.add(place)
        throws[place] = _maybe_turned(engine, throws[place], deflections, log_odds)


def _judged(throw: ThrowFigures, accounts: Sequence[Account]) -> ThrowFigures:
    """A misfit that is doubtful in itself stays so, whichever account is the likeliest."""
    ranked = tuple(sorted(accounts, key=lambda one: -one.log_odds))
    wrong = [pair for pair in zip(ranked, chances_of(ranked), strict=True) if pair[0].wrong]
    total = sum(chance for _, chance in wrong)
    if total < _MORE_LIKELY_THAN_NOT:
        unexplained = Suspicion(Mishap.UNKNOWN, (), 1.0) if throw.doubtful else None
        return throw._replace(accounts=ranked, suspicion=unexplained)
    first = wrong[0][0]
    angles = first.angles_deg
    if first.mishap is Mishap.READING:
        rivals = [one for one, chance in wrong[1:] if chance >= _WORTH_NAMING * total]
        angles += tuple(one.angles_deg[0] for one in rivals if one.mishap is Mishap.READING)
    suspicion = Suspicion(first.mishap, angles, 1.0 if throw.doubtful else total)
    return throw._replace(doubtful=True, accounts=ranked, suspicion=suspicion)


@cache
def _reversals(throws: int) -> Array:
    """(throw, deflection): what reversing a throw's signs adds, in its own deflections."""
    return -2 * np.tile(np.eye(throws), 2)


def _planes(engine: Engine, throw: ThrowFigures) -> slice:
    return slice(engine.throw_index(throw.throw), None, engine.throws)


def _beside(
    account: Account, at: slice, others: Deflections, fit_of: Callable[[Deflections], Fit]
) -> Account:
    trial = Deflections(others.mm.copy(), others.variance_mm2.copy())
    trial.mm[at], trial.variance_mm2[at] = account.mm, account.variance_mm2
    return account._replace(log_odds=account.log_odds + fit_of(trial).log_evidence)


def _maybe_turned(
    engine: Engine, throw: ThrowFigures, deflections: Deflections, log_odds: float
) -> ThrowFigures:
    """Never simply turned round, since several bearings astray can look the same."""
    (up, side), (up_variance, side_variance) = (
        column[_planes(engine, throw)].tolist() for column in deflections
    )
    as_read = Account(Mishap.NONE, (), 0.0, (up, side), (up_variance, side_variance))
    turned = Account(Mishap.SIGN, (), log_odds, (-up, -side), as_read.variance_mm2)
    if log_odds >= 0:
        throw = _judged(throw, [as_read, turned])
    return throw._replace(accounts=(as_read, turned._replace(log_odds=min(log_odds, 0))))
