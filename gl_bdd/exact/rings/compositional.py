"""A compiler that proves the loss law for basic rings, and builds thresholds in their place."""

from collections.abc import Generator, Hashable, Iterable
from typing import Any, NamedTuple

from gl_bdd.base.processors import Names
from gl_bdd.bdd.backends.protocol import Backend, Node
from gl_bdd.bdd.backends.transfer import export
from gl_bdd.bdd.thresholds import ZeroCounter
from gl_bdd.exact.compiler import Compiler, Steps
from gl_bdd.exact.rings.loss_law import LossLaw
from gl_bdd.exact.rings.lost_edges import (
    Loose,
    LossCount,
    RingEdges,
    Stretch,
    Sum,
    Whole,
    is_plainly_monotone,
    restrict,
)
from gl_bdd.logic.expr import FALSE, TRUE, And, Expr, Var
from gl_bdd.measures.extremes import fewest_failures_outside, most_failures_inside
from gl_bdd.models.basic import AllEdges, Kappa, Row

_FEWEST_NODES_TO_COUNT = 20_000
_FEWEST_CHANGES_TO_CONFINE = 4


class Reaches(NamedTuple):
    """The goal "`losses` is at least `least`"."""

    losses: LossCount
    least: int


class CompositionalCompiler(Compiler):
    def __init__(self, store: Backend, order: Names, *settings: Any) -> None:
        super().__init__(store, order, *settings)
        self._law = LossLaw()
        self._ring_edges: dict[Kappa, RingEdges] = {}
        self._closest: dict[Row, tuple[RingEdges, list[int]]] = {}
        self._splits: dict[Stretch, tuple[LossCount, int]] = {}
        self._loose_counters: dict[Loose, ZeroCounter] = {}

    def lost_at_least(self, edges: Row, count: int, among: range | None = None) -> Node:
        among = among or range(len(edges.functions))
        return self._solve(Reaches(Stretch(edges, among.start, among.stop), count))

    def _steps(self, goal: Hashable) -> Steps:
        if isinstance(goal, Kappa):
            return ~(yield Reaches(Whole(goal), 1))
        if isinstance(goal, AllEdges):
            return ~(yield Reaches(Stretch(goal.row, 0, len(goal.args)), 1))
        if not isinstance(goal, Reaches):
            return (yield from super()._steps(goal))
        losses, least = goal
        if least <= 0:
            return self.store.true
        match losses:
            case Whole(ring):
                zeros = self._law.zeros_to_lose(ring, least)
                return (yield Reaches(Stretch(ring.row, ring.start, ring.stop), zeros))
            case Loose(functions):
                if losses not in self._loose_counters:
                    self._loose_counters[losses] = self._counter((yield from self._each(functions)))
                return self._loose_counters[losses].at_least(least)
            case Sum():
                return (yield from self._sum_reaches(losses, least))
            case Stretch(row, start, stop):
                if least > stop - start:
                    return self.store.false
                if row.guards:
                    return (yield from self._case_by_case(losses, least))
                if self._has_many_monotone_changes(losses):
                    return (yield from self._near_the_threshold(row, least))
                parts, excess = self._split(losses)
                return (yield Reaches(parts, least + excess))

    def _sum_reaches(self, losses: Sum, least: int) -> Steps:
        reached = self.store.false
        for share in range(least + 1):
            first = yield Reaches(losses.first, share)
            if first == self.store.false:
                break
            reached |= first & (yield Reaches(losses.second, least - share))
        return reached

    def _has_many_monotone_changes(self, stretch: Stretch) -> bool:
        row = stretch.row
        if not row.origins or stretch.stop - stretch.start < len(row.functions):
            return False
        origin, changed = self._closest_origin(row)
        return (
            len(changed) >= _FEWEST_CHANGES_TO_CONFINE
            and len(origin.edges) == len(row.functions)
            and all(isinstance(each, Var) for each in origin.ring.reads)
            and is_plainly_monotone(row.functions[position] for position in changed)
        )

    def _near_the_threshold(self, row: Row, least: int) -> Steps:
        """Count the changes only on vectors with few enough zeros, where few act at once.

        A further failure never brings back a monotone edge. So once all vectors with the most
        zeros allowed lose enough, so do all beyond them.
        """
        store, (origin, changed) = self.store, self._closest_origin(row)
        law, margin = Whole(origin.ring), 2
        olds = yield from self._each(origin.edges[position] for position in changed)
        news = yield from self._each(row.functions[position] for position in changed)
        while True:
            near = ~(yield Reaches(law, least + margin + 1))
            pairs = list(zip(olds, news, strict=True))
            saved = self._counter_of_ones(new & ~old & near for old, new in pairs)
            cost = self._counter_of_ones(old & ~new & near for old, new in pairs)
            reached = ~near
            for count in range(len(changed) + 1):
                if saved.at_least(count) == store.false:
                    break
                enough = store.false
                for extra in range(least + count + 1):
                    if cost.at_least(extra) == store.false:
                        break
                    enough |= cost.at_least(extra) & (yield Reaches(law, least + count - extra))
                reached |= enough & ~saved.at_least(count + 1)
            if (yield Reaches(law, least + margin)) & ~reached == store.false:
                return reached
            margin *= 2

    def _counter_of_ones(self, nodes: Iterable[Node]) -> ZeroCounter:
        return ZeroCounter(self.store, [~node for node in nodes if node != self.store.false])

    def _case_by_case(self, stretch: Stretch, least: int) -> Steps:
        """Decide the row's guards every way they can fall, and count what is then left."""
        row, start, stop = stretch.row, stretch.start, stretch.stop
        own_edges = {edge for origin in row.origins for edge in self._edges_of(origin).edges}
        reached = self.store.false
        for region, known in (yield from self._cases(stretch, least)):
            edges = restrict(row, known, own_edges)
            if edges[start:stop].count(FALSE) < least:
                lost = yield Reaches(Stretch(Row(edges, row.origins), start, stop), least)
                region = self.store.false if self._too_few_failures(region, lost) else region & lost
            reached |= region
        return reached

    def _too_few_failures(self, region: Node, lost: Node) -> bool:
        """Show by counting that they do not meet. Their product may overflow any cache."""
        store = self.store
        if store.size(region) < max(_FEWEST_NODES_TO_COUNT, store.size(lost)):
            return False
        most = most_failures_inside(export(store, self.order, region))
        fewest = fewest_failures_outside(export(store, self.order, ~lost))
        return most is None or fewest is None or most < fewest

    def _cases(
        self, stretch: Stretch, least: int
    ) -> Generator[Hashable, Node, list[tuple[Node, dict[Expr, Expr]]]]:
        """Return each possible outcome of the guards, with the vectors that have it.

        One that has lost `least` edges already is divided no further, or else rules on edges of
        their own would each double the cases.
        """
        row = stretch.row
        taking: dict[Expr, set[int]] = {guard: set() for guard in row.guards}
        for position, edge in enumerate(row.functions[stretch.start : stretch.stop]):
            for conjunct in (edge, *edge.args) if type(edge) is And else (edge,):
                if conjunct in taking:
                    taking[conjunct].add(position)

        def is_decided(known: dict[Expr, Expr]) -> bool:
            lost = (taking[guard] for guard, value in known.items() if value is FALSE)
            return len(set[int]().union(*lost)) >= least

        decided: list[tuple[Node, dict[Expr, Expr]]] = []
        cases: list[tuple[Node, dict[Expr, Expr]]] = [(self.store.true, {})]
        for guard in taking:
            holds = yield guard
            cases = [
                (narrowed, known | {guard: value})
                for region, known in cases
                for value, where in ((TRUE, holds), (FALSE, ~holds))
                if (narrowed := region & where) != self.store.false
            ]
            decided += (case for case in cases if is_decided(case[1]))
            cases = [case for case in cases if not is_decided(case[1])]
        return cases + decided

    def _split(self, stretch: Stretch) -> tuple[LossCount, int]:
        if stretch not in self._splits:
            row = stretch.row
            if row.origins:
                origin, differences = self._closest_origin(row)
                self._splits[stretch] = origin.split(stretch, differences)
            else:
                self._splits[stretch] = Loose(row.functions[stretch.start : stretch.stop]), 0
        return self._splits[stretch]

    def _closest_origin(self, row: Row) -> tuple[RingEdges, list[int]]:
        if row not in self._closest:
            self._closest[row] = min(
                ((origin, origin.differences(row)) for origin in map(self._edges_of, row.origins)),
                key=lambda found: len(found[1]) - len(found[0].edges),
            )
        return self._closest[row]

    def _edges_of(self, ring: Kappa) -> RingEdges:
        if ring not in self._ring_edges:
            self._ring_edges[ring] = RingEdges(ring)
        return self._ring_edges[ring]
