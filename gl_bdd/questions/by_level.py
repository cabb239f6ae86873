"""What a verification has to say of each level."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from gl_bdd.base.processors import abridge
from gl_bdd.exact.levels import counterparts, prove_levels
from gl_bdd.models.model import Model
from gl_bdd.models.multi_level import MultiLevel
from gl_bdd.questions.own_function import own_function_doubts
from gl_bdd.systems.levels import TOP
from gl_bdd.systems.system import System


@dataclass(frozen=True)
class LevelVerdict:
    """Whether one level's model matches its system on all states of its inputs, if that is known.

    The top level has None for its `subsystem`.
    """

    subsystem: str | None
    adequate: bool | None


@dataclass(frozen=True)
class SubsystemState:
    """A subsystem that is down in the system, in the model, or in both.

    `reason` is the system's, and `lost_edges` are the model's. A side that lacks it has None.
    """

    name: str
    system_up: bool | None
    model_up: bool | None
    reason: str | None
    lost_edges: tuple[int, ...] | None


def level_verdicts(model: Model, system: System) -> tuple[LevelVerdict, ...]:
    if not isinstance(model, MultiLevel) or not (system.levels and system.levels.subsystems):
        return ()
    agree = prove_levels(model, system).agree
    return tuple(LevelVerdict(name or None, adequate) for name, adequate in agree.items())


def subsystem_states(
    model: Model, system: System, failed: Collection[str]
) -> tuple[SubsystemState, ...]:
    """Return those that are down when just these processors have failed, the lowest first."""
    specs, stated_down = system.by_level, system.down(failed)
    rings, modelled_down = dict[str, Model](), set[str]()
    if isinstance(model, MultiLevel):
        rings, [modelled_down] = model.levels, model.down([failed])
    return tuple(
        SubsystemState(
            name,
            name not in stated_down if name in specs else None,
            name not in modelled_down if name in rings else None,
            specs[name].explain(stated_down) if name in specs else None,
            rings[name].losses([modelled_down])[0] if name in rings else None,
        )
        for name in dict.fromkeys([*specs, *rings])
        if (name in specs and name in stated_down) or (name in rings and name in modelled_down)
    )


def unused_models(name: str, model: Model, system: System) -> Iterator[str]:
    """A model under a mistyped name goes unused, while the built ring stands in its place."""
    if isinstance(model, MultiLevel):
        strays = [each for each in model.levels.subsystems if each not in system.by_level]
        if unused := [each for each in strays if each not in model.levels.used]:
            yield (
                f"{name}: the model of {abridge(unused)} was not checked: no level reads it, and "
                "the system has no subsystem of that name"
            )


def adequacy_doubts(
    name: str, model: Model, system: System, levels: Collection[LevelVerdict]
) -> Iterator[str]:
    """Yield warnings about a model that is adequate as a whole."""
    if not isinstance(model, MultiLevel):
        yield from own_function_doubts(name, model, system)
        return
    for level, spec in counterparts(model, system).items():
        place = name if level == TOP else f"{name}: {level}"
        yield from own_function_doubts(place, model.levels[level], spec)
    if wrong := [each.subsystem or "the top level" for each in levels if each.adequate is False]:
        yield (
            f"{name}: taken alone, the model of {abridge(wrong)} does not match its system, though "
            "that never changes the verdict of the whole"
        )
