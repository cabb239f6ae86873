"""A core with its folded edges, as a `Part`. No sum here can cancel.

It is up if no folded edge strands a terminal, and the core is up. Given the first, the folded
edges are independent events again, and those are what the core reads.
"""

import decimal
from collections import ChainMap
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from itertools import accumulate, pairwise, product
from typing import Any, NamedTuple, TypeAlias

from gl_bdd.base.arithmetic import WORKING_PRECISION, as_decimal
from gl_bdd.components.laws import Chance, Floats
from gl_bdd.exact.networks.folds import APART, JOINED, STATES, STRANDED, Fold
from gl_bdd.measures.probability.part import Conditional, Effort, Odds, Part, Summed
from gl_bdd.measures.probability.sums import fractions_working

# Decimals, fractions, or arrays of doubles: P and Q, and a number for each of an edge's states.
Pair: TypeAlias = tuple[Any, Any]
ByState: TypeAlias = Sequence[Any]

_CERTAIN = (1, 0)


class _Outlook(NamedTuple):
    """An outcome's probability given each state of an edge, and how it falls from each to the next.

    The falls are sums of their own, since a difference could cancel.
    """

    given: ByState
    falls: ByState


@dataclass(frozen=True)
class FoldedPart(Part):
    """`core` reads the names in `folded`, and any events that were left unfolded."""

    core: Part
    folded: Mapping[str, int]
    leaves: Mapping[int, str]
    folds: Mapping[int, Fold]

    def contains(self, failed: Collection[str]) -> bool:
        state = {n: APART if name in failed else JOINED for n, name in self.leaves.items()}
        for number, (table, first, second) in self.folds.items():
            state[number] = table[state[first]][state[second]]
        lost = (name for name, number in self.folded.items() if state[number] == APART)
        return STRANDED not in state.values() and self.core.contains({*failed, *lost})

    def sums(self, chances: Mapping[str, Chance], effort: Effort) -> Summed:
        with decimal.localcontext(WORKING_PRECISION):
            weights = self._weights(lambda name: _in_decimals(chances[name]))
            found = self.core.sums(self._for_core(weights, chances), effort)
            whole = _both(self._none_stranded(weights), _in_decimals(found.chance))
        return Summed(Chance(*whole), found.error)

    def exact_probability(self, chances: Mapping[str, Chance]) -> Fraction:
        fractions_working(self.leaves.values(), chances)  # which refuses any that will not do
        weights = self._weights(chances.__getitem__)
        core = self.core.exact_probability(self._for_core(weights, chances))
        return core * Fraction(self._none_stranded(weights)[0])

    def shares(self, odds: Odds, cases: int) -> tuple[Floats, Floats]:
        import numpy as np

        from gl_bdd.measures.probability.doubles import from_the_smaller

        with np.errstate(under="ignore"):
            weights = self._weights(odds)
            own = {name: _unless_stranded(weights[n]) for name, n in self.folded.items()}
            core = self.core.shares(lambda name: own.get(name) or odds(name), cases)
            return from_the_smaller(*_both(self._none_stranded(weights), core))

    def conditionals(self, chances: Mapping[str, Chance], up: bool) -> dict[str, Conditional]:
        """Hand each edge's outlook down to the two that it was folded from."""
        weights = self._weights(lambda name: _in_decimals(chances[name]), keep_all=True)
        known = self._for_core(weights, chances)
        outcomes = self.core.conditionals(known, up)
        ups = self._core_up_without_each(known, outcomes, up)
        found, cancelled = {}, any(each.cancelled for each in outcomes.values())
        factors = [_not_stranded(weights[number]) for number in self.folded.values()]
        rests = dict(zip(self.folded, _all_but_each(factors), strict=True))
        whole = reduce(_both, factors, _CERTAIN)
        outlooks = {}
        for name, (if_apart, if_joined, difference, _) in outcomes.items():
            holds, breaks = rests.get(name, whole)
            given = [(0 if up else breaks) + holds * each for each in (if_apart, if_joined)]
            if name in self.folded:
                saved = holds * ups[name]
                falls = (-saved if up else saved, holds * difference)
                outlooks[self.folded[name]] = _Outlook((int(not up), *given), falls)
            else:
                found[name] = Conditional(given[0], given[1], holds * difference, cancelled)
        for number, (table, first, second) in reversed([*self.folds.items()]):
            outer = outlooks.pop(number)
            outlooks[first] = _of_a_half(outer, table, weights[second])
            outlooks[second] = _of_a_half(outer, [*zip(*table, strict=True)], weights[first])
        for number, ((_, if_failed, if_working), (_, difference)) in outlooks.items():
            found[self.leaves[number]] = Conditional(if_failed, if_working, difference, cancelled)
        return found

    def _core_up_without_each(
        self, known: Mapping[str, Chance], outcomes: Mapping[str, Conditional], up: bool
    ) -> dict[str, Decimal]:
        """Taking at most a half from 1 costs no digit, and saves a second pass over the core."""
        if not up and all(2 * outcomes[name].if_failed <= 1 for name in self.folded):
            return {name: 1 - outcomes[name].if_failed for name in self.folded}
        ups = outcomes if up else self.core.conditionals(known, up=True)
        return {name: ups[name].if_failed for name in self.folded}

    def _weights(self, odds: Callable[[str], Pair], keep_all: bool = False) -> dict[int, ByState]:
        """Return the probability of each state, for the core's edges or else for all."""
        weights: dict[int, ByState] = {}
        for number, name in self.leaves.items():
            works, fails = odds(name)
            weights[number] = (0, fails, works)
        take = weights.__getitem__ if keep_all else weights.pop
        for number, (table, first, second) in self.folds.items():
            one, other = take(first), take(second)
            total: list[Any] = [0, 0, 0]
            for this, that in product(STATES, STATES):
                total[table[this][that]] += one[this] * other[that]
            weights[number] = total
        return weights

    def _for_core(
        self, weights: Mapping[int, ByState], chances: Mapping[str, Chance]
    ) -> Mapping[str, Chance]:
        own = {name: Chance(*_unless_stranded(weights[n])) for name, n in self.folded.items()}
        return ChainMap(own, chances)  # type: ignore[arg-type]  # nothing is written to it

    def _none_stranded(self, weights: Mapping[int, ByState]) -> Pair:
        return reduce(_both, (_not_stranded(weights[n]) for n in self.folded.values()), _CERTAIN)


