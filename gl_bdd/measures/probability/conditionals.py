"""For every processor at once: the probability outside a set given it failed, and given it works.

One pass up finds what lies under each node, and one pass down what reaches it.
"""

from collections.abc import Mapping
from decimal import Decimal, getcontext

from gl_bdd.base.arithmetic import as_decimal
from gl_bdd.base.progress import through_nodes
from gl_bdd.bdd.diagram import FIRST_INNER, OUTSIDE, Diagram
from gl_bdd.components.laws import Chance
from gl_bdd.measures.probability.part import Conditional


def conditionals(diagram: Diagram, chances: Mapping[str, Chance]) -> dict[str, Conditional]:
    """Work in the current decimal context."""
    odds = [[as_decimal(side, getcontext()) for side in chances[name]] for name in diagram.order]
    levels, lows, highs = diagram.levels, diagram.lows, diagram.highs
    nothing = Decimal(0)
    under = [nothing] * len(levels)
    under[OUTSIDE] = Decimal(1)
    for node in through_nodes(diagram.inner_nodes[::-1]):
        works, fails = odds[levels[node]]
        under[node] = works * under[highs[node]] + fails * under[lows[node]]
    reaching = [nothing] * len(levels)
    reaching[diagram.root] = Decimal(1)
    # What will end outside, by the level at which it is next tested.
    on_its_way = {levels[diagram.root]: under[diagram.root]}
    found, node = [], FIRST_INNER
    for level, (works, fails) in enumerate(odds):
        on_its_way.pop(level, None)
        untested = sum(on_its_way.values(), nothing)
        if_failed = if_working = nothing
        while node < len(levels) and levels[node] == level:
            here, reaching[node], low, high = reaching[node], nothing, lows[node], highs[node]
            if_failed += here * under[low]
            if_working += here * under[high]
            for child, sent in ((low, here * fails), (high, here * works)):
                reaching[child] += sent
                if (later := levels[child]) > level + 1:
                    on_its_way[later] = on_its_way.get(later, nothing) + sent * under[child]
            node += 1
        tested = Conditional.between(if_failed, if_working)
        found.append(
            tested._replace(if_failed=untested + if_failed, if_working=untested + if_working)
        )
    return dict(zip(diagram.order, found, strict=True))
