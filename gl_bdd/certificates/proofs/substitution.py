"""Carry a count over to literals that are equal to its own."""

from collections.abc import Callable, Mapping, Sequence

from gl_bdd.certificates.check import TRUE
from gl_bdd.certificates.proofs.counts import CountGroup, Counts
from gl_bdd.certificates.proofs.gates import Lemma


class Substitution:
    """While `case` is true, each member of `group` equals its image, by the lemmas of `why`.

    `image` is the group of those images, less any that are the constant true.
    """

    def __init__(
        self,
        counts: Counts,
        group: CountGroup,
        images: Mapping[int, int],
        why: Callable[[int], Sequence[Lemma]],
        case: int = TRUE,
    ) -> None:
        self._counts, self._why, self._case = counts, why, case
        self._images: dict[CountGroup, CountGroup] = {}
        self._lemmas: dict[tuple[CountGroup, int, bool], Lemma] = {}
        self.group, self.image = group, self._mirror(group, images)

    def clause(self, limit: int, forwards: bool, group: CountGroup | None = None) -> list[int]:
        source, target = self._pair(group or self.group, forwards)
        return [-self._case, -source.kappa(limit), target.kappa(limit)]

    def lemma(self, limit: int, forwards: bool, group: CountGroup | None = None) -> Lemma:
        """Forwards, κ(limit) of the group implies that of its image."""
        group = group or self.group
        source, target = self._pair(group, forwards)
        if source is target or not 0 < limit <= target.size:
            return 0
        if (key := (group, limit, forwards)) not in self._lemmas:
            candidates = (
                self._why(group.members[0])
                if group.size == 1
                else self._by_halves(group, limit, forwards)
            )
            clause = self.clause(limit, forwards, group)
            self._lemmas[key] = self._counts.derivation.derive(clause, candidates)
        return self._lemmas[key]

    def _by_halves(self, group: CountGroup, limit: int, forwards: bool) -> list[Lemma]:
        left, right = group.halves
        sides = zip(self._pair(left, forwards), self._pair(right, forwards), strict=True)
        source, target = [self._counts.add(*halves) for halves in sides]
        most, lemmas = min(limit, source.left.size), []
        for i in range(min(max(0, limit - source.right.size - 1), most), most + 1):
            lemmas += [source.lower(i, limit - i), self.lemma(limit - i, forwards, right)]
            if i < limit:
                lemmas += [target.upper(i + 1, limit - i), self.lemma(i + 1, forwards, left)]
        return lemmas

    def _pair(self, group: CountGroup, forwards: bool) -> tuple[CountGroup, CountGroup]:
        return (group, self._images[group]) if forwards else (self._images[group], group)

    def _mirror(self, group: CountGroup, images: Mapping[int, int]) -> CountGroup:
        """Split each image as its original is, where that is still open."""
        if group.size < 2:
            image = self._counts.group({images[each] for each in group.members} - {TRUE})
        else:
            left, right = group.halves
            image = self._counts.add(self._mirror(left, images), self._mirror(right, images)).whole
        self._images[group] = image
        return image
