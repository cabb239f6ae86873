"""Find disjoint sets in each of which a rule bounds the failures."""

from collections.abc import Iterable
from typing import NamedTuple

from gl_bdd.base.processors import Names
from gl_bdd.systems.rules.any_of import AnyOf
from gl_bdd.systems.rules.placed import Windows
from gl_bdd.systems.rules.rule import Rule


class BoundedSet(NamedTuple):
    """The `rule` fires when `limit` of the `names` have failed."""

    rule: Rule
    limit: int
    names: Names


class Packing(NamedTuple):
    """While none of their rules fires, at `most` so many of the counted names have failed."""

    sets: list[BoundedSet]
    most: int


def best_packing(rules: Iterable[Rule], counted: Names) -> Packing:
    """Take the sets greedily: as they are listed, or with the strictest first."""
    sets = []
    for rule in rules:
        if isinstance(rule, Windows):
            sets += [BoundedSet(rule, rule.count, window) for window in rule.windows()]
        elif isinstance(rule, AnyOf) and not rule.covers_all:
            sets.append(BoundedSet(rule, rule.count, rule.among))
    strictest = sorted(sets, key=lambda each: (each.limit - 1) / len(each.names))
    return min(_greedy(sets, counted), _greedy(strictest, counted), key=lambda each: each.most)


def _greedy(sets: list[BoundedSet], counted: Names) -> Packing:
    left, taken = set(counted), []
    for each in sets:
        if left.issuperset(each.names):
            left.difference_update(each.names)
            taken.append(each)
    return Packing(taken, len(left) + sum(each.limit - 1 for each in taken))
