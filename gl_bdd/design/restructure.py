"""Make a ring adequate through its own keys: its tolerance, its list of changes, and raises."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from gl_bdd.bdd.backends.protocol import Node
from gl_bdd.design.choose_edges import Witness
from gl_bdd.design.cover import CoverSearch
from gl_bdd.design.raises import terms
from gl_bdd.errors import InputError
from gl_bdd.exact.compiler import Compiler
from gl_bdd.models.changes import Raise
from gl_bdd.models.model import zeros_by_row, zeros_under
from gl_bdd.models.ring import Ring

_MOST_RAISES = 12


def one_step_away(ring: Ring, witnesses: Sequence[Witness], tolerates: int) -> Iterator[Ring]:
    """Yield it with one entry or all undone, the tolerance `tolerates`, or a term raised."""
    changes = ring.changes
    for number in range(len(changes)):
        yield ring.with_changes(changes[:number] + changes[number + 1 :])
    if len(changes) > 1:
        yield ring.with_changes([])
    if ring.tolerances and (excess := ring.overall_tolerance - tolerates):
        for stage, m in reversed(list(enumerate(ring.tolerances))):
            with suppress(InputError):  # no such cascade, or the changes do not fit it
                stages = [*ring.tolerances[:stage], m - excess, *ring.tolerances[stage + 1 :]]
                yield ring.with_stages(stages)
    if ring.tolerances and all(witness.works for witness in witnesses):
        for change in _raises_that_matter(ring, witnesses):
            with suppress(InputError):  # an entry changes that term already
                yield ring.with_changes([*changes, change])


def with_only_raises(compiler: Compiler, ring: Ring, works: Node) -> Ring | None:
    """Return the basic ring with no changes but raises that cover as much as they can."""
    if len(ring.tolerances) != 1:
        return None
    basic = ring.with_changes([])
    if ~compiler.lost_at_least(basic.edge_row, 2) & ~works != compiler.store.false:
        return None
    found = islice(CoverSearch(compiler, basic, works).changes(), _MOST_RAISES)
    return basic.with_changes(sorted((change for change, _ in found), key=lambda each: each.edge))


def _raises_that_matter(ring: Ring, witnesses: Sequence[Witness]) -> Iterator[Raise]:
    """A raise can set all witnesses right only if each has just so many zeros under its term."""
    wholes = [row.origins[0] for row in ring.stages]
    inputs = zeros_by_row((whole.row for whole in wholes), [each.failed for each in witnesses])
    for stage, (whole, zeros) in enumerate(zip(wholes, inputs, strict=True), 1):
        for change, own, other in terms(whole, stage):
            counts = ((zeros_under(own, each), zeros_under(other, each)) for each in zeros)
            if all(ours == own.tolerance and theirs >= other.tolerance for ours, theirs in counts):
                yield change
