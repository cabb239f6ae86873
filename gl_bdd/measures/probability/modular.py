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
from gl_bdd.measures.probability.part import Conditional, Effort, Odds, Part, tolerance_for
from gl_bdd.measures.probability.sums import REPORTED_PRECISION, Summable

Value = TypeVar("Value")

_GROWTH_OF_DIGITS, _MOST_WORKING_DIGITS = 4, 10_000


class Probabilities(NamedTuple):
    """P and Q to so many significant digits. Each is within a unit of its last."""

    works: Decimal
    fails: Decimal
    digits: int
    in_slices: bool


@dataclass(frozen=True)
class Modular:
    """Parts over independent events and earlier parts. Each is read once, and the last is whole."""

    parts: Mapping[str, Part]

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
        """Give fewer digits than asked only if no more are proved.

        P and Q are sums of products with one factor from each input, so errors just add up.
        """
        error, in_slices = 0.0, False

        def weigh(part: Part, known: Mapping[str, Chance]) -> Chance:
            nonlocal error, in_slices
            found = part.sums(known, Effort(max(tolerance_for(digits) - error, 0), jobs, scheduler))
            error += found.error + error * found.error
            in_slices |= found.in_slices
            return found.chance

        total = self._fold(weigh, chances)
        proved = next((n for n in range(digits, 0, -1) if error <= tolerance_for(n)), None)
        if proved is None:
            raise DiagramTooLargeError("the sum is too large for any digit to be proved")
        works, fails = (as_decimal(n).normalize(precision(proved)) for n in total)
        # Rounding to few digits must not make a certainty of what is none.
        if works == 1:
            works = REPORTED_PRECISION.subtract(1, fails).normalize(REPORTED_PRECISION)
        elif fails == 1:
            fails = REPORTED_PRECISION.subtract(1, works).normalize(REPORTED_PRECISION)
        return Probabilities(works, fails, proved, in_slices)

    def exact_probability(self, chances: Mapping[str, Chance]) -> Fraction:
        def weigh(part: Part, known: Mapping[str, Chance]) -> Chance:
            return Chance.of_failing(1 - part.exact_probability(known))

        return Fraction(self._fold(weigh, chances).works)

    def shares(self, odds: Odds, cases: int) -> tuple[Floats, Floats]:
        def weigh(part: Part, known: Mapping[str, tuple[Floats, Floats]]) -> tuple[Floats, Floats]:
            return part.shares(lambda name: known.get(name) or odds(name), cases)

        return self._fold(weigh, {})

    def conditionals(self, chances: Mapping[str, Chance]) -> tuple[Decimal, dict[str, Conditional]]:
        """Return Q, and those of being down for each of the events.

        A difference alone can cancel, and while one does, all is redone with more digits.
        """
        digits = WORKING_PRECISION.prec
        # A monotone system's difference is 0, or no less than the least likely vector.
        rarer = (as_decimal(min(chance)) for chance in chances.values() if all(chance))
        enough = min(digits - sum(each.adjusted() for each in rarer), _MOST_WORKING_DIGITS)
        while True:
            with decimal.localcontext(precision(digits)):
                fails, given = self._conditionals(chances)
            if digits >= enough or not any(each.cancelled for each in given.values()):
                return fails, given
            digits *= _GROWTH_OF_DIGITS
            if 2 * digits > enough:  # which spares a pass that is nearly as long as the last
                digits = enough

    def _conditionals(
        self, chances: Mapping[str, Chance]
    ) -> tuple[Decimal, dict[str, Conditional]]:
        """Go up through the parts for their own conditionals, and down to combine them."""
        known = {name: _adding_up_to_one(chance) for name, chance in chances.items()}
        *lower, (_, top) = self.parts.items()
        local = {}
        for name, part in lower:
            ups, downs = local[name] = [part.conditionals(known, up) for up in (True, False)]
            sides = _overall(part, ups, known, up=True), _overall(part, downs, known, up=False)
            known[name] = _adding_up_to_one(Chance(*sides))
        given = top.conditionals(known, up=False)
        fails = _overall(top, given, known, up=False)
        for name in filter(given.__contains__, reversed(local)):
            outer, (ups, downs) = given[name], local[name]
            for event, down in downs.items():
                up = ups[event]
                own = -up.difference if down.cancelled else down.difference
                given[event] = Conditional(
                    down.if_failed * outer.if_failed + up.if_failed * outer.if_working,
                    down.if_working * outer.if_failed + up.if_working * outer.if_working,
                    own * outer.difference,
                    outer.cancelled or (up.cancelled and down.cancelled),
                )
        unread = Conditional(fails, fails, Decimal(0))
        return fails, {name: given.get(name, unread) for name in chances}

    def _fold(
        self, weigh: Callable[[Part, Mapping[str, Value]], Value], given: Mapping[str, Value]
    ) -> Value:
        known = dict(given)
        for name, part in self.parts.items():
            value = known[name] = weigh(part, known)
        return value


def _adding_up_to_one(chance: Chance) -> Chance:
    """Take the larger from the smaller, which alone has all its digits, at this precision."""
    smaller = as_decimal(min(chance), decimal.getcontext())
    return (
        Chance(1 - smaller, smaller)
        if chance.fails < chance.works
        else Chance(smaller, 1 - smaller)
    )


def _overall(
    part: Part, given: Mapping[str, Conditional], chances: Mapping[str, Chance], up: bool
) -> Decimal:
    """Return the probability of the outcome, from its conditionals for any one event."""
    for name, each in given.items():
        works, fails = map(as_decimal, chances[name])
        return works * each.if_working + fails * each.if_failed
    return Decimal(part.contains(()) == up)


def whole(diagram: Summable, memory: int) -> Modular:
    return Modular({"": DiagramPart(diagram, memory)})


@dataclass(frozen=True)
class BuiltForProbability:
    """Like `Built`, but over independent events, and fit only for probabilities."""

    up: Modular
    other_up: Modular | None
    route: str
    backend: str | None
