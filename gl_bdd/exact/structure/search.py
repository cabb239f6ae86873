"""Find a vector on which a literal is true, or prove that there is none."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from gl_bdd.exact.structure.circuit import KappaCircuit
from gl_bdd.exact.structure.clauses import Clauses, UndecidedError
from gl_bdd.exact.structure.gates import NEVER, Literal
from gl_bdd.exact.structure.packing import packing_fact

# In clauses, roughly. A count that costs less than the first is never worth a round of its own.
_CHEAP_COUNT, _DEAREST_COUNT = 2000, 1_000_000
_CONFLICTS_FOR_ANOTHER = 300
_GATES_TO_SHRINK_ONE = 100_000


class Search:
    """It starts with every count cut off, and puts back those that a solution gets wrong."""

    def __init__(self, circuit: KappaCircuit, families: Sequence[Sequence[Literal]]) -> None:
        self._circuit, self._families = circuit, families
        self._clauses: Clauses | None = None
        self._facts_known = 0
        self._tried_packing: set[int] = set()

    def vectors(self, goal: Literal, conflicts: int) -> Iterator[frozenset[str]]:
        """Yield the failed processors of some. It yields nothing only if there is none at all.

        It raises `UndecidedError` if it cannot tell within so many conflicts of the solver.
        """
        if goal == NEVER:
            return
        circuit = self._circuit
        clauses = self._clauses = self._clauses or Clauses(circuit)
        clauses.define([goal])
        # The clauses that rule out what was found hold only while this is assumed.
        fresh = circuit.spare()
        failed = self._one(clauses, goal, fresh, conflicts)
        while failed is not None:
            yield frozenset(name for name, each in circuit.variables.items() if each in failed)
            clauses.add([-fresh, *failed])
            try:
                failed = self._one(clauses, goal, fresh, _CONFLICTS_FOR_ANOTHER)
            except UndecidedError:
                return

    def _one(
        self, clauses: Clauses, goal: Literal, fresh: Literal, conflicts: int
    ) -> set[Literal] | None:
        circuit, most = self._circuit, clauses.conflicts + conflicts
        while True:
            facts, self._facts_known = circuit.facts[self._facts_known :], len(circuit.facts)
            clauses.define(facts)
            for fact in facts:
                clauses.add([fact])
            if (solution := clauses.solve([goal, fresh], most - clauses.conflicts)) is None:
                return None
            read = filter(clauses.is_defined, circuit.variables.values())
            failed = {each for each in read if -each in solution}
            true = circuit.true_literals(circuit.cone([goal, *clauses.cut]), failed)
            if goal in true:
                return _fewer(circuit, goal, failed)
            wrong = [each for each in clauses.cut if (each in true) != (each in solution)]
            if not self._add_packings(wrong):
                self._put_back(clauses, wrong)

    def _add_packings(self, counts: Iterable[int]) -> bool:
        circuit, before = self._circuit, len(self._circuit.facts)
        for count in counts:
            if count not in self._tried_packing and self._cost(count) > _CHEAP_COUNT:
                self._tried_packing.add(count)
                facts = (packing_fact(circuit, sign * count, self._families) for sign in (1, -1))
                circuit.facts += filter(None, facts)
        return len(circuit.facts) > before

    def _put_back(self, clauses: Clauses, wrong: Sequence[int]) -> None:
        """Take the cheapest that is wrong, and with it all that cost about as little."""
        least = min(map(self._cost, wrong), default=None)
        if least is None or least > _DEAREST_COUNT:
            raise UndecidedError
        most = min(max(4 * least, _CHEAP_COUNT), _DEAREST_COUNT)
        clauses.count_out([each for each in clauses.cut if self._cost(each) <= most])

    def _cost(self, count: int) -> int:
        term = self._circuit.terms[count]
        return len(term.members) * term.width


def _fewer(circuit: KappaCircuit, goal: Literal, failed: set[Literal]) -> set[Literal]:
    """Let processors work again while the goal stays true: by halves, and at last one by one."""
    cone, listed = circuit.cone([goal]), sorted(failed)
    sizes = (len(listed) >> shift for shift in range(1, len(listed).bit_length()))
    stretches = (listed[at : at + size] for size in sizes for at in range(0, len(listed), size))
    worth_trying = (stretch for stretch in stretches if not failed.isdisjoint(stretch))
    for stretch in islice(worth_trying, _GATES_TO_SHRINK_ONE // len(cone)):
        if goal in circuit.true_literals(cone, failed.difference(stretch)):
            failed.difference_update(stretch)
    return failed
