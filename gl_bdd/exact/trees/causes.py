"""Leave out the common causes of events that a fault tree reads but does not depend on.

A group of k events has up to 2^k causes, and a diagram must remember which of the events they have
struck. Without the events that play no part, most causes act alike and merge into a few modules.
"""

from collections.abc import Mapping, Sequence
from functools import partial

from gl_bdd.bdd.backends.protocol import Backend, Node
from gl_bdd.exact.trees.decomposed_orders import Order
from gl_bdd.exact.trees.modules import Module, modules_of
from gl_bdd.exact.trees.race import exported, race
from gl_bdd.exact.trees.rewriting import rewritings
from gl_bdd.logic.expr import Expr

# Counted once for each event that a cause strikes. Fewer are not worth a diagram beforehand.
_FEWEST_STRIKES = 500
_MOST_NODES = 2_500_000


def needs_that_matter(
    function: Expr, needs: Mapping[str, Sequence[str]], memory: int
) -> Mapping[str, Sequence[str]]:
    """Return `needs`, as `modules_of` takes them, without events that `function` ignores."""
    if sum(map(len, needs.values())) < _FEWEST_STRIKES:
        return needs
    modules = modules_of(function, {})
    struck = set(needs)
    for module in modules:
        if not struck.isdisjoint(module.inputs.values()):
            struck.add(module.name)
    matter = {modules[-1].name}
    for module in reversed(modules):
        if module.name in matter and module.name in struck:
            simpler = min(rewritings(module), key=lambda form: form.wires)
            support = race(simpler, partial(_support, simpler), memory, _MOST_NODES).prize
            matter.update(simpler.inputs.values() if support is None else support)
    return {name: causes for name, causes in needs.items() if name in matter}


def _support(module: Module, store: Backend, order: Order, top: Node) -> set[str]:
    return exported(module, store, order, top).support()
