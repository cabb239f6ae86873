"""Recognise a function by how it is written, even after a trip through a file."""

from collections.abc import Iterable

from gl_bdd.logic.expr import TRUE, And, Expr, Named, Not, Or, Var, all_of, any_of
from gl_bdd.logic.walk import post_order
from gl_bdd.models.basic import Kappa
from gl_bdd.models.operations import count_operations

_MOST_OPERATIONS_WRITTEN_OUT = 100_000


class Shapes:
    """Hashes functions as they are written, whatever the order and grouping of like gates."""

    def __init__(self) -> None:
        self._hashes: dict[Expr, int] = {}
        self._sums: dict[Expr, int] = {}
        self._learnt: dict[int, Expr] = {}

    def factors(self, function: Expr) -> set[int]:
        return set(map(self._hash, _opened(function, And)))

    def learn(self, functions: Iterable[Expr]) -> None:
        for function in functions:
            self._hash(_bare(function))
        self._learnt = {shape: node for node, shape in self._hashes.items()}

    def counterpart(self, function: Expr) -> Expr | None:
        """Return the same, made of what was learnt. A file may have merged it into a like gate."""
        function = _bare(function)
        if (found := self._learnt.get(self._hash(function))) is not None:
            return found
        gate, join = (And, all_of) if _kind(function) is And else (Or, any_of)
        pieces = [self._learnt.get(self._hash(node)) for node in _opened(function, gate)]
        return None if None in pieces else join(filter(None, pieces))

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


def _opened(function: Expr, gate: type[Expr]) -> list[Expr]:
    nodes = post_order([_bare(function)], lambda node: _inputs(node) if _kind(node) is gate else ())
    return [node for node in nodes if _kind(node) is not gate]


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
