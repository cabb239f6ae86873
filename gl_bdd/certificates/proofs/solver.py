"""Have CaDiCaL refute some clauses, and read its steps."""

from collections.abc import Sequence
from tempfile import TemporaryFile
from typing import NamedTuple

from gl_bdd.base.progress import advance
from gl_bdd.certificates.proofs.steps import UnprovedError
from gl_bdd.exact.structure.clauses import CONFLICTS_AT_ONCE

# LRAT as text, from a search that neither eliminates variables nor guesses first.
_OPTIONS = {"lrat": 1, "binary": 0, "elim": 0, "lucky": 0}


class SolverStep(NamedTuple):
    number: int
    clause: list[int]
    reasons: list[int]


class SolverProof(NamedTuple):
    """`given` maps the number of each clause that it needs to that clause's place in the list."""

    given: dict[int, int]
    steps: list[SolverStep]


def refute(clauses: Sequence[Sequence[int]], conflicts: int) -> SolverProof | None:
    """Return None if they have a solution. Raise `UnprovedError` after so many conflicts."""
    variables = [0, *sorted({abs(literal) for clause in clauses for literal in clause})]
    dense = {sign * old: sign * new for new, old in enumerate(variables) for sign in (1, -1)}
    lines = _trace([[dense[literal] for literal in clause] for clause in clauses], conflicts)
    if lines is None:
        return None
    derived = {}
    for line in lines:
        number, _, rest = line.partition(b" ")
        if not rest.startswith(b"d"):
            derived[int(number)] = rest
            if rest.startswith(b"0 "):
                break
    # The solver numbers what it derives while it is being given clauses in one series with those.
    numbers = [n for n in range(1, len(clauses) + len(derived) + 1) if n not in derived]
    original = {new: old for old, new in dense.items()}
    needed, steps = {max(derived)}, []
    for step, text in reversed(derived.items()):
        if step in needed:
            words = list(map(int, text.split()))
            end = words.index(0)
            steps.append(SolverStep(step, [original[n] for n in words[:end]], words[end + 1 : -1]))
            needed.update(steps[-1].reasons)
    given = {n: place for place, n in enumerate(numbers[: len(clauses)]) if n in needed}
    return SolverProof(given, steps[::-1])


def _trace(clauses: Sequence[list[int]], conflicts: int) -> list[bytes] | None:
    from pysat.solvers import Cadical195, pysolvers

    with TemporaryFile() as file:
        solver = Cadical195()
        # PySAT's own `with_proof` starts the trace before the options for LRAT can be set.
        solver.configure(_OPTIONS)
        stream = pysolvers.cadical195_tracepr(solver.cadical, file)
        try:
            solver.append_formula(clauses)
            for spent in range(0, conflicts, CONFLICTS_AT_ONCE):
                advance("conflict", spent)
                solver.conf_budget(CONFLICTS_AT_ONCE)
                if (solved := solver.solve_limited()) is not None:
                    break
            else:
                raise UnprovedError
        except pysolvers.error:
            raise KeyboardInterrupt from None
        finally:
            solver.delete()
            pysolvers.flushpr(stream)
        file.seek(0)
        return None if solved else file.readlines()
