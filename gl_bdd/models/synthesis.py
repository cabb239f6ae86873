"""Build the ring of a system: conditional tolerance first, then weakening by failure rules."""

from collections.abc import Mapping, Sequence
from itertools import accumulate

from gl_bdd.logic.expr import TRUE, Expr, Not, all_of, any_of, negation
from gl_bdd.models.basic import Row
from gl_bdd.models.plain import plain
from gl_bdd.systems.failures import (
    CountFailure,
    CrowdFailure,
    ExpressionFailure,
    Failure,
    RunsFailure,
    WeightFailure,
    WindowFailure,
)
from gl_bdd.systems.fault_tree import FaultTree
from gl_bdd.systems.system import System

# Losing this many edges brings any ring down.
_EDGES_TO_WEAKEN = 2


def synthesise(system: System) -> Row:
    """Return the edges of a ring adequate to `system`."""
    states = Row(system.works.values())
    conditions = merged_conditions(system)
    rings = [states.ring(tolerance) for tolerance in conditions]
    selectors = orthogonalise(plain(conditions.values()))
    edge_lists = [ring.edges() for ring in rings]
    length = max(map(len, edge_lists))
    edges = [
        any_of(all_of(choice) for choice in zip(selectors, alternatives, strict=True))
        for alternatives in zip(*(_padded(each, length) for each in edge_lists), strict=True)
    ]
    intact = all_of(intact_function(rule, system.works) for rule in weakening_rules(system))
    if intact is not TRUE:
        edges = _padded(edges, _EDGES_TO_WEAKEN)
        edges[:_EDGES_TO_WEAKEN] = [all_of([edge, intact]) for edge in edges[:_EDGES_TO_WEAKEN]]
    return Row(edges, rings, [guard for guard in (intact, *selectors) if guard is not TRUE])


def merged_conditions(system: System) -> dict[int, Expr]:
    """Map each tolerance that can apply, in rising order, to its condition. The base has 1."""
    everyone = len(system.processors)
    ceiling = min((most_let_through(rule, everyone) for rule in system.failures), default=everyone)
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


def most_let_through(rule: Failure, processors: int) -> int:
    """Return an upper bound on the failures that leave `rule` unfired."""
    match rule:
        case CountFailure():
            return processors - len(rule.among) + rule.count - 1
        case WindowFailure():
            across, rest = divmod(rule.grid.columns, rule.width)
            if rule.circular and rest:
                across += 1
            return processors - rule.grid.rows // rule.height * across
        case CrowdFailure():
            apart = rule.grid.rows * (rule.grid.columns // rule.width)
            return processors - apart * (rule.width - rule.count + 1)
        case RunsFailure():
            return processors - rule.grid.rows * (rule.grid.columns // rule.width) + rule.runs - 1
        case WeightFailure():
            lightest = accumulate(sorted(rule.weights.values()))
            return processors - sum(total >= rule.limit for total in lightest)
        case ExpressionFailure() | FaultTree():
            return processors


def weakening_rules(system: System) -> list[Failure]:
    """Return the rules that neither the ring's tolerance nor a run already enforces."""
    runs = [
        rule for rule in system.failures if isinstance(rule, WindowFailure) and rule.height == 1
    ]

    def enforced(rule: Failure) -> bool:
        if isinstance(rule, WindowFailure):
            return rule.height > 1 and any(
                run.width <= rule.width and run.circular >= rule.circular for run in runs
            )
        return isinstance(rule, CountFailure) and rule.covers_all

    return [rule for rule in system.failures if not enforced(rule)]


def intact_function(rule: Failure, works: Mapping[str, Expr]) -> Expr:
    """Return the function that is true while `rule` has not fired."""
    match rule:
        case CountFailure():
            return Row(works[name] for name in rule.among).ring(rule.count)
        case WindowFailure():
            return all_of(any_of(works[name] for name in window) for window in rule.windows())
        case CrowdFailure():
            rows = (Row(works[name] for name in window) for window in rule.windows())
            return all_of(row.ring(rule.count) for row in rows)
        case RunsFailure() | WeightFailure():
            return rule.intact
        case ExpressionFailure():
            return plain([negation(rule.function)])[0]
        case FaultTree():
            return plain([rule.intact])[0]


def _padded(edges: list[Expr], length: int) -> list[Expr]:
    return edges + [TRUE] * (length - len(edges))
