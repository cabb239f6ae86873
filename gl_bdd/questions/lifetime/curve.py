"""Probabilities over time: in doubles, and in decimals where those fall short."""

import decimal
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

import numpy as np

from gl_bdd.base.arithmetic import INFINITY, as_decimal, precision
from gl_bdd.components.components import Components
from gl_bdd.components.laws import Floats, Law, Share, Weibull
from gl_bdd.measures.probability.modular import Modular
from gl_bdd.questions.lifetime.quadrature import last_time_within, mean_life
from gl_bdd.questions.lifetime.result import DIGITS, LEAST_SAFE, Moment

_LAST_DIGIT = Fraction(1, 10**DIGITS)
_MOST_CHANCES_HELD = 2**23


class Life:
    def __init__(self, up: Modular, components: Components) -> None:
        self._up = up
        self._components = components
        self._laws = components.event_laws
        self._distinct_laws: dict[Law, int] = {}
        self._law_number = {
            name: self._distinct_laws.setdefault(law, len(self._distinct_laws))
            for name, law in self._laws.items()
        }

    def curve(self, times: Sequence[Fraction]) -> tuple[Moment, ...]:
        if not times:
            return ()
        moments = []
        for time, works, fails in zip(times, *self._at(np.array(times, float)), strict=True):
            pair = Decimal(works if works > LEAST_SAFE else 0), Decimal(fails)
            if fails < LEAST_SAFE:
                pair = self._precisely_at(time)
            moments.append(
                Moment(as_decimal(time), *(n.normalize(precision(DIGITS)) for n in pair))
            )
        return tuple(moments)

    def mean(self) -> Decimal:
        if self._in_the_end[0]:
            return INFINITY
        if not self._at_the_start[0]:
            return Decimal(0)
        return Decimal(mean_life(self._at)).normalize(precision(DIGITS))

    def longest_mission(self, goal: Fraction) -> Decimal | None:
        at_first = self._at_the_start[1]
        if at_first > goal:
            return None
        if self._in_the_end[1] <= goal:
            return INFINITY
        if at_first == goal:  # it holds only until some lifetime with a late start begins
            laws = (law.whole if isinstance(law, Share) else law for law in self._laws.values())
            starts = {Fraction(law.shift) for law in laws if isinstance(law, Weibull)}
            time = max((each for each in starts if self._within(each, goal)), default=Fraction(0))
        else:
            guess = last_time_within(self._at, float(1 - goal), float(goal))
            time = self._confirmed(Fraction(guess), goal)
        return as_decimal(time).normalize(precision(DIGITS, decimal.ROUND_DOWN))

    def _at(self, times: Floats) -> tuple[Floats, Floats]:
        step = max(_MOST_CHANCES_HELD // len(self._laws), 1)
        parts = [self._at_some(times[at : at + step]) for at in range(0, len(times), step)]
        works, fails = np.concatenate(parts, axis=1)
        return works, fails

    def _at_some(self, times: Floats) -> tuple[Floats, Floats]:
        curves = [law.curve(times) for law in self._distinct_laws]
        return self._up.shares(lambda name: curves[self._law_number[name]], len(times))

    def _confirmed(self, guess: Fraction, goal: Fraction) -> Fraction:
        """Check the search in decimals, and mend it where Q is too flat for doubles."""
        margin = _LAST_DIGIT / 100
        low, high = guess / (1 + margin), guess * (1 + margin)
        while not self._within(low, goal):
            margin *= 100
            low, high = low / (1 + margin), low
        while self._within(high, goal):
            margin *= 100
            low, high = high, high * (1 + margin)
        while high - low > low * _LAST_DIGIT / 10:
            middle = Fraction((as_decimal(low) * as_decimal(high)).sqrt())
            low, high = (middle, high) if self._within(middle, goal) else (low, middle)
        return low

    def _within(self, time: Fraction, goal: Fraction) -> bool:
        works, fails = self._precisely_at(time)
        return fails <= goal if fails < works else works >= 1 - goal

    def _precisely_at(self, time: Fraction) -> tuple[Decimal, Decimal]:
        return self._up.probabilities(self._components.chances(time).of)[:2]

    @cached_property
    def _at_the_start(self) -> tuple[Decimal, Decimal]:
        return self._precisely_at(Fraction(0))

    @cached_property
    def _in_the_end(self) -> tuple[Decimal, Decimal]:
        limits = {name: limit for name, law in self._laws.items() if (limit := law.in_the_end)}
        return self._up.probabilities(limits)[:2]
