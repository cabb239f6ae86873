"""The parts of a join that apply only under a condition."""

from collections.abc import Mapping
from typing import NamedTuple

from gl_bdd.base.checks import items
from gl_bdd.base.processors import Names, abridge, vector_of
from gl_bdd.errors import InputError, ProofError, at
from gl_bdd.logic.evaluate import holds
from gl_bdd.logic.expr import TRUE, Expr, Or, any_of, negation, variables
from gl_bdd.logic.names import Scoped
from gl_bdd.logic.parser import parse
from gl_bdd.logic.partition import overlap_or_gap
from gl_bdd.logic.walk import names_read, post_order
from gl_bdd.models.graph import Graph
from gl_bdd.models.model import Model
from gl_bdd.models.plain import plain
from gl_bdd.models.verdict import up_function


class When(NamedTuple):
    """A condition, its negation in the form that an edge holds, and what a file can say for it."""

    holds: Expr
    unless: Expr
    written: str | Expr


class Guarded(Graph):
    """`model` with f ∨ ¬c for each edge f, so that it can be down only where c holds.

    It is a true graph with those edges, so code that knows nothing of conditions is right on it.
    """

    def __init__(self, model: Model, when: When) -> None:
        if not model.survives(()):
            raise InputError(
                "this part is not connected even with all its edges, so the whole would be down "
                "where its condition does not hold, too"
            )
        self.model, self.when = model, when
        self._set_up(
            model.vertices,
            model.edge_ends,
            [any_of([edge, when.unless]) for edge in plain(model.edge_row.functions)],
            tuple(dict.fromkeys([*model.processors, *names_read(when.holds)])),
            None,
            model.labels,
        )
        if isinstance(model, Graph):
            self.terminals = model.terminals

    @property
    def description(self) -> str:
        return self.model.description

    @property
    def all_functions(self) -> list[Expr]:
        return [*self.model.all_functions, self.when.holds]

    @property
    def verdict_by_parts(self) -> Expr:
        return any_of([negation(self.when.holds), up_function(self.model)])

    def unguarded(self, functions: Mapping[int, Expr]) -> dict[int, Expr] | None:
        """Return the f of each new edge, if all are still of the form f ∨ ¬c."""
        unless, own = self.when.unless, {}

        def opened(node: Expr) -> tuple[Expr, ...]:
            return node.args if isinstance(node, Or) and node is not unless else ()

        for number, function in functions.items():
            terms = [node for node in post_order([function], opened) if not opened(node)]
            if function is not TRUE and unless not in terms:
                return None
            own[number] = any_of(term for term in terms if term is not unless)
        return own


def read_conditions(when: object, parts: int, processors: Names) -> list[When | None]:
    """Return each part's condition, once it is proved that just one holds on every vector."""
    texts = items(when, "when", "a list with an expression or None for each part")
    if len(texts) != parts:
        raise InputError(f"expected one entry for each of {parts} parts, got {len(texts)}", "when")
    works, found = variables(processors), list[When | None]()
    for number, text in enumerate(texts, 1):
        with at(f"join[{number}].when"):
            found.append(None if text is None else _when(text, works))
    if given := {number: each.holds for number, each in enumerate(found, 1) if each}:
        _require_just_one(given, parts, processors)
    return found


def _when(text: object, works: Mapping[str, Expr]) -> When:
    condition = parse(text, works)
    (as_an_edge,) = plain([condition])
    stands_alone = isinstance(text, str) and not (isinstance(text, Scoped) and text.defined)
    return When(condition, negation(as_an_edge), str(text) if stands_alone else as_an_edge)


def _require_just_one(conditions: Mapping[int, Expr], size: int, processors: Names) -> None:
    if (failed := overlap_or_gap(list(conditions.values()))) is None:
        return
    held = [number for number, condition in conditions.items() if holds(condition, failed)]
    if len(held) == 1:
        raise ProofError("a vector found for an overlap or a gap shows neither: a fault in gl_bdd")
    vector = vector_of(failed, processors)
    names = abridge([name for name in processors if name in failed]) or "none"
    parts = f"part{'s' * (len(conditions) > 1)} {abridge(list(map(str, conditions)))}"
    fault = (
        f"the conditions of parts {held[0]} and {held[1]} overlap: both hold"
        if held
        else f"the conditions leave a gap: no `when` of {parts} holds"
    )
    always = ", and a part with no `when` always applies" if len(conditions) < size else ""
    raise InputError(
        f"{fault} on {vector} (failed: {names}). Exactly one must hold on every vector{always}",
        "join",
    )
