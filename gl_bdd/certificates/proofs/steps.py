"""Derive clauses by unit propagation, and keep the reasons that LRAT asks for."""

from collections.abc import Iterable, Sequence

from gl_bdd.base.progress import advance
from gl_bdd.certificates.check import FALSE, TRUE
from gl_bdd.certificates.proofs.gates import Lemma, RecordedFormula
from gl_bdd.errors import BudgetError

MOST_REASONS = 40_000_000
_STEPS_AT_ONCE = 4096


class UnprovedError(Exception):
    """A lemma was not proved in this way. It may be false."""


def open_literals(clause: Iterable[int]) -> set[int] | None:
    """Return its literals without the constant false, or None if it is true as it stands."""
    literals = set(clause) - {FALSE}
    if TRUE in literals or not literals.isdisjoint([-each for each in literals]):
        return None
    return literals


class Derivation:
    """Derived clauses stand among those of the `formula`, and are the ones that have `reasons`."""

    def __init__(self, formula: RecordedFormula) -> None:
        self.formula = formula
        self.reasons: dict[Lemma, list[Lemma]] = {}
        self._size = 0

    def derive(self, clause: Iterable[int], candidates: Sequence[Lemma]) -> Lemma:
        """Return it, or a clause that says more. Give the candidates in the order of their use."""
        if (literals := open_literals(clause)) is None:
            return 0
        false = literals | {FALSE}
        clauses, used = self.formula.clauses, list[tuple[Lemma, int]]()
        while True:
            waiting, before = [], len(used)
            for candidate in candidates:
                left = 0
                for literal in clauses[candidate]:
                    if literal not in false:
                        if left or -literal in false:
                            waiting.append(candidate)
                            break
                        left = literal
                else:
                    if not left:
                        return self._record(literals, used, candidate)
                    used.append((candidate, -left))
                    false.add(-left)
            if len(used) == before:
                raise UnprovedError
            candidates = waiting

    def by_cases(
        self, clause: Sequence[int], case: int, if_so: Sequence[Lemma], if_not: Sequence[Lemma]
    ) -> Lemma:
        return self.derive(clause, [self.derive([*clause, -case], if_so), *if_not])

    def _record(self, literals: set[int], used: list[tuple[Lemma, int]], conflict: Lemma) -> Lemma:
        clauses, reasons = self.formula.clauses, [conflict]
        needed = set(clauses[conflict])
        for lemma, made_false in reversed(used):
            if made_false in needed:
                needed.update(clauses[lemma])
                reasons.append(lemma)
        if len(reasons) == 1:
            return conflict
        reasons.reverse()
        self.reasons[len(clauses)] = reasons
        clauses.append(tuple(literals & needed))
        self._size += len(reasons)
        if not len(self.reasons) % _STEPS_AT_ONCE:
            advance("step", len(self.reasons))
            if self._size > MOST_REASONS:
                raise BudgetError(f"its proof cites more than {MOST_REASONS:,} clauses")
        return len(clauses) - 1
