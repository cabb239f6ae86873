"""Find the one ring that `suggest` can work on, where a problem has levels or needs something."""

from functools import partial

from gl_bdd.base.arithmetic import Number
from gl_bdd.base.audience import option, reading_option
from gl_bdd.base.processors import Names, abridge
from gl_bdd.components.components import Components
from gl_bdd.components.laws import Chance, Fixed
from gl_bdd.exact.engine import Engine
from gl_bdd.formats.one_subsystem import one_subsystem, subsystems_in
from gl_bdd.formats.probabilities import chances_for
from gl_bdd.models.model import Model
from gl_bdd.models.multi_level import MultiLevel
from gl_bdd.models.ring import Ring
from gl_bdd.problem import Problem
from gl_bdd.questions.reliability.weigh import Asked, weighed
from gl_bdd.systems.levels import TOP
from gl_bdd.systems.system import System


def one_ring(problem: Problem, time: Number | None, engine: Engine) -> Problem:
    """Return the top level, less what it needs, with its inputs as the processors.

    A problem that is no more than that comes back as it is.
    """
    model = problem.built_model()
    top = model.top if isinstance(model, MultiLevel) else model
    if (ring := _without_needs(top)) is model:
        return problem
    notes, components = [], problem.components
    if subsystems_in(problem):
        notes.append(f"this is for the top level; {reading_option('top')} takes a subsystem")
    system = problem.system and problem.system.by_level[TOP]
    if ring is not top and system and system.rules:
        notes.append("this is for the ring alone, and every Q leaves out what it needs")
    if components and {*ring.processors} <= {*problem.processors}:
        components = components.among(ring.processors)
    elif components and components.laws:
        if obstacle := _why_no_probabilities(problem, ring.processors, time):
            notes.append(f"no probabilities are used, since {obstacle}")
        components = None if obstacle else _of_inputs(problem, ring.processors, time, engine)
    return Problem(
        problem.name,
        ring,
        system if system and system.processors == ring.processors else None,
        components,
        (*problem.notes, *(f"{problem.name}: {note}" for note in notes)),
        problem.files,
    )


def _without_needs(model: Model) -> Model:
    """Return the basic ring that it is, apart from what it needs, or else itself."""
    if not isinstance(model, Ring) or not isinstance(system := model.source, System):
        return model
    choices, (base, *conditional) = model.choices, system.allowances
    if model.changes or choices.tolerates or choices.cascades or conditional:
        return model
    if system.keyed_rules.keys() - {"needs"}:
        return model
    return Ring.basic(base.tolerates, system.layout.names, split=choices.split.stated())


def _why_no_probabilities(problem: Problem, inputs: Names, time: Number | None) -> str | None:
    assert problem.components is not None
    subsystems, causes = subsystems_in(problem), problem.components.causes
    if others := [name for name in inputs if name not in subsystems]:
        return f"it counts {abridge(others)}, and not only subsystems or only processors"
    if problem.components.timed and time is None:
        return f"they need a mission time, {option('time')}"
    owners: dict[str, str] = {}
    for name in inputs:
        under = set(one_subsystem(problem, name).processors)
        for event in [*sorted(under), *(each for each in causes if under & {*causes[each]})]:
            if owners.setdefault(event, name) != name:
                return f"{owners[event]} and {name} share {event}, and so are not independent"
    return None


def _of_inputs(problem: Problem, inputs: Names, time: Number | None, engine: Engine) -> Components:
    laws = {}
    for name in inputs:
        own = one_subsystem(problem, name)
        chances = chances_for(own, None, time)
        work = partial(weighed, own, chances, Asked())
        found = engine.run_for_probability([own.subject], chances.causes, work)
        laws[name] = Fixed(Chance(found.reliability, found.unreliability))
    return Components(laws)
