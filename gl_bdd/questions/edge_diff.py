"""Do two rings have the same edge functions, in this order or some other?"""

from dataclasses import dataclass
from functools import partial

from gl_bdd.base.processors import vector_of
from gl_bdd.bdd.backends.protocol import Node
from gl_bdd.errors import InputError
from gl_bdd.exact.compiler import Compiler
from gl_bdd.exact.engine import Engine
from gl_bdd.models.ring import Ring
from gl_bdd.problem import Problem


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


def compare_edges(engine: Engine, a: Ring, b: Ring) -> EdgeComparison:
    return engine.run([a, b], partial(_compared, a, b))


def _compared(a: Ring, b: Ring, compiler: Compiler) -> EdgeComparison:
    ours, theirs = ([compiler.function(edge) for edge in r.edge_row.functions] for r in (a, b))
    differing = []
    for number, (one, other) in enumerate(zip(ours, theirs, strict=False), 1):
        if one != other:
            lost_in, where = "a", other & ~one
            if where == compiler.store.false:
                lost_in, where = "b", one & ~other
            vector = vector_of(compiler.some_failures(where), a.processors)
            differing.append(EdgeDifference(number, vector, lost_in))
    return EdgeComparison((len(ours), len(theirs)), tuple(differing), _permutation(ours, theirs))


def _permutation(ours: list[Node], theirs: list[Node]) -> tuple[int, ...] | None:
    if len(ours) != len(theirs):
        return None
    unmatched: dict[Node, list[int]] = {}
    for number in range(len(theirs), 0, -1):
        unmatched.setdefault(theirs[number - 1], []).append(number)
    matches = []
    for function in ours:
        if not unmatched.get(function):
            return None
        matches.append(unmatched[function].pop())
    return tuple(matches)
