"""Nodes that many gates read, such as buses. Once they are known, little else is tangled.

A tree decomposition takes a counter for one bit like any other, and so may hold many counters open
where holding the hubs open is far cheaper. This is cutset conditioning, as a second opinion.
"""

from dataclasses import replace

from gl_bdd.exact.trees.modules import Gate, Module

# More than these can never be open at once, though each may be local to one branch.
_MOST_HUBS = 200
_WIDEST_GATE_COPIED = 4
_FEWEST_READERS = 3


def with_own_copies(module: Module) -> Module:
    """Give each reader its own copy of a small gate over hubs, as there may be many such gates."""
    uses = module.uses()
    small = {
        node
        for node, gate in module.gates.items()
        if uses[node] > 1
        and len(gate.args) <= _WIDEST_GATE_COPIED
        and all(each in module.inputs for each in module.under(node))
    }
    gates: dict[int, Gate] = {}
    last = max([*module.gates, *module.inputs], default=0)
    for node, (least, args) in module.gates.items():
        own = []
        for arg in args:
            if abs(arg) in small:
                gates[last := last + 1] = module.gates[abs(arg)]
            own.append(arg if abs(arg) not in small else last if arg > 0 else -last)
        if node not in small:
            gates[node] = Gate(least, tuple(own))
    return replace(module, gates=gates)


def hubs_of(module: Module) -> list[int]:
    """Return the nodes that are read far more often than the rest, the most read first."""
    ranked = module.uses().most_common(_MOST_HUBS + 1)
    counts = [count for _, count in ranked] + [1] * (len(ranked) <= _MOST_HUBS)
    gaps = [(counts[n - 1] / counts[n], n) for n in range(1, len(counts))]
    _, size = max((gap for gap in gaps if counts[gap[1] - 1] > 1), default=(0, 0))
    return [node for node, _ in ranked[:size]] if counts[0] >= _FEWEST_READERS else []
