"""The crude and accelerated estimators, which draw each processor's state independently."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from math import log, sqrt

import numpy as np

from gl_bdd.sampling.circuits.batch import Bits, Floats, row_sums
from gl_bdd.sampling.circuits.verdicts import Verdicts
from gl_bdd.sampling.draws.independent import IndependentVectors
from gl_bdd.sampling.draws.odds import Odds, from_log
from gl_bdd.sampling.estimators.context import Situation
from gl_bdd.sampling.estimators.trials import most_efficient
from gl_bdd.sampling.running.chunks import Chunk
from gl_bdd.sampling.strata.plan import Experiment, SamplingPlan, Stratum

_GAMMAS_TRIED = 6


def crude(situation: Situation) -> SamplingPlan:
    whole = Stratum(0, Decimal(1), Decimal(1))
    return SamplingPlan("crude", _Independent(situation.verdicts, situation.odds), (whole,))


def accelerated(situation: Situation) -> SamplingPlan:
    """Unless γ is given, try some from where the mean number of failures can bring it down."""
    if (gamma := situation.session.settings.gamma) is not None:
        return replace(_accelerated_by(log(gamma), situation), gamma=gamma)
    plans = [_accelerated_by(log_gamma, situation) for log_gamma in _log_gammas(situation)]
    return most_efficient(plans, situation.session)


def _log_gammas(situation: Situation) -> Iterator[float]:
    odds, (fewest, most) = situation.odds, situation.open_weights
    mean, highest = odds.mean_failures, min(most + 1, len(odds) - 0.5)
    if fewest <= mean or mean >= highest or fewest > len(odds):
        yield 0.0
        aim = mean + sqrt(mean + 1) / 2
    else:
        aim = min(fewest, highest)
    for _ in range(_GAMMAS_TRIED):
        if aim <= highest:
            yield odds.log_gamma_for(aim)
        aim += sqrt(aim + 1) * 0.7


def _accelerated_by(log_gamma: float, situation: Situation) -> SamplingPlan:
    odds, fewest = situation.odds, situation.open_weights.fewest
    log_product = float(np.logaddexp(odds.log_works, odds.log_fails + log_gamma).sum())
    # A draw weighs γ^(−zeros)·Π(p + γq), and one that is down has at least `fewest` zeros.
    whole = Stratum(0, from_log(log_product - fewest * log_gamma), Decimal(1))
    experiment = _Accelerated(situation.verdicts, odds, log_gamma, fewest)
    rounding = 1e-14 * (1 + len(odds) + log_product + fewest * log_gamma)
    return SamplingPlan(
        "accelerated", experiment, (whole,), rounding=rounding, gamma=from_log(log_gamma)
    )


class _Independent(Experiment):
    def __init__(self, verdicts: Verdicts, odds: Odds) -> None:
        super().__init__(verdicts)
        self._vectors = IndependentVectors(odds)

    def draw(self, chunk: Chunk, random: np.random.Generator, places: range) -> Bits:
        return self._vectors.draw(random, len(places))

    def own_nanoseconds(self, stratum: int) -> float:
        return self._vectors.nanoseconds


class _Accelerated(_Independent):
    def __init__(self, verdicts: Verdicts, odds: Odds, log_gamma: float, fewest: int) -> None:
        super().__init__(verdicts, odds.accelerated(log_gamma))
        self._log_gamma = log_gamma
        self._fewest = fewest

    def log_scores(self, stratum: int, failed: Bits, down: Bits, lanes: int) -> Floats:
        zeros = row_sums(failed, np.ones(len(failed)), down, lanes)
        return (self._fewest - zeros) * self._log_gamma

    def own_nanoseconds(self, stratum: int) -> float:
        return 1.3 * super().own_nanoseconds(stratum)
