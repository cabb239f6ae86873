"""The probabilities of so many failures among independent processors. Nothing is subtracted."""

import decimal
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import product
from math import prod
from typing import TypeAlias

from gl_bdd.base.arithmetic import WORKING_PRECISION, as_decimal
from gl_bdd.base.processors import Names
from gl_bdd.components.common_cause import Chances
from gl_bdd.models.splits import HALVING, Split, new_spans, parts_of

# Entry k is the probability of exactly k failures. Where it is cut off, the last is "or more".
Counts: TypeAlias = list[Decimal]

MOST_CAUSES = 6
_CERTAIN_FAILURE = [Decimal(0), Decimal(1)]


def scenarios(processors: Names, chances: Chances) -> Iterator[tuple[Decimal, list[Counts]]]:
    """Yield each outcome of the common causes: its probability, and each processor's counts."""
    own = {name: list(map(as_decimal, chance)) for name, chance in chances.of.items()}
    for outcome in product((0, 1), repeat=len(chances.causes)):
        pairs = list(zip(chances.causes, outcome, strict=True))
        struck = {name for cause, occurs in pairs if occurs for name in chances.causes[cause]}
        with decimal.localcontext(WORKING_PRECISION):
            weight = prod((own[cause][occurs] for cause, occurs in pairs), start=Decimal(1))
        yield weight, [_CERTAIN_FAILURE if name in struck else own[name] for name in processors]


def together(one: Counts, other: Counts, most: int) -> Counts:
    """Return the counts of two separate groups as one, cut off at `most`."""
    counts = [Decimal(0)] * min(len(one) + len(other) - 1, most + 1)
    with decimal.localcontext(WORKING_PRECISION):
        for here, chance in enumerate(one):
            for failures, further in enumerate(other, here):
                counts[failures if failures < most else most] += chance * further
    return counts


def chance_of(counts: Counts, failures: int) -> Decimal:
    return counts[failures] if failures < len(counts) else Decimal(0)


class Halves:
    """The counts of each part that a basic ring's splits make, cut off at `most`."""

    def __init__(self, each: Sequence[Counts], most: int, split: Split = HALVING) -> None:
        self._split = split
        self._most = most
        self._inside = {(place, place + 1): counts for place, counts in enumerate(each)}
        self._outside = {(0, len(each)): [Decimal(1)]}
        self._whole = 0, len(each)

    def inside(self, start: int, stop: int) -> Counts:
        for span, (left, right) in new_spans(self._split, (start, stop), self._inside.__contains__):
            self._inside[span] = together(self._inside[left], self._inside[right], self._most)
        return self._inside[start, stop]

    def outside(self, start: int, stop: int) -> Counts:
        """Return the chances of no failure, of one and of more among all other processors."""
        span = self._whole
        while (start, stop) not in self._outside:
            left, right = parts_of(self._split, span)
            part, rest = (left, right) if stop <= left[1] else (right, left)
            if part not in self._outside:
                self._outside[part] = together(self._outside[span], self.inside(*rest), 2)
            span = part
        return self._outside[start, stop]
