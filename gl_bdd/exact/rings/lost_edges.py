"""Split the count of a ring's lost edges into counts that are cheap to turn into diagrams.

Nothing here trusts a row's hints. An edge counts as part of a basic ring only if it is the very
node that the ring's pieces hold at that position; every other edge is counted one by one.
"""

from bisect import bisect_left
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from operator import attrgetter
from typing import TypeAlias

from gl_bdd.logic.expr import TRUE, And, Const, Expr, Not, Or, Var, all_of, any_of
from gl_bdd.logic.walk import post_order
from gl_bdd.models.basic import Kappa, Row


@dataclass(frozen=True)
class Stretch:
    """Counts the zeros in row[start:stop]."""

    row: Row
    start: int
    stop: int


@dataclass(frozen=True)
class Whole:
    """Counts the lost edges of an untouched basic ring."""

    ring: Kappa


@dataclass(frozen=True, eq=False)
class Loose:
    """Counts the zeros among some functions, one by one."""

    functions: tuple[Expr, ...]


@dataclass(frozen=True, eq=False)
class Sum:
    first: "LossCount"
    second: "LossCount"


LossCount: TypeAlias = Stretch | Whole | Loose | Sum


class RingEdges:
    """Where each edge and each inner ring of a basic ring stands."""

    def __init__(self, ring: Kappa) -> None:
        self.ring = ring
        self.edges: list[Expr] = []
        # By first position: each ring that starts there with its end, shortest first.
        self.rings_from: dict[int, list[tuple[Kappa, int]]] = {}
        pending: list[Expr | tuple[Kappa, int]] = [ring]
        while pending:
            piece = pending.pop()
            if isinstance(piece, tuple):
                finished, first = piece
                self.rings_from.setdefault(first, []).append((finished, len(self.edges)))
            elif isinstance(piece, Kappa):
                pending += [(piece, len(self.edges)), *reversed(piece.args)]
            else:
                self.edges.append(piece)

    def differences(self, row: Row) -> list[int]:
        """Return the positions at which `row` has some other edge."""
        pairs = zip(row.functions, self.edges, strict=False)
        return [position for position, (real, own) in enumerate(pairs) if real is not own]

    def split(self, stretch: Stretch, differences: list[int]) -> tuple[LossCount, int]:
        """Return a count of losses, and by how much it exceeds the zeros in `stretch`."""
        real = stretch.row.functions
        wholes: list[LossCount] = []
        loose: list[Expr] = []
        excess = 0
        position = stretch.start
        while position < stretch.stop:
            for ring, end in reversed(self.rings_from.get(position, [])):
                changed = differences[
                    bisect_left(differences, position) : bisect_left(differences, end)
                ]
                if end <= stretch.stop and 2 * len(changed) < end - position:
                    # lost = the ring's own losses + new edges lost + old edges kept − changes
                    wholes.append(Whole(ring))
                    for index in changed:
                        loose += [real[index], Not(self.edges[index])]
                    excess += len(changed)
                    position = end
                    break
            else:
                loose.append(real[position])
                position += 1
        parts = [Loose(tuple(edge for edge in loose if edge is not TRUE)), *wholes]
        losses = parts.pop()
        for part in reversed(parts):
            losses = Sum(part, losses)
        return losses, excess


def restrict(row: Row, known: Mapping[Expr, Expr], leave: set[Expr]) -> list[Expr]:
    """Return the row's functions with the `known` nodes put in, not looking inside `leave`."""

    def opened(node: Expr) -> tuple[Expr, ...]:
        return node.args if type(node) in (And, Or) and not (node in known or node in leave) else ()

    restricted: dict[Expr, Expr] = {}
    for node in post_order(row.functions, opened):
        args = opened(node)
        if all(restricted[arg] is arg for arg in args):
            restricted[node] = known.get(node, node)
        else:
            gate = all_of if isinstance(node, And) else any_of
            restricted[node] = gate(restricted[arg] for arg in args)
    return [restricted[function] for function in row.functions]


def is_plainly_monotone(functions: Iterable[Expr]) -> bool:
    """Say whether they are made of ands and ors of processors, with nothing negated."""
    nodes = post_order(functions, attrgetter("reads"))
    return all(isinstance(node, And | Or | Var | Const) for node in nodes)
