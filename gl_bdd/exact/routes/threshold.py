"""With the loss law proved, an unchanged basic ring is a threshold, which needs no back end."""

from array import array
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from gl_bdd.base.processors import Names
from gl_bdd.base.progress import begin
from gl_bdd.bdd.diagram import FIRST_INNER, INSIDE, OUTSIDE, Diagram, constant
from gl_bdd.bdd.memory import out_of_memory
from gl_bdd.exact.forecast import Forecast, forecast
from gl_bdd.exact.ordering.choose import VariableOrder
from gl_bdd.exact.question import Wanted
from gl_bdd.exact.rings.loss_law import LossLaw
from gl_bdd.exact.routes.route import MORE_PROCESSORS, Result, Route
from gl_bdd.logic.expr import Var
from gl_bdd.measures.probability.modular import BuiltForProbability, whole
from gl_bdd.models.basic import Kappa
from gl_bdd.models.model import Model
from gl_bdd.models.ring import Ring
from gl_bdd.systems.system import System

_BYTES_FOR_A_NODE = 24


class ThresholdRoute(Route):
    name, title = "compositional", "threshold"
    method = "the loss law is proved for the ring, whose diagram is then written down at once"
    can_be_forced = False

    @property
    def order(self) -> VariableOrder:
        listed = self.question.subjects[0].processors
        return VariableOrder(listed, "as listed, since a basic ring treats all processors alike")

    @property
    def needs_backend(self) -> bool:
        return False

    def lacks(self) -> str | None:
        question = self.question
        if question.is_small:
            return MORE_PROCESSORS
        if question.wanted is not Wanted.PROBABILITY or question.causes:
            return "a question of probability, with no common causes"
        if question.backend is not None:
            return "the back end to be left open"
        return None if self._ring else "an unchanged basic ring"

    def cost(self) -> Forecast | None:
        return forecast(self.question.subjects)

    def run(self, backend: str | None, work: Callable[[Any], Result]) -> Result:
        assert self._ring is not None
        begin("Proving the loss law")
        memory, tolerates = self.question.memory, LossLaw().zeros_to_lose(self._ring, 2) - 1
        diagram = whole(_at_most(tolerates, self.order.names, memory), memory)
        return work(BuiltForProbability(diagram, None, self.name, None))

    @cached_property
    def _ring(self) -> Kappa | None:
        return _basic_ring(self.question.subjects)


def _basic_ring(subjects: Sequence[Model | System]) -> Kappa | None:
    """Return it if that is what the model's real edges are, and any system says just the same."""
    model, *systems = subjects
    if not isinstance(model, Ring) or len(model.edge_row.origins) != 1:
        return None
    [ring] = model.edge_row.origins
    inputs = ring.row.functions[ring.start : ring.stop]
    read = [each.name if isinstance(each, Var) else None for each in inputs]
    if len(read) != len(model.processors) or {*read} != {*model.processors}:
        return None
    from gl_bdd.exact.rings.lost_edges import RingEdges

    if RingEdges(ring).edges != list(model.edge_row.functions):
        return None
    for system in systems:
        if not isinstance(system, System) or not system.is_basic:
            return None
        if system.allowances[0].tolerates != ring.tolerance:
            return None
    return ring


def _at_most(failures: int, order: Names, memory: int) -> Diagram:
    """A level has a node for each count so far that leaves the verdict open, highest first."""
    if failures >= len(order):
        return constant(order, INSIDE)
    if (failures + 1) * (len(order) - failures) * _BYTES_FOR_A_NODE > memory:
        raise out_of_memory(memory)
    levels = array("i", [len(order)] * FIRST_INNER)
    lows, highs = array("i", [OUTSIDE, INSIDE]), array("i", [OUTSIDE, INSIDE])
    for level in range(len(order)):
        most, fewest = min(level, failures), max(failures + 1 - (len(order) - level), 0)
        width = most - fewest + 1
        can_fail, can_pass = most == failures, len(order) - level <= failures + 1
        levels += array("i", [level]) * width
        # The next level's nodes, for the counts from one more than `most` down to `fewest`.
        below = range(len(levels), len(levels) + width + 1 - can_fail - can_pass)
        first, last = [OUTSIDE] if can_fail else [], [INSIDE] if can_pass else []
        following = array("i", [*first, *below, *last])
        lows += following[:-1]
        highs += following[1:]
    return Diagram(order, FIRST_INNER, levels, lows, highs)
