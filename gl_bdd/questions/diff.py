"""Which vectors does going from one model to another block?"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import compress
from typing import ClassVar

from gl_bdd.base.arithmetic import Number
from gl_bdd.base.checks import one_of
from gl_bdd.base.deadline import set_up_in_time
from gl_bdd.base.defaults import EXACT_METHODS
from gl_bdd.base.displayed import Displayed
from gl_bdd.errors import DiagramTooLargeError, Interrupted
from gl_bdd.exact.claims import Agreement, verdicts
from gl_bdd.exact.compiler import Compiler
from gl_bdd.exact.engine import Engine
from gl_bdd.exact.question import Wanted
from gl_bdd.formats.load import Target
from gl_bdd.formats.pairs import load_pair
from gl_bdd.models.closed_form import RaiseShape, raise_shape
from gl_bdd.models.model import Model
from gl_bdd.models.ring import Ring
from gl_bdd.questions.edge_diff import EdgeComparison, compare_edges, ring_of
from gl_bdd.questions.input_warnings import assumptions, doubts, unlike_components
from gl_bdd.questions.settle import Settled, settle
from gl_bdd.systems.system import System
from gl_bdd.vector_set import VectorSet, vector_set


@dataclass(frozen=True)
class ClosedForm:
    """N and N_κ for one raised term of a basic ring, beside the diagrams' own counts."""

    m: int
    i: int
    n1: int
    n2: int
    n3: int
    b: int
    n: int
    n_diagram: int
    n_kappa: int
    n_kappa_diagram: int


@dataclass(frozen=True)
class Difference(Displayed):
    """The vectors that are up only after the change, and only before it.

    A set that `partial` names has only some of its vectors. The result is true if there is any
    difference.
    """

    method: ClassVar[str] = "exact"
    strengthened: VectorSet
    weakened: VectorSet
    closed_form: ClosedForm | None
    edges: EdgeComparison | None
    warnings: tuple[str, ...] = field(compare=False)
    route: str
    backend: str | None
    captions: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)
    partial: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()

    @property
    def identical(self) -> bool:
        """True if no verdict differs, nor any edge where edges were compared."""
        return not (self.strengthened or self.weakened) and (self.edges is None or self.edges.equal)

    def __bool__(self) -> bool:
        return not self.identical


@set_up_in_time
def diff(
    a: Target,
    b: Target,
    *,
    edges: bool = False,
    method: str = "auto",
    backend: str | None = None,
    route: str = "auto",
    max_memory: int | str | None = None,
    timeout: Number | None = None,
) -> Difference:
    """Compare two targets on every vector; with `edges`, also two rings edge by edge.

    The `auto` method leaves the sets partial if they cannot be counted, and `exact` never does.
    """
    one_of(method, "method", EXACT_METHODS)
    engine = Engine.checked(backend, route, max_memory, timeout)
    problems = load_pair(a, b)
    rings = [ring_of(problem) for problem in problems] if edges else None
    subjects: Sequence[Model | System] = rings or [problem.subject for problem in problems]
    before, after = subjects
    question = engine.question(subjects, {}, Wanted.COMPILER)
    closed_form = partial(_closed_form_of, before, after)
    settled = settle(engine, Agreement(before, after), method, closed_form, question)
    weakened, strengthened = settled.sets
    compared, why_not = None, None
    if rings:
        compare = partial(compare_edges, engine, question, method, *rings)
        compared, why_not = _edges_if_in_reach(compare, settled, method)
    warnings = (
        *dict.fromkeys(note for problem in problems for note in problem.notes),
        *doubts(problems[0].name, before, *verdicts(before, [()])),
        *doubts(problems[1].name, after, *verdicts(after, [()])),
        *unlike_components(*problems),
        *settled.warnings(),
        *([f"the edges were not compared: {why_not}"] if why_not else []),
    )
    result = Difference(
        strengthened,
        weakened,
        settled.more,
        compared,
        warnings,
        settled.route,
        settled.backend,
        problems[0].captions or problems[1].captions,
        tuple(compress(("strengthened", "weakened"), reversed(settled.partial))),
        assumptions(subjects, settled.route),
    )
    if settled.interrupted:
        raise Interrupted(result)
    return result


def _edges_if_in_reach(
    compare: Callable[[], EdgeComparison], settled: Settled, method: str
) -> tuple[EdgeComparison | None, str | None]:
    """Return the comparison, or why there is none. Only verdicts that differ can do without it."""
    if settled.interrupted:
        return None, "it was interrupted"
    try:
        return compare(), None
    except DiagramTooLargeError as error:
        if not any(settled.sets):
            raise DiagramTooLargeError(
                f"the two give the same verdict on every vector, but for their edges {error}"
            ) from None
        if method == "exact":
            raise
        return None, str(error)


def _closed_form_of(
    before: Model | System, after: Model | System, compiler: Compiler, sets: Sequence[VectorSet]
) -> ClosedForm | None:
    single = _single_raise(before, after) or _single_raise(after, before)
    return single and _closed_form(compiler, *single, sum(each.count for each in sets))


def _single_raise(base: Model | System, changed: Model | System) -> tuple[Ring, RaiseShape] | None:
    """Recognise `changed` as the basic ring or system `base` with one term raised."""
    if not isinstance(changed, Ring) or changed.sole_change is None:
        return None
    if isinstance(base, System):
        base = Ring.from_system(base)
    if not isinstance(base, Ring) or base.changes or base.tolerances != changed.tolerances:
        return None
    shape = raise_shape(*changed.sole_change)
    return None if shape is None else (changed, shape)


def _closed_form(compiler: Compiler, ring: Ring, shape: RaiseShape, blocked: int) -> ClosedForm:
    old_kappa = compiler.function(ring.edge_row.origins[0])
    new_kappa = ~compiler.lost_at_least(ring.edge_row, 1)
    kappa_changes = compiler.store.ite(old_kappa, ~new_kappa, new_kappa)
    return ClosedForm(
        **shape._asdict(),
        n=shape.blocked,
        n_diagram=blocked,
        n_kappa=shape.kappa_blocked,
        n_kappa_diagram=vector_set(compiler, kappa_changes, ring.processors).count,
    )
