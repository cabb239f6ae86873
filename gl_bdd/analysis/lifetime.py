"""For how long does it work?"""

import decimal
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import partial

from gl_bdd.analysis.doubts import problem_doubts
from gl_bdd.arithmetic import Number, as_decimal, exact_number, precision
from gl_bdd.checks import items, quote
from gl_bdd.components import Components, Numbers
from gl_bdd.errors import InputError
from gl_bdd.formats.chances import ComponentSource, components_for, require_laws
from gl_bdd.formats.target import Target, load
from gl_bdd.laws import Share
from gl_bdd.problem import Problem
from gl_bdd.symbolic.diagram import Diagram
from gl_bdd.symbolic.engine import Engine
from gl_bdd.symbolic.finished import Finished
from gl_bdd.symbolic.monotone import harmful_repair
from gl_bdd.symbolic.probability import probabilities

DIGITS = 10
_INFINITY = Decimal("Infinity")
# Doubles lose digits below 1e-308, and a sum may hold many such terms.
_LEAST_SAFE = 1e-280
MOST_TIMES = 100_000
_TIMES_BY_DEFAULT = 6


@dataclass(frozen=True)
class Moment:
    time: Decimal
    reliability: Decimal
    unreliability: Decimal


@dataclass(frozen=True)
class Lifetime:
    """Figures have 10 significant digits, and a time may be infinite.

    `mttf` is None where it is not defined, and `warnings` say why. `longest_mission` is None if
    there is no `target_q`, or if Q is above it from the start.
    """

    mttf: Decimal | None
    curve: tuple[Moment, ...]
    target_q: Decimal | None
    longest_mission: Decimal | None
    warnings: tuple[str, ...]
    route: str
    backend: str | None


def lifetime(
    target: Target,
    *,
    times: Iterable[Number] | None = None,
    target_q: Number | None = None,
    rate: Numbers | None = None,
    shape: Numbers | None = None,
    scale: Numbers | None = None,
    components: ComponentSource | None = None,
    backend: str | None = None,
    route: str = "auto",
    max_memory: int | str | None = None,
    timeout: Number | None = None,
) -> Lifetime:
    """Find the mean time to failure, P and Q at `times`, and how long Q stays within `target_q`.

    Left out, `times` are the powers of ten that lead up to the mean.
    """
    engine = Engine.checked(backend, route, max_memory, timeout)
    moments = None if times is None else _checked_times(times)
    goal = None if target_q is None else exact_number(target_q, "target_q")
    if goal is not None and not min(goal, 1 - goal) >= _LEAST_SAFE:
        raise InputError(f"must be above 1e-280 and below 1, got {quote(target_q)}", "target_q")
    problem = load(target)
    chosen = components_for(problem, components, rate=rate, shape=shape, scale=scale)
    if not chosen.timed:
        cause = "no lifetimes: give --rate, --shape with --scale, or such values in a file"
        raise InputError(cause, source=problem.name)
    require_laws(problem, chosen).chances(0)  # refuses a missing law before any long work
    work = partial(_over_time, problem, chosen, moments, goal)
    return engine.run_on_diagram([problem.subject], chosen.causes, work)


def _checked_times(times: Iterable[Number]) -> list[Fraction]:
    listed = items(times, "times", "a list of times")
    if len(listed) > MOST_TIMES:
        raise InputError(f"at most {MOST_TIMES} times are supported", "times")
    checked = [exact_number(time, "times") for time in listed]
    if any(time and not _LEAST_SAFE < time < 1 / _LEAST_SAFE for time in checked):
        raise InputError("a time is 0, or between 1e-280 and 1e280", "times")
    return checked


def _over_time(
    problem: Problem,
    components: Components,
    times: Sequence[Fraction] | None,
    goal: Fraction | None,
    finished: Finished,
) -> Lifetime:
    diagram = finished.up
    warnings = [*problem_doubts(problem, diagram.contains(())), *components.notes]
    obstacle = _why_q_may_fall(diagram, components)
    life = _Life(finished.over_events(diagram), components)
    mttf = mission = None
    if obstacle is None:
        mttf = life.mean()
        mission = None if goal is None else life.longest_mission(goal)
        if any(isinstance(law, Share) and law.timed for law in components.event_laws.values()):
            warnings.append(
                "Open-PSA splits a group's probability among its causes, which lets a member "
                "survive for ever. So the mean time to failure, and P at late times, err high"
            )
        if mttf == _INFINITY:
            warnings.append("it may never fail, so its mean time to failure is infinite")
    elif goal is not None:
        raise InputError(f"there is no longest mission, since {obstacle}", "target_q")
    else:
        warnings.append(
            f"there is no mean time to failure, since {obstacle}. "
            "P is then the probability of being up at that time, and not until it"
        )
    if times is None:
        times = _leading_up_to(mttf)
    target_q = None if goal is None else as_decimal(goal)
    return Lifetime(
        mttf,
        life.curve(times),
        target_q,
        mission,
        tuple(warnings),
        finished.route,
        finished.backend,
    )


def _why_q_may_fall(diagram: Diagram, components: Components) -> str | None:
    for name, law in components.laws.items():
        if law.in_the_end is None:
            return f"the law of {name} is neither exponential nor Weibull in the mission time"
    if (repair := harmful_repair(diagram)) is not None:
        return f"the failure of {repair[1]} can bring it back up"
    return None


def _leading_up_to(mttf: Decimal | None) -> list[Fraction]:
    if not mttf or mttf == _INFINITY:
        return []
    return [Fraction(10) ** (mttf.adjusted() + 1 - back) for back in range(_TIMES_BY_DEFAULT)][::-1]


class _Life:
    def __init__(self, diagram: Diagram, components: Components) -> None:
        from gl_bdd.symbolic.curve import Curve

        self._diagram = diagram
        self._components = components
        self._laws = components.event_laws
        self._at = Curve(diagram, self._laws).at

    def curve(self, times: Sequence[Fraction]) -> tuple[Moment, ...]:
        import numpy as np

        if not times:
            return ()
        moments = []
        for time, works, fails in zip(times, *self._at(np.array(times, float)), strict=True):
            pair = Decimal(works if works > _LEAST_SAFE else 0), Decimal(fails)
            if fails < _LEAST_SAFE:
                pair = self._precisely_at(time)
            moments.append(
                Moment(as_decimal(time), *(n.normalize(precision(DIGITS)) for n in pair))
            )
        return tuple(moments)

    def mean(self) -> Decimal:
        from gl_bdd.analysis.over_time import mean_life

        if self._in_the_end()[0]:
            return _INFINITY
        if not self._precisely_at(Fraction(0))[0]:
            return Decimal(0)
        return Decimal(mean_life(self._at)).normalize(precision(DIGITS))

    def longest_mission(self, goal: Fraction) -> Decimal | None:
        from gl_bdd.analysis.over_time import last_time_within

        at_first = self._precisely_at(Fraction(0))[1]
        if at_first > goal:
            return None
        if self._in_the_end()[1] <= goal:
            return _INFINITY
        if at_first == goal:
            return Decimal(0)
        time = Decimal(last_time_within(self._at, float(1 - goal), float(goal)))
        return time.normalize(precision(DIGITS, decimal.ROUND_DOWN))

    def _precisely_at(self, time: Fraction) -> tuple[Decimal, Decimal]:
        return probabilities(self._diagram, self._components.chances(time).of)

    def _in_the_end(self) -> tuple[Decimal, Decimal]:
        limits = {name: limit for name, law in self._laws.items() if (limit := law.in_the_end)}
        return probabilities(self._diagram, limits)
