"""An order that follows the lists along which rules find their neighbours."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from operator import attrgetter

from gl_bdd.base.processors import Names
from gl_bdd.exact.ordering.grouping import most_at_once
from gl_bdd.logic.expr import And, Expr, Not, Or, Var
from gl_bdd.logic.walk import names_read, post_order
from gl_bdd.models.model import Model
from gl_bdd.models.ring import Ring
from gl_bdd.systems.rules.mirrored import as_stated
from gl_bdd.systems.rules.placed import Placed, Windows
from gl_bdd.systems.system import System

# Short lists cost only this many bits wherever they lie, which is not worth another order.
_BITS_NOT_WORTH_A_CHANGE = 2
# What is read off edges is a guess, so the usual order stands unless it is this many times worse.
_CLEARLY_WORSE = 3


def placed_rules(system: System) -> list[Placed]:
    parts = (as_stated(part) for rule in system.rules for part in rule.parts.values())
    return [part for part in parts if isinstance(part, Placed)]


def along_lists(subjects: Sequence[Model | System], usual: Names) -> Names:
    """Return the processors to put before the rest, or none if the `usual` order will do."""
    shapes = (each.source if isinstance(each, Ring) else each for each in subjects)
    rules = [rule for each in shapes if isinstance(each, System) for rule in placed_rules(each)]
    if not rules:
        return _along_windows([each for each in subjects if isinstance(each, Ring)], usual)
    lists = [_processors(rule, rule.names) for rule in rules if rule.follows_a_list]
    if not lists:
        return ()
    pairs = _neighbours(rules)
    longest_first = sorted(lists, key=len, reverse=True)
    firsts = (_once(lists), _once(longest_first))
    best = min(firsts, key=lambda first: _most_open(pairs, _once([first, usual])))
    gain = _most_open(pairs, usual) - _most_open(pairs, _once([best, usual]))
    # A long list is followed even for no gain: its function is quickest to build from its own end.
    is_long = 2 * len(best) > len(usual)
    return best if gain > _BITS_NOT_WORTH_A_CHANGE or (is_long and gain >= 0) else ()


def neighbours_apart(system: System, order: Names) -> int:
    """Return the most pairs of neighbours in lists that one level parts: about a bit each."""
    return _most_open(_neighbours(r for r in placed_rules(system) if r.follows_a_list), order)


def _neighbours(rules: Iterable[Placed]) -> set[frozenset[str]]:
    lines = []
    for rule in rules:
        field = rule.field
        lines += [_processors(rule, row) for row in field.windows(1, field.columns)]
        if isinstance(rule, Windows) and rule.rows > 1:
            lines += [_processors(rule, column) for column in field.windows(field.rows, 1)]
    return {frozenset(pair) for line in lines for pair in pairwise(line)}


def _processors(rule: Placed, names: Names) -> Names:
    """A name may stand for a function of several."""
    return _once(names_read(rule.works[name]) for name in names)


def _along_windows(rings: Sequence[Ring], usual: Names) -> Names:
    """A ring that `build` wrote knows no rules, but its weakened edges show their windows."""
    stated = (ring for ring in rings if ring.changes or not ring.tolerances)
    edges = (ring.edge_row.functions for ring in stated if len(ring.stages) == 1)
    weakened = [e for row in edges for at, e in enumerate(row) if type(e) is And or at == 0]
    windows: dict[frozenset[str], list[str]] = {}
    # A weakened edge starts with the ring's own function.
    rules = (arg for edge in weakened for arg in (edge.args[1:] if type(edge) is And else [edge]))
    for node in post_order(rules, attrgetter("reads")):
        if isinstance(node, And | Or) and 1 < len(node.reads) <= len(usual) // 2:
            read = [name for name in map(_literal_name, node.reads) if name]
            if len(read) == len(node.reads):
                windows.setdefault(frozenset(read), read)
    if not windows:
        return ()
    listed = list(windows.values())
    firsts = (_once(listed), _once(each[::-1] for each in reversed(listed))[::-1])
    best = min(firsts, key=lambda first: _most_open(windows, _once([first, usual])))
    there = _most_open(windows, _once([best, usual])) + _BITS_NOT_WORTH_A_CHANGE
    return best if _most_open(windows, usual) > _CLEARLY_WORSE * there else ()


def _literal_name(node: Expr) -> str | None:
    node = node.args[0] if isinstance(node, Not) else node
    return node.name if isinstance(node, Var) else None


def _most_open(groups: Iterable[Iterable[str]], order: Names) -> int:
    level_of = {name: level for level, name in enumerate(order)}
    levels = ([level_of[name] for name in group] for group in groups)
    return most_at_once([(min(each), max(each)) for each in levels], len(order))


def _once(lists: Iterable[Iterable[str]]) -> Names:
    return tuple(dict.fromkeys(name for each in lists for name in each))
