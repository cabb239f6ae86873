"""Every single raise of a basic ring, with what it blocks and gains by the closed forms."""

import decimal
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from gl_bdd.base.arithmetic import WORKING_PRECISION
from gl_bdd.base.processors import Names
from gl_bdd.components.common_cause import Chances
from gl_bdd.design.failure_counts import Halves, chance_of, scenarios
from gl_bdd.measures.probability.sums import REPORTED_PRECISION
from gl_bdd.models.basic import Kappa, terms_of
from gl_bdd.models.changes import SIDES, Raise
from gl_bdd.models.closed_form import whole_raise
from gl_bdd.models.ring import Ring


class Term(NamedTuple):
    """The term `own` that `change` raises, beside the `other` of its edge."""

    change: Raise
    own: Kappa
    other: Kappa


@dataclass(frozen=True)
class RankedRaise:
    """`change` lets the term over `part` stand `tolerates` failures, one more than before.

    `blocked` vectors come up, and `gain` is their probability, or None if there are no
    probabilities. If it is `confirmed`, a diagram gave the same figures.
    """

    change: Raise
    part: Names
    tolerates: int
    blocked: int
    gain: Decimal | None
    confirmed: bool = False


def terms(ring: Kappa, stage: int = 1) -> Iterator[Term]:
    for number, edge in enumerate(ring.edges(), 1):
        if pair := terms_of(edge):
            for side, (own, other) in zip(SIDES, (pair, pair[::-1]), strict=True):
                yield Term(Raise(number, side, stage=stage), own, other)


def ranked_raises(ring: Ring, chances: Chances | None) -> list[RankedRaise]:
    """Return the greatest gain first, and among equals the most vectors."""
    whole = ring.edge_row.origins[0]
    listed = list(terms(whole))
    gains = [None] * len(listed) if chances is None else _gains(ring, listed, chances)
    parts: dict[tuple[int, int], Names] = {}
    found = []
    for (change, own, other), gain in zip(listed, gains, strict=True):
        if (own.start, own.stop) not in parts:
            parts[own.start, own.stop] = ring.order[own.start : own.stop]
        blocked = whole_raise(whole, own, other).blocked
        found.append(RankedRaise(change, parts[own.start, own.stop], own.tolerance, blocked, gain))
    return sorted(found, key=lambda each: (each.gain or 0, each.blocked), reverse=True)


def _gains(ring: Ring, listed: list[Term], chances: Chances) -> list[Decimal]:
    gains = [Decimal(0)] * len(listed)
    for weight, each in scenarios(ring.order, chances):
        halves = Halves(each, ring.overall_tolerance + 2, ring.choices.split)
        with decimal.localcontext(WORKING_PRECISION):
            gains = [
                gain + weight * _gain(halves, term.own, term.other)
                for gain, term in zip(gains, listed, strict=True)
            ]
    return [gain.normalize(REPORTED_PRECISION) for gain in gains]


def _gain(halves: Halves, own: Kappa, other: Kappa) -> Decimal:
    """It is N's formula, with each count of sub-vectors turned into their probability."""
    beside = halves.inside(other.start, other.stop)
    rest = halves.outside(min(own.start, other.start), max(own.stop, other.stop))
    return chance_of(halves.inside(own.start, own.stop), own.tolerance) * (
        chance_of(beside, other.tolerance) * chance_of(rest, 1)
        + chance_of(beside, other.tolerance + 1) * chance_of(rest, 0)
    )
