"""Set up a compiler for some models and systems, on the route that suits them."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from gl_bdd.checks import one_of
from gl_bdd.errors import InputError
from gl_bdd.models.model import Model
from gl_bdd.processors import require_same_processors
from gl_bdd.symbolic.compositional import CompositionalCompiler
from gl_bdd.symbolic.direct import Compiler
from gl_bdd.symbolic.order import variable_order
from gl_bdd.symbolic.store import with_store
from gl_bdd.systems.system import System

Result = TypeVar("Result")

ROUTES = ("auto", "direct", "compositional")
# Up to here both routes take milliseconds, and the direct one has less to trust.
_LARGEST_DIRECT = 24


def with_compiler(
    subjects: Sequence[Model | System],
    backend: str | None,
    route: str,
    work: Callable[[Compiler], Result],
) -> Result:
    """Run `work` with a compiler over the subjects' processors. Its result must hold no nodes."""
    for subject in subjects[1:]:
        require_same_processors(subjects[0].processors, subject.processors)
    compiler = _compiler_class(subjects, one_of(route, "route", ROUTES))
    order = variable_order(subjects)
    return with_store(len(order), backend, lambda store: work(compiler(store, order)))


def _compiler_class(subjects: Sequence[Model | System], route: str) -> type[Compiler]:
    if route == "direct":
        return Compiler
    composed = any(isinstance(each, Model) and each.edge_row.origins for each in subjects)
    if route == "compositional" and not composed:
        raise InputError(
            "the compositional route needs a model built on a basic ring; "
            "typed-in rings, graphs and bare systems take the direct route",
            "route",
        )
    small = route == "auto" and len(subjects[0].processors) <= _LARGEST_DIRECT
    return CompositionalCompiler if composed and not small else Compiler
