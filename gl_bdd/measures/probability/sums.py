"""The probability of a diagram's set and of its complement, each as its own sum.

Probability flows from the root down to the two terminals. Nothing is subtracted, so the smaller
of the two results is as precise as the larger. A wide diagram first tries a quicker way, whose
answer stands only if its bound on the error is as good.
"""

import decimal
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from math import log10, prod
from typing import TYPE_CHECKING, TypeAlias

from gl_bdd.base.arithmetic import WORKING_PRECISION, as_decimal, precision
from gl_bdd.base.audience import option
from gl_bdd.base.defaults import MOST_DIGITS
from gl_bdd.base.progress import through_nodes
from gl_bdd.bdd.diagram import INSIDE, OUTSIDE, Diagram
from gl_bdd.bdd.memory import memory_allowance
from gl_bdd.components.laws import Chance
from gl_bdd.errors import InputError
from gl_bdd.measures.probability.part import Summed, error_of_doubles

if TYPE_CHECKING:
    from gl_bdd.bdd.layered import Layered

Summable: TypeAlias = "Diagram | Layered"

_MOST_EXACT_DIGITS = 300_000
REPORTED_PRECISION = precision(MOST_DIGITS)
_FEWEST_NODES_FOR_NUMPY, _LEAST_WIDTH_FOR_NUMPY = 100_000, 200
_FIXED_POINT_DIGITS = (10, 24)
_LEAST_MARGIN = 10**35


def probabilities(diagram: Diagram, chances: Mapping[str, Chance]) -> tuple[Decimal, Decimal]:
    """Return the probabilities inside and outside the set, to 30 significant digits."""
    inside, outside = sums(diagram, chances, memory_allowance())
    return inside.normalize(REPORTED_PRECISION), outside.normalize(REPORTED_PRECISION)


def reduced(diagram: Summable, memory: int) -> Diagram:
    return diagram if isinstance(diagram, Diagram) else diagram.reduced(memory)


def sums(diagram: Summable, chances: Mapping[str, Chance], memory: int) -> tuple[Decimal, Decimal]:
    """Like `probabilities`, with digits to spare for further sums."""
    by_level = [chances[name] for name in diagram.order]
    return _by_fixed_point(diagram, by_level) or _by_flow(reduced(diagram, memory), by_level)


def summed(
    diagram: Summable, chances: Mapping[str, Chance], memory: int, tolerance: float
) -> Summed:
    """Like `sums`, but in doubles where those are both good enough and quicker."""
    # A level rounds a probability, a product and a sum. Taking the larger from 1 rounds once more.
    error = error_of_doubles(3 * len(diagram.order) + 2)
    if error <= tolerance and _is_wide(diagram):
        from gl_bdd.measures.probability.doubles import in_doubles

        if found := in_doubles(diagram, [chances[name] for name in diagram.order]):
            return Summed(found, error)
    return Summed(Chance(*sums(diagram, chances, memory)))


def _is_wide(diagram: Summable) -> bool:
    fewest = _FEWEST_NODES_FOR_NUMPY if isinstance(diagram, Diagram) else 0
    return diagram.size >= max(fewest, _LEAST_WIDTH_FOR_NUMPY * len(diagram.order))


def _by_flow(diagram: Diagram, chances: list[Chance]) -> tuple[Decimal, Decimal]:
    works = [as_decimal(chance.works) for chance in chances]
    fails = [as_decimal(chance.fails) for chance in chances]
    nothing = Decimal(0)
    mass = [nothing] * len(diagram.levels)
    mass[diagram.root] = Decimal(1)
    with decimal.localcontext(WORKING_PRECISION):
        for node in through_nodes(diagram.inner_nodes):
            level, here, mass[node] = diagram.levels[node], mass[node], nothing
            mass[diagram.highs[node]] += here * works[level]
            mass[diagram.lows[node]] += here * fails[level]
    return mass[INSIDE], mass[OUTSIDE]


def _by_fixed_point(diagram: Summable, chances: list[Chance]) -> tuple[Decimal, Decimal] | None:
    if not _is_wide(diagram):
        return None
    from gl_bdd.measures.probability.fixed_point import share_outside

    for digits in _FIXED_POINT_DIGITS:
        outside, error = share_outside(diagram, chances, digits)
        if min(outside, 1 - outside) > _LEAST_MARGIN * error:
            return as_decimal(1 - outside), as_decimal(outside)
    return None


def exact_probability(diagram: Diagram, chances: Mapping[str, Chance]) -> Fraction:
    return Fraction(*_share_inside(diagram, fractions_working(diagram.order, chances)))


def fractions_working(names: Iterable[str], chances: Mapping[str, Chance]) -> list[Fraction]:
    """Return each one's p, and refuse any that would give no exact sum of a sensible length."""
    works = []
    for name in names:
        chance = chances[name].works
        if not isinstance(chance, Fraction):
            cause = "lifetimes give no exact fractions, nor do other irrational laws"
            raise InputError(f"{cause}; give {option('p')} or {option('q')}", "exact")
        works.append(chance)
    digits = round(sum(log10(chance.denominator) for chance in works))
    if digits > _MOST_EXACT_DIGITS:
        raise InputError(
            f"the fractions could run to {digits} digits, and the limit is {_MOST_EXACT_DIGITS}; "
            "give shorter probabilities, or take the 30-digit result",
            "exact",
        )
    return works


def count_vectors(diagram: Diagram) -> int:
    return _share_inside(diagram, [Fraction(1, 2)] * len(diagram.order))[0]


def _share_inside(diagram: Diagram, works: list[Fraction]) -> tuple[int, int]:
    """Return a numerator over the product of all denominators, so that no division rounds."""
    whole = prod(chance.denominator for chance in works)
    ratios = [chance.as_integer_ratio() for chance in works]
    mass = [0] * len(diagram.levels)
    mass[diagram.root] = whole
    for node in through_nodes(diagram.inner_nodes):
        here, mass[node] = mass[node], 0
        numerator, denominator = ratios[diagram.levels[node]]
        working = here // denominator * numerator
        mass[diagram.highs[node]] += working
        mass[diagram.lows[node]] += here - working
    return mass[INSIDE], whole
