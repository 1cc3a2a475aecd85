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

# Less likely than this, the other throws could not save an account, nor a wrong throw matter.
_HOPELESS, _NEGLIGIBLE = 1e-5, 0.1
_MORE_LIKELY_THAN_NOT, _WORTH_NAMING = 0.5, 0.2
_MOST_WRONG_THROWS = 2
_TELLING = math.log(20)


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

    doubted: set[int] = set()
    while True:
        deflections = fitted_deflections(engine, throws)
        fit = fit_of(deflections)
        rest = {engine.throw_index(t.throw): p for p, t in enumerate(throws) if p not in doubted}
        if not rest or len(doubted) == _MOST_WRONG_THROWS:
            return Weighed(throws, deflections, fit)
        index, as_read, wrong = _likeliest_wrong(list(rest), deflections, fit, fit_of)
        if wrong.log_odds < math.log(_NEGLIGIBLE):
            return Weighed(throws, deflections, fit)
        doubted.add(place := rest[index])
        throws[place] = _maybe_wrong(throws[place], as_read, wrong)


def _likeliest_wrong(
    indices: list[int], deflections: Deflections, fit: Fit, fit_of: Callable[[Deflections], Fit]
) -> tuple[int, Account, Account]:
    """The throw that the others most put in doubt, as it was read and as it may be."""
    count = len(deflections.mm) // 2
    turned, zeroed = fit.odds_if_shifted(_shifts(count) * deflections.mm).reshape(2, -1).tolist()

    def as_read(index: int) -> Account:
        (up, side), (up_variance, side_variance) = (c[index::count].tolist() for c in deflections)
        return Account(Mishap.NONE, (), 0.0, (up, side), (up_variance, side_variance))

    index = max(indices, key=turned.__getitem__)
    up, side = (read := as_read(index)).mm
    log_odds = turned[index] + math.log(CHANCES[Mishap.SIGN])
    found = index, read, Account(Mishap.SIGN, (), log_odds, (-up, -side), read.variance_mm2)
    # One throw alone must not accuse a bearing. Solving without it is slow, so that is tried only
    # where zeros in its place would fit far better.
    index = max(indices, key=zeroed.__getitem__)
    if zeroed[index] > _TELLING:
        (up, side), (up_variance, side_variance) = (read := as_read(index))[3:]
        anywhere = (up_variance + up**2, side_variance + side**2)
        log_odds = math.log(CHANCES[Mishap.STRAY]) - fit.log_evidence
        stray = Account(Mishap.STRAY, (), log_odds, (0.0, 0.0), anywhere)
        stray = _beside(stray, slice(index, None, count), deflections, fit_of)
        return max(found, (index, read, stray), key=lambda one: one[2].log_odds)
    return found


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
def _shifts(throws: int) -> Array:
    """(throw, deflection): what reversing each throw adds, then zeroing it, in its own sizes."""
    own = np.tile(np.eye(throws), 2)
    return np.concatenate([-2 * own, -own])


def _planes(engine: Engine, throw: ThrowFigures) -> slice:
    return slice(engine.throw_index(throw.throw), None, engine.throws)


def _beside(
    account: Account, at: slice, others: Deflections, fit_of: Callable[[Deflections], Fit]
) -> Account:
    trial = Deflections(others.mm.copy(), others.variance_mm2.copy())
    trial.mm[at], trial.variance_mm2[at] = account.mm, account.variance_mm2
    return account._replace(log_odds=account.log_odds + fit_of(trial).log_evidence)


def _maybe_wrong(throw: ThrowFigures, as_read: Account, wrong: Account) -> ThrowFigures:
    """Never simply put right, since several bearings astray can look the same."""
    if wrong.log_odds >= 0:
        throw = _judged(throw, [as_read, wrong])
    return throw._replace(accounts=(as_read, wrong._replace(log_odds=min(wrong.log_odds, 0))))
