"""The order in which tables are joined, two at a time, and what that will cost."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from gl_bdd.exact.elimination.factors import Factors, Index, Indices, Input, Wire, indices_of
from gl_bdd.exact.trees.decomposition import Decomposition, decompose
from gl_bdd.logic.walk import post_order


class JoinCost(NamedTuple):
    """One join's `products`, its result's `entries`, and the scope and size of all it makes."""

    indices: Indices
    products: int
    entries: int
    made: tuple[tuple[Indices, int], ...]

    def work(self, entry_cost: int) -> int:
        return self.products + entry_cost * self.entries


@dataclass
class JoinTree:
    """Tables by number: first the factors, and last the root.

    `scopes` are the indices that each shares with the rest, and `parts` the two that it joins.
    """

    factors: Factors
    scopes: list[Indices]
    parts: list[tuple[int, ...]]

    @property
    def root(self) -> int:
        return len(self.parts) - 1

    def copy(self) -> Self:
        return type(self)(self.factors, [*self.scopes], [*self.parts])

    def joins(self) -> list[int]:
        """Return them in an order to run in. The larger part goes first, so that little waits."""

        def larger_first(table: int) -> Sequence[int]:
            return sorted(self.parts[table], key=lambda part: -self.scopes[part].bit_count())

        return [table for table in post_order([self.root], larger_first) if self.parts[table]]

    def costs(self) -> Iterator[JoinCost]:
        """A counter that both parts add to counts twice, and makes a matrix of the smaller part."""
        scopes, size = self.scopes, self.factors.size
        for joined, parts in zip(scopes, self.parts, strict=True):
            if parts:
                one, other = scopes[parts[0]], scopes[parts[1]]
                twice, entries = size(one & other & joined & self.factors.counters), size(joined)
                smaller = min(one, other, key=size)
                made = (joined, entries), (smaller, size(smaller) * twice)
                yield JoinCost(one | other, size(one | other) * twice, entries, made)


def decomposition_of(factors: Factors, seed: int = 0, by_cuts: bool = False) -> Decomposition:
    """Its vertices are the places of the indices in `factors.states`."""
    place = {index: number for number, index in enumerate(factors.states)}
    pairs = (each for each in map(indices_of, factors.factors) if len(each) == 2)
    edges = dict.fromkeys((place[value], place[counter]) for value, counter in pairs)
    return decompose(len(place), list(edges), seed, by_cuts)


class _Growth:
    """A join tree as it is made. `inside` has how many of a table's factors have each index."""

    def __init__(self, factors: Factors) -> None:
        self._bits = {index: factors.bits(index) for index in factors.states}
        self.inside = [dict.fromkeys(indices_of(factor), 1) for factor in factors.factors]
        self._in_all = Counter([factors.top, *(index for each in self.inside for index in each)])
        scopes = [sum(map(self._bits.__getitem__, each)) for each in self.inside]
        self.tree = JoinTree(factors, scopes, [()] * len(scopes))

    def join(self, one: int, other: int) -> int:
        inside, scopes, in_all = self.inside, self.tree.scopes, self._in_all
        counts, scope = inside[other], scopes[one] | scopes[other]
        for index, count in inside[one].items():
            counts[index] = counts.get(index, 0) + count
            if counts[index] == in_all[index]:
                scope ^= self._bits[index]
                del counts[index]
        inside.append(counts)
        scopes.append(scope)
        self.tree.parts.append((one, other))
        return self.tree.root


def by_buckets(factors: Factors, decomposition: Decomposition) -> JoinTree:
    """Eliminate each index in turn, by joining the tables in its bucket, the smallest first."""
    indices = list(factors.states)
    order = decomposition.elimination_order(indices.index(factors.top))
    turn = {indices[place]: number for number, place in enumerate(order)}
    growth = _Growth(factors)
    buckets: list[list[int]] = [[] for _ in order]

    def first_turn(table: int) -> int:
        return min(map(turn.__getitem__, growth.inside[table]))

    for table in range(len(factors.factors)):
        buckets[first_turn(table)].append(table)
    for bucket in filter(None, buckets):
        table, *others = sorted(bucket, key=lambda each: growth.tree.scopes[each].bit_count())
        for other in others:
            table = growth.join(table, other)
        if bucket is not buckets[-1]:
            buckets[first_turn(table)].append(table)
    return growth.tree


def around_hubs(factors: Factors, hubs: Collection[Index]) -> JoinTree:
    """Join the tables as if only one gate read each hub. It then stays open for the others."""
    met, cut = set(), []
    for factor in factors.factors:
        is_hub = isinstance(factor, Wire) and factor.value in hubs
        cut.append(Input(indices_of(factor)[1], None) if is_hub and factor.value in met else factor)
        if is_hub:
            met.add(factor.value)
    untangled, growth = replace(factors, factors=tuple(cut)), _Growth(factors)
    for parts in filter(None, by_buckets(untangled, decomposition_of(untangled)).parts):
        growth.join(*parts)
    return growth.tree
