"""Take one subsystem of a problem as a problem of its own."""

from dataclasses import replace

from gl_bdd.base.checks import quote, suggestion
from gl_bdd.base.processors import Names, abridge
from gl_bdd.errors import InputError
from gl_bdd.models.model import Model
from gl_bdd.models.multi_level import MultiLevel, levels_of
from gl_bdd.problem import Problem
from gl_bdd.systems.levels import TOP
from gl_bdd.systems.system import System


def subsystems_in(problem: Problem) -> Names:
    stacks = filter(None, map(levels_of, problem.subjects))
    return tuple(dict.fromkeys(name for levels in stacks for name in levels.subsystems))


def one_subsystem(problem: Problem, name: str) -> Problem:
    """Its processors are those under it: in the problem's order, or its own if it is the lowest."""
    if name not in (known := subsystems_in(problem)):
        hint = suggestion(name, known) or f"; there are {abridge(known)}"
        raise InputError(f"unknown subsystem {quote(name)}{hint}", "top", problem.name)
    ours, theirs = (
        levels.under(name) if (levels := each and levels_of(each)) and name in levels else None
        for each in (problem.model, problem.system)
    )
    stacks = list(filter(None, (ours, theirs)))
    read = {name for levels in stacks for name in levels.all_read}
    read.update(name for each in (ours or {}).values() for name in each.processors)
    # One that reads nothing at all is a constant, over any processors.
    names = tuple(filter(read.__contains__, problem.processors)) or problem.processors
    if all(len(levels.reads) == 1 for levels in stacks):
        names = tuple(
            dict.fromkeys([*filter(read.__contains__, stacks[-1][TOP].processors), *names])
        )
    system = model = None
    if theirs is not None:
        system = System.of_part(theirs, names)
    if ours is not None:
        subsystems = {each: ours[each] for each in ours.subsystems}
        model = MultiLevel(ours[TOP], subsystems, names, define=ours.defined)
        model.source = system
    return replace(
        problem,
        name=f"{name} of {problem.name}",
        model=model and _unwrapped(model),
        system=system,
        components=problem.components and problem.components.among(names),
        original=None,
    )


def _unwrapped(model: MultiLevel) -> Model:
    is_flat = len(model.levels.reads) == 1 and {*model.top.processors} == {*model.processors}
    return model.top if is_flat else model
