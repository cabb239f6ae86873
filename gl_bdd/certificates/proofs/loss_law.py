"""Derive the loss law: K(m, S) loses fewer than j edges just while κ(m + j − 1, S) holds.

Let the halves L and R have a and b zeros. Start from the ring of R, and add the crossing edges
κ(i, L) ∨ κ(m − i, R) for rising i. Of the edges so far,
  - while a ≥ i, fewer than j are lost just if b < m + j − 1 − i;
  - while a ≤ i, fewer than j are lost just if a + b < m + j − 1.
The ring of L comes last. It loses nothing unless a ≥ m, and then the first line applies.
"""

from collections.abc import Callable
from typing import NamedTuple

from gl_bdd.certificates.check import TRUE
from gl_bdd.certificates.proofs.counts import Addition, CountGroup, Counts
from gl_bdd.certificates.proofs.gates import Lemma

# For each j from 0, the two lemmas of an equivalence about "fewer than j edges are lost".
Equivalences = list[list[Lemma]]


class _SoFar(NamedTuple):
    edges: CountGroup
    with_many: Equivalences
    with_few: Equivalences


class LawOfRing:
    """The ring of a `tolerance` over `inputs`, in which each group is split into its `halves`."""

    def __init__(
        self,
        counts: Counts,
        tolerance: int,
        inputs: CountGroup,
        halves: Callable[[CountGroup], tuple[CountGroup, CountGroup]],
    ) -> None:
        self._counts, self._derivation = counts, counts.derivation
        self._tolerance, self._inputs, self._halves = tolerance, inputs, halves
        self._proved: Equivalences = []
        self.edges = [edge for edge in self._edges(inputs) if edge != TRUE]

    def clause(self, lost: int, forwards: bool) -> list[int]:
        sign, edges = 1 if forwards else -1, self._counts.group(self.edges)
        return [-sign * edges.kappa(lost), sign * self._inputs.kappa(self._tolerance + lost - 1)]

    def lemma(self, lost: int, forwards: bool, most: int) -> Lemma:
        """It is proved for all numbers of lost edges up to `most` at once."""
        if len(self._proved) <= most:
            self._proved = self._law(self._inputs, most)[1]
        return self._derivation.derive(self.clause(lost, forwards), self._proved[lost])

    def _edges(self, group: CountGroup) -> list[int]:
        if (own := self._plain_edges(group)) is not None:
            return own
        left, right = self._halves(group)
        crossing = [self._edge(left, right, i) for i in self._shares(left, right)]
        return self._edges(left) + crossing + self._edges(right)

    def _plain_edges(self, group: CountGroup) -> list[int] | None:
        """Return the edges of a ring that obeys the law by its very form."""
        if self._tolerance == 1:
            return list(group.members)
        return [group.kappa(self._tolerance)] if group.size <= self._tolerance else None

    def _shares(self, left: CountGroup, right: CountGroup) -> range:
        return range(max(1, self._tolerance - right.size), min(self._tolerance - 1, left.size) + 1)

    def _edge(self, left: CountGroup, right: CountGroup, share: int) -> int:
        sides = [left.kappa(share), right.kappa(self._tolerance - share)]
        return self._derivation.formula.any_of(sides)

    def _group(self, edges: list[int]) -> CountGroup:
        return self._counts.group(edge for edge in edges if edge != TRUE)

    def _law(self, group: CountGroup, most: int) -> tuple[CountGroup, Equivalences]:
        none: Equivalences = [[] for _ in range(most + 1)]
        if (own := self._plain_edges(group)) is not None:
            return self._group(own), none
        inputs = self._counts.add(*self._halves(group))
        edges, law = self._law(inputs.right, most)
        shares = self._shares(inputs.left, inputs.right)
        few = self._with_few(inputs, shares[0] - 1, edges, law, none)
        so_far = _SoFar(edges, law, few)
        for share in shares:
            so_far = self._with_edge(inputs, share, so_far)
        return self._with_left_ring(inputs, so_far, *self._law(inputs.left, most))

    def _with_edge(self, inputs: Addition, i: int, before: _SoFar) -> _SoFar:
        left, right, m = inputs.left, inputs.right, self._tolerance
        edge = self._edge(left, right, i)
        edges = self._counts.add(before.edges, self._group([edge]))
        about_edge = [*self._derivation.formula.definition(edge), left.rises(i - 1, i)]
        many: Equivalences = [[]]
        unchanged: Equivalences = [[]]
        for j in range(1, len(before.with_many)):
            limit = m + j - 1 - i
            if j == 1:
                candidates = [right.rises(limit, limit + 1), *before.with_many[1]]
                candidates.append(edges.upper(1, 1))
            else:
                candidates = [right.rises(m - i, limit), *before.with_many[j - 1]]
                candidates.append(edges.upper(j - 1, 2))
            candidates = [*about_edge, *candidates, edges.lower(j - 1, 1)]
            many.append(
                self._both(left.kappa(i), edges.whole.kappa(j), right.kappa(limit), candidates)
            )
            unchanged.append(
                [*about_edge, *before.with_few[j], edges.lower(j, 0), edges.upper(j, 1)]
            )
        return _SoFar(edges.whole, many, self._with_few(inputs, i, edges.whole, many, unchanged))

    def _with_few(
        self, inputs: Addition, i: int, edges: CountGroup, many: Equivalences, below: Equivalences
    ) -> Equivalences:
        """Either a = i, where `many` applies, or a < i, where the candidates `below` do."""
        left, few = inputs.left, [list[Lemma]()]
        for j in range(1, len(many)):
            limit = self._tolerance + j - 1
            exactly = [*many[j], inputs.lower(i, limit - i), inputs.upper(i + 1, limit - i)]
            ours, law, unless = edges.kappa(j), inputs.whole.kappa(limit), -left.kappa(i + 1)
            if below[j]:
                clauses = [unless, -ours, law], [unless, ours, -law]
                by_cases = self._derivation.by_cases
                few.append([by_cases(each, left.kappa(i), below[j], exactly) for each in clauses])
            else:
                few.append(self._both(unless, ours, law, exactly))
        return few

    def _with_left_ring(
        self, inputs: Addition, so_far: _SoFar, own: CountGroup, own_law: Equivalences
    ) -> tuple[CountGroup, Equivalences]:
        m = self._tolerance
        if inputs.left.size < m:
            return so_far.edges, so_far.with_few
        edges, law = self._counts.add(own, so_far.edges), [list[Lemma]()]
        for j in range(1, len(own_law)):
            none_lost = [*own_law[1], *so_far.with_few[j], edges.lower(0, j), edges.upper(1, j)]
            # Each round shows that the left ring has lost one more, until it has lost j.
            rise = inputs.left.rises(m - 1, m)
            forwards, backwards = [rise], [rise]
            for lost in range(j + 1):
                rest, further = so_far.with_many[j - lost], own_law[min(lost + 1, j)]
                forwards += [edges.lower(lost, j - lost), *rest]
                forwards += [inputs.upper(m + lost, j - lost), *further]
                backwards += [inputs.lower(m + lost - 1, j - lost), *rest]
                backwards += [edges.upper(lost + 1, j - lost), *further]
            ours, wanted = edges.whole.kappa(j), inputs.whole.kappa(m + j - 1)
            case, by_cases = inputs.left.kappa(m), self._derivation.by_cases
            law.append([by_cases([-ours, wanted], case, none_lost, forwards)])
            law[j].append(by_cases([ours, -wanted], case, none_lost, backwards))
        return edges.whole, law

    def _both(self, unless: int, one: int, other: int, candidates: list[Lemma]) -> list[Lemma]:
        derive = self._derivation.derive
        return [
            derive([unless, -one, other], candidates),
            derive([unless, one, -other], candidates),
        ]
