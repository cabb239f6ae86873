"""Build gates from ands and ors, and recognise the κ terms that they spell out.

Let L and R be disjoint, with a and b zeros. Then a + b ≥ k exactly when a ≥ k, or b ≥ k, or
a ≥ i and b ≥ k − i for some i between. So κ(k, L ∪ R) is the conjunction of κ(k, L), κ(k, R) and
all the edges κ(i, L) ∨ κ(k − i, R), for any split. Those edges are the *seam* between L and R.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gl_bdd.base.processors import Names
from gl_bdd.exact.structure.gates import ALWAYS, NEVER, GateTable, Group, KappaTerm, Literal

# Opening up every link of a long chain of gates takes quadratic time. Past so many members in
# all, only small gates are opened.
_MOST_MEMBERS_SPREAD, _ALWAYS_SPREAD = 3_000_000, 16


class Seam(NamedTuple):
    tolerance: int
    left: Group
    right: Group
    whole: Group

    @property
    def shares(self) -> range:
        """The i of each of its edges."""
        fewest = max(1, self.tolerance - len(self.right))
        return range(fewest, min(self.tolerance - 1, len(self.left)) + 1)


class KappaCircuit(GateTable):
    """`facts` are literals that are true on every vector, for a search to lean on."""

    def __init__(self, processors: Names) -> None:
        super().__init__(processors)
        self.facts: list[Literal] = []
        self._places: dict[Literal, tuple[Seam, int] | None] = {}
        self._spread = 0

    def all_of(self, literals: Iterable[Literal]) -> Literal:
        members: set[Literal] = set()
        for literal in literals:
            term = self.terms.get(literal)
            if term is not None and term.limit == 1 and self._may_spread(len(term.members)):
                members |= term.members
            else:
                members.add(literal)
        members.discard(ALWAYS)
        if NEVER in members or not members.isdisjoint([-member for member in members]):
            return NEVER
        if len(members) > 1:
            self._close_seams(members)
        return self.kappa(1, self.group(members))

    def any_of(self, literals: Iterable[Literal]) -> Literal:
        return -self.all_of([-literal for literal in literals])

    def both(self, one: Literal, other: Literal) -> Literal:
        """Like `all_of`, but it opens nothing up, and so takes constant time."""
        members = {one, other} - {ALWAYS}
        return NEVER if NEVER in members or one == -other else self.kappa(1, self.group(members))

    def differ(self, one: Literal, other: Literal) -> Literal:
        return self.any_of([self.all_of([one, -other]), self.all_of([-one, other])])

    def fewer_zeros(self, limit: int, literals: Iterable[Literal]) -> Literal:
        """Like `kappa`, for a list that may have constants and repeats."""
        listed = [literal for literal in literals if literal != ALWAYS]
        limit -= listed.count(NEVER)
        listed = [literal for literal in listed if literal != NEVER]
        if limit == 1:
            return self.all_of(listed)
        if limit == len(listed):
            return self.any_of(listed)
        return self.kappa(limit, self.group(self.distinct(listed)))

    def distinct(self, literals: Iterable[Literal]) -> list[Literal]:
        """Put a copy in place of each repeat and each constant."""
        seen, listed = {ALWAYS, NEVER}, []
        for literal in literals:
            listed.append(self.copy(literal) if literal in seen else literal)
            seen.add(literal)
        return listed

    def conjuncts(self, literal: Literal) -> list[Literal]:
        term = self.terms.get(literal)
        return sorted(term.members, key=abs) if term and term.is_and else [literal]

    def shared_factors(self, edges: Sequence[Literal]) -> tuple[set[Literal], list[Literal]]:
        """Return the conjuncts that two or more of them have, and each of them without those."""
        factors = list(map(self.conjuncts, edges))
        uses = Counter(factor for each in factors for factor in each)
        shared = {factor for factor, count in uses.items() if count > 1 and factor != ALWAYS}
        return shared, [
            edge if shared.isdisjoint(own) else self.all_of(set(own) - shared)
            for edge, own in zip(edges, factors, strict=True)
        ]

    def seam(self, tolerance: int, one: Group, other: Group) -> Seam | None:
        left, right = (one, other) if hash(one) <= hash(other) else (other, one)
        whole = self.union(left, right)
        return None if whole is None else Seam(tolerance, left, right, whole)

    def edge(self, seam: Seam, share: int) -> Literal:
        rest = seam.tolerance - share
        return self.any_of([self.kappa(share, seam.left), self.kappa(rest, seam.right)])

    def place(self, literal: Literal) -> tuple[Seam, int] | None:
        """If it is an edge κ(i, L) ∨ κ(k − i, R), return its seam and its i."""
        if literal not in self._places:
            term = self.terms.get(literal)
            self._places[literal] = self._place(term) if term and term.is_or else None
        return self._places[literal]

    def sides(self, disjunction: KappaTerm) -> list[KappaTerm]:
        """Return terms whose disjunction it is. Its bare literals together make one."""
        sides = [self.terms[member] for member in disjunction.members if member in self.terms]
        if len(sides) < len(disjunction.members):
            bare = self.group(member for member in disjunction.members if member not in self.terms)
            sides.append(KappaTerm(len(bare), bare))
        return sides

    def _place(self, disjunction: KappaTerm) -> tuple[Seam, int] | None:
        sides = self.sides(disjunction)
        if len(sides) != 2:
            return None
        (i, one), (j, other) = sides
        seam = self.seam(i + j, one, other)
        return None if seam is None else (seam, i if seam.left is one else j)

    def _may_spread(self, size: int) -> bool:
        self._spread += size
        return size <= _ALWAYS_SPREAD or self._spread <= _MOST_MEMBERS_SPREAD

    def _close_seams(self, members: set[Literal]) -> None:
        """Put κ(k, L ∪ R) in place of its pieces wherever all are there, the smallest first."""
        seams: defaultdict[Seam, dict[int, Literal]] = defaultdict(dict)
        for member in members:
            if (place := self.place(member)) is not None:
                seams[place[0]][place[1]] = member
        for seam in sorted(seams, key=lambda seam: len(seam.whole)):
            if len(seams[seam]) == len(seam.shares):
                halves = {self.kappa(seam.tolerance, half) for half in (seam.left, seam.right)}
                if halves - {ALWAYS} <= members:
                    members.difference_update(halves, seams[seam].values())
                    members.add(self.kappa(seam.tolerance, seam.whole))
