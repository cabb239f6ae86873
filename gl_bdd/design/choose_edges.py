"""Find a few edges whose functions can make a model adequate, and mend them."""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Mapping, Sequence
from random import Random
from typing import NamedTuple

from gl_bdd.bdd.backends.protocol import Node
from gl_bdd.design.edit_function import Edit, Mender
from gl_bdd.design.resynthesis import Interval
from gl_bdd.exact.compiler import Compiler
from gl_bdd.exact.connectivity import up_with_edges
from gl_bdd.logic.expr import FALSE, TRUE, Expr, Named, all_of, any_of, variables
from gl_bdd.logic.walk import post_order
from gl_bdd.models.basic import Row
from gl_bdd.models.model import Model
from gl_bdd.models.plain import plain
from gl_bdd.models.ring import Ring
from gl_bdd.models.synthesis import intact_function
from gl_bdd.systems.system import System

_WITNESSES_OF_A_KIND = 12
_FEWEST_EDGES, _MOST_EDGES = 4, 64
# In nodes of the system's diagram, summed over the edges tried.
_WORK_FOR_SLIPS, _WORK_FOR_REWRITING, _WORK_FOR_SEVERAL = 300_000, 200_000, 60_000
_FEWEST_TRIED, _MOST_REWRITTEN = 3, 24


class Witness(NamedTuple):
    """A state in which the model is wrong, since the system `works` or does not."""

    failed: frozenset[str]
    lost: frozenset[int]
    works: bool


class Patch(NamedTuple):
    cost: int
    functions: dict[int, Expr]


