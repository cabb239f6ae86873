"""Bound what raises can cover under a split, with no diagram.

Raising a term on one sub-vector blocks as many vectors with m + 1 failures as the closed form
says. It is harmless only if that many wanted ones match it, and no cover has any other raise. So
none brings up more than all the harmless raises do together.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from gl_bdd.design.split_trees import Fork, SplitTree
from gl_bdd.models.closed_form import RaiseShape


class _Crossing(NamedTuple):
    """The vectors, a bit each, that lose `one` or `two` of a fork's edges after its `raises`."""

    one: int
    two: int
    raises: int


class SplitReach:
    """Each of `wanted` is the set of a vector's failures, of which it has more than m."""

    def __init__(self, m: int, n: int, wanted: Sequence[int]) -> None:
        self._m, self._n, self._wanted = m, n, wanted
        self._nearest = [failed for failed in wanted if failed.bit_count() == m + 1]
        self._crossings: dict[Fork, _Crossing] = {}

    @property
    def work(self) -> int:
        """How often a vector has been held against a fork."""
        return len(self._crossings) * len(self._wanted)

    def promise(self, tree: SplitTree) -> tuple[int, int]:
        """Return the most wanted vectors that can come up, and minus the raises that it takes."""
        one = two = raises = 0
        for fork in tree:
            own = self._crossings.get(fork) or self._crossings.setdefault(fork, self._cross(*fork))
            two |= own.two | one & own.one
            one |= own.one
            raises += own.raises
        return len(self._wanted) - two.bit_count(), -raises

    def _cross(self, left: int, right: int) -> _Crossing:
        m, one, two = self._m, 0, 0
        if (left | right).bit_count() < m:
            return _Crossing(0, 0, 0)
        on_left, on_right = self._harmless(left, right), self._harmless(right, left)
        for number, failed in enumerate(self._wanted):
            a, b = (failed & left).bit_count(), (failed & right).bit_count()
            if a and b and a + b >= m:
                # It loses κ(i, left) ∨ κ(m − i, right) for each i ≤ a with m − i ≤ b.
                back = (failed & left in on_left) + (failed & right in on_right)
                lost = min(a, m - 1) - max(m - b, 1) + 1 - back
                one |= (lost >= 1) << number
                two |= (lost >= 2) << number
        raises = sum(len({each.bit_count() for each in side}) for side in (on_left, on_right))
        return _Crossing(one, two, raises)

    def _harmless(self, own: int, other: int) -> set[int]:
        """Return the sub-vectors of `own` on which its terms can be raised."""
        m, n1, n2 = self._m, own.bit_count(), other.bit_count()
        matching = Counter(
            failed & own for failed in self._nearest if (failed & (own | other)).bit_count() >= m
        )
        blocked = {i: RaiseShape(m, i, n1, n2, self._n - n1 - n2, 1).blocked for i in range(1, m)}
        return {each for each, count in matching.items() if count == blocked.get(each.bit_count())}
