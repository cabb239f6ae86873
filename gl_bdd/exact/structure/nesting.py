"""The order in which a typed ring's terms nest, whatever its processors are called."""

from collections.abc import Iterable

from gl_bdd.base.processors import Names
from gl_bdd.exact.structure.gates import GateTable, Group


def nested_order(gates: GateTable, groups: Iterable[Group]) -> Names:
    """Keep every half of each group together. A ring in the listed order stays in it."""
    names = {number: name for name, number in gates.variables.items()}
    pending = sorted(filter(gates.reads_processors, groups), key=len)
    order: list[int] = []
    while pending:
        group = pending.pop()
        if group in gates.halves:
            pending += sorted(gates.halves[group], key=lambda half: -min(map(abs, half)))
        else:
            order += sorted(map(abs, group))
    return tuple(names[number] for number in dict.fromkeys([*order, *names]))
