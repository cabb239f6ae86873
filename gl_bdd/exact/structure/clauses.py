"""Give a circuit's gates to a SAT solver, leaving the true counts out until they are asked for.

A count that is left out is a free variable: a cut point. The solver then allows all that the
circuit does and perhaps more, so what it rules out is ruled out for every vector.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from gl_bdd.base.progress import advance
from gl_bdd.exact.structure.gates import ALWAYS, GateTable, Group, KappaTerm, Literal

# It holds the interpreter while it runs, so it is called for only so many at a time.
CONFLICTS_AT_ONCE = 2000


class UndecidedError(Exception):
    """The search has used up its effort."""


class Clauses:
    """`cut` are the counts that are still free, and `conflicts` the solver's effort so far."""

    def __init__(self, gates: GateTable) -> None:
        import pysat.solvers  # only now, since most commands never search

        self.cut: dict[int, None] = {}
        self.conflicts = 0
        self._gates = gates
        self._solver = pysat.solvers.Cadical195()
        self._interruption: type[Exception] = pysat.solvers.pysolvers.error
        self.add = self._solver.add_clause
        self.add([ALWAYS])
        self._defined: set[int] = {ALWAYS}
        self._counted: set[int] = set()
        self._limits: defaultdict[Group, list[tuple[int, Literal]]] = defaultdict(list)
        self._upright: dict[Group, bool] = {}

    def define(self, literals: Iterable[Literal]) -> None:
        """Add the ands and ors that they are made of, down to processors and counts."""
        gates, add, pending = self._gates, self.add, list(map(abs, literals))
        while pending:
            if (number := pending.pop()) in self._defined:
                continue
            self._defined.add(number)
            term = gates.terms.get(number)
            if number in gates.copies:
                add([-number, gates.copies[number]])
                add([number, -gates.copies[number]])
            elif term is None:
                self._solver.set_phases([number])  # let it work, unless it has to fail
            elif term.width > 1:
                self.cut[number] = None
                self._put_in_order(number)
                continue
            else:
                gate = number if term.is_and else -number
                members = gates.terms[gate].members
                add([gate, *(-member for member in members)])
                for member in members:
                    add([-gate, member])
            pending += gates.inputs(number)

    def count_out(self, literals: Iterable[Literal]) -> None:
        """Tie these counts to their members, by adding up the zeros of two halves at a time."""
        gates, pending = self._gates, list(map(abs, literals))
        while pending:
            if (number := pending.pop()) not in self._counted:
                self._counted.add(number)
                self._defined.add(number)
                self.cut.pop(number, None)
                self._put_in_order(number)
                advance("count", len(self._counted))
                pending += map(abs, self._add_halves(number, gates.terms[number]))

    def solve(self, assumed: Sequence[Literal], conflicts: int) -> set[Literal] | None:
        """Return the true literals of a solution, or None if there is none."""
        solver, most = self._solver, self.conflicts + conflicts
        while self.conflicts < most:
            solver.conf_budget(min(CONFLICTS_AT_ONCE, most - self.conflicts))
            try:
                found = solver.solve_limited(assumed)
            except self._interruption:
                raise KeyboardInterrupt from None
            self.conflicts = solver.accum_stats()["conflicts"]
            if found is not None:
                return set(solver.get_model()) if found else None
            advance("conflict", self.conflicts)
        raise UndecidedError

    def is_defined(self, number: int) -> bool:
        return number in self._defined

    def _add_halves(self, gate: Literal, term: KappaTerm) -> Iterator[Literal]:
        """Yield the terms of its halves that it now depends on."""
        gates, limit = self._gates, term.limit
        left, right = gates.split(term.members)
        for share in range(max(0, limit - len(right)), min(limit, len(left)) + 1):
            self.add([-gate, gates.kappa(share, left), gates.kappa(limit - share, right)])
        for share in range(max(1, limit - len(right)), min(limit, len(left) + 1) + 1):
            parts = gates.kappa(share, left), gates.kappa(limit + 1 - share, right)
            self.add([gate, -parts[0], -parts[1]])
            for part, half in zip(parts, (left, right), strict=True):
                if len(half) == 1:
                    self.define([part])
                elif part != ALWAYS:
                    yield part

    def _put_in_order(self, literal: Literal) -> None:
        """Say that κ(k, S) implies κ(k + 1, S), among those that the solver has."""
        group = self._gates.terms[literal].members
        if group not in self._upright:
            self._upright[group] = min(group, key=abs) > 0
        literal = literal if self._upright[group] else -literal
        limit, group = self._gates.terms[literal]
        known = self._limits[group]
        at = bisect_left(known, (limit, literal))
        if known[at : at + 1] != [(limit, literal)]:
            for _, stricter in known[max(at - 1, 0) : at]:
                self.add([-stricter, literal])
            for _, looser in known[at : at + 1]:
                self.add([-literal, looser])
            known.insert(at, (limit, literal))
