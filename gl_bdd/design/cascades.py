"""The cheapest cascade for K(m, n), by dynamic programming over counts of operations."""

from dataclasses import dataclass
from typing import NamedTuple

from gl_bdd.models.operations import Operations, stage_operations
from gl_bdd.models.ring import Ring
from gl_bdd.models.splits import Split


@dataclass(frozen=True)
class Cascade:
    """The stages `tolerates` take `operations`, where the basic ring takes `basic_operations`."""

    tolerates: tuple[int, ...]
    operations: Operations
    basic_operations: Operations


class _Way(NamedTuple):
    operations: int
    depth: int
    stages: tuple[int, ...]

    def then(self, tolerates: int, operations: int) -> "_Way":
        return _Way(self.operations + operations, self.depth + 1, (*self.stages, tolerates))


def cheapest_stages(m: int, n: int, split: Split, max_depth: int | None) -> tuple[int, ...]:
    """Among equally cheap cascades, return one with the fewest stages.

    A stage that tolerates t has t − 1 fewer edges than inputs, and in all m − 1 must go.
    """
    if m <= 2:
        return (m,)
    costs = list(stage_operations(m, n, split))

    def one_more_stage(before: dict[int, _Way], gone: int) -> _Way:
        def cost(earlier: int) -> tuple[int, int]:
            way = before[earlier]
            return way.operations + costs[earlier][gone - earlier + 1], way.depth

        earlier = min((each for each in before if each < gone), key=cost)
        return before[earlier].then(gone - earlier + 1, costs[earlier][gone - earlier + 1])

    start = {0: _Way(0, 0, ())}
    best = dict(start)
    for gone in range(1, m):
        best[gone] = one_more_stage(best, gone)
    if max_depth is not None and best[m - 1].depth > max_depth:
        best = start
        for _ in range(max_depth):
            best = start | {gone: one_more_stage(best, gone) for gone in range(1, m)}
    return best[m - 1].stages


def cheapest_cascade(ring: Ring, max_depth: int | None) -> Cascade:
    """Every cascade is split as the basic `ring` is."""
    m, n = ring.overall_tolerance, len(ring.processors)
    stages = cheapest_stages(m, n, ring.choices.split, max_depth)
    return Cascade(stages, ring.with_stages(stages).operations, ring.operations)
