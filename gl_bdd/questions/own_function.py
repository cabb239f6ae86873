"""Does a model hold the very function that its system is stated by?"""

from collections.abc import Iterator
from itertools import islice

from gl_bdd.logic.expr import TRUE, And, Expr, Named, Not, Or
from gl_bdd.logic.walk import post_order
from gl_bdd.models.basic import Kappa
from gl_bdd.models.composition import simple_parts
from gl_bdd.models.model import Model
from gl_bdd.models.operations import count_operations
from gl_bdd.models.ring import Ring
from gl_bdd.models.synthesis import intact_function
from gl_bdd.systems.rules.fault_tree import FaultTree
from gl_bdd.systems.rules.rule import Rule
from gl_bdd.systems.system import System

# A shorter function may well have been typed twice, and then comparing the two is a real check.
_FEWEST_OPERATIONS_COPIED = 8
_MOST_OPERATIONS_WRITTEN_OUT = 100_000


def own_function_doubts(name: str, model: Model, system: System) -> Iterator[str]:
    """Yield a warning if it does, whether it was built just now or written out by `build`."""
    shapes = _Shapes()
    rings = [part for part in simple_parts(model) if isinstance(part, Ring)]
    held = [
        "the fault tree" if isinstance(rule, FaultTree) else key
        for key, rule in system.keyed_rules.items()
        if key != "needs"
        and not rule.has_own_edges
        and any(_holds(ring, rule, system, shapes) for ring in rings)
    ]
    if held:
        yield (
            f"{name}: the model holds the system's own function for {', '.join(held)}, so "
            '"adequate" proves little there: only the ring around that function is checked'
        )


def _holds(ring: Ring, rule: Rule, system: System, shapes: "_Shapes") -> bool:
    if ring.source is system:
        return True
    intact = intact_function(rule)
    typed = not isinstance(ring.source, System) and rule.free_form
    if typed and count_operations([intact]).total < _FEWEST_OPERATIONS_COPIED:
        return False
    wanted = shapes.factors(intact)
    # The builder puts it on two edges, which weaken may choose.
    holding = (edge for edge in ring.edge_row.functions if wanted <= shapes.factors(edge))
    return len(list(islice(holding, 2))) == 2


class _Shapes:
    """Hashes functions as they are written, whatever the order and grouping of like gates."""

    def __init__(self) -> None:
        self._hashes: dict[Expr, int] = {}
        self._sums: dict[Expr, int] = {}

    def factors(self, function: Expr) -> set[int]:
        nodes = post_order(
            [_bare(function)], lambda node: _inputs(node) if _kind(node) is And else ()
        )
        return {self._hash(node) for node in nodes if _kind(node) is not And}

    def _hash(self, function: Expr) -> int:
        for node in post_order([function], lambda n: () if n in self._hashes else _inputs(n)):
            if node not in self._hashes:
                self._hashes[node] = self._combined(node)
        return self._hashes[function]

    def _combined(self, node: Expr) -> int:
        if isinstance(node, Named):
            return hash(node.name)
        kind, inputs = _kind(node), _inputs(node)
        if kind not in (And, Or):
            count = node.tolerance if isinstance(node, Kappa) else node is TRUE
            return hash((kind, count, *(self._hashes[each] for each in inputs)))
        parts = (self._sums[each] if _kind(each) is kind else self._hashes[each] for each in inputs)
        self._sums[node] = sum(parts) % 2**61
        return hash((kind, self._sums[node]))


def _kind(node: Expr) -> type[Expr]:
    """A κ term counts as the conjunction that it is, if it is short enough to be written out."""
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
