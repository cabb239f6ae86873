"""Vectors of a fixed weight, for users' own experiments."""

from collections import Counter
from decimal import Decimal
from fractions import Fraction
from math import comb, sqrt
from random import Random

import pytest
from brute_force import all_vectors, probability
from seeded import SEEDS

import gl_bdd
from gl_bdd import BudgetError, InputError, System, sample_vectors

DRAWS = 20_000


def test_each_vector_comes_as_often_as_it_should():
    for seed in SEEDS:
        random = Random(seed)
        q = [Fraction(random.randint(0, 10), 10) for _ in range(random.randint(1, 7))]
        failures = random.randint(0, len(q))
        of_weight = [v for v in all_vectors(len(q)) if v.count("0") == failures]
        asked = {"failures": failures, "samples": DRAWS, "q": q, "seed": seed}
        if not (whole := probability(of_weight, q)):
            with pytest.raises(InputError, match="failures: no vector"):
                sample_vectors(System(len(q)), **asked)
            continue
        drawn = sample_vectors(System(len(q)), **asked)
        assert abs(Fraction(drawn.probability) / whole - 1) < 1e-10
        counts = Counter(drawn.vectors)
        assert sum(counts[vector] for vector in of_weight) == DRAWS
        for vector in of_weight:
            share = probability([vector], q) / whole
            assert abs(counts[vector] - DRAWS * share) <= 5 * sqrt(DRAWS * share * (1 - share))


def test_a_weight_far_below_the_least_double():
    drawn = sample_vectors("K(3,1000)", failures=400, samples=5000, q=1e-6, seed=1)
    assert set((~drawn.working).sum(axis=1)) == {400}
    assert len(set(drawn.vectors)) == 5000
    exact = comb(1000, 400) * Decimal("1e-6") ** 400 * Decimal("0.999999") ** 600
    assert abs(drawn.probability - exact) <= Decimal(1).scaleb(drawn.probability.as_tuple()[2])


def test_a_seed_repeats_the_draws():
    asked = {"failures": 2, "samples": 1e2, "rate": 1e-3, "time": 10}
    first = sample_vectors("K(2,30)", **asked)
    assert sample_vectors("K(2,30)", seed=first.seed, **asked).vectors == first.vectors
    assert sample_vectors("K(2,30)", seed=first.seed + 1, **asked).vectors != first.vectors


def test_what_cannot_be_drawn_is_refused():
    struck = gl_bdd.loads(
        "processors = 3\nsystem.tolerates = 1\n"
        'components = { q = 0.1, common_cause = [{ members = ["x1", "x2"], beta = 0.1 }] }'
    )
    for own in ({}, {"q": 0.2}):
        with pytest.raises(InputError, match="common causes"):
            sample_vectors(struck, failures=2, samples=1, **own)
    for key, wrong in [("failures", 4), ("failures", -1), ("samples", 0), ("samples", None)]:
        with pytest.raises(InputError, match=key):
            sample_vectors("K(1,3)", q=0.1, **{"failures": 1, "samples": 1} | {key: wrong})
    with pytest.raises(BudgetError, match="at a time"):
        sample_vectors("K(1,3)", failures=1, samples=1e12, q=0.1)
