"""Multi-level problems against brute force."""

from fractions import Fraction
from itertools import pairwise
from random import Random

import brute_force
import pytest
from random_levels import Level, hierarchy
from seeded import SEEDS

import gl_bdd


def problems(with_models=True, seeds=SEEDS):
    for seed in seeds:
        random = Random(f"levels {seed}")
        source = hierarchy(random, with_models)
        text = source.to_toml(random)
        yield random, source, gl_bdd.loads(text, name=text)


@pytest.fixture(scope="module")
def solved():
    return [(*each, each[1].working("model"), each[1].working("system")) for each in problems()]


@pytest.mark.parametrize("route", ["direct", "structural"])
def test_the_built_model_is_adequate_at_every_level(route):
    for _, source, problem in problems(with_models=False):
        result = gl_bdd.verify(problem, route=route)
        assert result.adequate, problem.name
        assert all(level.adequate for level in result.levels), problem.name
        assert set(gl_bdd.working(result.model, route=route)) == source.working("system")


@pytest.mark.parametrize("route", ["auto", "structural"])
def test_verify_finds_just_the_wrong_vectors(solved, route):
    verdicts = set()
    for _, _, problem, ours, theirs in solved:
        result = gl_bdd.verify(problem, route=route, method="exact")
        assert (set(result.false_up), set(result.false_down)) == (ours - theirs, theirs - ours)
        verdicts.add(result.adequate)
    assert verdicts == {True, False}


def test_a_counterexample_names_the_subsystems_that_are_down(solved):
    named = 0
    for _, source, problem, *_ in solved:
        for example in gl_bdd.verify(problem).counterexamples(2):
            ours, theirs = (source.values(example.vector, side) for side in ("model", "system"))
            down = {
                name: (ours[name], theirs[name])
                for name, level in source.levels.items()
                if isinstance(level, Level) and name != "top" and not (ours[name] and theirs[name])
            }
            if isinstance(problem.model, gl_bdd.MultiLevel):
                assert {s.name: (s.model_up, s.system_up) for s in example.subsystems} == down
            assert all(name in example.reason for name in down if not theirs[name])
            named += len(down)
    assert named


@pytest.mark.parametrize("route", ["auto", "elimination"])
def test_reliability_is_the_models(solved, route):
    for random, source, problem, ours, theirs in solved:
        failing = [Fraction(random.randint(0, 9), 10) for _ in source.processors]
        result = gl_bdd.reliability(problem, q=failing, exact=True, route=route)
        assert result.exact.reliability == brute_force.probability(ours, failing), problem.name
        assert (result.system_unreliability is None) == (ours == theirs), problem.name


def test_a_model_alone_is_solved_by_what_its_rings_are(solved):
    for *_, problem, ours, _ in solved:
        built = problem.built_model()
        if isinstance(built, gl_bdd.MultiLevel):
            defined = built.levels.defined
            alone = gl_bdd.MultiLevel(built.top, built.subsystems, built.processors, define=defined)
            assert set(gl_bdd.working(alone, route="structural")) == ours, problem.name


def test_it_goes_through_build_and_back(solved):
    for number, (*_, problem, ours, theirs) in enumerate(solved):
        # With no text of its own, the system is written too.
        given = gl_bdd.Problem("made", problem.model, problem.system) if number % 2 else problem
        written = gl_bdd.build(given, simplify=number % 3 == 0).problem
        assert set(gl_bdd.working(written.model)) == ours, problem.name
        assert set(gl_bdd.working(written.system)) == theirs, problem.name


def test_repair_makes_it_adequate(solved):
    for *_, problem, ours, theirs in solved[: len(solved) // 2]:
        mended = gl_bdd.repair(problem)
        assert set(gl_bdd.working(mended.problem.model)) == theirs, problem.name
        assert bool(mended.fixes) == (ours != theirs)


def test_repair_takes_a_system_whose_names_mean_other_things(solved):
    pairs = pairwise(solved[: len(solved) // 2])
    for (_, source, problem, *_), (_, other, specified, _, theirs) in pairs:
        if source.processors == other.processors:
            mended = gl_bdd.repair(problem, specified).problem.model
            assert set(gl_bdd.working(mended)) == theirs, problem.name


def test_one_subsystem_is_a_problem_of_its_own(solved):
    for _, source, problem, *_ in solved:
        own = gl_bdd.load(problem, top="Unit0")
        for vector in brute_force.all_vectors(len(source.processors))[::5]:
            bits = dict(zip(source.processors, vector, strict=True))
            part = "".join(map(bits.__getitem__, own.processors))
            assert own.subject.is_up(part) == source.values(vector, "model")["Unit0"], problem.name
