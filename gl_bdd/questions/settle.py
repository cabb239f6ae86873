"""Come to a verdict first, and count the vectors behind it if they fit."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

from gl_bdd.base.audience import catching_ctrl_c, option
from gl_bdd.base.deadline import end_set_up
from gl_bdd.base.processors import vector_of
from gl_bdd.base.progress import begin
from gl_bdd.errors import DiagramTooLargeError, ProofError
from gl_bdd.exact.compiler import Compiler
from gl_bdd.exact.engine import Engine, Result
from gl_bdd.exact.forecast import Forecast
from gl_bdd.exact.planner import plan, plan_proof
from gl_bdd.exact.question import Question, Wanted
from gl_bdd.exact.routes.proof import ProofRoute
from gl_bdd.exact.structure.clauses import UndecidedError
from gl_bdd.exact.structure.proof import Claim, Finding, examine, is_refuted, is_settled
from gl_bdd.models.multi_level import levels_of
from gl_bdd.vector_set import VectorSet, vector_set

# With no timeout, `auto` counts for so long. A forecast errs, so a hopeless diagram gets a moment.
_SECONDS_TO_COUNT, _SECONDS_IF_HOPELESS = 180.0, 0.7
# Nothing forecasts the one diagram of many levels, and the level at fault says more than a count.
# With many processors, even a small diagram is slow to count.
_SECONDS_TO_COUNT_LEVELS, _SECONDS_IF_MANY, _MANY_PROCESSORS = 10.0, 1.0, 500
# With no verdict yet, a diagram is started unless it is forecast to take longer than this.
_MOST_SECONDS_FOR_A_VERDICT = 600.0
_SECONDS_WORTH_A_LONGER_SEARCH, _SECONDS_FOR_A_SECOND_OPINION = 20.0, 2.0
# Past this, counting by failures can take minutes, and so it waits until it is asked for.
_MOST_PROCESSORS_TO_TALLY = 10_000


@dataclass(frozen=True)
class Settled:
    """A claim's sets, and which of them are `partial`: only some of their vectors, and `why`.

    `more` is what further work on the diagrams gave, if they were finished.
    """

    sets: Sequence[VectorSet]
    partial: Sequence[bool]
    route: str
    backend: str | None
    why: str | None = None
    interrupted: bool = False
    more: Any = None

    def warnings(self, vectors: str = "the vectors") -> tuple[str, ...]:
        if self.why is None:
            return ()
        advice = f"{option('method', 'exact')} insists on whole counts"
        return (f"the verdict is certain, but {vectors} are not counted: {self.why}. {advice}",)


class _Examined(NamedTuple):
    findings: list[Finding]
    forecast: Forecast | None

    def exceeds(self, seconds: float) -> bool:
        return self.forecast is not None and self.forecast.exceeds(seconds)


def settle(
    engine: Engine,
    claim: Claim,
    method: str,
    more: Callable[[Compiler, Sequence[VectorSet]], Any] | None = None,
    question: Question | None = None,
) -> Settled:
    """With the `method` "exact" no set is partial. It raises where there is no verdict.

    A `question` about the claim's subjects spares the work that it has seen already.
    """
    question = question or engine.question(claim.subjects, {}, Wanted.COMPILER)
    claim = claim.through(question.subjects)
    count = partial(_counted, claim, more)
    if (proof := plan_proof(question)) is None:
        return engine.answer(question, count)
    started, examined = time.monotonic() - end_set_up(), _Examined([], None)
    with suppress(DiagramTooLargeError):  # the diagrams then say what is lacking
        examined = engine.spent_since(started).follow(proof, partial(_examined, claim))
    engine, findings = engine.spent_since(started), examined.findings
    if not is_settled(findings):
        return resort_to_diagrams(engine, question, count, method, examined.exceeds)
    if not is_refuted(findings):
        # Whoever names a back end wants its opinion.
        if engine.backend is not None and not examined.exceeds(_SECONDS_FOR_A_SECOND_OPINION):
            with suppress(DiagramTooLargeError):
                second = _for(engine, _SECONDS_FOR_A_SECOND_OPINION).answer(question, count)
                return _in_accord(second, findings, claim)
        return _as_found(claim, findings)
    if method == "exact":
        return _in_accord(engine.answer(question, count), findings, claim)
    return _counted_if_they_fit(engine, question, claim, examined, count)


def resort_to_diagrams(
    engine: Engine,
    question: Question,
    work: Callable[[Compiler], Result],
    method: str,
    exceeds: Callable[[float], bool],
) -> Result:
    """Follow a proof that gave up. `exceeds` says if the diagrams look slower than some seconds."""
    if method == "exact" or not exceeds(engine.seconds or _MOST_SECONDS_FOR_A_VERDICT):
        return engine.answer(question, work)
    with suppress(DiagramTooLargeError):
        return _for(engine, _SECONDS_IF_HOPELESS).answer(question, work)
    raise DiagramTooLargeError(
        "the structure gives no verdict, and the diagram looks far too large"
    )


def _counted_if_they_fit(
    engine: Engine,
    question: Question,
    claim: Claim,
    examined: _Examined,
    count: Callable[[Compiler], Settled],
) -> Settled:
    seconds, findings = engine.seconds or _seconds_to_count(claim), examined.findings
    hopeless = examined.exceeds(seconds)
    counting = _for(engine, _SECONDS_IF_HOPELESS) if hopeless else replace(engine, seconds=seconds)
    try:
        with catching_ctrl_c():
            begin("A counterexample is found; counting them all (Ctrl-C gives the verdict now)")
            return _in_accord(counting.answer(question, count), findings, claim)
    except DiagramTooLargeError as error:
        why = "the diagram looks far too large" if hopeless else str(error)
        return replace(_as_found(claim, findings), why=why)
    except KeyboardInterrupt:
        return replace(_as_found(claim, findings), why="it was interrupted", interrupted=True)


def _seconds_to_count(claim: Claim) -> float:
    if not any(levels and levels.subsystems for levels in map(levels_of, claim.subjects)):
        return _SECONDS_TO_COUNT
    has_many = len(claim.subjects[0].processors) > _MANY_PROCESSORS
    return _SECONDS_IF_MANY if has_many else _SECONDS_TO_COUNT_LEVELS


def _for(engine: Engine, seconds: float) -> Engine:
    return replace(engine, seconds=min(seconds, engine.seconds or seconds), spent=0.0)


def _examined(claim: Claim, question: Question) -> _Examined:
    def no_quick_diagram() -> bool:
        return _Examined([], plan(question).forecast).exceeds(_SECONDS_WORTH_A_LONGER_SEARCH)

    findings: list[Finding] = []
    with suppress(UndecidedError):
        findings = examine(claim, question.translation, no_quick_diagram)
    proved = is_settled(findings) and not is_refuted(findings)
    return _Examined(findings, None if proved and not question.backend else plan(question).forecast)


def _counted(
    claim: Claim, more: Callable[[Compiler, Sequence[VectorSet]], Any] | None, compiler: Compiler
) -> Settled:
    names = claim.subjects[0].processors
    sets = [vector_set(compiler, node, names) for node in claim.nodes(compiler)]
    for each in sets:  # now, under the budget
        _ = each.by_failures if len(names) <= _MOST_PROCESSORS_TO_TALLY else each.count
    further = more and more(compiler, sets)
    return Settled(sets, [False] * len(sets), compiler.route, compiler.store.name, more=further)


def _as_found(claim: Claim, findings: Sequence[Finding]) -> Settled:
    names = claim.subjects[0].processors
    sets = [VectorSet.of([vector_of(s, names) for s in each.states], names) for each in findings]
    return Settled(sets, [not each.empty for each in findings], ProofRoute.name, None)


def _in_accord(counted: Settled, findings: Sequence[Finding], claim: Claim) -> Settled:
    names = claim.subjects[0].processors
    for vectors, (states, empty) in zip(counted.sets, findings, strict=True):
        if (empty and vectors) or not all(vector_of(each, names) in vectors for each in states):
            raise ProofError(
                "the diagrams contradict the proof by structure. This is a fault in gl_bdd, not in "
                "your input; the direct route has the least to trust"
            )
    return counted
