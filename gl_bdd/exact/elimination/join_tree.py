"""The order in which tables are joined, two at a time, and what that will cost."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

from gl_bdd.exact.elimination.factors import Factors, Indices, indices_of
from gl_bdd.exact.trees.decomposition import Decomposition, decompose
from gl_bdd.logic.walk import post_order


@dataclass
class JoinTree:
    """Tables by number: first the factors, and last the root.

    `scopes` are the indices that each shares with the rest, and `parts` the two that it joins.
    """

    scopes: list[Indices]
    parts: list[tuple[int, ...]]
    counters: Indices

    def copy(self) -> Self:
        return type(self)([*self.scopes], [*self.parts], self.counters)

    def joins(self) -> list[int]:
        """Return them in an order to run in. The larger part goes first, so that little waits."""

        def larger_first(table: int) -> Sequence[int]:
            return sorted(self.parts[table], key=lambda part: -self.scopes[part].bit_count())

        return [
            each for each in post_order([len(self.parts) - 1], larger_first) if self.parts[each]
        ]

    def sides(self) -> Iterator[tuple[Indices, Indices, Indices]]:
        """Yield the scopes of each join's two parts, and its own."""
        scopes = self.scopes
        for scope, parts in zip(scopes, self.parts, strict=True):
            if parts:
                yield scopes[parts[0]], scopes[parts[1]], scope

    def most_bits(self) -> int:
        made = (table for each in self.sides() for table in tables_made(*each, self.counters))
        return max((bits for _, bits in made), default=1)

    def entries(self) -> int:
        return sum(1 << scope.bit_count() for scope in self.scopes)

    def work(self, entry_cost: int = 0) -> int:
        """Count the multiplications, and so many more for each entry of a table."""
        return sum(
            (1 << bits_of_work(one, other, joined, self.counters))
            + (entry_cost << joined.bit_count())
            for one, other, joined in self.sides()
        )


def bits_of_work(one: Indices, other: Indices, joined: Indices, counters: Indices) -> int:
    """A counter that both parts add to is tried in every pair of states, so it counts twice."""
    return (one | other).bit_count() + (one & other & joined & counters).bit_count()


def tables_made(
    one: Indices, other: Indices, joined: Indices, counters: Indices
) -> Iterator[tuple[Indices, int]]:
    """Yield the scope and bits of a join, and of its smaller part once that is made a matrix."""
    yield joined, joined.bit_count()
    smaller = min(one, other, key=int.bit_count)
    yield smaller, smaller.bit_count() + (one & other & joined & counters).bit_count()


def decomposition_of(factors: Factors, seed: int = 0) -> Decomposition:
    """Its vertices are the places of the indices in `factors.states`."""
    place = {index: number for number, index in enumerate(factors.states)}
    pairs = (each for each in map(indices_of, factors.factors) if len(each) == 2)
    edges = dict.fromkeys((place[value], place[counter]) for value, counter in pairs)
    return decompose(len(place), list(edges), seed)


def by_buckets(factors: Factors, decomposition: Decomposition) -> JoinTree:
    """Eliminate each index in turn, by joining the tables in its bucket, the smallest first."""
    indices = list(factors.states)
    order = decomposition.elimination_order(indices.index(factors.top))
    turn = {indices[place]: number for number, place in enumerate(order)}
    bits = {index: factors.bits(index) for index in indices}
    # For each table, how many of its factors have each index of its scope.
    inside = [dict.fromkeys(indices_of(factor), 1) for factor in factors.factors]
    in_all = Counter([factors.top, *(index for each in inside for index in each)])
    scopes = [sum(map(bits.__getitem__, each)) for each in inside]
    parts: list[tuple[int, ...]] = [()] * len(inside)
    buckets: list[list[int]] = [[] for _ in order]

    def join(one: int, other: int) -> int:
        counts, scope = inside[other], scopes[one] | scopes[other]
        for index, count in inside[one].items():
            counts[index] = counts.get(index, 0) + count
            if counts[index] == in_all[index]:
                scope ^= bits[index]
                del counts[index]
        inside.append(counts)
        scopes.append(scope)
        parts.append((one, other))
        return len(parts) - 1

    def first_turn(table: int) -> int:
        return min(map(turn.__getitem__, inside[table]))

    for table in range(len(inside)):
        buckets[first_turn(table)].append(table)
    for bucket in filter(None, buckets):
        table, *others = sorted(bucket, key=lambda each: scopes[each].bit_count())
        for other in others:
            table = join(table, other)
        if bucket is not buckets[-1]:
            buckets[first_turn(table)].append(table)
    return JoinTree(scopes, parts, factors.counters)
