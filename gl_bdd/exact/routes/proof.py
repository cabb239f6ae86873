"""Come to a verdict by structure, with no diagram."""

from collections.abc import Callable
from typing import Any

from gl_bdd.exact.forecast import forecast
from gl_bdd.exact.ordering.choose import VariableOrder
from gl_bdd.exact.routes.route import MORE_PROCESSORS, Result, Route
from gl_bdd.models.changes import Raise
from gl_bdd.models.model import Model
from gl_bdd.models.ring import Ring
from gl_bdd.systems.system import System

_SECONDS_FOR_A_PLAIN_PAIR = 5


class ProofRoute(Route):
    """Its work is given the question. It may not reach a verdict, so the other routes follow it."""

    name, title = "structural", "proof"
    method = "what both sides share is cut out, and a SAT solver compares the rest"

    @property
    def order(self) -> VariableOrder:
        return VariableOrder((), "none, since no diagram is built")

    @property
    def needs_backend(self) -> bool:
        return False

    def lacks(self) -> str | None:
        question = self.question
        if question.route != "auto":
            return None if self.is_forced else "the route to be left open"
        if question.is_small:
            return MORE_PROCESSORS
        if len(question.subjects) > 1 and all(map(_is_nearly_a_threshold, question.subjects)):
            cost = forecast(question.subjects)
            if cost is not None and not cost.exceeds(_SECONDS_FOR_A_PLAIN_PAIR):
                return "more than two thresholds to be worth it"
        return None

    def cost(self) -> None:
        return None

    def run(self, backend: str | None, work: Callable[[Any], Result]) -> Result:
        return work(self.question)


def _is_nearly_a_threshold(subject: Model | System) -> bool:
    if isinstance(subject, System):
        return subject.is_basic
    if not isinstance(subject, Ring) or not subject.tolerances:
        return False
    sole_change = subject.sole_change
    return not subject.changes or (sole_change is not None and isinstance(sole_change[1], Raise))
