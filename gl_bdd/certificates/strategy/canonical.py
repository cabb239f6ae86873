"""Give each literal of an outline a gate of the formula, so that equal terms are one gate."""

from collections.abc import Mapping
from functools import partial

from gl_bdd.certificates.check import FALSE, TRUE
from gl_bdd.certificates.proofs.counts import CountGroup
from gl_bdd.certificates.proofs.search import LemmaSearch
from gl_bdd.certificates.strategy.outline import LevelOutline
from gl_bdd.exact.structure.circuit import Seam
from gl_bdd.exact.structure.gates import ALWAYS, Group, Literal


class CanonicalGates:
    """A term becomes the checker's own count. `inputs` are the literals of the outline's names."""

    def __init__(
        self, outline: LevelOutline, search: LemmaSearch, inputs: Mapping[str, int]
    ) -> None:
        self.outline, self.search = outline, search
        self._circuit, self._formula = outline.circuit, search.formula
        self._gates = {number: inputs[name] for name, number in self._circuit.variables.items()}
        self._gates[ALWAYS] = TRUE
        self._groups: dict[Group, CountGroup] = {}
        self._seams: set[Seam] = set()

    def gate(self, literal: Literal) -> int:
        if abs(literal) not in self._gates:
            self._gates[abs(literal)] = self._new_gate(abs(literal))
        return self._gates[literal] if literal > 0 else -self._gates[-literal]

    def group(self, members: Group) -> CountGroup:
        if members not in self._groups:
            if members in self.outline.halves:
                left, right = [self.group(half).members for half in self.outline.halves[members]]
                literals = list(self._formula.split_as(left, right))
            else:
                literals = [self.gate(member) for member in members]
            self._groups[members] = self.search.counts.group(literals)
        return self._groups[members]

    def _new_gate(self, number: int) -> int:
        circuit, halves = self._circuit, self.outline.halves
        if number in circuit.copies:
            return self.gate(circuit.copies[number])
        signed = [(sign, circuit.terms[sign * number]) for sign in (1, -1)]
        for sign, (limit, members) in signed:
            if members in halves:
                return sign * self.group(members).kappa(limit)
        if signed[0][1].width > 1:
            sign, (limit, members) = max(signed, key=lambda each: sum(each[1].members))
            return sign * self.group(members).kappa(limit)
        sign, term = next(each for each in signed if each[1].is_or)
        if (place := circuit.place(sign * number)) is not None and place[0].whole in halves:
            return sign * self._edge(*place)
        return sign * self._formula.any_of([self.gate(member) for member in term.members])

    def _edge(self, seam: Seam, share: int) -> int:
        whole, left, right = [self.group(each) for each in (seam.whole, seam.left, seam.right)]
        limit = seam.tolerance
        if seam not in self._seams and left not in whole.halves:
            self._offer_addition(left, right, whole, limit)
        self._seams.add(seam)
        return self._formula.any_of([left.kappa(share), right.kappa(limit - share)])

    def _offer_addition(
        self, left: CountGroup, right: CountGroup, whole: CountGroup, limit: int
    ) -> None:
        """Tie a count to edges that cross another split than its own."""
        term = whole.kappa(limit)

        def proved(i: int, j: int, is_lower: bool) -> int:
            addition = self.search.counts.add(left, right)
            return addition.lower(i, j) if is_lower else addition.upper(i, j)

        for i in range(max(0, limit - right.size - 1), min(limit, left.size) + 1):
            rest = right.kappa(limit - i)
            self.search.offer(
                [term], [left.kappa(i), rest, -term], partial(proved, i, limit - i, True)
            )
            if rest != FALSE:
                clause = [-left.kappa(i + 1), -rest, term]
                self.search.offer([term], clause, partial(proved, i + 1, limit - i, False))
