"""The probabilities inside and outside a diagram's set at many times at once, as doubles."""

from collections.abc import Mapping

import numpy as np

from gl_bdd.laws import Floats, Law
from gl_bdd.symbolic.diagram import INSIDE, OUTSIDE, Diagram

_MOST_VALUES_AT_ONCE = 2**25


class Curve:
    """Each of the two is its own sum of positive terms, so a small one keeps its digits."""

    def __init__(self, diagram: Diagram, laws: Mapping[str, Law]) -> None:
        self._root = diagram.root
        self._lows, self._highs = np.asarray(diagram.lows), np.asarray(diagram.highs)
        numbers: dict[Law, int] = {}
        self._layers = [
            (numbers.setdefault(laws[diagram.order[level]], len(numbers)), nodes)
            for level, nodes in reversed(diagram.layers())
        ]
        self._laws = list(numbers)

    def at(self, times: Floats) -> tuple[Floats, Floats]:
        step = max(_MOST_VALUES_AT_ONCE // (2 * len(self._lows)), 1)
        parts = [self._one_pass(times[at : at + step]) for at in range(0, len(times), step)]
        inside, outside = np.minimum(np.concatenate(parts, axis=1), 1)
        return inside, outside

    def _one_pass(self, times: Floats) -> Floats:
        chances = [law.curve(times) for law in self._laws]
        values = np.empty((len(self._lows), 2, len(times)))
        values[INSIDE], values[OUTSIDE] = [[1], [0]], [[0], [1]]
        with np.errstate(under="ignore"):
            for law, nodes in self._layers:
                works, fails = chances[law]
                np.multiply(values[self._highs[nodes]], works, out=values[nodes])
                values[nodes] += values[self._lows[nodes]] * fails
        result: Floats = values[self._root].copy()
        return result
