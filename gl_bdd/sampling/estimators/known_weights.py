"""The numbers of failures at which the verdict is known from structure alone."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from gl_bdd.logic.expr import TRUE, Alias, And, AtLeastZeros, Const, Expr, Not, Or, Var, all_of
from gl_bdd.logic.walk import post_order
from gl_bdd.models.changes import Change, Raise
from gl_bdd.models.choices import RingChoices, overall
from gl_bdd.models.model import Model
from gl_bdd.models.ring import Ring
from gl_bdd.models.synthesis import rules_by_edges
from gl_bdd.models.verdict import up_function
from gl_bdd.systems.system import System

# A function that reads more processors is taken to share some with every other.
_MOST_NAMES_TRACKED = 64


class OpenRange(NamedTuple):
    """With fewer than `fewest` failures the subject is up, and with more than `most` it is down."""

    fewest: int
    most: int

    @property
    def settled(self) -> bool:
        return self.fewest > self.most


def open_range(subject: Model | System) -> OpenRange:
    size = len(subject.processors)
    if isinstance(subject, Ring) and subject.tolerances:
        return _by_loss_law(subject)
    if isinstance(subject, Ring) and isinstance(subject.source, System):
        return _of_built_ring(subject, _range_of(_as_built(subject.source, subject.choices), size))
    if not isinstance(subject, Ring | System):
        return OpenRange(0, size)
    return _range_of(up_function(subject), size)


def _as_built(system: System, choices: RingChoices) -> Expr:
    """Return where its ring is up before any change. A stated tolerance overrules the system's."""
    if not choices.tolerates:
        return system.function
    rules = (rule for each in rules_by_edges(system, choices).values() for rule in each)
    too_many = AtLeastZeros(overall(choices.tolerates) + 1, system.states)
    return all_of(map(Not, [too_many, *(rule.fires() for rule in rules)]))


def _range_of(function: Expr, size: int) -> OpenRange:
    up = _least_needs(function)
    return OpenRange(int(min(up.false.failed, size + 1)), int(max(size - up.true.working, -1)))


def _by_loss_law(ring: Ring) -> OpenRange:
    """Go back through the stages: how many zeros can lose two edges, and how many must?"""
    can = must = 2
    for stage in range(len(ring.tolerances), 0, -1):
        changes = [change for change in ring.changes if change.stage == stage]
        weakened = len({change.edge for change in changes if _may_weaken(change)})
        more = ring.tolerances[stage - 1] - 1
        can = can - weakened + more if can > weakened else 0
        must += len({change.edge for change in changes}) + more
    return OpenRange(can, min(must - 1, len(ring.processors)))


def _of_built_ring(ring: Ring, of_system: OpenRange) -> OpenRange:
    if not ring.changes:
        return of_system
    weakened = sum(map(_may_weaken, ring.changes))
    fewest = of_system.fewest if weakened <= 1 else 0
    if weakened:  # then one edge lost as built can be enough
        fewest = min(fewest, *(origin.tolerance for origin in ring.edge_row.origins))
    return OpenRange(fewest, len(ring.processors))


def _may_weaken(change: Change) -> bool:
    while isinstance(change, Raise):
        if change.via is None:
            return False
        change = change.via
    return True


class _Need(NamedTuple):
    """A function takes some value only with at least so many processors failed, and working."""

    failed: float
    working: float


class _Prerequisites(NamedTuple):
    true: _Need
    false: _Need
    reads: frozenset[str] | None


def _least_needs(function: Expr) -> _Prerequisites:
    found: dict[Expr, _Prerequisites] = {}
    for node in post_order([function]):
        args = [found[arg] for arg in node.args]
        match node:
            case Var():
                needs = _Prerequisites(_Need(0, 1), _Need(1, 0), frozenset([node.name]))
            case Not():
                needs = _opposite(args[0])
            case Alias():
                needs = args[0]
            case Const():
                needs = _zeros_reach(0 if node is TRUE else 1, [])
            case And():
                needs = _opposite(_zeros_reach(1, args))
            case Or():
                needs = _opposite(_zeros_reach(len(args), args))
            case AtLeastZeros():
                needs = _zeros_reach(node.count, args)
            case _:
                raise TypeError(f"cannot bound {type(node).__name__}")
        found[node] = needs
    return found[function]


def _opposite(needs: _Prerequisites) -> _Prerequisites:
    return _Prerequisites(needs.false, needs.true, needs.reads)


def _zeros_reach(count: int, args: Sequence[_Prerequisites]) -> _Prerequisites:
    """Return the needs of "at least `count` of `args` are 0"."""
    reads: set[str] = set()
    apart = []
    for arg in args:
        if arg.reads is not None and reads.isdisjoint(arg.reads):
            reads |= arg.reads
            apart.append(arg)
    tracked = len(reads) <= _MOST_NAMES_TRACKED and all(arg.reads is not None for arg in args)
    if tracked and len(apart) < len(args):
        reads.update(*(arg.reads or () for arg in args))
    return _Prerequisites(
        _need_of_some(count, [arg.false for arg in args], [arg.false for arg in apart]),
        _need_of_some(len(args) - count + 1, [arg.true for arg in args], [a.true for a in apart]),
        frozenset(reads) if tracked else None,
    )


def _need_of_some(count: int, needs: Sequence[_Need], apart: Sequence[_Need]) -> _Need:
    """Meeting `count` needs takes the dearest of them, and the sum of those that share nothing."""
    if not 0 < count <= len(needs):
        return _Need(0, 0) if count <= 0 else _Need(inf, inf)
    surely_apart = max(count - len(needs) + len(apart), 0)
    failed, working = (
        max(
            sorted([need[kind] for need in needs])[count - 1],
            sum(sorted([need[kind] for need in apart])[:surely_apart]),
        )
        for kind in (0, 1)
    )
    return _Need(failed, working)
