"""Does exactly one of some conditions hold on every vector?"""

from collections.abc import Sequence
from typing import Any

from gl_bdd.base.progress import advance
from gl_bdd.errors import BudgetError
from gl_bdd.logic.counting_clauses import CountingClauses
from gl_bdd.logic.expr import Expr

# In conflicts, so that no clock decides. The solver holds the interpreter while it runs.
_CONFLICTS_AT_ONCE, _MOST_CONFLICTS = 2000, 300_000
_MOST_FAILURES_TO_SHRINK = 200


def overlap_or_gap(conditions: Sequence[Expr]) -> frozenset[str] | None:
    """Return the failures of a vector on which several hold, or none. None proves there is none."""
    import pysat.solvers  # only now, since few models have conditions

    with pysat.solvers.Cadical195() as solver:
        clauses = CountingClauses(conditions, solver.add_clause)
        none_yet, *others = -clauses.outputs[0], *clauses.outputs[1:]
        overlaps = []
        for holds in others:
            overlaps.append(clauses.all_of([-none_yet, holds]))
            none_yet = clauses.all_of([none_yet, -holds])
        solver.add_clause([none_yet, *overlaps])
        works = list(clauses.works.values())
        solver.set_phases(works)
        try:
            true = _fewest_failures(solver, works) if _has_solution(solver) else None
        except pysat.solvers.pysolvers.error:
            raise KeyboardInterrupt from None
    return None if true is None else frozenset(n for n, w in clauses.works.items() if -w in true)


def _has_solution(solver: Any) -> bool:
    for conflicts in range(0, _MOST_CONFLICTS, _CONFLICTS_AT_ONCE):
        advance("conflict", conflicts)
        solver.conf_budget(_CONFLICTS_AT_ONCE)
        if (found := solver.solve_limited()) is not None:
            return bool(found)
    raise BudgetError(
        "the conditions of a join are too hard to check for an overlap or a gap; give each test a "
        "name in [define], and write every `when` in terms of those names"
    )


def _fewest_failures(solver: Any, works: Sequence[int]) -> set[int]:
    """Let processors work again where that is quickly seen to be possible."""
    true = set(solver.get_model())
    for failed in [each for each in reversed(works) if -each in true][:_MOST_FAILURES_TO_SHRINK]:
        solver.conf_budget(_CONFLICTS_AT_ONCE // 20)
        if -failed in true and solver.solve_limited([failed, *filter(true.__contains__, works)]):
            true = set(solver.get_model())
    return true
