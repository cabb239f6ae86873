"""Recognise a function by how it is written, even after a trip through a file."""

from gl_bdd.logic.expr import TRUE, And, Expr, Named, Not, Or, Var, all_of, any_of
from gl_bdd.logic.walk import post_order
from gl_bdd.models.basic import Kappa
from gl_bdd.models.operations import count_operations

_MOST_OPERATIONS_WRITTEN_OUT = 100_000
# A rule stands in an `all`, in `works_when`, among the system's rules, in an edge.
_DEEPEST_RULE = 6


class Shapes:
    """Hashes functions as they are written, whatever the order and grouping of like gates."""

    def __init__(self) -> None:
        self._hashes: dict[Expr, int] = {}
        self._sums: dict[Expr, int] = {}

    def factors(self, function: Expr) -> set[int]:
        nodes = post_order(
            [_bare(function)], lambda node: _inputs(node) if _kind(node) is And else ()
        )
        return {self._hash(node) for node in nodes if _kind(node) is not And}

    def counterpart(self, function: Expr, edge: Expr) -> Expr | None:
        """Find the same near the top of `edge`. A file may have merged it into a like gate."""
        layer, near = [_bare(edge)], dict[int, Expr]()
        for _ in range(_DEEPEST_RULE):
            near |= {self._hash(node): node for node in layer}
            layer = list(dict.fromkeys(each for node in layer for each in _inputs(node)))
        function = _bare(function)
        gate, join = (And, all_of) if _kind(function) is And else (Or, any_of)

        def pieces(node: Expr) -> list[Expr]:
            return _inputs(node) if _kind(node) is gate and self._hash(node) not in near else []

        ends = (node for node in post_order([function], pieces) if not pieces(node))
        found = [near.get(self._hash(node)) for node in ends]
        return None if None in found else join(filter(None, found))

    def _hash(self, function: Expr) -> int:
        hashes, met = self._hashes, dict[Expr, list[Expr]]()
        for node in post_order(
            [function], lambda n: () if n in hashes else met.setdefault(n, _inputs(n))
        ):
            if node not in hashes:
                hashes[node] = self._combined(node, met.pop(node))
        return hashes[function]

    def _combined(self, node: Expr, inputs: list[Expr]) -> int:
        if isinstance(node, Named):
            return hash(node.name)
        kind = _kind(node)
        if kind not in (And, Or):
            count = node.tolerance if isinstance(node, Kappa) else node is TRUE
            return hash((kind, count, *(self._hashes[each] for each in inputs)))
        parts = (self._sums[each] if _kind(each) is kind else self._hashes[each] for each in inputs)
        self._sums[node] = sum(parts) % 2**61
        return hash((kind, self._sums[node]))


def _kind(node: Expr) -> type[Expr]:
    """A κ term counts as the conjunction that it is, if it is short enough to be written out."""
    if type(node) in (And, Or, Var):
        return type(node)
    if isinstance(node, Kappa) and count_operations([node]).total > _MOST_OPERATIONS_WRITTEN_OUT:
        return Kappa
    return And if isinstance(node, And) else type(node)


def _inputs(node: Expr) -> list[Expr]:
    if isinstance(node, Named):
        return []
    return list(map(_bare, node.reads if _kind(node) is Kappa else node.args))


def _bare(node: Expr) -> Expr:
    """Look through what reading it back would drop: a gate of one input, and a double negation."""
    while True:
        if _kind(node) in (And, Or) and len(node.args) == 1:
            node = node.args[0]
        elif isinstance(node, Not) and isinstance(node.args[0], Not):
            node = node.args[0].args[0]
        else:
            return node
