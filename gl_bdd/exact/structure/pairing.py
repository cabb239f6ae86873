"""Tell an edge of one ring from an edge of another, or prove them equal, with no diagram."""

from collections.abc import Sequence
from random import Random

from gl_bdd.base.defaults import DEFAULT_LIMIT
from gl_bdd.errors import ProofError
from gl_bdd.exact.structure.search import Search
from gl_bdd.exact.structure.translation import Translation
from gl_bdd.models.ring import Ring

_CONFLICTS = 10_000
# A search gives few failures, as suits an example that is printed. Drawing is far cheaper.
_SEARCHES_BEFORE_DRAWING = DEFAULT_LIMIT
_DRAWS = 200


class Pairing:
    """Edges are given by their positions from 0. Those with the same of the `literals` are equal.

    Each vector that it finds is evaluated on both rings, and then serves for all their edges.
    """

    def __init__(self, a: Ring, b: Ring, translation: Translation) -> None:
        self._rings, self._circuit = (a, b), translation.circuit
        self.literals = [translation.functions(ring.edge_row.functions) for ring in (a, b)]
        self._search = Search(translation.circuit, translation.families)
        self._states: list[frozenset[str]] = []
        # For each edge of each ring, one bit for each of the states that lose it.
        self._lost = [[0] * ring.edge_count for ring in (a, b)]

    def witness(self, ours: int, theirs: int) -> tuple[frozenset[str], bool] | None:
        """Return failures that lose just one of the two, and whether that is ours.

        None means that they are proved equal. It raises `UndecidedError` if it cannot tell.
        """
        if not self._apart(ours, theirs):
            if (failed := self._searched(ours, theirs)) is None:
                return None
            self._evaluate([failed])
            if not self._apart(ours, theirs):
                raise ProofError(
                    "a vector found by structure does not tell two edges apart. This is a fault "
                    "in gl_bdd, not in your input; the direct route does not use structure"
                )
            if len(self._states) == _SEARCHES_BEFORE_DRAWING:
                self._evaluate(_drawn(self._rings[0].processors))
        apart = self._apart(ours, theirs)
        first = apart & -apart
        return self._states[first.bit_length() - 1], bool(self._lost[0][ours] & first)

    def _apart(self, ours: int, theirs: int) -> int:
        return self._lost[0][ours] ^ self._lost[1][theirs]

    def _searched(self, ours: int, theirs: int) -> frozenset[str] | None:
        one, other = self.literals[0][ours], self.literals[1][theirs]
        for goal in (self._circuit.both(-one, other), self._circuit.both(one, -other)):
            for failed in self._search.vectors(goal, _CONFLICTS):
                return failed
        return None

    def _evaluate(self, states: Sequence[frozenset[str]]) -> None:
        for ring, lost in zip(self._rings, self._lost, strict=True):
            for at, edges in enumerate(ring.losses(states), len(self._states)):
                for number in edges:
                    lost[number - 1] |= 1 << at
        self._states += states


def _drawn(names: Sequence[str]) -> list[frozenset[str]]:
    """Return states with ever more failures, the same ones in every run."""
    random = Random(0)
    sizes = (round(len(names) ** ((step / _DRAWS) ** 0.5)) for step in range(1, _DRAWS + 1))
    return [frozenset(random.sample(names, size)) for size in sizes]
