"""Write a refutation as DIMACS and LRAT, without the steps and helper gates that it never uses."""

from collections.abc import Iterator

from gl_bdd.certificates.proofs.gates import Lemma
from gl_bdd.certificates.proofs.steps import Derivation


class Refutation:
    """The claim has `own` variables, and its clauses end with `goal`. Those in `last` clash."""

    def __init__(self, derivation: Derivation, own: int, goal: Lemma, last: list[Lemma]) -> None:
        self._clauses, self._reasons = derivation.formula.clauses, derivation.reasons
        self._last, definitions = last, derivation.formula.definitions
        used, helpers, pending = set(last), set[int](), [*last]
        while pending:
            if (lemma := pending.pop()) > goal:
                new = {gate for gate in map(abs, self._clauses[lemma]) if gate > own} - helpers
                helpers |= new
                cited = {at for gate in new for at in definitions[gate]}
                cited = cited.union(self._reasons.get(lemma, ())) - used
                used |= cited
                pending += cited
        later = sorted(lemma for lemma in used if lemma > goal)
        self._given = [*range(goal + 1), *(at for at in later if at not in self._reasons)]
        self._steps = [at for at in later if at in self._reasons]
        self._numbers = {at: str(n) for n, at in enumerate([*self._given, *self._steps], 1)}
        kept = list(enumerate([*range(1, own + 1), *sorted(helpers)], 1))
        self._literals = {sign * old: str(sign * new) for new, old in kept for sign in (1, -1)}

    def dimacs(self) -> Iterator[str]:
        yield "c A solution is a vector on which the model and the system of claim.toml differ.\n"
        yield f"p cnf {len(self._literals) // 2} {len(self._given)}\n"
        for lemma in self._given:
            yield f"{self._clause(lemma)} 0\n"

    def lrat(self) -> Iterator[str]:
        for lemma in self._steps:
            reasons = self._cited(self._reasons[lemma])
            yield f"{self._numbers[lemma]} {self._clause(lemma)} 0 {reasons} 0\n"
        yield f"{len(self._numbers) + 1} 0 {self._cited(self._last)} 0\n"

    def _clause(self, lemma: Lemma) -> str:
        return " ".join(map(self._literals.__getitem__, self._clauses[lemma]))

    def _cited(self, lemmas: list[Lemma]) -> str:
        return " ".join(map(self._numbers.__getitem__, lemmas))
