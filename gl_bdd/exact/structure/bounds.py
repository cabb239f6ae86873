"""Bound the failures that a rule lets through, from a diagram of that rule alone."""

from collections.abc import Iterator
from functools import partial
from math import log2

from gl_bdd.base.processors import Names
from gl_bdd.bdd.backends.protocol import Backend
from gl_bdd.bdd.backends.store import with_store
from gl_bdd.bdd.backends.transfer import export
from gl_bdd.exact.compiler import Compiler
from gl_bdd.exact.structure.gates import Literal
from gl_bdd.exact.structure.translation import Translation
from gl_bdd.logic.expr import Expr
from gl_bdd.measures.extremes import most_failures_inside
from gl_bdd.systems.system import System

_MOST_LOG2_NODES = 18


def rule_bounds(translation: Translation, system: System) -> Iterator[Literal]:
    """Yield "it fires, or at most so many have failed" for each rule whose diagram is small."""
    circuit, names = translation.circuit, system.processors
    everyone = circuit.group(circuit.variables.values())
    for rule in system.rules:
        if (bits := rule.bits()) is not None and bits + log2(len(names)) <= _MOST_LOG2_NODES:
            fires = rule.fires()
            most = with_store(len(names), None, partial(_most_failures_without, fires, names))
            yield circuit.any_of([translation.function(fires), circuit.kappa(most + 1, everyone)])


def _most_failures_without(fires: Expr, names: Names, store: Backend) -> int:
    most = most_failures_inside(export(store, names, ~Compiler(store, names).function(fires)))
    return -1 if most is None else most
