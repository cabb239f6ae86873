"""Each estimator's bias, standard error and coverage, against exact answers."""

import os
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import comb, exp, lgamma, log, prod, sqrt
from random import Random
from statistics import fmean, stdev

import brute_force as brute
import pytest
from random_problems import BUILT_ON_BASIC_RINGS, GIVEN_EDGE_BY_EDGE, SYSTEMS_ALONE, to_toml
from tolerance import approx

import gl_bdd
from gl_bdd import AnyOf, Block, Consecutive, System
from gl_bdd.base.defaults import ESTIMATORS
from gl_bdd.sampling.estimators import by_weight, choice
from gl_bdd.sampling.strata.interval import estimate
from gl_bdd.sampling.strata.plan import SamplingPlan, Stratum
from gl_bdd.sampling.strata.tally import Tally

SEEDS = range(int(os.environ.get("GL_BDD_SEEDS", "40")))
# A run costs much the same however few its draws. The bias that shows depends on their product.
RUNS, DRAWS = 50, 60_000
each_estimator = pytest.mark.parametrize("estimator", ESTIMATORS)

UNEQUAL = [Fraction(2 + 5 * row % 13, 100) for row in range(30)]
PROBLEMS = {
    "rules": System(
        grid=[5, 6],
        fails_when=[Block(2, 2), Consecutive(3), AnyOf(3, of=["x1", "x9", "x17", "x30"])],
    ),
    "ring": gl_bdd.Ring.basic(4, 30, [gl_bdd.Raise(14, "left"), gl_bdd.Replace(2, "x2 | !x7")]),
    "graph": gl_bdd.Graph(
        [
            (v, (v + step) % 15, f"x{v + 1 + 15 * (step > 1)}")
            for v in range(15)
            for step in (1, 14)
        ],
        30,
    ),
}


def sampled(target, estimator, seed, samples=None, **options):
    return gl_bdd.reliability(
        target, method="sample", estimator=estimator, seed=seed, samples=samples, jobs=1, **options
    )


def covers(result, exact):
    return result.interval[0] <= exact <= result.interval[1]


def faults(target, estimator):
    """Name what is wrong with many short runs. The errors claimed may be a little wide."""
    exact = gl_bdd.reliability(target, q=UNEQUAL, method="exact").unreliability
    runs = [sampled(target, estimator, seed, DRAWS, q=UNEQUAL) for seed in range(RUNS)]
    errors = [float(run.unreliability - exact) for run in runs]
    claimed = sqrt(fmean(float(run.std_error) ** 2 for run in runs))
    checks = {
        "bias": abs(fmean(errors)) < 4 * stdev(errors) / sqrt(RUNS),
        "standard error": 0.6 < stdev(errors) / claimed < 1.25,
        "coverage": sum(not covers(run, exact) for run in runs) <= 2,
        "width": fmean(run.interval[1] - run.interval[0] for run in runs) < 9 * claimed,
    }
    return {name for name, passed in checks.items() if not passed}


@each_estimator
@pytest.mark.parametrize("problem", PROBLEMS)
def test_estimates_are_unbiased_and_their_errors_true(problem, estimator):
    assert faults(PROBLEMS[problem], estimator) == set()


def test_a_planted_bias_is_caught(monkeypatch):
    def high_by_a_twentieth(situation):
        plan = by_weight.stratified(situation)
        strata = [each._replace(ceiling=each.ceiling * Decimal("1.05")) for each in plan.strata]
        return replace(plan, strata=tuple(strata))

    monkeypatch.setitem(choice._PLANNERS, "stratified", high_by_a_twentieth)
    assert "bias" in faults(PROBLEMS["rules"], "stratified")


def test_a_planted_loss_of_variance_is_caught(monkeypatch):
    true = Tally.deviations.fget
    monkeypatch.setattr(Tally, "deviations", property(lambda tally: true(tally) / 4))
    assert faults(PROBLEMS["rules"], "crude") == {"standard error", "coverage"}