class Patcher:
    """`works` is the system's diagram, and `reference` a ring known to be adequate to it."""

    def __init__(
        self, compiler: Compiler, model: Model, system: System, works: Node, reference: Ring
    ) -> None:
        self._compiler, self._model, self._works = compiler, model, works
        self._functions = dict(enumerate(model.edge_row.functions, 1))
        same_length = isinstance(model, Ring) and reference.edge_count == model.edge_count
        self._reference = dict(enumerate(reference.edge_row.functions, 1)) if same_length else {}
        self._mender = Mender(compiler, _names(model), _hints(system))
        self._unlike: dict[int, bool] = {}
        self._size = compiler.store.size(works) + model.edge_count
        self._most_edges = min(max(_FEWEST_EDGES, _WORK_FOR_SEVERAL // self._size), _MOST_EDGES)
        is_up, random = self._up({}), Random(0)
        self.witnesses: list[Witness] = []
        for wrong in (works & ~is_up, is_up & ~works):
            if wrong != compiler.store.false:
                self._note(wrong, [None, *[random] * _WITNESSES_OF_A_KIND])

    def one_edge(self) -> Patch | None:
        suspects = sorted(filter(self._may_do, self._functions), key=self._is_as_in_reference)
        found: list[tuple[Edit, int]] = []
        feasible: dict[int, Interval] = {}
        tries = max(_FEWEST_TRIED, _WORK_FOR_SLIPS // self._size)
        for edge in suspects:
            if not tries or any(edit.cost == 1 for edit, _ in found):
                break
            if self._may_do(edge):
                tries -= 1
                if (free := self._freedom(edge, {}, ())) is not None:
                    feasible[edge] = free
                    found += ((each, edge) for each in self._mend(edge, free, False))
        most = min(max(_FEWEST_TRIED, _WORK_FOR_REWRITING // self._size), _MOST_REWRITTEN)
        for edge in list(feasible)[:most] if all(edit.cost > 2 for edit, _ in found) else ():
            found += ((each, edge) for each in self._mend(edge, feasible[edge], True))
        if not found:
            return None
        edit, edge = min(found, key=lambda each: each[0].cost)
        return Patch(edit.cost, {edge: edit.function})

    def several_edges(self) -> Iterator[Patch]:
        if (edges := self._enough_edges()) is not None:
            functions: dict[int, Expr] = {}
            cost = 0
            for number, edge in enumerate(edges):
                free = self._freedom(edge, functions, edges[number + 1 :])
                assert free is not None
                if not free.holds(self._compiler.function(self._functions[edge])):
                    (edit,) = self._mend(edge, free, True)
                    functions[edge], cost = edit.function, cost + edit.cost
            yield Patch(cost, functions)
        if self._reference and (patch := self._from_reference()) is not None:
            yield patch

    def _from_reference(self) -> Patch | None:
        unlike = [edge for edge in self._functions if not self._is_as_in_reference(edge)]
        if len(unlike) > self._most_edges:
            return None
        functions = {edge: self._reference[edge] for edge in unlike}
        for edge in unlike:
            fewer = {other: new for other, new in functions.items() if other != edge}
            functions = fewer if self._up(fewer) == self._works else functions
        costs = (self._mender.cost(self._functions[edge], new) for edge, new in functions.items())
        return Patch(sum(costs), functions)

    def _mend(self, edge: int, free: Interval, thorough: bool) -> list[Edit]:
        likely = [self._reference[edge]] if self._reference else []
        edit = self._mender.best(self._functions[edge], free, likely, thorough)
        return [] if edit is None else [edit]

    def _freedom(
        self, edge: int, settled: Mapping[int, Expr], helping: Collection[int]
    ) -> Interval | None:
        """Return what `edge` may be, if the `helping` edges hold just while the system works."""
        kept, dropped = ({**settled, **dict.fromkeys(helping, each)} for each in (TRUE, FALSE))
        if self._still_wrong(kept | {edge: TRUE}, dropped | {edge: FALSE}) is not None:
            return None
        needed = self._works & ~self._up(kept | {edge: FALSE})
        return Interval(needed, self._works | ~self._up(dropped | {edge: TRUE}))

    def _still_wrong(self, best: Mapping[int, Expr], worst: Mapping[int, Expr]) -> Witness | None:
        """Find a state where it is down at `best` or up at `worst`, against the system."""
        false = self._compiler.store.false
        if (wrong := self._works & ~self._up(best)) == false:
            wrong = self._up(worst) & ~self._works
        return None if wrong == false else self._note(wrong, [None])

    def _enough_edges(self) -> list[int] | None:
        """Grow a set by what each counterexample needs, then drop those that it can do without."""
        edges: list[int] = []
        while witness := self._wrong_with_free(edges):
            more = self._needed(witness, edges)
            if more is None or len(edges := edges + more) > self._most_edges:
                return None
        for edge in sorted(edges, key=self._is_as_in_reference, reverse=True):
            fewer = [other for other in edges if other != edge]
            edges = edges if self._wrong_with_free(fewer) else fewer
        return sorted(edges)

    def _wrong_with_free(self, edges: Collection[int]) -> Witness | None:
        return self._still_wrong(dict.fromkeys(edges, TRUE), dict.fromkeys(edges, FALSE))

    def _needed(self, witness: Witness, edges: Collection[int]) -> list[int] | None:
        """Return further edges that would set `witness` right, none of them needless."""

        def right(more: Collection[int]) -> bool:
            lost = witness.lost.difference if witness.works else witness.lost.union
            return self._model.survives(lost(edges, more)) == witness.works

        turnable = (e for e in self._functions if (e in witness.lost) == witness.works)
        pool = sorted((e for e in turnable if e not in edges), key=self._is_as_in_reference)
        if not right(pool):
            return None
        more: list[int] = []
        while not right(more):  # the shortest start of the pool that will do ends in a needed edge
            last = bisect_left(range(len(pool)), True, key=lambda at: right(more + pool[: at + 1]))
            more, pool = [*more, pool[last]], pool[:last]
        return more

    def _may_do(self, edge: int) -> bool:
        survives = self._model.survives
        return all(survives(each.lost ^ {edge}) == each.works for each in self.witnesses)

    def _is_as_in_reference(self, edge: int) -> bool:
        if self._reference and edge not in self._unlike:
            ours, theirs = self._functions[edge], self._reference[edge]
            self._unlike[edge] = self._compiler.function(ours) != self._compiler.function(theirs)
        return not self._unlike.get(edge, True)

    def _note(self, wrong: Node, ways: Sequence[Random | None]) -> Witness:
        states = list(dict.fromkeys(self._compiler.some_failures(wrong, way) for way in ways))
        works = wrong & self._works == wrong
        for failed, lost in zip(states, self._model.losses(states), strict=True):
            self.witnesses.append(Witness(failed, frozenset(lost), works))
        return self.witnesses[-1]

    def _up(self, functions: Mapping[int, Expr]) -> Node:
        return up_with_edges(self._compiler, self._model, functions)


def _names(model: Model) -> dict[str, Expr]:
    """Return the processors, and the inputs of a cascade's last stage."""
    nodes = post_order(model.edge_row.functions, lambda n: () if isinstance(n, Named) else n.reads)
    return variables(model.processors) | {n.name: n for n in nodes if isinstance(n, Named)}


def _hints(system: System) -> list[Expr]:
    """Return what each rule and each condition stands for. The last is the system itself."""
    states = Row(system.states)
    allowed = [all_of([when, states.ring(m + 1)]) for m, when in system.allowances]
    intact = [intact_function(rule) for rule in system.rules]
    return plain([*intact, *allowed, all_of(intact), all_of([any_of(allowed), *intact])])
