"""Each mechanism of the proof by structure, forced on small problems, against brute force."""

from functools import cache
from random import Random

import brute_force as brute
import large_models
import pytest
import random_problems as families
import seeded
import typed_rings

import gl_bdd
from gl_bdd import ProofError
from gl_bdd.base.processors import vector_of
from gl_bdd.exact.claims import Agreement
from gl_bdd.exact.rings import compositional
from gl_bdd.exact.structure import circuit, losses, matching, proof, search
from gl_bdd.exact.structure.bounds import rule_bounds
from gl_bdd.exact.structure.packing import packing_fact
from gl_bdd.exact.structure.translation import Translation

TYPED = [*typed_rings.TYPED_RINGS, typed_rings.as_a_graph]
FAMILIES = [*seeded.WITH_MODELS, *families.SYSTEMS_ALONE, *TYPED]
# Left alone, a small problem never reaches most of these.
FORCED = {
    "nothing": [],
    "counts cut off and packed": [(search, "_CHEAP_COUNT", 0)],
    "intact parts": [(matching, "_MOST_MISSING", 0)],
    "cases": [(losses, "_FEWEST_EDGES_FOR_CASES", 1)],
    "gates unopened": [(circuit, "_ALWAYS_SPREAD", 0), (circuit, "_MOST_MEMBERS_SPREAD", 0)],
    "rule bounds": [(proof, "_EFFORTS", (10_000, 10_000, 60_000))],  # as if the first were spent
}


@pytest.fixture(params=FORCED)
def _forced(request, monkeypatch):
    for setting in FORCED[request.param]:
        monkeypatch.setattr(*setting)


@cache
def solved(family):
    """Return each problem, where its model is up, and where its system works."""
    found = []
    for _, source, problem in seeded.problems(family):
        works = brute.vectors_where(brute.system_works, source)
        up = brute.vectors_where(brute.model_is_up, source) if "model" in source else works
        found.append((problem, up, works))
    return found


def where_true(gates, literals):
    cone, found = gates.cone(literals), [set() for _ in literals]
    for vector in brute.all_vectors(len(gates.variables)):
        bits = zip(gates.variables.values(), vector, strict=True)
        true = gates.true_literals(cone, {each for each, bit in bits if bit == "0"})
        for vectors, literal in zip(found, literals, strict=True):
            if literal in true:
                vectors.add(vector)
    return found


@pytest.mark.usefixtures("_forced")
@pytest.mark.parametrize("family", FAMILIES)
def test_the_circuit_its_facts_and_the_verdict_are_right_on_every_vector(family):
    for problem, up, works in solved(family):
        names, model = problem.processors, problem.built_model()
        translation = Translation(names)
        findings = proof.examine(Agreement(model, problem.system), translation, lambda: True)
        assert proof.is_settled(findings), problem.name
        for finding, wrong in zip(findings, (up - works, works - up), strict=True):
            assert {vector_of(state, names) for state in finding.states} <= wrong, problem.name
            assert finding.empty == (not wrong), problem.name
        sides = [translation.up(model), translation.up(problem.system)]
        facts = translation.circuit.facts
        everywhere = [set(brute.all_vectors(len(names)))] * len(facts)
        assert where_true(translation.circuit, sides + facts) == [up, works, *everywhere]


@pytest.mark.parametrize("family", TYPED)
def test_the_typed_families_have_both_verdicts(family):
    assert {up == works for _, up, works in solved(family)} == {True, False}


@pytest.mark.parametrize("family", [*seeded.WITH_MODELS, *TYPED])
def test_the_structural_route_counts_exactly_the_wrong_vectors(family, backend):
    for problem, up, works in solved(family):
        result = gl_bdd.verify(problem, route="structural", backend=backend)
        assert (result.route, result.partial) == ("structural", ())
        assert (set(result.false_up), set(result.false_down)) == (up - works, works - up)


@pytest.mark.parametrize("family", [families.changed, families.cascade])
def test_changed_edges_confined_to_the_threshold_change_no_answer(family, monkeypatch):
    monkeypatch.setattr(compositional, "_FEWEST_CHANGES_TO_CONFINE", 1)
    for problem, up, works in solved(family):
        result = gl_bdd.verify(problem, route="compositional")
        assert (set(result.false_up), set(result.false_down)) == (up - works, works - up)


def test_every_packing_and_every_rule_bound_is_true_on_every_vector():
    packings = bounds = 0
    for problem, *_ in solved(families.failure_rules) + solved(families.further_rules):
        translation = Translation(problem.processors)
        translation.up(problem.system)
        gates, size = translation.circuit, len(problem.processors)
        everyone = gates.group(gates.variables.values())
        counts = [sign * gates.kappa(k, everyone) for k in range(2, size) for sign in (1, -1)]
        packed = [f for c in counts if (f := packing_fact(gates, c, translation.families))]
        bounded = list(rule_bounds(translation, problem.system))
        assert all(len(true) == 2**size for true in where_true(gates, packed + bounded))
        packings, bounds = packings + len(packed), bounds + len(bounded)
    assert min(packings, bounds) > 20


def test_a_ring_of_any_split_and_order_is_recognised_with_no_search():
    for seed in seeded.SEEDS:
        random = Random(seed)
        size = random.randint(6, 30)
        source = large_models.typed_ring(random.randint(1, size - 2), size, random)
        problem = gl_bdd.loads(large_models.to_text(source))
        translation = Translation(problem.processors)
        assert translation.up(problem.model) == translation.up(problem.system), seed


def test_a_vector_that_is_no_counterexample_is_never_shown(monkeypatch, cli):
    monkeypatch.setattr(search, "_fewer", lambda *_: set())
    run = cli("verify", "K(3,40)", "K(4,40)", "--route", "structural")
    assert (run.status, run.out) == (4, "")
    assert "no counterexample" in run.err


def test_the_diagrams_catch_a_proof_that_is_wrong(monkeypatch, backend):
    monkeypatch.setattr(search.Search, "vectors", lambda *_: iter(()))
    with pytest.raises(ProofError, match="diagrams contradict"):
        gl_bdd.verify("K(3,40)", "K(4,40)", route="structural", backend=backend)
