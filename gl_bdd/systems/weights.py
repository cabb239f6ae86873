"""The function that the failed processors weigh less than a limit."""

from bisect import bisect_left
from collections.abc import Generator, Sequence
from fractions import Fraction
from math import inf, lcm
from typing import NamedTuple

from gl_bdd.errors import InputError
from gl_bdd.logic.expr import FALSE, TRUE, Expr, all_of, any_of
from gl_bdd.logic.walk import solve

_MOST_CASES = 500_000


class _Case(NamedTuple):
    """`function` is the answer for every limit from `least` to `most`."""

    most: int
    least: int
    function: Expr


def lighter_than(limit: Fraction, states: Sequence[Expr], weights: Sequence[Fraction]) -> Expr:
    """Limits that no sum of the remaining weights tells apart share one function."""
    unit = lcm(limit.denominator, *(weight.denominator for weight in weights))
    whole = [int(weight * unit) for weight in weights]
    beyond = 2 * sum(whole) + int(limit * unit) + 1
    remaining = [0] * (len(whole) + 1)
    for place in reversed(range(len(whole))):
        remaining[place] = remaining[place + 1] + whole[place]
    cases = [[_Case(0, -beyond, FALSE), _Case(beyond, total + 1, TRUE)] for total in remaining]
    made = 0

    def steps(goal: tuple[int, int]) -> Generator[tuple[int, int], _Case, _Case]:
        nonlocal made
        place, left = goal
        at = bisect_left(cases[place], (left, -inf))
        if cases[place][at].least <= left:
            return cases[place][at]
        if (made := made + 1) > _MOST_CASES:
            cause = f"they have more than {_MOST_CASES} partial sums that matter; round them"
            raise InputError(cause, "weights")
        weight = whole[place]
        works, failed = (yield place + 1, left), (yield place + 1, left - weight)
        function = works.function
        if failed.function is not function:
            function = any_of([all_of([states[place], function]), failed.function])
        most, least = min(works.most, failed.most + weight), max(works.least, failed.least + weight)
        cases[place].insert(at, _Case(most, least, function))
        return cases[place][at]

    return solve((0, int(limit * unit)), steps, {}).function
