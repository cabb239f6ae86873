"""Build the ring of a system: conditional tolerance first, then weakening by failure rules."""

from collections.abc import Sequence

from gl_bdd.logic.expr import TRUE, Expr, Not, all_of, any_of
from gl_bdd.models.basic import Row
from gl_bdd.models.plain import plain
from gl_bdd.systems.rules.rule import EdgeBuilder, Rule
from gl_bdd.systems.system import System

# Losing this many edges brings any ring down.
_EDGES_TO_WEAKEN = 2


def synthesise(system: System) -> Row:
    """Return the edges of a ring adequate to `system`."""
    states = Row(system.states)
    conditions = merged_conditions(system)
    rings = [states.ring(tolerance) for tolerance in conditions]
    selectors = orthogonalise(plain(conditions.values()))
    edge_lists = [ring.edges() for ring in rings]
    length = max(map(len, edge_lists))
    edges = [
        any_of(all_of(choice) for choice in zip(selectors, alternatives, strict=True))
        for alternatives in zip(*(_padded(each, length) for each in edge_lists), strict=True)
    ]
    intact = all_of(intact_function(rule) for rule in weakening_rules(system))
    if intact is not TRUE:
        edges = _padded(edges, _EDGES_TO_WEAKEN)
        edges[:_EDGES_TO_WEAKEN] = [all_of([edge, intact]) for edge in edges[:_EDGES_TO_WEAKEN]]
    return Row(edges, rings, [guard for guard in (intact, *selectors) if guard is not TRUE])


def merged_conditions(system: System) -> dict[int, Expr]:
    """Map each tolerance that can apply, in rising order, to its condition. The base has 1."""
    ceiling = min((rule.cap() for rule in system.rules), default=len(system.states))
    base = min(system.allowances[0].tolerates, ceiling)
    merged: dict[int, list[Expr]] = {}
    for tolerates, when in system.allowances:
        merged.setdefault(min(tolerates, ceiling), []).append(when)
    return {level: any_of(merged[level]) for level in sorted(merged) if level >= base}


def orthogonalise(conditions: Sequence[Expr]) -> list[Expr]:
    """Make each condition yield to all later ones, so that exactly one holds on any vector."""
    selectors = []
    none_later: Expr = TRUE
    for condition in reversed(conditions):
        selectors.append(all_of([condition, none_later]))
        none_later = all_of([Not(condition), none_later])
    return selectors[::-1]


def weakening_rules(system: System) -> list[Rule]:
    return [rule for rule in system.rules if rule.needs_edges(system.rules)]


def intact_function(rule: Rule) -> Expr:
    """Return the edge function that is true while `rule` has not fired."""
    return rule.edge_function(
        EdgeBuilder(lambda count, states: Row(states).ring(count), lambda each: plain([each])[0])
    )


def _padded(edges: list[Expr], length: int) -> list[Expr]:
    return edges + [TRUE] * (length - len(edges))
