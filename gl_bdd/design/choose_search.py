"""Say whether a repair is best sought by structure, and seek it so."""

from collections.abc import Mapping

from gl_bdd.base.progress import begin
from gl_bdd.design.mend_model import Mended, mend_by_structure
from gl_bdd.design.steps import Step
from gl_bdd.exact.planner import plan, plan_proof
from gl_bdd.exact.question import Question
from gl_bdd.exact.structure.clauses import UndecidedError
from gl_bdd.logic.expr import Expr
from gl_bdd.models.composition import Chorded, simple_parts
from gl_bdd.models.model import Model
from gl_bdd.models.ring import Ring
from gl_bdd.systems.system import System

# The search among diagrams builds many, so it is for those that are forecast to be quick.
_SECONDS_TO_PREFER_DIAGRAMS, _MOST_SECONDS_FOR_DIAGRAMS = 2.0, 180.0
_CASE_EDGES_A_SECOND = 100


def has_structure_to_use(question: Question, model: Model) -> bool:
    is_typed = (
        isinstance(part, Ring) and not part.edge_row.origins for part in simple_parts(model)
    )
    return any(is_typed) or plan_proof(question) is not None


def by_structure_if_best(
    question: Question, model: Model, system: System, names: Mapping[Expr, str]
) -> Mended | None:
    """Return None where the search among diagrams can run, and may find a smaller change."""
    begin("Mending by structure")
    try:
        mended = mend_by_structure(question.translation, model, system, names)
    except UndecidedError:
        return None
    kinds = {fix.kind for fix in mended.fixes} if mended else set()
    if question.is_small:
        is_best = kinds and kinds <= {"add", "drop"} and not isinstance(model, Chorded)
        return mended if is_best else None
    if mended is not None:
        is_small_change = kinds <= {"add", "drop", "edit"}
        is_best = is_small_change or _diagrams_exceed(question, _SECONDS_TO_PREFER_DIAGRAMS)
        return mended if is_best else None
    if _diagrams_exceed(question, _MOST_SECONDS_FOR_DIAGRAMS):
        fresh = Step.rebuilding(model, system)
        return Mended(fresh.model, fresh.fixes, {})
    return None


def _diagrams_exceed(question: Question, seconds: float) -> bool:
    """A typed conditional ring is sorted into its cases anew for each change that is tried."""
    forecast, rings = plan(question).forecast, question.recognised_rings
    sorting = len(rings) ** 2 * max((len(each.ring.members) for each in rings), default=0)
    is_ring = isinstance(question.subjects[0], Ring)
    slow_to_sort = is_ring and sorting > seconds * _CASE_EDGES_A_SECOND
    return slow_to_sort or (forecast is not None and forecast.exceeds(seconds))
