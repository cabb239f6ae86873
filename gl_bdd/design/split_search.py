"""Find the split of a basic ring under which raises cover most of a wanted set.

Few processors have few enough splits to go through. With more, the candidates keep together
those that the wanted set treats alike, and then the best of them is improved by small moves.
"""

from collections.abc import Iterator, Sequence
from itertools import chain, islice
from random import Random
from typing import NamedTuple

from gl_bdd.base.processors import Names
from gl_bdd.base.progress import advance
from gl_bdd.bdd.backends.protocol import Node
from gl_bdd.design.cover import CoverSearch
from gl_bdd.design.split_reach import SplitReach
from gl_bdd.design.split_trees import (
    SplitTree,
    as_nesting,
    every_tree,
    tree_over,
    with_a_part_moved,
)
from gl_bdd.exact.compiler import Compiler
from gl_bdd.models.changes import Raise
from gl_bdd.models.ring import Ring
from gl_bdd.models.splits import HALVING, Ratio, Split
from gl_bdd.vector_set import vector_set

_MOST_FOR_EVERY_SPLIT = 8
# Each effort is a count, so that no clock decides.
_MOST_COVERS, _MOST_GUESSES, _COVERS_FOR_FEWER_CHANGES = 1000, 24, 8
_MOST_VECTORS_LISTED, _MOST_PROCESSORS_MOVED = 5000, 64
_MOST_MOVES, _MOST_WORK = 3000, 2_000_000
_MOST_KINDS, _MOST_KINDS_NESTED = 40, 4
_RATIOS = (HALVING, Ratio(2, 3), Ratio(4, 5), Ratio(19, 20))


class SplitCover(NamedTuple):
    """The `ring` before its `changes`, each of which comes with the vectors that it adds."""

    ring: Ring
    changes: list[tuple[Raise, int]]

    @property
    def covered(self) -> int:
        return sum(count for _, count in self.changes)

    @property
    def merit(self) -> tuple[int, int]:
        return self.covered, -len(self.changes)


