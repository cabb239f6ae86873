"""Lemmas on counts, where κ(k, S) says that fewer than k of the literals S are false.

A count is defined over one split of its group. That the zeros of any other two parts add up as
well is proved from those, by moving brackets: (P + Q) + R = P + (Q + R).
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable

from gl_bdd.certificates.check import Literals, ordered
from gl_bdd.certificates.proofs.gates import Lemma
from gl_bdd.certificates.proofs.steps import Derivation


class CountGroup:
    """A group of literals, which may repeat. There is one object for each; see `Counts.group`."""

    def __init__(self, counts: "Counts", members: Literals) -> None:
        self.members, self.size = members, len(members)
        self._counts, self._formula = counts, counts.derivation.formula
        self._terms: dict[int, int] = {}
        self._pieces: dict[tuple[int, int], int] = {}
        self._rises: dict[tuple[int, int], Lemma] = {}
        self._halves: tuple[CountGroup, CountGroup] | None = None

    def kappa(self, limit: int) -> int:
        if limit not in self._terms:
            self._terms[limit] = self._formula.fewer(limit, self.members)
        return self._terms[limit]

    @property
    def is_split(self) -> bool:
        return self.members in self._formula.splits

    @property
    def halves(self) -> tuple["CountGroup", "CountGroup"]:
        if self._halves is None:
            left, right = map(self._counts.group, self._formula.halves(self.members))
            self._halves = left, right
        return self._halves

    def shares(self, limit: int) -> range:
        left, right = self.halves
        return range(max(0, limit - right.size), min(limit, left.size) + 1)

    def piece(self, limit: int, share: int) -> int:
        """Return one of the disjunctions whose conjunction κ(limit) is."""
        if (limit, share) not in self._pieces:
            left, right = self.halves
            sides = [left.kappa(share), right.kappa(limit - share)]
            self._pieces[limit, share] = self._formula.any_of(sides)
        return self._pieces[limit, share]

    def rises(self, limit: int, higher: int) -> Lemma:
        """κ(limit) implies κ(higher)."""
        if limit <= 0 or higher > self.size or limit == higher:
            return 0
        if (limit, higher) not in self._rises:
            if higher == limit + 1:
                candidates = self._pieces_of_the_next(limit)
            else:
                candidates = [self.rises(k, k + 1) for k in range(limit, higher)]
            clause = -self.kappa(limit), self.kappa(higher)
            self._rises[limit, higher] = self._counts.derivation.derive(clause, candidates)
        return self._rises[limit, higher]

    def _pieces_of_the_next(self, limit: int) -> list[Lemma]:
        (left, right), formula, term = self.halves, self._formula, self.kappa(limit)
        lemmas = []
        for share in self.shares(limit + 1):
            if share > limit:
                old, rise = self.piece(limit, limit), left.rises(limit, share)
            else:
                old, rise = self.piece(limit, share), right.rises(limit - share, limit + 1 - share)
            new = self.piece(limit + 1, share)
            sides = [-left.kappa(share), -right.kappa(limit + 1 - share)]
            candidates = [formula.to_input(-new, side) for side in sides]
            candidates += [rise, formula.to_input(term, old), formula.from_inputs(-old)]
            lemmas.append(self._counts.derivation.derive([-term, new], candidates))
        return [*lemmas, formula.from_inputs(self.kappa(limit + 1))]


class Addition(ABC):
    """The zeros of `left` and `right` add up to those of `whole`. Lemmas are proved on demand."""

    def __init__(
        self, left: CountGroup, right: CountGroup, whole: CountGroup, derivation: Derivation
    ):
        self.left, self.right, self.whole, self._derivation = left, right, whole, derivation
        self._lower: dict[tuple[int, int], Lemma] = {}
        self._upper: dict[tuple[int, int], Lemma] = {}

    def lower_clause(self, i: int, j: int) -> list[int]:
        return [self.left.kappa(i), self.right.kappa(j), -self.whole.kappa(i + j)]

    def upper_clause(self, i: int, j: int) -> list[int]:
        return [-self.left.kappa(i), -self.right.kappa(j), self.whole.kappa(i + j - 1)]

    def lower(self, i: int, j: int) -> Lemma:
        """With at least i zeros on the left and j on the right, the whole has at least i + j."""
        if i > self.left.size or j > self.right.size or i + j == 0:
            return 0
        if (i, j) not in self._lower:
            candidates = self._for_lower(i, j)
            self._lower[i, j] = self._derivation.derive(self.lower_clause(i, j), candidates)
        return self._lower[i, j]

    def upper(self, i: int, j: int) -> Lemma:
        """With fewer than i on the left and j on the right, the whole has fewer than i + j − 1."""
        if min(i, j) <= 0 or i + j - 1 > self.whole.size:
            return 0
        if (i, j) not in self._upper:
            candidates = self._for_upper(i, j)
            self._upper[i, j] = self._derivation.derive(self.upper_clause(i, j), candidates)
        return self._upper[i, j]

    @abstractmethod
    def _for_lower(self, i: int, j: int) -> list[Lemma]: ...

    @abstractmethod
    def _for_upper(self, i: int, j: int) -> list[Lemma]: ...


class _AsDefined(Addition):
    def _for_lower(self, i: int, j: int) -> list[Lemma]:
        formula, piece = self._derivation.formula, self.whole.piece(i + j, i)
        return [formula.to_input(self.whole.kappa(i + j), piece), formula.from_inputs(-piece)]

    def _for_upper(self, i: int, j: int) -> list[Lemma]:
        """Each piece is true by its left term from share i up, and by its right one below that."""
        formula, limit, lemmas = self._derivation.formula, i + j - 1, []
        shares = self.whole.shares(limit)
        for side, least, most in ((self.left, i, shares[-1]), (self.right, j, limit - shares[0])):
            for own in range(least, most + 1):
                piece = self.whole.piece(limit, own if side is self.left else limit - own)
                lemmas.append(side.rises(own - 1, own) if own > least else 0)
                lemmas.append(formula.to_input(-piece, -side.kappa(own)))
        return [*lemmas, formula.from_inputs(self.whole.kappa(limit))]


class _OfNothing(Addition):
    """One of the two is empty."""

    def _for_lower(self, i: int, j: int) -> list[Lemma]:
        return []

    def _for_upper(self, i: int, j: int) -> list[Lemma]:
        return [self.whole.rises(i if self.left.size else j, i + j - 1)]


class _Swapped(Addition):
    def __init__(self, other: Addition, derivation: Derivation) -> None:
        super().__init__(other.right, other.left, other.whole, derivation)
        self._other = other

    def _for_lower(self, i: int, j: int) -> list[Lemma]:
        return [self._other.lower(j, i)]

    def _for_upper(self, i: int, j: int) -> list[Lemma]:
        return [self._other.upper(j, i)]


class _Rebracketed(Addition):
    """P + (Q + R), from `outer` (P + Q) + R, `first` P + Q and `second` Q + R.

    Both proofs climb through the numbers of zeros that one part may have, by propagation alone.
    """

    def __init__(self, outer: Addition, first: Addition, second: Addition, derivation: Derivation):
        super().__init__(first.left, second.whole, outer.whole, derivation)
        self._outer, self._first, self._second = outer, first, second

    def _for_lower(self, i: int, j: int) -> list[Lemma]:
        outer, first, second = self._outer, self._first, self._second
        least = max(0, j - second.right.size)
        lemmas = [second.upper(least, second.right.size + 1)]
        for q in range(least, min(j, second.left.size) + 1):
            lemmas += [first.lower(i, q), outer.lower(i + q, j - q), second.upper(q + 1, j - q)]
        return lemmas

    def _for_upper(self, i: int, j: int) -> list[Lemma]:
        outer, first, second = self._outer, self._first, self._second
        most, lemmas = min(j, second.right.size), []
        for r in range(min(max(0, j - second.left.size - 1), most), most + 1):
            lemmas += [second.lower(j - r, r), first.upper(i, j - r)]
            lemmas.append(outer.upper(i + j - r - 1, r + 1) if r < j else 0)
        return lemmas


class Counts:
    def __init__(self, derivation: Derivation) -> None:
        self.derivation = derivation
        self._groups: dict[Literals, CountGroup] = {}
        self._additions: dict[tuple[CountGroup, CountGroup], Addition] = {}

    def group(self, literals: Iterable[int]) -> CountGroup:
        members = ordered(literals)
        if members not in self._groups:
            self._groups[members] = CountGroup(self, members)
        return self._groups[members]

    def add(self, left: CountGroup, right: CountGroup) -> Addition:
        """A whole that is not yet split is split into these two."""
        if (left, right) not in self._additions:
            self._additions[left, right] = self._new_addition(left, right)
        return self._additions[left, right]

    def _new_addition(self, left: CountGroup, right: CountGroup) -> Addition:
        derivation = self.derivation
        if (right, left) in self._additions:
            return _Swapped(self._additions[right, left], derivation)
        if not (left.size and right.size):
            return _OfNothing(left, right, left if left.size else right, derivation)
        whole = self.group(derivation.formula.split_as(left.members, right.members))
        if whole.halves == (left, right):
            return _AsDefined(left, right, whole, derivation)
        if whole.halves == (right, left):
            return _Swapped(self.add(right, left), derivation)
        for one, other in (whole.halves, whole.halves[::-1]):
            if _is_within(left, one):
                return self._brought_out(left, self.add(one, other))
            if _is_within(right, one):
                return _Swapped(self._brought_out(right, self.add(one, other)), derivation)
        # Both straddle the halves: (L1 + R1) + H2 = L1 + (R1 + H2) = L1 + (L2 + R) = R + L.
        half = whole.halves[0]
        first = self.group((Counter(left.members) & Counter(half.members)).elements())
        outer = self._moved(self.add(*whole.halves), self.add(first, self.less(half, first)))
        inner = self.add(right, self.less(left, first))
        return _Swapped(self._moved(_Swapped(outer, derivation), inner), derivation)

    def _brought_out(self, part: CountGroup, outer: Addition) -> Addition:
        """Move the brackets down towards it, so that its neighbours come out cheaply after it."""
        while (around := outer.left) is not part:
            halves = (around.halves, around.halves[::-1]) if around.is_split else ()
            inner = next((pair for pair in halves if _is_within(part, pair[0])), None)
            outer = self._moved(outer, self.add(*inner or (part, self.less(around, part))))
        return outer

    def _moved(self, outer: Addition, first: Addition) -> Addition:
        second = self.add(first.right, outer.right)
        moved = _Rebracketed(outer, first, second, self.derivation)
        return self._additions.setdefault((moved.left, moved.right), moved)

    def less(self, whole: CountGroup, part: CountGroup) -> CountGroup:
        return self.group((Counter(whole.members) - Counter(part.members)).elements())


def _is_within(part: CountGroup, whole: CountGroup) -> bool:
    if part.size > whole.size or not set(whole.members).issuperset(part.members):
        return False
    return len(set(part.members)) == part.size or Counter(part.members) <= Counter(whole.members)
