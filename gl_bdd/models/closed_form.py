"""Closed forms for the vectors that one raised term blocks in a basic ring."""

from math import comb
from typing import NamedTuple

from gl_bdd.models.basic import Kappa
from gl_bdd.models.changes import Change, Raise, changed_terms


class RaiseShape(NamedTuple):
    """The edge κ(i, V1) ∨ κ(m − i, V2), its first term raised on b sub-vectors."""

    m: int
    i: int
    n1: int
    n2: int
    n3: int
    b: int

    @property
    def blocked(self) -> int:
        """N: the vectors on which the ring's verdict changes."""
        rest = self.m - self.i
        return self.b * (comb(self.n2, rest) * self.n3 + comb(self.n2, rest + 1))

    @property
    def kappa_blocked(self) -> int:
        """N_κ: the vectors on which the conjunction of all edges changes."""
        return self.b * comb(self.n2, self.m - self.i)


def raise_shape(ring: Kappa, change: Change) -> RaiseShape | None:
    """Describe `change` to `ring`, or return None if the closed forms do not cover it."""
    terms = changed_terms(ring, change)
    if not isinstance(change, Raise) or terms is None or change.when is not None:
        return None
    shape = whole_raise(ring, *terms)
    if change.via is not None:
        inner = raise_shape(terms[0], change.via)
        return None if inner is None else shape._replace(b=inner.kappa_blocked)
    return shape if change.only is None else shape._replace(b=len(change.only))


def whole_raise(ring: Kappa, raised: Kappa, other: Kappa) -> RaiseShape:
    unread, b = ring.size - raised.size - other.size, comb(raised.size, raised.tolerance)
    return RaiseShape(ring.tolerance, raised.tolerance, raised.size, other.size, unread, b)
