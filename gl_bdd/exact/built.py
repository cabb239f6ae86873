"""What is left of a piece of diagram work once its store is gone."""

from dataclasses import dataclass

from gl_bdd.bdd.diagram import Diagram
from gl_bdd.components.common_cause import Causes
from gl_bdd.measures.common_causes import with_causes
from gl_bdd.measures.probability.modular import BuiltForProbability, Modular, whole


@dataclass(frozen=True)
class Built:
    """`up` is the first subject's diagram, and `other_up` the second's if that differs.

    `backend` is None if the work needed none. `memory` is the bytes that further work may take.
    """

    up: Diagram
    other_up: Diagram | None
    route: str
    backend: str | None
    causes: Causes
    memory: int

    def over_events(self, diagram: Diagram) -> Diagram:
        return with_causes(diagram, self.causes, self.backend, self.memory)

    def for_probability(self) -> BuiltForProbability:
        other = None if self.other_up is None else self._as_one_module(self.other_up)
        return BuiltForProbability(self._as_one_module(self.up), other, self.route, self.backend)

    def _as_one_module(self, diagram: Diagram) -> Modular:
        return whole(self.over_events(diagram), self.memory)
