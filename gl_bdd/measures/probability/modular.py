"""A function as independent modules, each solved in whatever way was quickest."""

import decimal
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, TypeVar

from gl_bdd.base.arithmetic import WORKING_PRECISION, as_decimal, precision
from gl_bdd.base.defaults import MOST_DIGITS
from gl_bdd.components.laws import Chance, Floats
from gl_bdd.errors import DiagramTooLargeError
from gl_bdd.measures.probability.diagram_part import DiagramPart
from gl_bdd.measures.probability.part import Conditional, Effort, Odds, Part, Summed, tolerance_for
from gl_bdd.measures.probability.sums import Summable

Value = TypeVar("Value")


class Probabilities(NamedTuple):
    """P and Q to so many significant digits. Each is within a unit of its last."""

    works: Decimal
    fails: Decimal
    digits: int
    in_slices: bool


@dataclass(frozen=True)
class Modular:
    """Parts over independent events and earlier parts. Each is read once, and the last is whole."""

    parts: dict[str, Part]

    @property
    def starts_up(self) -> bool:
        down: set[str] = set()
        for name, part in self.parts.items():
            if not (up := part.contains(down)):
                down.add(name)
        return up

    def probabilities(
        self,
        chances: Mapping[str, Chance],
        digits: int = MOST_DIGITS,
        jobs: int = 1,
        scheduler: str | None = None,
    ) -> Probabilities:
        """Give fewer digits than asked only if no more are proved."""
        _, total = self._summed(chances, Effort(tolerance_for(digits), jobs, scheduler))
        proved = next((n for n in range(digits, 0, -1) if total.error <= tolerance_for(n)), None)
        if proved is None:
            raise DiagramTooLargeError("the sum is too large for any digit to be proved")
        works, fails = (as_decimal(n).normalize(precision(proved)) for n in total.chance)
        return Probabilities(works, fails, proved, total.in_slices)

    def exact_probability(self, chances: Mapping[str, Chance]) -> Fraction:
        def weigh(part: Part, known: Mapping[str, Chance]) -> Chance:
            return Chance.of_failing(1 - part.exact_probability(known))

        return Fraction(self._fold(weigh, chances)[self._top].works)

    def shares(self, odds: Odds, cases: int) -> tuple[Floats, Floats]:
        def weigh(part: Part, known: Mapping[str, tuple[Floats, Floats]]) -> tuple[Floats, Floats]:
            return part.shares(lambda name: known.get(name) or odds(name), cases)

        return self._fold(weigh, {})[self._top]

    def conditionals(self, chances: Mapping[str, Chance]) -> dict[str, Conditional]:
        """Return those of being down, for each of the events. Nothing here is subtracted."""
        known, _ = self._summed(chances, Effort())
        fails = as_decimal(known[self._top].fails)
        given = self.parts[self._top].conditionals(known, up=False)
        with decimal.localcontext(WORKING_PRECISION):
            for name in reversed([*self.parts][:-1]):
                if (outer := given.get(name)) is None:
                    continue
                downs, ups = (self.parts[name].conditionals(known, up) for up in (False, True))
                for event, down in downs.items():
                    up = ups[event]
                    given[event] = Conditional(
                        down.if_failed * outer.if_failed + up.if_failed * outer.if_working,
                        down.if_working * outer.if_failed + up.if_working * outer.if_working,
                        down.difference * outer.difference,
                    )
        unread = Conditional(fails, fails, Decimal(0))
        return {name: given.get(name, unread) for name in chances}

    def _summed(
        self, chances: Mapping[str, Chance], effort: Effort
    ) -> tuple[dict[str, Chance], Summed]:
        """P and Q are sums of products with one factor from each input, so errors just add up."""
        error, in_slices = 0.0, False

        def weigh(part: Part, known: Mapping[str, Chance]) -> Chance:
            nonlocal error, in_slices
            found = part.sums(known, effort._replace(tolerance=max(effort.tolerance - error, 0)))
            error += found.error + error * found.error
            in_slices |= found.in_slices
            return found.chance

        known = self._fold(weigh, chances)
        return known, Summed(known[self._top], error, in_slices)

    def _fold(
        self, weigh: Callable[[Part, Mapping[str, Value]], Value], given: Mapping[str, Value]
    ) -> dict[str, Value]:
        known = dict(given)
        for name, part in self.parts.items():
            known[name] = weigh(part, known)
        return known

    @property
    def _top(self) -> str:
        return next(reversed(self.parts))


def whole(diagram: Summable, memory: int) -> Modular:
    return Modular({"": DiagramPart(diagram, memory)})


@dataclass(frozen=True)
class BuiltForProbability:
    """Like `Built`, but over independent events, and fit only for probabilities."""

    up: Modular
    other_up: Modular | None
    route: str
    backend: str | None
