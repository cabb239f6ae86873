"""What the planner needs of a route: whether it applies, what it will cost, and to run."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar, TypeVar

from gl_bdd.exact import sizes
from gl_bdd.exact.forecast import Forecast
from gl_bdd.exact.ordering.choose import VariableOrder
from gl_bdd.exact.question import Question

Result = TypeVar("Result")

MORE_PROCESSORS = f"more than {sizes.MOST_ALWAYS_DIRECT} processors to be worth it"
A_PROBABILITY = "a question of probability: reliability, lifetime, or importance alone"


class WithdrawnError(Exception):
    """A route found out, only once it ran, that it `lacks` something. The planner tries again."""


class Route(ABC):
    """One way to answer one question. It may keep what it works out for the next call."""

    # What results call it. Routes that rest on the same method share a name.
    name: ClassVar[str]
    # What `--explain` calls it, and says that it does.
    title: ClassVar[str]
    method: ClassVar[str]
    # False for a short cut, which a user who forces a route by its name does not mean.
    can_be_forced: ClassVar[bool] = True

    def __init__(self, question: Question) -> None:
        self.question = question

    @abstractmethod
    def lacks(self) -> str | None:
        """Return None if it applies, or else words to follow "it needs". This must be quick."""

    @abstractmethod
    def cost(self) -> Forecast | None:
        """Return None if there is no telling."""

    @abstractmethod
    def run(self, backend: str | None, work: Callable[[Any], Result]) -> Result:
        """Call `work` with what the question wants."""

    @property
    def is_forced(self) -> bool:
        return self.question.route == self.name

    @property
    def order(self) -> VariableOrder:
        return self.question.order

    @property
    def forecast(self) -> Forecast | None:
        """What `--explain` gives. It is asked only of the route that won, so it may be slow."""
        return self.cost()

    @property
    def needs_backend(self) -> bool:
        return True
