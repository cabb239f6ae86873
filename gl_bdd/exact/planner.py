"""The one place that chooses how a question is answered: the route, the order, the back end."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from gl_bdd.bdd.backends.store import backend_class
from gl_bdd.bdd.memory import address_space_left
from gl_bdd.errors import InputError
from gl_bdd.exact import sizes
from gl_bdd.exact.forecast import Forecast
from gl_bdd.exact.ordering.choose import VariableOrder, is_large_tree
from gl_bdd.exact.question import Question
from gl_bdd.exact.routes.compositional import CompositionalRoute
from gl_bdd.exact.routes.direct import DirectRoute
from gl_bdd.exact.routes.elimination import EliminationRoute
from gl_bdd.exact.routes.folding import FoldingRoute
from gl_bdd.exact.routes.graph_sweep import GraphSweepRoute
from gl_bdd.exact.routes.grid_sweep import GridSweepRoute
from gl_bdd.exact.routes.modules import ModulesRoute
from gl_bdd.exact.routes.proof import ProofRoute
from gl_bdd.exact.routes.route import Route
from gl_bdd.exact.routes.structural import StructuralRoute
from gl_bdd.exact.routes.threshold import ThresholdRoute
from gl_bdd.models.model import Model
from gl_bdd.systems.system import System

# Of routes with the same forecast, the earlier wins.
ROUTES: list[type[Route]] = [
    ModulesRoute,
    EliminationRoute,
    ThresholdRoute,
    FoldingRoute,
    GraphSweepRoute,
    GridSweepRoute,
    StructuralRoute,
    CompositionalRoute,
    DirectRoute,
]


class BackendChoice(NamedTuple):
    name: str | None
    reason: str


@dataclass(frozen=True)
class Plan:
    """`reason` is why the route won. What can be slow is worked out only when it is used."""

    route: Route
    reason: str
    passed_over: Mapping[str, str]

    @property
    def order(self) -> VariableOrder:
        return self.route.order

    @property
    def backend(self) -> BackendChoice:
        question = self.route.question
        if not self.route.needs_backend:
            return BackendChoice(None, "this route needs none")
        return choose_backend(question.subjects, question.backend)

    @property
    def forecast(self) -> Forecast | None:
        return self.route.forecast


def plan(question: Question, withdrawn: Mapping[type[Route], str] | None = None) -> Plan:
    """Take the route that looks cheapest, among those that apply and that the user allows."""
    kinds = (kind for kind in ROUTES if _is_allowed(kind, question.route))
    routes: list[Route] = [question.considered.setdefault(kind, kind(question)) for kind in kinds]
    lacking = {route: (withdrawn or {}).get(type(route)) or route.lacks() for route in routes}
    fit = [route for route in routes if lacking[route] is None]
    if not fit:
        needs = ", or ".join(dict.fromkeys(filter(None, lacking.values())))
        raise InputError(f"the {question.route} route needs {needs}", "route")
    # The direct route always applies, so weighing it would cost every run a forecast.
    rivals = [route for route in fit if type(route) is not DirectRoute] or fit
    best = min(rivals, key=_log2_seconds) if len(rivals) > 1 else rivals[0]
    others = {route: f"needs {lacks}" for route, lacks in lacking.items()}
    others |= dict.fromkeys(fit, "would do, but is the last resort")
    others |= dict.fromkeys(rivals, "would do, but looks no quicker")
    passed_over = {route.title: why for route, why in others.items() if route is not best}
    return Plan(best, _why_it_won(best, len(rivals)), passed_over)


def plan_proof(question: Question) -> Plan | None:
    """Return the plan that goes before any diagram, where a verdict is wanted, if it applies."""
    route = ProofRoute(question)
    why = "as asked" if route.is_forced else "a verdict may need no diagram"
    return None if route.lacks() else Plan(route, why, {})


def choose_backend(subjects: Sequence[Model | System], asked: str | None) -> BackendChoice:
    if asked is not None:
        return BackendChoice(asked, "as asked")
    if address_space_left() is not None:
        # Where an allocation can be refused, CUDD reports that and OxiDD aborts.
        return BackendChoice(backend_class(None).name, "the safest under a limit on address space")
    if len(subjects[0].processors) >= sizes.FEWEST_FOR_OXIDD or any(map(is_large_tree, subjects)):
        return BackendChoice("oxidd", "the faster on large work")
    return BackendChoice(backend_class(None).name, "the first choice for small work")


def _is_allowed(route: type[Route], asked: str) -> bool:
    return asked == "auto" or (route.name == asked and route.can_be_forced)


def _why_it_won(route: Route, rivals: int) -> str:
    if route.is_forced:
        return "as asked"
    if type(route) is DirectRoute:
        return "no other route applies"
    return "no route that applies looks quicker" if rivals > 1 else "it alone suits this question"


def _log2_seconds(route: Route) -> float:
    cost = route.cost()
    return inf if cost is None else cost.log2_seconds
