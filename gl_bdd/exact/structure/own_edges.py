"""Prove a rule's edges equal to the rule, by a diagram of the two alone.

For runs and weights the two have no gate in common, and a SAT solver would have to count. Once
they are proved equal, one literal stands for both.
"""

from collections.abc import Sequence
from functools import partial, reduce

from gl_bdd.base.processors import Names
from gl_bdd.bdd.backends.protocol import Backend
from gl_bdd.bdd.backends.store import with_store
from gl_bdd.exact.rings.compositional import CompositionalCompiler
from gl_bdd.exact.structure.bounds import bound_from, own_order
from gl_bdd.exact.structure.gates import Literal
from gl_bdd.exact.structure.shapes import Shapes
from gl_bdd.exact.structure.translation import Translation
from gl_bdd.logic.expr import And, Expr, Not, Or, negation
from gl_bdd.logic.walk import post_order
from gl_bdd.models.composition import simple_parts
from gl_bdd.models.model import Model
from gl_bdd.models.synthesis import intact_function
from gl_bdd.systems.rules.rule import Rule
from gl_bdd.systems.system import System


def match_own_edges(translation: Translation, subjects: Sequence[Model | System]) -> None:
    """Look for each rule's edges in the models. Their shape only says what is worth comparing."""
    rules = [rule for each in subjects if isinstance(each, System) for rule in each.rules]
    parts = [part for rule in rules for part in rule.parts.values()]
    models = [part for each in subjects if isinstance(each, Model) for part in simple_parts(each)]
    shapes, rows = Shapes(), (model.edge_row.functions for model in models)
    # A weakened edge is a conjunction, unless the ring had nothing of its own there.
    edges = [edge for row in rows for at, edge in enumerate(row) if at < 2 or type(edge) is And]

    def search(function: Expr) -> list[Expr]:
        return list(filter(None, (shapes.counterpart(function, edge) for edge in edges)))

    for rule in parts:
        if edges and rule.edges_need_a_diagram and (order := own_order(rule)):
            # An earlier release wrote the system's own function into the edges.
            found = search(intact_function(rule)) or search(negation(rule.fires()))
            for edge in {_gate_for_gate(translation, each): each for each in found}.values():
                with_store(len(order), None, partial(_compare, translation, rule, edge, order))
    # The windows of a rule inside another can bound a count, as those of a plain rule do.
    inner = (part for rule in rules for part in rule.parts.values() if part is not rule)
    conjuncts = translation.circuit.conjuncts
    translation.families += (conjuncts(-translation.function(part.fires())) for part in inner)


def _compare(
    translation: Translation, rule: Rule, edge: Expr, order: Names, store: Backend
) -> None:
    compiler, circuit, stated = (
        CompositionalCompiler(store, order),
        translation.circuit,
        rule.fires(),
    )
    unfired = ~compiler.function(stated)
    if compiler.function(edge) != unfired:
        return
    literal = -translation.function(edge)
    while isinstance(stated, Not):
        stated, literal = stated.args[0], -literal
    known = translation.literals.setdefault(stated, literal)
    circuit.facts += [
        -circuit.differ(known, literal),
        bound_from(translation, rule, compiler, unfired),
    ]


def _gate_for_gate(translation: Translation, edge: Expr) -> Literal:
    """Translate it without looking for terms, which takes quadratic time on its long chains."""
    literals, both = translation.literals, translation.circuit.both

    def inputs(node: Expr) -> Sequence[Expr]:
        return node.args if type(node) in (And, Or) and node not in literals else ()

    for node in post_order([edge], inputs):
        if args := inputs(node):
            sign = 1 if type(node) is And else -1
            literals[node] = sign * reduce(both, [sign * literals[arg] for arg in args])
            translation.first_written.setdefault(abs(literals[node]), node)
        else:
            translation.function(node)
    return literals[edge]
