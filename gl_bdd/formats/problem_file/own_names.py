"""Keep the user's `[define]` names in a changed model, and change a wrong definition in place."""

import re
from collections.abc import Mapping
from operator import attrgetter
from typing import NamedTuple

from gl_bdd.formats.expression_writer import write_with_names
from gl_bdd.logic.expr import Expr, Named
from gl_bdd.logic.printer import unmistakable
from gl_bdd.logic.walk import post_order
from gl_bdd.models.model import Model
from gl_bdd.problem import Problem

# In a cascade's later stage such a name means an input.
_LIKE_AN_INPUT = re.compile(r"y+\d+")


class OwnNames(NamedTuple):
    """`before` and `after` name the nodes of the two models. `redefined` has old and new texts."""

    before: Mapping[Expr, str] = {}
    after: Mapping[Expr, str] = {}
    redefined: Mapping[str, tuple[str, str]] = {}

    def read_alike(self, old: Expr, new: Expr) -> bool:
        """Say whether only the definitions under it have changed."""
        return bool(self.redefined) and write_with_names(old, self.before) == write_with_names(
            new, self.after
        )


def own_names(problem: Problem, model: Model, replaced: Mapping[Expr, Expr]) -> OwnNames:
    """`model` is the problem's own with some nodes `replaced`."""
    if problem.original is None:
        return OwnNames()
    defined = {name: node for name, node in problem.original.defined.items() if node is not None}
    kept = [edge for stage in model.stages for edge in stage.functions]
    kept += [] if problem.system is None else [problem.system.function]
    # A definition that the system or an unchanged edge still reads must keep its meaning.
    still_read = post_order(kept, attrgetter("reads")) if replaced else ()
    if not (replaced.keys() & defined.values()).isdisjoint(still_read):
        replaced = {}
    before: dict[Expr, str] = {}
    after: dict[Expr, str] = {}
    redefined = {}
    for name, old in defined.items():
        new = replaced.get(old, old)
        # Now, since a definition can use only those above it.
        if new is not old and (was := write_with_names(old, before)) != (
            now := write_with_names(new, after)
        ):
            redefined[name] = was, unmistakable(now, {*model.processors, *defined})
        if not _LIKE_AN_INPUT.fullmatch(name):
            for node, names in ((old, before), (new, after)):
                if node.reads and not isinstance(node, Named):
                    names.setdefault(node, name)
    return OwnNames(before, after, redefined)
