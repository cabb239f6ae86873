"""Offer facts that tie the count of a ring's lost edges to counts of its inputs.

They follow exact/structure/losses.py: factors that two edges share, cases, and then the loss law.
"""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from itertools import product

from gl_bdd.certificates.check import TRUE
from gl_bdd.certificates.proofs.counts import CountGroup
from gl_bdd.certificates.proofs.equality import equal
from gl_bdd.certificates.proofs.gates import Lemma
from gl_bdd.certificates.proofs.loss_law import LawOfRing
from gl_bdd.certificates.proofs.substitution import Substitution
from gl_bdd.certificates.strategy.canonical import CanonicalGates
from gl_bdd.exact.structure.gates import ALWAYS, KappaTerm, Literal
from gl_bdd.exact.structure.guards import cases
from gl_bdd.exact.structure.losses import calls_for_cases
from gl_bdd.exact.structure.matching import Match, best_match


class LostEdges:
    """In each method, `group` has the gates of `edges`, and is counted as far as `most`."""

    def __init__(self, gates: CanonicalGates) -> None:
        self._gates, self._circuit = gates, gates.outline.circuit
        self._search, self._counts = gates.search, gates.search.counts
        self._reached: dict[CountGroup, int] = {}

    def of_ring(self, group: CountGroup, edges: Sequence[Literal]) -> None:
        circuit = self._circuit
        needed, rest = circuit.shared_factors(edges)
        if not needed:
            self._count(group, edges, 2)
            return
        self._in_case(group, edges, circuit.all_of(needed), rest, 2, by_cases=True)
        # Without a factor, two of the few edges that have it are lost.
        takers = [self._gates.gate(old) for old, new in zip(edges, rest, strict=True) if old != new]
        part = self._counts.group((Counter(takers) & Counter(group.members)).elements())
        addition = self._counts.add(part, self._counts.less(group, part))
        self._search.offer(
            [group.kappa(2)], addition.lower_clause(2, 0), partial(addition.lower, 2, 0)
        )

    def _count(
        self, group: CountGroup, edges: Sequence[Literal], most: int, by_cases: bool = True
    ) -> None:
        circuit = self._circuit
        if self._reached.get(group, 0) >= most:
            return
        self._reached[group] = most
        edges = [circuit.copies.get(edge, edge) for edge in edges if edge != ALWAYS]
        match = best_match(circuit, edges)
        if by_cases and calls_for_cases(edges, match) and (found := cases(circuit, edges)):
            for where, there in found:
                self._in_case(group, edges, where, there, most, by_cases=False)
        elif match is not None:
            self._by_the_law(group, edges, match, most)

    def _in_case(
        self,
        group: CountGroup,
        edges: Sequence[Literal],
        where: Literal,
        there: Sequence[Literal],
        most: int,
        by_cases: bool,
    ) -> None:
        gate = self._gates.gate
        case, images = gate(where), {gate(a): gate(b) for a, b in zip(edges, there, strict=True)}

        @cache
        def lemmas() -> dict[int, list[Lemma]]:
            changed = [pair for pair in images.items() if pair[0] != pair[1]]
            clauses = [[sign * old, -sign * new] for old, new in changed for sign in (1, -1)]
            proved = self._search.prove_all(clauses, case)
            return {old: proved[2 * at : 2 * at + 2] for at, (old, _) in enumerate(changed)}

        image = self._substituted(group, images, lambda edge: lemmas().get(edge, []), most, case)
        self._count(image, there, most, by_cases)

    def _substituted(
        self,
        group: CountGroup,
        images: Mapping[int, int],
        why: Callable[[int], Sequence[Lemma]],
        most: int,
        case: int = TRUE,
    ) -> CountGroup:
        all_images = {each: images.get(each, each) for each in group.members}
        change = Substitution(self._counts, group, all_images, why, case)
        for asked in product(range(1, most + 1), (True, False)):
            clause = change.clause(*asked)
            self._search.offer([group.kappa(asked[0])], clause, partial(change.lemma, *asked))
        return change.image

    def _by_the_law(
        self, group: CountGroup, edges: Sequence[Literal], match: Match, most: int
    ) -> None:
        """The edges and those that are missing are the rings' edges and those that are extra."""
        counts, images = self._counts, self._as_in_the_law(edges, match)
        group = self._substituted(
            group, images, lambda edge: equal(self._search, edge, images.get(edge, edge)), most
        )
        halves = {self._gates.group(whole): seam for whole, seam in match.seams.items()}

        def split(inputs: CountGroup) -> tuple[CountGroup, CountGroup]:
            if (seam := halves.get(inputs)) is None:
                return inputs.halves
            pair = self._gates.group(seam.left), self._gates.group(seam.right)
            return inputs.halves if pair[0] in inputs.halves else pair

        rings = [match.ring] if match.is_close else match.intact
        laws = [LawOfRing(counts, m, self._gates.group(inputs), split) for m, inputs in rings]
        lawful = counts.group(edge for law in laws for edge in law.edges)
        missing, extra = counts.less(lawful, group), counts.less(group, lawful)
        most += missing.size
        whole = counts.add(group, missing).whole
        self._offer_sum(group, missing, most, about=group)
        self._offer_sum(lawful, extra, most, about=whole)
        so_far = counts.group(())
        for law, ring in zip(laws, rings, strict=True):
            own = counts.group(law.edges)
            before, so_far = so_far, counts.add(so_far, own).whole
            self._offer_sum(before, own, most, about=so_far)
            self._offer_law(law, own, ring, most)

    def _offer_law(self, law: LawOfRing, edges: CountGroup, ring: KappaTerm, most: int) -> None:
        for lost, forwards in product(range(1, min(most, edges.size) + 1), (True, False)):
            prove = partial(law.lemma, lost, forwards, min(most, edges.size))
            self._search.offer([edges.kappa(lost)], law.clause(lost, forwards), prove)
        if self._circuit.copies.keys() >= ring.members:  # the edges of the stage before
            inputs = self._gates.group(ring.members)
            self._count(inputs, sorted(ring.members), min(ring.limit + most - 1, inputs.size))

    def _offer_sum(self, left: CountGroup, right: CountGroup, most: int, about: CountGroup) -> None:
        addition, offer = self._counts.add(left, right), self._search.offer
        if left.size and right.size:
            terms = [about.kappa(limit) for limit in range(1, most + 1)]
            for i, j in product(range(min(most, left.size) + 1), range(min(most, right.size) + 1)):
                if i + j <= most:
                    offer(terms, addition.lower_clause(i, j), partial(addition.lower, i, j))
                if i + j < most:
                    limits = i + 1, j + 1
                    offer(terms, addition.upper_clause(*limits), partial(addition.upper, *limits))

    def _as_in_the_law(self, edges: Sequence[Literal], match: Match) -> dict[int, int]:
        """An edge that is a bare disjunction is a count there, and may have other brackets."""
        terms = ((edge, self._circuit.terms.get(edge)) for edge in edges)
        return {
            self._gates.gate(edge): self._gates.group(term.members).kappa(term.limit)
            for edge, term in terms
            if term and term.is_or and term.members <= match.ring.members
        }
