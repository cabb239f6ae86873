"""The accelerated estimator with a γ of the user's."""

from decimal import Decimal
from fractions import Fraction

import pytest
import random_problems as families
from brute_force import all_vectors, model_is_up, probability
from seeded import problems

import gl_bdd

SAMPLED = {"method": "sample", "seed": 1, "jobs": 1}


def test_the_interval_holds_however_poor_gamma_is():
    misses = runs = 0
    for random, source, problem in problems(families.typed_ring):
        q = [Fraction(1, random.choice([3, 20, 1000])) for _ in problem.processors]
        truth = probability([v for v in all_vectors(len(q)) if not model_is_up(source, v)], q)
        for gamma in (1, 7.5, 1000, 1e300):
            found = gl_bdd.reliability(problem.model, q=q, gamma=gamma, samples=500, **SAMPLED)
            assert (found.estimator, found.gamma) == ("accelerated", Decimal(str(gamma)))
            runs += 1
            misses += not found.interval[0] <= truth <= found.interval[1]
    assert misses <= 1 + 0.003 * runs


def test_it_is_the_gamma_that_draws():
    found = gl_bdd.reliability("K(0,1)", q=0.1, gamma=9, samples=10_000, **SAMPLED)
    assert 4800 < found.samples_down < 5200


def test_a_hopeless_gamma_gives_up_and_says_so(monkeypatch):
    monkeypatch.setattr("gl_bdd.sampling.estimation._FRUITLESS_NANOSECONDS", 1e6)
    found = gl_bdd.reliability("K(3,100)", q=0.001, gamma=1e6, rel_error=0.01, **SAMPLED)
    assert (found.stopped, found.interval[1]) == ("samples", 1)
    assert "under this gamma" in found.warnings[-1]


@pytest.mark.parametrize("bad", ["0", "0.5", "-2", "nan", "inf", "1e301", "many"])
def test_a_bad_value_is_refused(bad, cli):
    run = cli("reliability", "K(1,3)", "--q", 0.1, f"--gamma={bad}")
    assert (run.status, "--gamma" in run.err) == (2, True)


def test_the_commands_take_it(cli):
    command = "reliability", "K(1,3)", "--q", 0.1, "--gamma", 4
    assert cli(*command, "--method", "sample", "--samples", 100, "--json").json["gamma"] == 4
    assert "sampling options had no effect" in cli(*command).err
    assert cli(*command, "--estimator", "crude").status == 2
    raced = cli("estimators", "K(1,3)", "--q", 0.1, "--gamma", 1e30, "--seconds", 1e-3, "--json")
    (trial,) = (each for each in raced.json["trials"] if each["estimator"] == "accelerated")
    assert trial["samples_down"] == trial["samples"]
