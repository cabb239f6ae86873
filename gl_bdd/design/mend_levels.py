"""Mend a multi-level model one level at a time, each against the system's level of that name."""

from dataclasses import replace

from gl_bdd.base.processors import Names
from gl_bdd.design.choose_search import by_structure_if_best, has_structure_to_use
from gl_bdd.design.least_change import least_change
from gl_bdd.design.steps import Fix, Step
from gl_bdd.exact.engine import Engine
from gl_bdd.exact.levels import counterparts, prove_levels
from gl_bdd.exact.question import Wanted
from gl_bdd.models.composition import retyped
from gl_bdd.models.model import Model
from gl_bdd.models.multi_level import MultiLevel
from gl_bdd.models.ring import Ring
from gl_bdd.systems.levels import TOP
from gl_bdd.systems.system import System


def mend_levels(model: MultiLevel, system: System, engine: Engine) -> Step:
    """Against a system with no levels, it is mended as one model over the processors."""
    if system.levels is None:
        return _mended(retyped(model, model.processors), model.processors, system, engine)
    specs, agree = counterparts(model, system), prove_levels(model, system).agree
    levels, fixes = dict[str, Model](), list[Fix]()
    for name, spec in system.levels.items():
        if name not in specs or not system.levels.may_read(name, model.levels.reads[name]):
            ring = Ring.from_system(spec)
            before = model.levels[name].description if name in model.levels else "none"
            step = Step(ring, [Fix("rebuild", None, None, before, ring.description)])
        elif agree[name] or name not in system.levels.used:
            step = Step(model.levels[name], [])
        else:
            step = _mended(model.levels[name], model.levels.reads[name], spec, engine)
        levels[name] = step.model
        fixes += (replace(fix, subsystem=name or None) for fix in step.fixes)
    whole = MultiLevel(levels.pop(TOP), levels, model.processors, define=system.levels.defined)
    return Step(whole, fixes)


def _mended(model: Model, read: Names, system: System, engine: Engine) -> Step:
    names = tuple(dict.fromkeys([*system.processors, *model.processors, *read]))
    if len(names) > len(model.processors):
        if isinstance(model, Ring) and model.tolerances and not model.changes:
            return Step.rebuilding(model, system)  # nothing was typed, so nothing is lost
        model = retyped(model, names)
    if len(names) > len(system.processors):
        system = system.over(names)
    question = engine.question([model, system], {}, Wanted.COMPILER)
    if has_structure_to_use(question, model) and (
        mended := by_structure_if_best(question, model, system, {})
    ):
        return Step(mended.model, mended.fixes)
    return engine.answer(question, lambda compiler: least_change(compiler, model, system))
