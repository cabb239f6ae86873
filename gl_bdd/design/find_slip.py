"""Find the one wrong name in a shared term that has spoilt many edges of a typed ring."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from gl_bdd.design.mend_terms import substituted, typed_inputs
from gl_bdd.exact.structure.matching import Match, smallest_ring
from gl_bdd.exact.structure.translation import Translation
from gl_bdd.logic.expr import Expr, Var
from gl_bdd.logic.walk import post_order

_FEWEST_SPOILT, _MOST_GATES_TRIED = 2, 300_000


def with_one_name_changed(
    translation: Translation, functions: Sequence[Expr], match: Match
) -> dict[Expr, Expr] | None:
    """Return the new nodes, if one change gives it most of the edges that it lacks."""
    circuit, gates_left = translation.circuit, _MOST_GATES_TRIED

    def is_an_edge(function: Expr) -> bool:
        literal = translation.function(function)
        rings = (smallest_ring(circuit, each) for each in (literal, *circuit.conjuncts(literal)))
        return any(
            ring and ring.limit == match.ring.limit and ring.members <= match.ring.members
            for ring in rings
        )

    if len(wrong := [each for each in functions if not is_an_edge(each)]) < _FEWEST_SPOILT:
        return None
    order = list(post_order(functions, typed_inputs))
    sizes = _sizes(order)
    wrong.sort(key=sizes.__getitem__)
    names = _names_near(translation, wrong[:_FEWEST_SPOILT], order)
    for old in _suspects(wrong, functions, order):
        for new in _variants(old, names):
            for edge in wrong:  # the smallest first, since most guesses fail there
                if (gates_left := gates_left - min(sizes[edge], len(order))) < 0:
                    return None
                if not is_an_edge(substituted([edge], old, new)[edge]):
                    break
            else:
                nodes = substituted(functions, old, new)
                edges = translation.functions([nodes.get(each, each) for each in functions])
                now = translation.losses.matches(edges)
                if len(now) == 1 and 2 * len(now[0].missing) < len(match.missing):
                    return nodes
    return None


def _sizes(order: Sequence[Expr]) -> dict[Expr, int]:
    """Count the gates under each as if it were written in full."""
    sizes: dict[Expr, int] = {}
    for node in order:
        sizes[node] = 1 + sum(sizes[arg] for arg in typed_inputs(node))
    return sizes


def _suspects(wrong: Sequence[Expr], edges: Sequence[Expr], order: Sequence[Expr]) -> list[Expr]:
    """Return the gates that every wrong edge reads, first those that the fewest others do."""
    bits = {edge: 1 << at for at, edge in enumerate(edges)}
    readers = defaultdict(int, bits)
    for node in reversed(order):
        for arg in typed_inputs(node):
            readers[arg] |= readers[node]
    every = sum(bits[edge] for edge in set(wrong))
    found = [node for node in order if readers[node] & every == every and typed_inputs(node)]
    return sorted(found, key=lambda node: readers[node].bit_count())


def _names_near(
    translation: Translation, edges: Sequence[Expr], order: Sequence[Expr]
) -> list[Expr]:
    """Return the processors that these edges read, and then the terms over just those."""
    literals, terms = translation.literals, translation.circuit.terms
    states = [node for node in post_order(edges, typed_inputs) if isinstance(node, Var)]
    near = {literals[state] for state in states}
    written = {literals[node]: node for node in [*states, *order]}
    return [
        node
        for literal, node in written.items()
        if literal in near or (literal in terms and terms[literal].members <= near)
    ]


def _variants(gate: Expr, names: Sequence[Expr]) -> Iterator[Expr]:
    for name in names:
        for at in range(len(gate.args)) if name not in gate.args else ():
            yield type(gate)(*gate.args[:at], name, *gate.args[at + 1 :])
