"""For every processor at once: the probability outside a set given it failed, and given it works.

One pass up finds what lies under each node, and one pass down what reaches it.
"""

import decimal
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from functools import partial
from typing import TypeAlias

from gl_bdd.base.arithmetic import WORKING_PRECISION, as_decimal, precision
from gl_bdd.base.progress import through_nodes
from gl_bdd.bdd.diagram import FIRST_INNER, OUTSIDE, Diagram
from gl_bdd.components.laws import Chance
from gl_bdd.measures.probability.part import Conditional

# Each event's p and q.
Pairs: TypeAlias = list[tuple[Decimal, Decimal]]

# A difference must keep 20 digits, after sums that may have lost 8.
_DIGITS_TO_SPARE = 28
_GROWTH_OF_DIGITS = 4
_MOST_DIGITS = 10_000


def conditionals(diagram: Diagram, chances: Mapping[str, Chance]) -> dict[str, Conditional]:
    found = with_enough_digits([chances[name] for name in diagram.order], partial(_passes, diagram))
    return dict(zip(diagram.order, found, strict=True))


def with_enough_digits(
    chances: Sequence[Chance], attempt: Callable[[Pairs], tuple[list[Conditional], bool]]
) -> list[Conditional]:
    """A difference can cancel, and while `attempt` says that one did, it gets more digits."""
    digits = WORKING_PRECISION.prec
    # A monotone system's difference is 0, or no less than the least likely vector.
    enough = digits - sum(as_decimal(min(chance)).adjusted() for chance in chances if all(chance))
    while True:
        with decimal.localcontext(precision(digits)) as context:
            # Each pair must add up to 1 at this precision, so the larger comes from the smaller.
            smaller = (
                (as_decimal(min(each), context), each.fails < each.works) for each in chances
            )
            pairs = [(1 - low, low) if rare else (low, 1 - low) for low, rare in smaller]
            found, cancelled = attempt(pairs)
        if not cancelled or digits >= min(enough, _MOST_DIGITS):
            return found
        digits = min(digits * _GROWTH_OF_DIGITS, enough)


def difference_of(if_failed: Decimal, if_working: Decimal) -> Decimal | None:
    """Return None if too few of its digits are left."""
    difference = if_failed - if_working
    least = (if_failed + if_working).scaleb(_DIGITS_TO_SPARE - decimal.getcontext().prec)
    return None if abs(difference) < least else difference


def _passes(diagram: Diagram, odds: Pairs) -> tuple[list[Conditional], bool]:
    levels, lows, highs = diagram.levels, diagram.lows, diagram.highs
    nothing = Decimal(0)
    under = [nothing] * len(levels)
    under[OUTSIDE] = Decimal(1)
    for node in through_nodes(diagram.inner_nodes[::-1]):
        works, fails = odds[levels[node]]
        under[node] = works * under[highs[node]] + fails * under[lows[node]]
    reaching = [nothing] * len(levels)
    reaching[diagram.root] = Decimal(1)
    # What will end outside, by the level at which it is next tested.
    on_its_way = {levels[diagram.root]: under[diagram.root]}
    found, cancelled, node = [], False, FIRST_INNER
    for level, (works, fails) in enumerate(odds):
        on_its_way.pop(level, None)
        untested = sum(on_its_way.values(), nothing)
        if_failed = if_working = nothing
        while node < len(levels) and levels[node] == level:
            here, reaching[node], low, high = reaching[node], nothing, lows[node], highs[node]
            if_failed += here * under[low]
            if_working += here * under[high]
            for child, sent in ((low, here * fails), (high, here * works)):
                reaching[child] += sent
                if (later := levels[child]) > level + 1:
                    on_its_way[later] = on_its_way.get(later, nothing) + sent * under[child]
            node += 1
        if (difference := difference_of(if_failed, if_working)) is None:
            difference, cancelled = nothing, True
        found.append(Conditional(untested + if_failed, untested + if_working, difference))
    return found, cancelled
