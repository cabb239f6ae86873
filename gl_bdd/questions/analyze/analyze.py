"""Where is it weak?"""

from collections.abc import Iterable, Sequence
from functools import partial

from gl_bdd.base.arithmetic import Number
from gl_bdd.base.audience import option
from gl_bdd.base.checks import chosen_parts
from gl_bdd.base.deadline import set_up_in_time
from gl_bdd.base.progress import begin
from gl_bdd.components.common_cause import Chances
from gl_bdd.components.components import Components, Numbers
from gl_bdd.components.laws import Unknown
from gl_bdd.errors import InputError
from gl_bdd.exact.built import Built
from gl_bdd.exact.demand import Demand
from gl_bdd.exact.engine import Engine
from gl_bdd.formats.load import Target, load
from gl_bdd.formats.probabilities import ComponentSource, components_for, require_laws
from gl_bdd.measures.probability.modular import BuiltForProbability
from gl_bdd.problem import Problem
from gl_bdd.questions.analyze.importance import importance_fields
from gl_bdd.questions.analyze.parts import PARTS, Fields, Parts, UnavailableError
from gl_bdd.questions.analyze.result import Analysis
from gl_bdd.questions.input_warnings import problem_doubts

FOR_IMPORTANCE = Demand(long_numbers=True)


@set_up_in_time
def analyze(
    target: Target,
    only: str | Iterable[str] | None = None,
    *,
    p: Numbers | None = None,
    q: Numbers | None = None,
    rate: Numbers | None = None,
    shape: Numbers | None = None,
    scale: Numbers | None = None,
    location: Numbers | None = None,
    time: Number | None = None,
    components: ComponentSource | None = None,
    backend: str | None = None,
    route: str = "auto",
    max_memory: int | str | None = None,
    timeout: Number | None = None,
) -> Analysis:
    """Work out the parts named in `only`, or else all that the target and its values allow."""
    engine = Engine.checked(backend, route, max_memory, timeout)
    parts = None if only is None else chosen_parts(only, PARTS)
    problem = load(target)
    chosen = components_for(
        problem, components, p=p, q=q, rate=rate, shape=shape, scale=scale, location=location
    )
    lacking = what_is_lacking(chosen)
    chances = None
    notes: tuple[str, ...] = ()
    if time is not None or "importance" in (parts or ()):
        chances = require_laws(problem, chosen).chances(time)
    elif chosen.laws and lacking is None:
        chances = chosen.chances(None)
    elif lacking is not None and parts is None:
        notes = (f"importance and the sets' probabilities are left out: {lacking}",)
    if chances is not None and parts is not None and [*parts] == ["importance"]:
        weigh = partial(importance_alone, problem, chances)
        return engine.run_for_probability([problem.subject], chosen.causes, weigh, FOR_IMPORTANCE)
    work = partial(analysed, problem, parts, chosen, chances, notes)
    return engine.run_on_diagram([problem.subject], chosen.causes, work)


def what_is_lacking(components: Components) -> str | None:
    for law in components.laws.values():
        if isinstance(law, Unknown):
            return str(law.error)
    return f"they need a mission time, {option('time')}" if components.timed else None


def importance_alone(problem: Problem, chances: Chances, built: BuiltForProbability) -> Analysis:
    """This part needs no diagram of the whole."""
    begin("Working out the part importance")
    warnings = (*problem_doubts(problem, built.up.starts_up, built.route), *chances.notes)
    fields = {"captions": problem.captions, **importance_fields(built.up, chances.of)}
    return Analysis(
        problem.processors, ("importance",), warnings, built.route, built.backend, **fields
    )


def analysed(
    problem: Problem,
    asked: Sequence[str] | None,
    components: Components,
    chances: Chances | None,
    notes: Sequence[str],
    built: Built,
) -> Analysis:
    doubts = problem_doubts(problem, built.up.contains(()), built.route)
    parts = Parts(problem.processors, built, components, chances, bool(asked))
    warnings = [*doubts, *notes, *(chances.notes if chances else ())]
    fields: Fields = {"captions": problem.captions}
    done = []
    for part in asked or PARTS:
        begin(f"Working out the part {part}")
        try:
            fields |= PARTS[part](parts)
        except UnavailableError as reason:
            if asked:
                raise InputError(str(reason), "only") from None
            warnings += filter(None, [str(reason)])
        else:
            done.append(part)
    return Analysis(
        problem.processors, tuple(done), tuple(warnings), built.route, built.backend, **fields
    )
