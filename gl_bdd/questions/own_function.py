"""Does a model hold the very function that its system is stated by?"""

from collections.abc import Iterator
from itertools import islice

from gl_bdd.exact.structure.shapes import Shapes
from gl_bdd.logic.expr import Expr, negation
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


def own_function_doubts(name: str, model: Model, system: System) -> Iterator[str]:
    """Yield a warning if it does, whether it was built just now or written out by `build`."""
    shapes = Shapes()
    rings = [part for part in simple_parts(model) if isinstance(part, Ring)]
    held = [
        "the fault tree" if isinstance(rule, FaultTree) else key + place
        for key, rule in system.keyed_rules.items()
        if key != "needs" and any(_holds(ring, rule, system, shapes) for ring in rings)
        for place, part in rule.parts.items()
        if part is rule or not part.has_own_edges
    ]
    if held:
        yield (
            f"{name}: the model holds the system's own function for {', '.join(held)}, so "
            '"adequate" proves little there: only the ring around that function is checked'
        )


def _holds(ring: Ring, rule: Rule, system: System, shapes: Shapes) -> bool:
    typed = not isinstance(ring.source, System)
    if rule.has_own_edges:
        # An earlier release wrote runs and weights into a file as the system states them.
        return (
            typed
            and rule.edges_need_a_diagram
            and _on_two_edges(ring, negation(rule.fires()), shapes)
            and not _on_two_edges(ring, intact_function(rule), shapes)
        )
    if ring.source is system:
        return True
    intact = intact_function(rule)
    if typed and count_operations([intact]).total < _FEWEST_OPERATIONS_COPIED:
        return False
    return _on_two_edges(ring, intact, shapes)


def _on_two_edges(ring: Ring, intact: Expr, shapes: Shapes) -> bool:
    wanted = shapes.factors(intact)
    # The builder puts it on two edges, which weaken may choose.
    holding = (edge for edge in ring.edge_row.functions if wanted <= shapes.factors(edge))
    return len(list(islice(holding, 2))) == 2