def _in_decimals(chance: Chance) -> tuple[Decimal, Decimal]:
    return as_decimal(chance.works), as_decimal(chance.fails)


def _not_stranded(weights: ByState) -> Pair:
    return weights[APART] + weights[JOINED], weights[STRANDED]


def _unless_stranded(weights: ByState) -> Pair:
    """An edge that is sure to strand a terminal may have any probability, and is given 1."""
    total = weights[APART] + weights[JOINED]
    never = total == 0
    return (weights[JOINED] + never) / (total + never), weights[APART] / (total + never)


def _both(one: Pair, other: Pair) -> Pair:
    return one[0] * other[0], one[1] + one[0] * other[1]


def _all_but_each(factors: Sequence[Pair]) -> Iterable[Pair]:
    before = list(accumulate(factors, _both, initial=_CERTAIN))
    after = list(accumulate(reversed(factors), _both, initial=_CERTAIN))
    return map(_both, before[:-1], reversed(after[:-1]))


def _of_a_half(outer: _Outlook, table: Sequence[Sequence[int]], other: ByState) -> _Outlook:
    given = [sum(other[that] * outer.given[row[that]] for that in STATES) for row in table]
    falls = [
        sum(other[that] * sum(outer.falls[low[that] : high[that]]) for that in STATES)
        for low, high in pairwise(table)
    ]
    return _Outlook(given, falls)
