"""Prove the loss law by induction over the split, from the pieces the builder really made.

In one step, let a and b be the zeros in the two halves. By the induction hypothesis a term
κ(i, left) is 0 exactly when a ≥ i, so each edge is lost on a quadrant {a ≥ i, b ≥ j}. A function
of (a, b) is a sum of quadrants in exactly one way, with its mixed second differences as weights.
The step therefore holds for every (a, b) if and only if the corners of the pieces' quadrants
match the law's, which takes time in proportion to the ring's size.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from functools import lru_cache
from itertools import chain
from typing import TypeAlias

from gl_bdd.base.progress import advance
from gl_bdd.errors import ProofError
from gl_bdd.logic.expr import FALSE, Alias, Expr, Or
from gl_bdd.logic.walk import post_order
from gl_bdd.models.basic import Kappa, Row

Corner: TypeAlias = tuple[int, int]
# For each stretch of a row, the terms that are known to read just that, and their tolerances.
Placed: TypeAlias = defaultdict[tuple[Row, int, int], dict[Expr, int]]

# K(m, n) has about m·n edges at all depths. So many take about a second to check.
_EDGES_CHECKED_SINGLY = 250_000


def edges_lost(tolerance: int, zeros: int) -> int:
    """State the law: K(tolerance, n) loses this many edges on any vector with so many zeros."""
    return zeros - tolerance + 1 if zeros >= tolerance else 0


def largest_taken_on_trust(rows: Iterable[Row]) -> Kappa | None:
    """Return the largest ring in these rows whose proof rests on like terms being alike."""
    roots = (each for row in rows for each in (*row.origins, *row.functions))
    nodes = post_order(roots, lambda node: () if isinstance(node, Kappa) else node.args)
    large = (node for node in nodes if isinstance(node, Kappa) and not _is_checked_singly(node))
    return max(large, key=lambda ring: ring.tolerance * ring.size, default=None)


def _is_checked_singly(ring: Kappa) -> bool:
    """It goes by the whole row, or else each term of a huge ring would pass for a small one."""
    return max(ring.tolerance, 1) * len(ring.row.functions) <= _EDGES_CHECKED_SINGLY


class LossLaw:
    """Proves the law for rings, and remembers what it has proved.

    Each ring at any depth is checked where it stands, while that is cheap. Past that, the ring's
    own edges still are, but of the rings inside their terms one of each shape is
    checked for all, since the builder treats them alike.
    """

    def __init__(self) -> None:
        self._proved_singly: set[Kappa] = set()
        self._proved_by_shape: set[Kappa] = set()
        self._shapes: set[Hashable] = set()
        self._placed_singly: Placed = defaultdict(dict)
        self._placed_by_shape: Placed = defaultdict(dict)

    def zeros_to_lose(self, ring: Kappa, edges: int) -> int:
        """Return the fewest zeros on which `ring` loses `edges` ≥ 1 edges, with proof."""
        (self._prove_singly if _is_checked_singly(ring) else self._prove_by_shape)(ring)
        return ring.tolerance + edges - 1

    def _prove_singly(self, ring: Kappa) -> None:
        pending = [ring]
        while pending:
            if (current := pending.pop()) not in self._proved_singly:
                self._proved_singly.add(current)
                pending += _InductionStep(current, current.args, self._placed_singly).check()

    def _prove_by_shape(self, ring: Kappa) -> None:
        own, terms = [ring], []
        while own:
            if (current := own.pop()) not in self._proved_by_shape:
                self._proved_by_shape.add(current)
                pieces = current.args_in_passing()
                terms += self._check_shape(current, pieces)
                own += (piece for piece in pieces if isinstance(piece, Kappa))
        while terms:
            term = terms.pop()
            if term.shape not in self._shapes:
                terms += self._check_shape(term, term.args_in_passing())

    def _check_shape(self, ring: Kappa, pieces: Sequence[Expr]) -> list[Kappa]:
        self._shapes.add(ring.shape)
        advance("term", len(self._shapes))
        return _InductionStep(ring, pieces, self._placed_by_shape).check()


class _InductionStep:
    """The law for one ring, given the law for the smaller rings that its pieces name."""

    def __init__(self, ring: Kappa, pieces: Sequence[Expr], placed: Placed) -> None:
        self.ring, self.pieces = ring, pieces
        middle = ring.stop
        for term in chain.from_iterable(map(_parts_of, pieces)):
            if isinstance(term, Kappa):
                middle = term.stop if term.start == ring.start else term.start
                break
        self.halves = (ring.start, middle), (middle, ring.stop)
        self.sizes = middle - ring.start, ring.stop - middle
        self.placed = placed[ring.row, ring.start, middle], placed[ring.row, middle, ring.stop]
        self.newly_assumed: list[Kappa] = []

    def check(self) -> list[Kappa]:
        """Raise `ProofError` if the step fails; return the rings that no step relied on before."""
        left, right = self.placed
        halves, corners = [], []
        for piece in self.pieces:
            if isinstance(piece, Kappa):
                halves.append((piece.tolerance, self._side_of(piece)))
            elif (  # as for nearly every edge of a large ring
                isinstance(piece, Or)
                and len(terms := piece.args) == 2
                and (a := left.get(terms[0]))
                and (b := right.get(terms[1]))
            ):
                corners.append((a, b))
            else:
                corners.append(self._corner_of(piece))
        if cause := _violation(self.ring.tolerance, self.sizes, tuple(halves), tuple(corners)):
            raise self._failure(cause)
        return self.newly_assumed

    def _side_of(self, term: Kappa) -> int:
        ring, stretch = self.ring, (term.start, term.stop)
        smaller = 0 < term.size < ring.size or ring.tolerance == 0 < term.tolerance
        is_half = stretch in self.halves and min(self.sizes) >= 0 and term.size > 0
        if term.row is not ring.row or not is_half or not smaller:
            raise self._failure("its terms do not read two halves that make up its inputs")
        side = self.halves.index(stretch)
        if term not in self.placed[side]:
            self.placed[side][term] = term.tolerance
            self.newly_assumed.append(term)
        return side

    def _corner_of(self, edge: Expr) -> Corner:
        """Return the least zeros in each half on which `edge` is lost."""
        if edge is FALSE:
            return 0, 0
        if self.ring.size == 1:
            read = edge.args[0] if isinstance(edge, Alias) else edge
            if read is self.ring.row.functions[self.ring.start]:
                return 1, 0
        corner = [0, 0]
        for term in _parts_of(edge):
            if not isinstance(term, Kappa):
                raise self._failure("an edge is neither its one input nor a disjunction of κ terms")
            side = self._side_of(term)
            corner[side] = max(corner[side], term.tolerance)
        return corner[0], corner[1]

    def _failure(self, cause: str) -> ProofError:
        return ProofError(
            f"the loss law fails for K({self.ring.tolerance},{self.ring.size}) as built: {cause}. "
            "This is a fault in gl_bdd, not in your input; the direct route shows its effect"
        )


def _parts_of(piece: Expr) -> tuple[Expr, ...]:
    return piece.args if isinstance(piece, Or) else (piece,)


@lru_cache(maxsize=256)
def _violation(
    tolerance: int,
    sizes: tuple[int, int],
    halves: tuple[tuple[int, int], ...],
    corners: tuple[Corner, ...],
) -> str | None:
    """Say how a ring breaks the law, given its halves' (tolerance, side) and its edges' corners."""
    left, right = sizes
    found = Counter([corner for corner in corners if corner[0] <= left and corner[1] <= right])
    # Off the axes, max(0, a + b − m + 1) bends only where a + b = m.
    bends = range(max(1, tolerance - right), min(left, tolerance - 1) + 1)
    wanted = {(a, tolerance - a): 1 for a in bends}
    others = list(halves)
    for side, size in enumerate(sizes):
        if tolerance and (tolerance, side) in others:  # that half has just the corners on its axis
            others.remove((tolerance, side))
        else:
            wanted |= _axis_corners(tolerance, size, side)
    for own_tolerance, side in others:
        found.update(_axis_corners(own_tolerance, sizes[side], side))
    if found.items() != wanted.items():
        # At the least corner that differs, the sums differ by just that corner's weight.
        a, b = min(corner for corner, _ in found.items() ^ wanted.items())
        law = edges_lost(tolerance, a + b)
        lost = law + found[a, b] - wanted.get((a, b), 0)
        return (
            f"with {a} zeros in its left half and {b} in its right it loses {lost} edges, not {law}"
        )
    edges = len(corners) + sum(edges_lost(own, sizes[side]) for own, side in halves)
    return None if edges == edges_lost(tolerance, left + right) else f"it has {edges} edges"


def _axis_corners(tolerance: int, size: int, side: int) -> dict[Corner, int]:
    """Return the law's corners for a ring that reads one half alone."""
    return {(0, zeros) if side else (zeros, 0): 1 for zeros in range(tolerance, size + 1)}
