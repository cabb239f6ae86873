"""Bound a count by the bounds of disjoint parts: the pigeonhole principle."""

from gl_bdd.certificates.proofs.counts import CountGroup, Counts
from gl_bdd.certificates.proofs.gates import Lemma

# A group, and a number of zeros that it has fewer than.
Bound = tuple[CountGroup, int]


def sum_of_bounds(counts: Counts, whole: CountGroup, bounds: list[Bound]) -> list[Lemma]:
    """Return the lemmas by which these bound `whole`, where any other member may be a zero."""
    lemmas = []

    def added(parts: list[Bound], around: CountGroup) -> Bound:
        """Follow the splits of the whole, since the closer two counts are, the less they cost."""
        if len(parts) == 1:
            return parts[0]
        left, right = around.halves if around.size > 1 else (around, around)
        on_the_left = set(left.members)
        first = [part for part in parts if _middle(part[0]) in on_the_left]
        second = [part for part in parts if _middle(part[0]) not in on_the_left]
        if around.size == 1:  # which comes only of members that repeat
            first, second = parts[:1], parts[1:]
        if not (first and second):
            return added(parts, left if first else right)
        (one, i), (other, j) = added(first, left), added(second, right)
        addition = counts.add(one, other)
        lemmas.append(addition.upper(i, j))
        return addition.whole, i + j - 1

    others = counts.less(whole, counts.group(each for part, _ in bounds for each in part.members))
    added([*bounds, *((counts.group([each]), 2) for each in others.members)], whole)
    return lemmas


def _middle(group: CountGroup) -> int:
    return group.members[group.size // 2]
