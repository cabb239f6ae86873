"""Do two rings have the same edge functions, in this order or some other?"""

import time
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain

from gl_bdd.base.processors import vector_of
from gl_bdd.base.progress import begin, stepping
from gl_bdd.errors import InputError
from gl_bdd.exact.compiler import Compiler
from gl_bdd.exact.engine import Engine, looks_hopeless
from gl_bdd.exact.planner import plan_proof
from gl_bdd.exact.question import Question
from gl_bdd.exact.structure.clauses import UndecidedError
from gl_bdd.exact.structure.pairing import Pairing
from gl_bdd.models.ring import Ring
from gl_bdd.problem import Problem
from gl_bdd.questions.settle import resort_to_diagrams


@dataclass(frozen=True)
class EdgeDifference:
    """An edge that differs, and a vector on which only the ring `lost_in` ("a" or "b") loses it."""

    edge: int
    vector: str
    lost_in: str


@dataclass(frozen=True)
class EdgeComparison:
    """`permutation[j − 1]` is the edge of B equal to edge j of A; None if no order makes it so."""

    edge_counts: tuple[int, int]
    differing: tuple[EdgeDifference, ...]
    permutation: tuple[int, ...] | None

    @property
    def equal(self) -> bool:
        return self.edge_counts[0] == self.edge_counts[1] and not self.differing


def ring_of(problem: Problem) -> Ring:
    model = problem.built_model()
    if not isinstance(model, Ring):
        raise InputError(
            f"only rings are compared edge by edge; {problem.name} is a graph", "edges"
        )
    return model


def compare_edges(
    engine: Engine, question: Question, method: str, a: Ring, b: Ring
) -> EdgeComparison:
    """The `question` is about these two rings, and spares the work that it has seen already."""
    started, by_diagrams = time.monotonic(), partial(_by_diagrams, a, b)
    if (proof := plan_proof(question)) is None:
        return engine.answer(question, by_diagrams)
    if (found := engine.follow(proof, partial(_by_structure, a, b))) is not None:
        return found
    exceeds = partial(looks_hopeless, question)
    return resort_to_diagrams(engine.spent_since(started), question, by_diagrams, method, exceeds)


def _by_structure(a: Ring, b: Ring, question: Question) -> EdgeComparison | None:
    begin("Comparing the edges")
    try:
        pairing = Pairing(a, b, question.translation)
        ours, theirs = pairing.literals
        differing = []
        for at in stepping("edge", range(min(len(ours), len(theirs)))):
            if (witness := pairing.witness(at, at)) is None:
                theirs[at] = ours[at]  # so that the permutation does not prove it again
            else:
                vector = vector_of(witness[0], a.processors)
                differing.append(EdgeDifference(at + 1, vector, "a" if witness[1] else "b"))
        permutation = _permutation(ours, theirs, lambda i, j: pairing.witness(i, j) is None)
    except UndecidedError:
        return None
    return EdgeComparison((len(ours), len(theirs)), tuple(differing), permutation)


def _by_diagrams(a: Ring, b: Ring, compiler: Compiler) -> EdgeComparison:
    ours, theirs = ([compiler.function(edge) for edge in r.edge_row.functions] for r in (a, b))
    differing = []
    for number, (one, other) in enumerate(zip(ours, theirs, strict=False), 1):
        if one != other:
            lost_in, where = "a", other & ~one
            if where == compiler.store.false:
                lost_in, where = "b", one & ~other
            vector = vector_of(compiler.some_failures(where), a.processors)
            differing.append(EdgeDifference(number, vector, lost_in))
    permutation = _permutation(ours, theirs, lambda _i, _j: False)  # equal functions are one node
    return EdgeComparison((len(ours), len(theirs)), tuple(differing), permutation)


def _permutation(
    ours: Sequence[Hashable], theirs: Sequence[Hashable], are_equal: Callable[[int, int], bool]
) -> tuple[int, ...] | None:
    """Match edges that are the same, and then ask whether any two of the rest `are_equal`."""
    if len(ours) != len(theirs):
        return None
    places: dict[Hashable, list[int]] = {}
    for at in reversed(range(len(theirs))):
        places.setdefault(theirs[at], []).append(at)
    matches = {at: places[edge].pop() for at, edge in enumerate(ours) if places.get(edge)}
    rest = sorted(chain.from_iterable(places.values()))
    for at in range(len(ours)):
        if at not in matches:
            if (match := next(filter(partial(are_equal, at), rest), None)) is None:
                return None
            rest.remove(match)
            matches[at] = match
    return tuple(matches[at] + 1 for at in range(len(ours)))