@pytest.mark.parametrize("estimator", ["auto", *ESTIMATORS])
def test_intervals_hold_on_random_problems_with_extreme_probabilities(estimator):
    choices = [0, 1, *map(Fraction, ["1e-30", "1e-6", "0.01", "0.1", "0.1", "0.5", "0.999"])]
    families = [*BUILT_ON_BASIC_RINGS, *GIVEN_EDGE_BY_EDGE, *SYSTEMS_ALONE]
    misses = []
    for seed in range(4 * len(SEEDS)):
        random = Random(seed)
        problem = families[seed % len(families)](random)
        size = prod(brute.shape(problem))
        failing = random.choices(random.sample(choices, 3), k=size)
        verdict = brute.model_is_up if "model" in problem else brute.system_works
        exact = 1 - brute.probability(brute.vectors_where(verdict, problem), failing)
        samples = random.choice([1, 2, 30, 2000])
        result = sampled(gl_bdd.loads(to_toml(problem)), estimator, seed, samples, q=failing)
        assert 0 <= result.interval[0] <= result.unreliability <= result.interval[1] <= 1
        assert result.samples <= samples
        misses += [seed] * (not covers(result, exact))
    assert len(misses) <= 1 + len(SEEDS) / 25, misses


@pytest.mark.parametrize("draws", [1, 10, 300, 10**6])
@pytest.mark.parametrize("mean_down", [0.01, 0.3, 0.9, 3, 6.5, 9.5, 40, 150, 295])
def test_the_interval_of_a_plain_count_covers_997_times_in_a_thousand(draws, mean_down):
    """Nothing is drawn: this adds up the binomial probability of each count that would miss."""
    q = min(mean_down / draws, 1 - 1 / (1 + mean_down))
    plan = SamplingPlan("crude", None, (Stratum(0, Decimal(1), Decimal(1)),))
    missed = 0
    for down in range(min(draws, 500) + 1):
        result = estimate(plan, [Tally(draws, down, Decimal(down), Decimal(down))])
        if not result.low <= q <= result.high:
            ways = lgamma(draws + 1) - lgamma(down + 1) - lgamma(draws - down + 1)
            missed += exp(ways + down * log(q) + (draws - down) * log(1 - q))
    assert missed <= 0.003


@each_estimator
def test_seeing_no_failure_gives_an_upper_bound(estimator):
    """Only one vector in 2^40 is down, and no estimator can read that off the graph."""
    names = [f"x{number}" for number in range(1, 41)]
    needle = " | ".join("!" * (row % 2) + name for row, name in enumerate(names))
    result = sampled(gl_bdd.Graph([("a", "b", needle)], 40), estimator, 1, 5000, q=0.5)
    assert (result.samples_down, result.unreliability) == (0, 0)
    assert result.std_error > 0
    assert result.interval[0] == 0 < 2**-40 < result.interval[1] < 0.5
    assert any("no failure was seen" in warning for warning in result.warnings)


def test_a_small_known_part_does_not_pass_for_an_estimate(cli):
    run = cli(
        *("reliability", "example:lattice-3x4", "--q", "1e-4"),
        *("--method", "sample", "--estimator", "stratified", "--samples", 2, "--seed", 1),
    )
    assert "Q < " in run.out
    assert "no failure was seen" in run.err


def test_negligible_failures_do_not_pass_for_an_estimate(cli, saved):
    """Nearly all of Q = 0.0081 is one vector, which equally likely draws do not meet."""
    problem = {
        "processors": 200,
        "system": {"fails_when": [{"consecutive": 4}]},
        "components": {"q": [0.3] * 4 + [1e-6] * 196},
    }
    options = ("--method", "sample", "--estimator", "uniform", "--samples", "1e6", "--seed", 1)
    run = cli("reliability", saved(to_toml(problem)), *options)
    assert "Q < 0.008" in run.out
    assert "≈" not in run.out
    assert "too few failures were seen" in run.err


