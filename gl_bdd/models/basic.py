"""The builder of basic rings K(m, n), expanded one split at a time as they are read."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence

from gl_bdd.logic.expr import FALSE, Alias, And, Expr, Or
from gl_bdd.logic.walk import post_order
from gl_bdd.models.splits import HALVING, Split


class Row:
    """A row of functions: the processors' states, or the edges of a ring.

    `origins` are basic rings that the row mostly equals once its `guards` are known to be true
    or false. Both are only hints: the compositional route compares the real edges with them.
    `split` says where a ring over this row splits it.
    """

    def __init__(
        self,
        functions: Iterable[Expr],
        origins: Iterable["Kappa"] = (),
        guards: Iterable[Expr] = (),
        split: Split = HALVING,
    ) -> None:
        self.functions = tuple(functions)
        self.origins = tuple(origins)
        self.guards = tuple(guards)
        self.split = split
        # What a ring over this row reads: the functions themselves, or names for them.
        self.inputs = self.functions
        self._rings: dict[tuple[int, int, int], Kappa] = {}
        # Kept here and not in the rings, so that a deep ring pickles without deep recursion.
        self.pieces: dict[Kappa, tuple[Expr, ...]] = {}

    def name_inputs(self, prefix: str, first: int = 1) -> dict[str, Expr]:
        """Let the next stage of a cascade read these edges as `prefix`1, `prefix`2, …"""
        named: dict[str, Expr] = {
            (name := f"{prefix}{number}"): Alias(name, function)
            for number, function in enumerate(self.functions, first)
        }
        self.inputs = tuple(named.values())
        return named

    def ring(self, tolerance: int, start: int = 0, stop: int | None = None) -> "Kappa":
        """Return the one node for K(tolerance, ·) over positions `start` to `stop`."""
        key = (tolerance, start, len(self.functions) if stop is None else stop)
        ring = self._rings.get(key)
        if ring is None:
            ring = self._rings[key] = Kappa(self, *key)
        return ring


class Kappa(And):
    """The ring K(tolerance, row[start:stop]); as a function, κ: the conjunction of its edges.

    Its arguments are its pieces in edge order, each an edge or a smaller ring.
    """

    __slots__ = ("row", "start", "stop", "tolerance")

    def __init__(self, row: Row, tolerance: int, start: int, stop: int) -> None:
        self.row = row
        self.tolerance = tolerance
        self.start = start
        self.stop = stop

    @property
    def size(self) -> int:
        return self.stop - self.start

    @property
    def shape(self) -> Hashable:
        """Rings of one shape differ only in the inputs that they read."""
        return self.tolerance, self.row.split.shape(self.start, self.stop)

    @property
    def args(self) -> tuple[Expr, ...]:
        pieces = self.row.pieces.get(self)
        if pieces is None:
            pieces = self.row.pieces[self] = tuple(split(self))
        return pieces

    def args_in_passing(self) -> Sequence[Expr]:
        """Like `args`, but keeping nothing: the terms of a huge ring would fill the memory."""
        return self.row.pieces.get(self) or split(self)

    @property
    def reads(self) -> tuple[Expr, ...]:
        return self.row.inputs[self.start : self.stop]

    def edges(self) -> list[Expr]:
        edges = []
        pending: list[Expr] = [self]
        while pending:
            piece = pending.pop()
            if isinstance(piece, Kappa):
                pending.extend(reversed(piece.args))
            else:
                edges.append(piece)
        return edges


class AllEdges(And):
    """The conjunction of a row's edges: what κ becomes when its ring is changed."""

    __slots__ = ("row",)

    def __init__(self, row: Row) -> None:
        super().__init__(*row.functions)
        self.row = row


def unexpanded(functions: Iterable[Expr]) -> Iterator[Expr]:
    """Walk bottom up, going from a κ term straight to the whole row that it is over."""
    rows: set[Row] = set()

    def inputs(node: Expr) -> Iterable[Expr]:
        if not isinstance(node, Kappa):
            return node.args
        fresh = node.row not in rows
        rows.add(node.row)
        return node.row.inputs if fresh else ()

    return post_order(functions, inputs)


def replaced(functions: Iterable[Expr], new: Mapping[int, Expr], first: int = 1) -> list[Expr]:
    """Return `functions`, numbered from `first`, with the `new` ones put in."""
    return [new.get(number, function) for number, function in enumerate(functions, first)]


def left_tolerances(tolerance: int, left: int, right: int) -> range:
    """Return the i of each edge κ(i, left) ∨ κ(tolerance − i, right), in the published order."""
    return range(min(tolerance - 1, left), max(1, tolerance - right) - 1, -1)


def split(ring: Kappa) -> list[Expr]:
    """Return the pieces of `ring`: the left part's ring, the crossing edges, the right part's."""
    row, tolerance, start, stop = ring.row, ring.tolerance, ring.start, ring.stop
    if tolerance > ring.size:
        return []
    if tolerance == 0:
        return [row.ring(1, start, stop), FALSE]
    if ring.size == 1:
        return [row.inputs[start]]
    middle = row.split.middle(start, stop)
    pieces: list[Expr] = [
        Or(row.ring(i, start, middle), row.ring(tolerance - i, middle, stop))
        for i in left_tolerances(tolerance, middle - start, stop - middle)
    ]
    if tolerance <= middle - start:
        pieces.insert(0, row.ring(tolerance, start, middle))
    if tolerance <= stop - middle:
        pieces.append(row.ring(tolerance, middle, stop))
    return pieces


def terms_of(edge: Expr) -> tuple[Kappa, Kappa] | None:
    """Return the two terms of an edge κ(i, V1) ∨ κ(m − i, V2), or None for any other edge."""
    if isinstance(edge, Or) and len(edge.args) == 2:
        left, right = edge.args
        if isinstance(left, Kappa) and isinstance(right, Kappa):
            return left, right
    return None
