"""Bound the failures that a rule lets through, from a diagram of that rule alone."""

from collections.abc import Iterator
from functools import partial
from math import log2

from gl_bdd.base.processors import Names
from gl_bdd.bdd.backends.protocol import Backend, Node
from gl_bdd.bdd.backends.store import with_store
from gl_bdd.bdd.backends.transfer import export
from gl_bdd.exact.compiler import Compiler
from gl_bdd.exact.structure.gates import Literal
from gl_bdd.exact.structure.translation import Translation
from gl_bdd.logic.expr import Var
from gl_bdd.measures.extremes import most_failures_inside
from gl_bdd.systems.rules.mirrored import as_stated
from gl_bdd.systems.rules.placed import Placed
from gl_bdd.systems.rules.rule import Rule
from gl_bdd.systems.system import System

_MOST_LOG2_NODES = 18


def rule_bounds(translation: Translation, system: System) -> Iterator[Literal]:
    """Yield "it fires, or at most so many have failed" for each rule whose diagram is small."""
    for whole in system.rules:
        parts = [part for part in whole.parts.values() if part is not whole]
        # Parts that follow different lists have no order in common.
        share_an_order = len({part.names for part in parts if not part.free_form}) < 2 or not any(
            isinstance(stated, Placed) for stated in map(as_stated, parts)
        )
        for rule in [*parts, *[whole] * share_an_order]:
            order, bits = own_order(rule), rule.bits()
            if order and bits is not None and bits + log2(len(order)) <= _MOST_LOG2_NODES:
                yield with_store(len(order), None, partial(_bound, translation, rule, order))


def own_order(rule: Rule) -> Names | None:
    """Return what it and its grid hold, as suits its diagram, if those are all processors."""
    names = tuple(dict.fromkeys([*rule.names, *rule.grid.names]))
    states = ((name, rule.works[name]) for name in names)
    return names if all(isinstance(s, Var) and s.name == name for name, s in states) else None


def bound_from(translation: Translation, rule: Rule, compiler: Compiler, unfired: Node) -> Literal:
    """The failures are those in its grid, which is what a tolerance counts."""
    circuit, counted = translation.circuit, rule.grid.names
    others = len(compiler.order) - len(counted)
    if others:  # these become free, and so the most failures include them all
        unfired = compiler.only_over(set(counted), unfired)
    most = most_failures_inside(export(compiler.store, compiler.order, unfired))
    limit = 0 if most is None else most - others + 1
    within = circuit.kappa(limit, circuit.group(circuit.variables[name] for name in counted))
    return circuit.any_of([translation.function(rule.fires()), within])


def _bound(translation: Translation, rule: Rule, order: Names, store: Backend) -> Literal:
    compiler = Compiler(store, order)
    return bound_from(translation, rule, compiler, ~compiler.function(rule.fires()))
