"""The vectors of one weight, over all the processors and as plain arrays."""

from collections.abc import Sequence
from decimal import Decimal
from math import floor, log10
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from gl_bdd.base.arithmetic import precision
from gl_bdd.components.laws import Chance
from gl_bdd.errors import BudgetError, InputError
from gl_bdd.sampling.circuits.batch import batch_lanes
from gl_bdd.sampling.draws.fixed_weight import FixedWeightVectors, distribution
from gl_bdd.sampling.draws.odds import Odds, from_log

States: TypeAlias = NDArray[np.bool_]


class OneWeight:
    """Processors that are sure to work or to fail are set aside, and put back in each vector."""

    def __init__(self, chances: Sequence[Chance], failures: int) -> None:
        self._may_work = np.array([bool(each.works) for each in chances])
        self._open = np.flatnonzero([all(each) for each in chances])
        self._odds = Odds.of([each for each in chances if all(each)])
        sure = sum(not each.works for each in chances)
        self._failures = failures - sure
        if not 0 <= self._failures <= len(self._odds):
            raise InputError(
                f"no vector with that many can occur: with these probabilities, from {sure} to "
                f"{sure + len(self._odds)} processors fail",
                "failures",
            )
        try:
            self._vectors = FixedWeightVectors(self._odds, self._failures, self._failures)
        except BudgetError:
            raise BudgetError(
                f"the table for {failures:,} failures among {len(chances):,} is too large"
            ) from None

    def probability(self) -> Decimal:
        """Give only the digits that the bound on rounding leaves."""
        found = distribution(self._odds, 0, lambda failures, _: failures == self._failures)
        digits = max(floor(-log10(found.rounding)), 1)
        return from_log(found.log_masses[-1]).normalize(precision(digits))

    def draw(self, count: int, seed: int) -> States:
        """Return a row for each vector, True where the processor works."""
        random, most = np.random.Generator(np.random.PCG64(seed)), batch_lanes(len(self._odds))
        # A row for each processor, as batches have. Turning each batch over is far slower.
        working = np.repeat(self._may_work[:, None], count, axis=1)
        for start in range(0, count, most):
            lanes = min(most, count - start)
            works = ~self._vectors.draw(random, np.full(lanes, self._failures, np.int64))
            bits = np.unpackbits(works.view(np.uint8), axis=1, count=lanes, bitorder="little")
            working[self._open, start : start + lanes] = bits.view(np.bool_)
        return working.T