class SplitSearch:
    """The ring is down on all that is `wanted`. Its own split wins any tie."""

    def __init__(self, compiler: Compiler, ring: Ring, wanted: Node, most_changes: int) -> None:
        self._compiler, self._wanted, self._most_changes = compiler, wanted, most_changes
        self._m, self._names = ring.overall_tolerance, ring.processors
        self._bits = {name: 1 << place for place, name in enumerate(self._names)}
        self._nearest = wanted & ~compiler.lost_at_least(ring.edge_row, 3)
        self.tried = 0
        self.own = self.best = self._cover(ring)

    def run(self) -> bool:
        """Improve on `best`, and say whether every split was tried or ruled out."""
        if self._m < 2 or self._nearest == self._compiler.store.false:
            return True  # no split has a harmless raise
        if len(self._names) <= _MOST_FOR_EVERY_SPLIT:
            trees = every_tree(list(self._bits.values()))
            return self._try_by_promise(trees, self._reach(self._wanted))
        guesses = list(self._guesses())
        small = len(self._names) <= _MOST_PROCESSORS_MOVED
        everything = self._count(self._wanted)
        if small and self._count(self._nearest) <= _MOST_VECTORS_LISTED:
            reach = self._reach(self._nearest)
            trees = list(map(self._tree, [self.own.ring.choices.split, *guesses]))
            moved = _climbed(max(trees, key=reach.promise), reach)
            guesses = [*(as_nesting(tree, self._names) for tree in moved), *guesses]
            guesses.sort(key=lambda split: reach.promise(self._tree(split)), reverse=True)
        for split in guesses[:_MOST_GUESSES]:
            if self.best.covered == everything and self.tried > _COVERS_FOR_FEWER_CHANGES:
                break
            self._try(split)
        return self.best.covered == everything

    def _try_by_promise(self, trees: Sequence[SplitTree], reach: SplitReach) -> bool:
        promises = list(map(reach.promise, trees))
        for number in sorted(range(len(trees)), key=promises.__getitem__, reverse=True):
            bound = promises[number][0]
            may_tie = bound and self.tried <= _COVERS_FOR_FEWER_CHANGES
            if bound < self.best.covered + (not may_tie):
                break
            if self.tried > _MOST_COVERS:
                return False
            self._try(as_nesting(trees[number], self._names))
        return True

    def _try(self, split: Split) -> None:
        found = self._cover(Ring.basic(self._m, self._names, split=split.stated()))
        self.best = max(self.best, found, key=lambda each: each.merit)

    def _cover(self, ring: Ring) -> SplitCover:
        self.tried += 1
        advance("split", self.tried)
        changes = CoverSearch(self._compiler, ring, self._wanted).changes()
        return SplitCover(ring, list(islice(changes, self._most_changes)))

    def _guesses(self) -> Iterator[Split]:
        """Yield no two of one tree, and none that a file could not hold."""
        seen = {_unordered(self._tree(self.own.ring.choices.split))}
        kinds = [[self._bits[name] for name in kind] for kind in self._kinds()]
        # Those that are wanted to work go into the term that is raised most.
        by_failures = list(chain.from_iterable(kinds))
        trees = [tree_over(by_failures, ratio) for ratio in _RATIOS]
        kinds.sort(key=len, reverse=True)
        kinds[_MOST_KINDS_NESTED - 1 :] = [sorted(chain(*kinds[_MOST_KINDS_NESTED - 1 :]))]
        kinds = [kind for kind in kinds if kind]
        within = tuple(fork for kind in kinds for fork in tree_over(kind, HALVING))
        trees += (tree + within for tree in every_tree(list(map(sum, kinds))))
        splits: list[Split] = [each for p, q in _RATIOS for each in (Ratio(p, q), Ratio(q - p, q))]
        splits += (as_nesting(tree, self._names) for tree in trees)
        for split in splits:
            tree = _unordered(self._tree(split))
            if tree not in seen and split.fits_a_file:
                seen.add(tree)
                yield split

    def _kinds(self) -> list[Names]:
        """Group the processors that can change places in the wanted vectors of m + 1 failures.

        Those that fail in fewest come first. If they are of too many kinds, they count as one.
        """
        compiler, nearest = self._compiler, self._nearest
        level = {name: at for at, name in enumerate(compiler.order)}
        works = {name: compiler.store.variable(level[name]) for name in self._names}

        def only(failed: str, working: str) -> Node:
            both = level[failed], level[working]
            return compiler.store.exists(both, ~works[failed] & works[working] & nearest)

        kinds: list[list[str]] = []
        for name in self._names:
            alike = (k for k in reversed(kinds) if only(k[-1], name) == only(name, k[-1]))
            if (kind := next(alike, None)) is not None:
                kind.append(name)
            elif len(kinds) < _MOST_KINDS:
                kinds.append([name])
            else:
                return [self._names]
        return sorted(map(tuple, kinds), key=lambda kind: self._count(nearest & ~works[kind[0]]))

    def _tree(self, split: Split) -> SplitTree:
        return tree_over([self._bits[name] for name in split.arranged(self._names)], split)

    def _reach(self, vectors: Node) -> SplitReach:
        everyone = (1 << len(self._names)) - 1
        listed = vector_set(self._compiler, vectors, self._names)
        failures = [int(vector[::-1], 2) ^ everyone for vector in listed]
        return SplitReach(self._m, len(self._names), failures)

    def _count(self, vectors: Node) -> int:
        return vector_set(self._compiler, vectors, self._names).count


def _unordered(tree: SplitTree) -> frozenset[int]:
    return frozenset(one | other for one, other in tree)


def _climbed(tree: SplitTree, reach: SplitReach) -> list[SplitTree]:
    """Take each move that loses nothing, and return the last few trees that gained."""
    random, promise, gains = Random(0), reach.promise(tree), []
    for _ in range(_MOST_MOVES):
        if reach.work > _MOST_WORK:
            break
        moved = with_a_part_moved(tree, random)
        if (now := reach.promise(moved)) >= promise:
            if now > promise:
                gains.append(moved)
            tree, promise = moved, now
    return gains[-_COVERS_FOR_FEWER_CHANGES:]
