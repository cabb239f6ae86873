"""Q against time for a plot: from well before the mission, if there is one, to past the mean."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import partial

from gl_bdd.base.arithmetic import Number, exact_number
from gl_bdd.components.components import Components
from gl_bdd.components.laws import Share, Weibull
from gl_bdd.exact.built import Built
from gl_bdd.exact.engine import Engine
from gl_bdd.problem import Problem
from gl_bdd.questions.lifetime.lifetime import lifetime, over_time
from gl_bdd.questions.lifetime.result import Lifetime, Moment

_STEPS_A_DECADE, _DECADES = 12, 5
_MOST_DECADES = 20


def lifetime_curve(
    problem: Problem, components: Components, time: Number | None, built: Built
) -> tuple[Lifetime, Moment | None]:
    """Return the curve, and the mission's moment."""
    from gl_bdd.questions.lifetime.curve import Life

    built = replace(built, other_up=None)
    result = over_time(problem, components, [], None, built)
    times = _times(result, components, time)
    return _parted(result, Life(built.for_probability().up, components).curve(times), time)


def curve_by_parts(
    problem: Problem, components: Components, time: Number | None, engine: Engine
) -> tuple[Lifetime, Moment | None]:
    """The same by the routes of `lifetime`, which may need no diagram of the whole."""
    follow = partial(
        lifetime,
        replace(problem, components=components),
        backend=engine.backend,
        max_memory=engine.memory,
        timeout=engine.seconds,
    )
    result = follow(times=[])
    return _parted(result, follow(times=_times(result, components, time)).curve, time)


def _times(result: Lifetime, components: Components, time: Number | None) -> list[Fraction]:
    """The mission's comes last."""
    mission = [] if time is None else [exact_number(time, "time")]
    known = [result.mttf] if result.mttf and result.mttf.is_finite() else _scales(components)
    powers = [Decimal(float(each)).adjusted() for each in (*known, *mission) if each] or [0]
    last = max(powers) + 1
    first = max(min(min(powers) - 1, last - _DECADES), last - _MOST_DECADES)
    steps = range(first * _STEPS_A_DECADE, last * _STEPS_A_DECADE + 1)
    times = [
        Fraction(f"{10 ** (k % _STEPS_A_DECADE / _STEPS_A_DECADE):.2f}e{k // _STEPS_A_DECADE}")
        for k in steps
    ]
    return [*times, *mission]


def _parted(
    result: Lifetime, moments: tuple[Moment, ...], time: Number | None
) -> tuple[Lifetime, Moment | None]:
    if time is None:
        return replace(result, curve=moments), None
    return replace(result, curve=moments[:-1]), moments[-1]


def _scales(components: Components) -> Sequence[Fraction]:
    laws = {law.whole if isinstance(law, Share) else law for law in components.laws.values()}
    return [1 / Fraction(law.rate) for law in laws if isinstance(law, Weibull) and law.rate]
