"""The checker's formula, with what a proof needs to know of its gates."""

from collections.abc import Iterable, Sequence

from gl_bdd.base.progress import advance
from gl_bdd.certificates.check import Cnf, Literals
from gl_bdd.errors import BudgetError

# The place of a clause in `clauses`. Place 0 holds "true", and stands for a lemma that needs none.
Lemma = int

_MOST_GATES_ASKED_FOR, _GATES_IN_A_STEP = 12_000_000, 8192


class RecordedFormula(Cnf):
    """Gates that are made after the claim's own are the proof's helpers.

    `inputs` are those of each and-gate, and `counted` has the limit and group of each true count.
    """

    def __init__(self) -> None:
        super().__init__()
        self.inputs: dict[int, Literals] = {}
        self.definitions: dict[int, range] = {}
        self.counted: dict[int, tuple[int, Literals]] = {}
        self._asked = 0

    def and_gate(self, inputs: Literals) -> int:
        first, gate = len(self.clauses), super().and_gate(inputs)
        self.inputs[gate], self.definitions[gate] = inputs, range(first, len(self.clauses))
        return gate

    def all_of(self, literals: Iterable[int]) -> int:
        self._asked += 1
        if not self._asked % _GATES_IN_A_STEP:
            advance("gate", self.variables)
            if self._asked > _MOST_GATES_ASKED_FOR:
                raise BudgetError(f"its formula takes more than {_MOST_GATES_ASKED_FOR:,} gates")
        return super().all_of(literals)

    def fewer(self, limit: int, group: Literals) -> int:
        literal = self.counts.get((limit, group))
        if literal is None:
            literal = super().fewer(limit, group)
            if 1 < limit < len(group) and literal in self.inputs:
                self.counted.setdefault(literal, (limit, group))
        return literal

    def definition(self, literal: int) -> Sequence[Lemma]:
        """A gate that came to a constant, or to one of its inputs, needs no clause of its own."""
        return self.definitions.get(abs(literal), ())

    def from_inputs(self, conjunction: int) -> Lemma:
        """Return the clause by which all its inputs make it true."""
        return self.definitions[conjunction][0] if conjunction in self.inputs else 0

    def to_input(self, conjunction: int, member: int) -> Lemma:
        """Return the clause by which it makes that input true."""
        inputs = self.inputs.get(conjunction, ())
        return self.definitions[conjunction][1 + inputs.index(member)] if member in inputs else 0
