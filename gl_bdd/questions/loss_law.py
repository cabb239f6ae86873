"""Does a ring lose exactly max(0, l − m + 1) edges on every vector with l failures?"""

from dataclasses import dataclass, field, replace

from gl_bdd.base.defaults import DEFAULT_LIMIT
from gl_bdd.base.processors import Names, failed_in
from gl_bdd.errors import InputError
from gl_bdd.exact import sizes
from gl_bdd.exact.claims import Lawfulness
from gl_bdd.exact.engine import Engine
from gl_bdd.exact.rings.loss_law import edges_lost
from gl_bdd.exact.structure.translation import Translation
from gl_bdd.models.model import Model
from gl_bdd.models.ring import Ring
from gl_bdd.questions.settle import Settled, settle
from gl_bdd.vector_set import VectorSet


@dataclass(frozen=True)
class Breach:
    """A vector on which the ring has `lost_edges`, where the law says `expected` many."""

    vector: str
    failed: Names
    lost_edges: tuple[int, ...]
    expected: int


@dataclass(frozen=True)
class LossLawCheck:
    """`wrong` is where the ring loses more or fewer edges than K(tolerates, n) does.

    If it is `partial`, it has only some of those vectors.
    """

    tolerates: int
    wrong: VectorSet
    partial: bool
    ring: Ring = field(compare=False, repr=False)

    @property
    def holds(self) -> bool:
        return not self.wrong

    def __bool__(self) -> bool:
        return self.holds

    def breaches(self, limit: int = DEFAULT_LIMIT) -> tuple[Breach, ...]:
        vectors = self.wrong.first(limit)
        states = [failed_in(vector, self.ring.processors) for vector in vectors]
        return tuple(
            Breach(vector, failed, lost, edges_lost(self.tolerates, len(failed)))
            for vector, failed, lost in zip(vectors, states, self.ring.losses(states), strict=True)
        )


def lawful_ring(model: Model) -> tuple[Ring, int]:
    """Return it as a ring, with the m of the basic ring that it is meant to lose edges like."""
    if not isinstance(model, Ring):
        raise InputError(f"the law is for rings, and this is: {model.description}", "loss_law")
    if model.tolerances:
        return model, model.overall_tolerance
    size = len(model.processors)
    matches = Translation(model.processors).matches_in(model)
    # Its edges tell better than their number does, if one has been dropped or doubled.
    if len(matches) == 1 and len(matches[0].ring.members) == size and matches[0].is_close:
        return model, matches[0].ring.limit
    return model, max(size - model.edge_count + 1, 0)


def check_loss_law(
    engine: Engine, ring: Ring, tolerates: int, method: str
) -> tuple[LossLawCheck, Settled]:
    if engine.route == "auto" and len(ring.processors) > sizes.MOST_ALWAYS_DIRECT:
        engine = replace(engine, route="structural")  # any other counts up to every edge
    settled = settle(engine, Lawfulness(ring, tolerates), method)
    return LossLawCheck(tolerates, settled.sets[0], settled.partial[0], ring), settled
