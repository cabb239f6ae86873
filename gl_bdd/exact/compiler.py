"""Turn expressions into diagrams, gate by gate."""

from collections.abc import Collection, Generator, Hashable, Iterable, Mapping
from functools import reduce
from operator import and_, or_
from random import Random
from typing import TypeAlias

from gl_bdd.base.processors import Names
from gl_bdd.base.progress import advance
from gl_bdd.bdd.backends.protocol import Backend, Node
from gl_bdd.bdd.thresholds import ZeroCounter
from gl_bdd.exact.sweeps.graph_plan import FrontierPlan
from gl_bdd.logic.expr import TRUE, Alias, And, AtLeastZeros, Const, Expr, Not, Or, Var
from gl_bdd.logic.walk import solve
from gl_bdd.models.basic import Row
from gl_bdd.models.model import Model

# A computation that yields the goals it depends on, and is sent their nodes.
Steps: TypeAlias = Generator[Hashable, Node, Node]

_FAILURES_BY_CHOICE = 3


class Compiler:
    """Turns expressions into nodes of one store, in which `order` names the levels."""

    def __init__(
        self,
        store: Backend,
        order: Names,
        frontier_plans: Mapping[Model, FrontierPlan] | None = None,
        memory: int | None = None,
        route: str = "direct",
    ) -> None:
        self.store = store
        self.order = order
        # The graphs that go by the frontier method, and the bytes for work outside the store.
        self.frontier_plans = dict(frontier_plans or {})
        self.memory = memory
        self.route = route
        self._level_of = {name: level for level, name in enumerate(order)}
        self._solved: dict[Hashable, Node] = {}
        self._counters: dict[tuple[Node, ...], ZeroCounter] = {}

    def function(self, function: Expr) -> Node:
        return self._solve(function)

    def lost_at_least(self, edges: Row, count: int, among: range | None = None) -> Node:
        """Return the vectors that lose `count` or more of `edges`, or of a stretch of them."""
        among = among or range(len(edges.functions))
        return self._solve(AtLeastZeros(count, edges.functions[among.start : among.stop]))

    def conjunction(self, nodes: Iterable[Node]) -> Node:
        return reduce(and_, self._bottom_first(nodes), self.store.true)

    def some_failures(self, node: Node, random: Random | None = None) -> frozenset[str]:
        """Follow one path to true, letting each processor work where it can.

        With `random`, the path also takes a few failures that it could do without.
        """
        store, failed = self.store, set()
        while node != store.true:
            level, (low, high) = store.level(node), store.branches(node)
            wanders = random and random.random() * len(self.order) < _FAILURES_BY_CHOICE
            if fails := high == store.false or (wanders and low != store.false):
                failed.add(self.order[level])
            node = low if fails else high
        return frozenset(failed)

    def only_over(self, names: Collection[str], node: Node) -> Node:
        """Return the states of `names` that `node` allows with some state of the others."""
        others = (level for level, name in enumerate(self.order) if name not in names)
        return self.store.exists(others, node)

    def _bottom_first(self, nodes: Iterable[Node]) -> list[Node]:
        return sorted(nodes, key=self.store.level, reverse=True)

    def _solve(self, goal: Hashable) -> Node:
        return solve(goal, self._counted_steps, self._solved)

    def _counted_steps(self, goal: Hashable) -> Steps:
        advance("gate", len(self._solved) + 1)
        return self._steps(goal)

    def _steps(self, goal: Hashable) -> Steps:
        if isinstance(goal, Var):
            return self.store.variable(self._level_of[goal.name])
        assert isinstance(goal, Expr)
        args = yield from self._each(goal.args)
        match goal:
            case Or():
                return reduce(or_, self._bottom_first(args), self.store.false)
            case And():
                return self.conjunction(args)
            case Not():
                return ~args[0]
            case Alias():
                return args[0]
            case Const():
                return self.store.true if goal is TRUE else self.store.false
            case AtLeastZeros():
                return self._counter(args).at_least(goal.count)
        raise TypeError(f"cannot compile {type(goal).__name__}")

    def _each(self, functions: Iterable[Expr]) -> Generator[Hashable, Node, tuple[Node, ...]]:
        nodes = []
        for function in functions:
            nodes.append((yield function))
        return tuple(nodes)

    def _counter(self, nodes: tuple[Node, ...]) -> ZeroCounter:
        counter = self._counters.get(nodes)
        if counter is None:
            counter = self._counters[nodes] = ZeroCounter(self.store, nodes)
        return counter
