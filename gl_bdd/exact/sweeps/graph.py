"""The frontier method: build a graph's diagram level by level, all states of a level at once.

A state says which of the half-done vertices are connected so far, which of those blocks hold a
terminal, and how the processors that later edges read have fallen. Equal states are one node.
"""

from bisect import bisect_left
from collections.abc import Iterator
from functools import reduce
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from gl_bdd.base.processors import Names
from gl_bdd.base.progress import stepping
from gl_bdd.bdd.diagram import FIRST_INNER, INSIDE, OUTSIDE
from gl_bdd.bdd.layered import Layer, Layered, distinct
from gl_bdd.bdd.memory import out_of_memory
from gl_bdd.exact.sweeps.graph_plan import FrontierPlan, SweptEdge
from gl_bdd.exact.sweeps.packed_graph import packed_layers, packed_steps
from gl_bdd.logic.expr import TRUE, And, Expr, Not, Or, Var
from gl_bdd.logic.walk import post_order

Truths: TypeAlias = NDArray[np.bool_]

_UNDECIDED = -1
_BYTES_FOR_A_NODE = 48
_BYTES_FOR_A_STATE, _COPIES_OF_A_LABEL = 100, 8


def frontier_layers(plan: FrontierPlan, order: Names, memory: int) -> Layered:
    """Return the vectors on which the graph is up."""
    if plan.verdict is not None:
        return Layered(order, [], INSIDE if plan.verdict else OUTSIDE)
    if (steps := packed_steps(plan)) is not None:
        return Layered(order, packed_layers(steps, memory), FIRST_INNER)
    states = _States(plan)
    layers: list[Layer] = []
    nodes = 0
    for level, name in enumerate(stepping("level", order)):
        if name not in plan.needed_until or not states.count:
            continue
        nodes += states.count
        each = _BYTES_FOR_A_STATE + _COPIES_OF_A_LABEL * len(states.frontier)
        if nodes * _BYTES_FOR_A_NODE + states.count * each > memory:
            raise out_of_memory(memory)
        states.branch(name)
        for edge in plan.edges.get(level, ()):
            states.add(edge)
        layers.append(Layer(level, *np.split(states.merge_equal(level), 2)))
    return Layered(order, layers, FIRST_INNER)


class _States:
    """`frontier` is in the order of leaving. Each has a row of `labels`, and each state a column.

    A label is twice the row of the block's last vertex to leave, plus 1 if it holds a terminal.
    So equal partitions have equal labels, and a block is closed just when its label leaves.
    """

    def __init__(self, plan: FrontierPlan) -> None:
        self._plan = plan
        self.frontier: list[int] = []
        self._labels: NDArray[Any] = np.zeros((0, 1), np.min_scalar_type(2 * plan.width + 8))
        self._works: dict[str, Truths] = {}
        self._fate = np.full(1, _UNDECIDED, np.int32)
        self._terminals_to_come = len(plan.terminals)

    @property
    def count(self) -> int:
        return len(self._fate)

    def branch(self, name: str) -> None:
        """Put all states with `name` failed before all with it working."""
        self._labels = np.tile(self._labels, 2)
        self._works = {each: np.tile(bits, 2) for each, bits in self._works.items()}
        self._works[name] = np.repeat([False, True], self.count)
        self._fate = np.full(2 * self.count, _UNDECIDED, np.int32)

    def add(self, edge: SweptEdge) -> None:
        for vertex in (edge.one, edge.other):
            self._enter(vertex)
        labels = self._labels
        one, other = (labels[bisect_left(self.frontier, end)] for end in (edge.one, edge.other))
        joined = np.maximum(one, other) | (one | other) & 1
        touched = ((labels == one) | (labels == other)) & self._value(edge.function)
        labels += (joined - labels) * touched  # several times quicker than a masked copy
        for _ in range(edge.leaving):
            self._leave()

    def merge_equal(self, level: int) -> NDArray[np.int32]:
        """Keep one of each undecided state. Return where each goes: a terminal, or a kept one."""
        if not self._terminals_to_come and self.frontier:
            self._decide(self._terminals_are_together(), INSIDE)
        self._works = {
            name: bits
            for name, bits in self._works.items()
            if self._plan.needed_until[name] > level
        }
        goes_to = self._fate
        undecided = np.flatnonzero(goes_to == _UNDECIDED)
        firsts, numbers = distinct(self._digits(), undecided)
        goes_to[undecided] = numbers + FIRST_INNER
        self._labels = self._labels.take(firsts, axis=1)
        self._works = {name: bits[firsts] for name, bits in self._works.items()}
        self._fate = np.full(len(firsts), _UNDECIDED, np.int32)
        return goes_to

    def _enter(self, vertex: int) -> None:
        row = bisect_left(self.frontier, vertex)
        if self.frontier[row : row + 1] != [vertex]:
            terminal = vertex in self._plan.terminals
            self._terminals_to_come -= terminal
            self.frontier.insert(row, vertex)
            self._labels += (self._labels >= 2 * row).view(np.uint8) * np.uint8(2)
            self._labels = np.insert(self._labels, row, 2 * row + terminal, axis=0)

    def _leave(self) -> None:
        del self.frontier[0]
        closes_with_terminal, rest = self._labels[0] == 1, self._labels[1:]
        if not self._terminals_to_come:
            self._decide(closes_with_terminal & ~(rest & 1).any(axis=0), INSIDE)
        self._decide(closes_with_terminal, OUTSIDE)
        self._labels = rest - 2

    def _decide(self, where: Truths, fate: int) -> None:
        self._fate[where & (self._fate == _UNDECIDED)] = fate

    def _terminals_are_together(self) -> Truths:
        marked = self._labels * (self._labels & 1)
        together: Truths = ((marked == 0) | (marked == marked.max(axis=0))).all(axis=0)
        return together

    def _digits(self) -> Iterator[tuple[NDArray[Any], int]]:
        """Yield what tells states apart, each with the number of values that it can take."""
        width = len(self.frontier)
        all_terminal = self._plan.all_terminal
        for row, labels in enumerate(self._labels):
            yield (labels - 2 * row) >> int(all_terminal), 2 * (width - row) >> all_terminal
        for bits in self._works.values():
            yield bits, 2

    def _value(self, function: Expr) -> Truths:
        values: dict[Expr, Truths] = {}
        for node in post_order([function]):
            args = [values[arg] for arg in node.args]
            match node:
                case Var():
                    values[node] = self._works[node.name]
                case Not():
                    values[node] = ~args[0]
                case And() | Or():
                    gate = np.logical_and if isinstance(node, And) else np.logical_or
                    values[node] = reduce(gate, args)
                case _:
                    values[node] = np.full(self.count, node is TRUE)
        return values[function]