def test_weights_that_got_no_draw_bring_a_warning():
    result = sampled(System(1000, fails_when=[Consecutive(2)]), "stratified", 1, 20, q=0.5)
    assert result.unreliability < 0.9
    assert result.interval[1] == 1
    assert "got no sample" in result.warnings[0]


def test_a_dropped_tail_is_counted_in_the_interval(monkeypatch):
    system, q = System(200, fails_when=[Consecutive(2)]), 0.01
    exact = gl_bdd.reliability(system, q=q, method="exact").unreliability
    monkeypatch.setattr(by_weight, "_LOG_NEGLIGIBLE", 0)
    monkeypatch.setattr(by_weight, "_LOG_TOO_MANY_TO_DRAW", 0)
    result = sampled(system, "stratified", 1, 100_000, q=q)
    assert result.unreliability < exact / 2
    assert covers(result, exact)


@pytest.mark.parametrize("estimator", ["stratified", "uniform"])
def test_known_weights_take_no_draws_and_do_not_underflow(estimator):
    result = sampled("K(1500,10000)", estimator, 1, q="0.001")
    down = sum(comb(10_000, k) * 999 ** (10_000 - k) for k in range(1501, 1530))
    assert result.samples == 0
    assert result.log10_unreliability == approx(log(down, 10) - 30_000, rel=0, abs=1e-8)
    assert result.std_error > 0


def test_the_uniform_estimator_stops_when_it_has_seen_every_vector():
    target = "example:mixed-3x4"
    result = sampled(target, "uniform", 1, 10**6, q=UNEQUAL[:12])
    exact = gl_bdd.reliability(target, q=UNEQUAL[:12]).unreliability
    assert result.samples < 2**12
    assert covers(result, exact)
    assert result.interval[1] - result.interval[0] < exact / 10**9


def test_gamma_is_chosen_so_that_rare_failures_are_seen():
    exact = gl_bdd.reliability("K(10,1000)", q=1e-5).unreliability
    result = sampled("K(10,1000)", "accelerated", 1, 50_000, q=1e-5)
    assert 500 < result.gamma < 3000  # about 11 failures a vector, in place of 0.01
    assert covers(result, exact)
    assert result.std_error < exact / 50


@pytest.mark.parametrize("q", ["1e-2", "1e-6", "1e-200"])
def test_karp_luby_keeps_its_relative_error_however_rare_failures_are(q):
    system = System(grid=[4, 30], fails_when=[Block(2, 2), Consecutive(4)])
    exact = gl_bdd.reliability(system, q=q, method="exact").unreliability
    result = sampled(system, "karp-luby", 1, 5000, q=q)
    assert covers(result, exact)
    assert result.interval[1] - result.interval[0] < exact / 50


def test_the_wide_grid_is_estimated_with_no_options():
    result = gl_bdd.reliability("example:lattice-100x100", seed=1)
    assert (result.method, result.estimator) == ("sample", "karp-luby")
    assert "this is an estimate" in result.warnings[0]
    assert covers(result, Decimal("9.80098e-9"))
    assert result.interval == approx([Decimal("9.80098e-9")] * 2, rel=Decimal("0.01"))


def test_a_comparison_ranks_every_estimator():
    system = System(grid=[6, 30], fails_when=[Block(2, 2)])
    exact = gl_bdd.reliability(system, q=1e-4, method="exact").unreliability
    trials = gl_bdd.compare_estimators(system, q=1e-4, seconds=0.02, seed=1).trials
    assert sorted(trial.estimator for trial in trials) == sorted(ESTIMATORS)
    assert trials[0].estimator == "karp-luby"
    assert abs(trials[0].unreliability / exact - 1) < 0.01
    crude = next(trial for trial in trials if trial.estimator == "crude")
    assert crude.variance is None
    assert crude.interval[1] > exact
