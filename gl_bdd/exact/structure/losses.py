"""Count a ring's lost edges by the loss law, as far as its edges are those of basic rings."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial, reduce
from typing import NamedTuple, TypeAlias

from gl_bdd.exact.structure.circuit import KappaCircuit
from gl_bdd.exact.structure.gates import ALWAYS, NEVER, KappaTerm, Literal
from gl_bdd.exact.structure.guards import cases
from gl_bdd.exact.structure.matching import Match, best_match, match_with

# A number that depends on the vector: it gives where that number is at least so much.
Count: TypeAlias = Callable[[int], Literal]

_FEWEST_EDGES_FOR_CASES = 6
_DEEPEST_CASCADE = 40


class _Counted(NamedTuple):
    reaches: Count
    matches: list[Match]


def calls_for_cases(edges: Sequence[Literal], match: Match | None) -> bool:
    loose = len(match.loose if match else edges)
    return loose >= _FEWEST_EDGES_FOR_CASES and 2 * loose > len(edges)


class Losses:
    def __init__(self, circuit: KappaCircuit) -> None:
        self._circuit = circuit
        self._counts: dict[tuple[Literal, ...], _Counted] = {}

    def at_least(self, edges: Sequence[Literal], count: int) -> Literal:
        return self._lost(edges, 0).reaches(count)

    def matches(self, edges: Sequence[Literal]) -> list[Match]:
        """Return the basic ring that they are in each case, as far as they are one."""
        return self._lost(edges, 0).matches

    def breaks_law(self, edges: Sequence[Literal], ring: KappaTerm) -> Literal:
        """Return where they lose more or fewer edges than the basic `ring` does."""
        circuit = self._circuit
        match = match_with(circuit, edges, ring) if ring.limit else None
        if match and (match.intact or match.other):
            ours, law = self._zeros(match.loose), self._zeros(match.missing)
            most = max(len(match.loose), len(match.missing))
        else:
            ours, law = self._lost(edges, 0).reaches, self._law(ring, 0)
            most = max(len(edges), len(ring.members) - ring.limit + 1)
        return circuit.any_of(circuit.differ(ours(n), law(n)) for n in range(1, most + 1))

    def _lost(self, edges: Sequence[Literal], stage: int, by_cases: bool = True) -> _Counted:
        key = tuple(self._circuit.copies.get(edge, edge) for edge in edges if edge != ALWAYS)
        if key not in self._counts:
            self._counts[key] = self._new_count(key, stage, by_cases)
        return self._counts[key]

    def _new_count(self, edges: Sequence[Literal], stage: int, by_cases: bool) -> _Counted:
        circuit = self._circuit
        match = best_match(circuit, edges) if stage < _DEEPEST_CASCADE else None
        if by_cases and calls_for_cases(edges, match) and (found := cases(circuit, edges)):
            each = [(where, self._lost(there, stage, False)) for where, there in found]
            count = partial(self._in_its_case, each)
            matches = [replace(m, in_one_case=True) for _, lost in each for m in lost.matches]
            return _Counted(cache(count), matches)
        if match is None:
            return _Counted(self._zeros(edges), [])
        if match.is_close:
            present = self._less(self._law(match.ring, stage), match.missing)
            return _Counted(self._sum([self._zeros(match.loose), present]), [match])
        rings = (self._law(ring, stage) for ring in match.intact)
        return _Counted(self._sum([self._zeros([*match.loose, *match.other]), *rings]), [match])

    def _in_its_case(self, found: list[tuple[Literal, _Counted]], least: int) -> Literal:
        circuit = self._circuit
        return circuit.any_of(circuit.all_of([where, lost.reaches(least)]) for where, lost in found)

    def _zeros(self, literals: Sequence[Literal]) -> Count:
        distinct = self._circuit.distinct(each for each in literals if abs(each) != ALWAYS)
        never = literals.count(NEVER)
        return cache(lambda n: -self._circuit.fewer_zeros(n - never, distinct))

    def _law(self, ring: KappaTerm, stage: int) -> Count:
        """In a cascade, its zeros are the lost edges of the stage before."""
        circuit, (tolerance, inputs) = self._circuit, ring
        if circuit.copies.keys() >= inputs:
            zeros = self._lost(sorted(inputs), stage + 1).reaches
            return lambda n: zeros(tolerance + n - 1) if n > 0 else ALWAYS
        return lambda n: -circuit.kappa(tolerance + n - 1, inputs) if n > 0 else ALWAYS

    def _less(self, law: Count, missing: Sequence[Literal]) -> Count:
        circuit, absent, most = self._circuit, self._zeros(missing), len(missing)
        # The missing edges are among those that the law counts.
        circuit.facts += (circuit.any_of([-absent(n), law(n)]) for n in range(1, most + 1))

        def present(n: int) -> Literal:
            ways = (circuit.all_of([-absent(more + 1), law(n + more)]) for more in range(most + 1))
            return circuit.any_of(ways) if n > 0 else ALWAYS

        return cache(present)

    def _sum(self, counts: list[Count]) -> Count:
        """In pairs, so that the calls do not nest deeply."""
        while len(counts) > 1:
            pairs = (counts[at : at + 2] for at in range(0, len(counts), 2))
            counts = [reduce(self._plus, pair) for pair in pairs]
        return counts[0]

    def _plus(self, first: Count, second: Count) -> Count:
        return cache(partial(self._together, first, second))

    def _together(self, first: Count, second: Count, least: int) -> Literal:
        ways = []
        for share in range(max(least, 0) + 1):
            if first(share) == NEVER:
                break
            ways.append(self._circuit.all_of([first(share), second(least - share)]))
        return self._circuit.any_of(ways)
