"""The frontier method for a grid's blocks and runs: a state is the set of windows still at risk.

Across a grid's middle rows the same sets of states come round again, so each is worked out once.
"""

from collections.abc import Sequence

import numpy as np

from gl_bdd.base.processors import Names
from gl_bdd.base.progress import stepping
from gl_bdd.bdd.diagram import FIRST_INNER, INSIDE, OUTSIDE, Diagram
from gl_bdd.bdd.layered import Layer, Layered, NodeNumbers, grouped
from gl_bdd.bdd.memory import out_of_memory
from gl_bdd.exact.sweeps.grid_plan import WindowStep

_BYTES_KEPT_FOR_A_STATE, _BYTES_PASSING_FOR_A_STATE = 16, 400


def window_layers(
    steps: Sequence[WindowStep], rest: Diagram, order: Names, memory: int, wanted: bool
) -> Layered:
    """Return the vectors of `rest` in which no window has its count of failures.

    If a window is `wanted`, they are those in which one has its count of working processors.
    A state holds the bits of the open windows, then one for "found", and then a node of `rest`.
    """
    if rest.root == OUTSIDE:
        return Layered(order, [], OUTSIDE)
    shift = max(step.open for step in steps) + wanted
    follower = _Follower(rest)
    first = states = np.array([rest.root << shift], np.int64).tobytes()
    known_states = {first: first}
    known_steps: dict[tuple[bytes, WindowStep], tuple[NodeNumbers, NodeNumbers, bytes]] = {}
    layers, kept = [], 0
    for level, step in enumerate(stepping("level", steps)):
        if (states, step) not in known_steps or rest.inner_nodes:
            keys = np.frombuffer(states, np.int64)
            kept += len(keys) * _BYTES_KEPT_FOR_A_STATE
            if kept + len(keys) * _BYTES_PASSING_FOR_A_STATE > memory:
                raise out_of_memory(memory)
            nodes = follower.branches(keys >> shift, level)
            lows, highs, after = _advance(keys & (1 << shift) - 1, step, nodes, shift, wanted)
            known_steps[states, step] = lows, highs, known_states.setdefault(after, after)
        lows, highs, states = known_steps[states, step]
        layers.append(Layer(level, lows, highs))
    return Layered(order, layers, FIRST_INNER)


class _Follower:
    def __init__(self, diagram: Diagram) -> None:
        self._levels, self._lows, self._highs = (
            np.asarray(column) for column in (diagram.levels, diagram.lows, diagram.highs)
        )

    def branches(self, nodes: NodeNumbers, level: int) -> NodeNumbers:
        """Return where each goes if the processor at `level` fails, and then if it works."""
        tests = self._levels[nodes] == level
        sides = (self._lows, self._highs)
        return np.concatenate([np.where(tests, side[nodes], nodes) for side in sides])


def _advance(
    at_risk: NodeNumbers, step: WindowStep, nodes: NodeNumbers, shift: int, wanted: bool
) -> tuple[NodeNumbers, NodeNumbers, bytes]:
    counted, spared = at_risk | step.opening, at_risk & ~step.holding
    reached = at_risk & step.ending != 0
    for unit, mask, rising, last in step.counters:
        count = at_risk & mask
        reached |= count == last
        if rising:
            counted += unit
        else:
            spared -= np.minimum(count, unit)
    if wanted:
        windows, found = np.concatenate([spared, counted]), at_risk >> shift - 1 != 0
        pending = ~np.concatenate([found, found | reached])
        down = pending & (not step.more_to_come)
    else:
        windows = np.concatenate([counted, spared])
        down = np.concatenate([reached, np.zeros_like(reached)])
        pending = np.full(len(down), step.more_to_come)
    down |= nodes == OUTSIDE
    for bit in reversed(range(step.open)):
        if step.closing >> bit & 1:
            below = (1 << bit) - 1
            windows = windows & below | windows >> 1 & ~below
    if wanted:
        windows = np.where(pending, windows, 1 << shift - 1)
    goes_to = np.where(down, OUTSIDE, INSIDE).astype(np.int32)
    undecided = np.flatnonzero(~down & ((nodes != INSIDE) | pending))
    keys = (nodes.astype(np.int64) << shift | windows)[undecided]
    firsts, numbers = grouped(keys, int(keys.max(initial=0)) + 1)
    goes_to[undecided] = numbers + FIRST_INNER
    lows, highs = np.split(goes_to, 2)
    return lows, highs, keys[firsts].tobytes()
