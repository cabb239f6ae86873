"""Two derivations of "the failed weigh less than a limit": a system's, and a ring's.

In both, limits that no sum of the remaining weights tells apart share one function.
"""

from bisect import bisect_left
from collections.abc import Generator, Sequence
from itertools import accumulate, groupby
from math import inf
from typing import NamedTuple

from gl_bdd.errors import InputError
from gl_bdd.logic.expr import FALSE, TRUE, Expr, all_of, any_of
from gl_bdd.logic.walk import solve
from gl_bdd.systems.rules.rule import EdgeBuilder

_MOST_CASES = 500_000
# A shorter term saves no gates. A longer one makes the edges beside it dear to turn into diagrams.
_SHORTEST_TERM, _LONGEST_INNER_TERM = 4, 8


class Lighter(NamedTuple):
    function: Expr
    nodes: int


class _Case(NamedTuple):
    """`function` is the answer for every number from `least` to `most`."""

    most: int
    least: int
    function: Expr


def lighter_than(limit: int, states: Sequence[Expr], weights: Sequence[int]) -> Lighter:
    """Decide one processor at a time, and keep the weight that may still be lost."""
    beyond = 2 * sum(weights) + limit + 1
    remaining = reversed(list(accumulate(reversed(weights), initial=0)))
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
        weight = weights[place]
        works, failed = (yield place + 1, left), (yield place + 1, left - weight)
        function = works.function
        if failed.function is not function:
            function = any_of([all_of([states[place], function]), failed.function])
        most, least = min(works.most, failed.most + weight), max(works.least, failed.least + weight)
        cases[place].insert(at, _Case(most, least, function))
        return cases[place][at]

    return Lighter(solve((0, limit), steps, {}).function, made)


def weight_edge(
    limit: int, states: Sequence[Expr], weights: Sequence[int], builder: EdgeBuilder
) -> Expr:
    """Split as a basic ring does, and keep the weight that must still be found working.

    Take a stretch S of equal weights. For each i there is an edge: κ(i, S), or else the later
    processors supply what is needed with i of S lost.
    """
    stretches = _stretches(states, weights)
    terms = [
        [FALSE, *(builder.kappa(i, part) if part[1:] else part[0] for i in range(1, len(part) + 1))]
        for _, part in stretches
    ]
    beyond = 2 * sum(weights) + 1
    supplies = accumulate((weight * len(part) for weight, part in reversed(stretches)), initial=0)
    known = [[_Case(0, -beyond, TRUE), _Case(beyond, each + 1, FALSE)] for each in supplies][::-1]

    def steps(goal: tuple[int, int]) -> Generator[tuple[int, int], _Case, _Case]:
        number, needed = goal
        at = bisect_left(known[number], (needed, -inf))
        if known[number][at].least <= needed:
            return known[number][at]
        weight, part = stretches[number]
        edges, least, most = [], -beyond, beyond
        before: Expr = TRUE
        for lost, term in enumerate(terms[number]):
            supplied = weight * (len(part) - lost)
            rest = yield number + 1, needed - supplied
            least, most = max(least, rest.least + supplied), min(most, rest.most + supplied)
            if rest.function is not before:  # or else the edge before implies this one
                edges.append(any_of([term, before := rest.function]))
        known[number].insert(at, _Case(most, least, all_of(reversed(edges))))
        return known[number][at]

    return solve((0, sum(weights) - limit + 1), steps, {}).function


def _stretches(states: Sequence[Expr], weights: Sequence[int]) -> list[tuple[int, list[Expr]]]:
    """Group neighbours of one weight. The last group stays whole, and so do two that are alone."""
    alike = groupby(zip(weights, states, strict=True), key=lambda each: each[0])
    groups = [(weight, [state for _, state in group]) for weight, group in alike]
    whole = 2 if len(groups) <= 2 else 1
    stretches = []
    for number, (weight, part) in enumerate(groups):
        size = len(part) if number >= len(groups) - whole else _LONGEST_INNER_TERM
        size = size if len(part) >= _SHORTEST_TERM else 1
        stretches += [(weight, part[start : start + size]) for start in range(0, len(part), size)]
    return stretches
