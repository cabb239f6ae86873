"""Match a ring's edges, in any order, against those of a basic ring with any split."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from gl_bdd.exact.structure.circuit import KappaCircuit, Seam
from gl_bdd.exact.structure.gates import ALWAYS, Group, KappaTerm, Literal

# Each missing edge makes every count reach one further, so past this the intact parts are cheaper.
_MOST_MISSING = 8


@dataclass
class Match:
    """The edges are those of the basic `ring`, less the `missing` ones, plus the `loose` ones.

    Seen another way, they are the `intact` rings inside it, its `other` edges, and the loose ones.
    Where no split is known, `missing` has functions of which as many are 0 as edges would be.
    """

    ring: KappaTerm
    missing: list[Literal] = field(default_factory=list)
    loose: list[Literal] = field(default_factory=list)
    intact: list[KappaTerm] = field(default_factory=list)
    other: list[Literal] = field(default_factory=list)
    seams: dict[Group, Seam] = field(default_factory=dict)
    in_one_case: bool = False  # it is of what the edges come to there, and not of themselves

    @property
    def is_close(self) -> bool:
        return len(self.missing) <= _MOST_MISSING


def best_match(circuit: KappaCircuit, edges: Sequence[Literal]) -> Match | None:
    """Return None unless some basic ring has more of them than it lacks."""
    found = Counter(filter(None, (smallest_ring(circuit, edge) for edge in edges)))
    # A ring's inputs are processors or copies. Gates there are the pieces of a wrong term.
    pieces = {piece for piece in found if circuit.terms.keys().isdisjoint(piece.members)}
    if not pieces:
        return None
    tolerances = Counter(piece.limit for piece in found.elements() if piece in pieces)
    [(tolerance, _)] = tolerances.most_common(1)
    groups = (piece.members for piece in pieces if piece.limit == tolerance)
    match = match_with(
        circuit, edges, KappaTerm(tolerance, circuit.group(frozenset().union(*groups)))
    )
    size = len(match.ring.members) - tolerance + 1
    return match if 2 * len(match.missing) < size or match.intact else None


def match_with(circuit: KappaCircuit, edges: Sequence[Literal], ring: KappaTerm) -> Match:
    return _Matcher(circuit, edges, ring).match()


def smallest_ring(circuit: KappaCircuit, edge: Literal) -> KappaTerm | None:
    """Return the smallest ring that it could be an edge of."""
    if (place := circuit.place(edge)) is not None:
        return KappaTerm(place[0].tolerance, place[0].whole)
    term = circuit.terms.get(edge)
    return term if term and term.is_or else None


class _Matcher:
    def __init__(self, circuit: KappaCircuit, edges: Sequence[Literal], ring: KappaTerm) -> None:
        self._circuit, self._tolerance, self._match = circuit, ring.limit, Match(ring)
        self._unused = Counter(edge for edge in edges if edge != ALWAYS)
        self._seams: defaultdict[Group, Counter[Seam]] = defaultdict(Counter)
        self._edges: dict[tuple[Seam, int], Literal] = {}
        self._groups: dict[Group, None] = {}
        for edge in self._unused:
            if (piece := smallest_ring(circuit, edge)) is not None and piece.limit == ring.limit:
                self._groups[piece.members] = None
                if (place := circuit.place(edge)) is not None:
                    self._seams[piece.members][place[0]] += 1
                    self._edges[place] = edge

    def match(self) -> Match:
        match, tolerance = self._match, self._tolerance
        # Each ring with the edges that it has itself, and its halves if it lacks none of those.
        found: dict[Group, tuple[list[Literal], list[Group] | None]] = {}
        pending = [match.ring.members]
        for group in pending:
            if len(group) >= tolerance:
                lacking = len(match.missing)
                own, halves = self._take(group)
                found[group] = own, halves if len(match.missing) == lacking else None
                pending += halves
        intact: dict[Group, None] = {}
        for group, (own, whole_halves) in reversed(found.items()):
            rings = [half for half in whole_halves or () if half in found]
            if whole_halves is not None and all(half in intact for half in rings):
                intact[group] = None
                for half in rings:
                    del intact[half]
            else:
                match.other += own
        match.intact = [KappaTerm(tolerance, group) for group in intact]
        match.loose = list(self._unused.elements())
        return match

    def _take(self, group: Group) -> tuple[list[Literal], list[Group]]:
        """Use up the edges across this ring's split, and return them and its halves."""
        circuit, tolerance = self._circuit, self._tolerance
        seam = self._seam_of(group) if 1 < tolerance < len(group) else None
        if seam is not None:
            self._match.seams[group] = seam
            wanted = [self._edges.get((seam, i)) or circuit.edge(seam, i) for i in seam.shares]
        elif tolerance == 1:
            wanted = sorted(group)
        else:
            wanted = [circuit.kappa(limit, group) for limit in range(tolerance, len(group) + 1)]
        return list(self._present(wanted)), [] if seam is None else [seam.left, seam.right]

    def _present(self, wanted: list[Literal]) -> Iterator[Literal]:
        for edge in wanted:
            if self._unused[edge]:
                self._unused[edge] -= 1
                yield edge
            else:
                self._match.missing.append(edge)

    def _seam_of(self, group: Group) -> Seam | None:
        if group in self._seams:
            return self._seams[group].most_common(1)[0][0]
        circuit = self._circuit
        inside = [each for each in self._groups if each < group]
        halves = circuit.halves.get(group)
        if halves and all(each <= halves[0] or each <= halves[1] for each in inside):
            return circuit.seam(self._tolerance, *halves)
        if not inside:
            return None
        largest = max(inside, key=len)
        return circuit.seam(self._tolerance, largest, circuit.group(group - largest))
