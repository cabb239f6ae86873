"""Prove a multi-level model level by level, and put a system in its place.

A level's inputs are taken as free, so what is proved of it holds whatever they share.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from operator import attrgetter
from typing import NamedTuple
from weakref import WeakKeyDictionary

from gl_bdd.base.processors import Names
from gl_bdd.base.progress import begin, reporting_nothing, stepping
from gl_bdd.bdd.backends.protocol import Backend
from gl_bdd.bdd.backends.store import with_store
from gl_bdd.errors import DiagramTooLargeError
from gl_bdd.exact.claims import Agreement
from gl_bdd.exact.forecast import forecast
from gl_bdd.exact.ordering.choose import variable_order
from gl_bdd.exact.structure.clauses import UndecidedError
from gl_bdd.exact.structure.compiler import RecognisingCompiler
from gl_bdd.exact.structure.proof import examine, is_refuted, is_settled
from gl_bdd.exact.structure.translation import Translation
from gl_bdd.models.model import Model
from gl_bdd.models.multi_level import MultiLevel
from gl_bdd.models.verdict import up_function
from gl_bdd.systems.levels import Levels
from gl_bdd.systems.system import System

# For a level that structure does not settle. Past these it is left to the work on the whole.
_MOST_SECONDS, _MOST_BYTES = 10.0, 2**29


class LevelProof(NamedTuple):
    """`stand_in` is up just where the model is. `agree` has None for a level with no verdict."""

    stand_in: System
    agree: Mapping[str, bool | None]


_proofs: WeakKeyDictionary[MultiLevel, dict[System | None, LevelProof]] = WeakKeyDictionary()


def stand_ins(subjects: Sequence[Model | System]) -> list[Model | System]:
    """Return the subjects, with a system in the place of each multi-level model."""
    system = next((each for each in subjects if isinstance(each, System)), None)
    return [
        prove_levels(each, system).stand_in if isinstance(each, MultiLevel) else each
        for each in subjects
    ]


def prove_levels(model: MultiLevel, system: System | None) -> LevelProof:
    """Hold each level to the one of the same name in `system`, or else in the model's source."""
    system = system if system and system.levels else model.source or system
    known = _proofs.setdefault(model, {})
    if system not in known:
        known[system] = _proof(model, system)
    return known[system]


def counterparts(model: MultiLevel, system: System | None) -> dict[str, System]:
    """Return the system's level for each of the model's, where both know all that either reads."""
    if system is None:
        return {}
    shared = model.works.keys() & {
        *system.processors,
        *(system.levels.reads if system.levels else ()),
    }
    return {
        name: spec
        for name, spec in system.by_level.items()
        if name in model.levels and shared.issuperset([*spec.processors, *model.levels.reads[name]])
    }


def _proof(model: MultiLevel, system: System | None) -> LevelProof:
    begin("Proving the levels")
    specs, levels, agree = counterparts(model, system), {}, {}
    for name in stepping("level", list(model.levels)):
        with reporting_nothing():
            level = _Comparison(model.levels[name], model.levels.reads[name], specs.get(name))
            agree[name] = level.agrees()
            # A system may read, to no effect, a level that lies above it in the model.
            fits = agree[name] and model.levels.may_read(name, specs[name].processors)
            levels[name] = specs[name] if fits else level.as_it_is()
    if system and all(agree.values()) and _fits(model, system):
        return LevelProof(system, agree)
    stacked = Levels(levels, model.levels.defined, attrgetter("processors"))
    return LevelProof(System.of_levels(stacked, model.processors), agree)


def _fits(model: MultiLevel, system: System) -> bool:
    """Say whether every name means the same to both, once their levels agree."""
    defined = system.levels.defined if system.levels else {}
    same_names = model.levels.keys() == system.by_level.keys()
    return same_names and model.levels.defined == defined and model.processors == system.processors


class _Comparison:
    def __init__(self, model: Model, read: Names, spec: System | None) -> None:
        self._model = model
        self._names = tuple(dict.fromkeys([*(spec.processors if spec else ()), *read]))
        self._spec = spec and spec.over(self._names)
        self._translation = Translation(self._names)

    def agrees(self) -> bool | None:
        """Return None if there is no system for it, or no verdict is within easy reach."""
        if self._spec is None:
            return None
        claim = Agreement(self._model, self._spec)
        with suppress(UndecidedError):
            if is_settled(findings := examine(claim, self._translation, lambda: False)):
                return not is_refuted(findings)
        cost = forecast([self._spec])
        with suppress(UndecidedError, DiagramTooLargeError):
            if cost is None or not cost.exceeds(_MOST_SECONDS):
                return with_store(len(self._names), None, self._agrees_in, _MOST_BYTES)
        return None

    def as_it_is(self) -> System:
        """Return a system with the model's own verdict, in which its rings have become counts."""
        try:
            verdict = self._translation.expression(self._translation.up(self._model))
        except UndecidedError:
            verdict = up_function(self._model)
        return System.needing(verdict, self._names or self._model.processors)

    def _agrees_in(self, store: Backend) -> bool:
        assert self._spec is not None
        translation = self._translation
        compiler = RecognisingCompiler(translation, store, variable_order([self._spec]).names)
        ours, theirs = (
            compiler.literal(translation.up(each)) for each in (self._model, self._spec)
        )
        return bool(ours == theirs)
