"""Trees solved module by module, and bounded by pruning, against brute force."""

from fractions import Fraction

import pytest
from clustered_trees import TREES
from trees import basic, events, gate, group, model, tag

import gl_bdd
from gl_bdd.exact import sizes
from gl_bdd.exact.elimination import division
from gl_bdd.exact.trees import bounds, race
from gl_bdd.exact.trees.modules import modules_of


@pytest.fixture
def small_is_large(monkeypatch):
    monkeypatch.setattr(sizes, "MOST_IN_ANY_ORDER", 0)
    monkeypatch.setattr(race, "_INPUTS_IN_ANY_ORDER", 0)


@pytest.mark.usefixtures("small_is_large")
def test_modules_give_the_probability_of_the_whole(backend):
    for problem, fails in TREES:
        result = gl_bdd.reliability(problem, exact=True, backend=backend)
        assert (result.exact.unreliability, result.unreliability) == (fails, fails)
        assert result.warnings == gl_bdd.reliability(problem, route="direct").warnings
    counts = [len(modules_of(problem.system.function, {})) for problem, _ in TREES]
    assert sum(count > 2 for count in counts) > 30


@pytest.mark.usefixtures("small_is_large")
def test_a_race_that_no_order_finishes_still_gives_the_answer(monkeypatch):
    monkeypatch.setattr(race, "_HEATS", [race._Heat(4, 8), race._Heat(2, 9)])
    monkeypatch.setattr(division, "_MOST_SECONDS", 0)
    monkeypatch.setattr(race, "_LEAST_NODES_FOR_A_GATE", 0)
    for problem, fails in TREES[:40]:
        assert gl_bdd.reliability(problem).unreliability == fails


@pytest.mark.usefixtures("small_is_large")
def test_a_common_cause_joins_what_would_be_two_modules():
    top = tag("and", tag("or", events("a", "b")), tag("or", events("c", "d")))
    pair = group("pair", "beta-factor", ["a", "c"], 0.1, {2: 0.5})
    problem = gl_bdd.loads(model(gate("top", top), pair, basic("b", 0.2), basic("d", 0.2)))
    cause, alone = Fraction(1, 20), 1 - Fraction(19, 20) * Fraction(4, 5)
    fails = cause + (1 - cause) * alone**2
    assert gl_bdd.reliability(problem).unreliability == fails
    found = gl_bdd.bounds(problem)
    assert found.lower <= fails <= found.upper < fails * Fraction("1.0000001")


def test_modules_keep_a_diagram_from_multiplying():
    """Whole, each of the vote's 3,000 nodes would hold a copy of an inner vote's 100."""
    names = [[f"e{outer}-{inner}" for inner in range(20)] for outer in range(110)]
    top = tag("atleast", *(tag("atleast", events(*each), min=10) for each in names), min=55)
    problem = gl_bdd.loads(model(gate("top", top), *(basic(n, 0.5) for e in names for n in e)))
    parts = gl_bdd.compile(problem)._built.up.parts
    assert sum(part.diagram.size for part in parts.values()) == 55 * 56 + 110 * (10 * 11)


def bounds_hold(nodes):
    found = [(gl_bdd.bounds(problem, nodes=nodes), fails) for problem, fails in TREES]
    gaps = [each.upper - each.lower for each, _ in found]
    return all(each.lower <= fails <= each.upper for each, fails in found), gaps


@pytest.mark.parametrize(("nodes", "some_are_loose"), [(2, True), (4, True), (1000, False)])
def test_bounds_hold_however_few_nodes_are_kept(nodes, some_are_loose):
    hold, gaps = bounds_hold(nodes)
    assert hold
    assert (max(gaps) > 1e-14) == some_are_loose


def test_pruning_that_adds_vectors_is_caught(monkeypatch):
    pruned = bounds._Pruner._pruned
    monkeypatch.setattr(bounds._Pruner, "_pruned", lambda self, node: ~pruned(self, ~node))
    assert not bounds_hold(3)[0]


def test_the_command_calls_them_bounds(cli):
    exact = cli("reliability", "example:cooling", "--time", 720, "--json").json["unreliability"]
    found = cli("bounds", "example:cooling", "--time", 720, "--nodes", 5, "--json").json
    assert (found["method"], found["lower"] < exact < found["upper"]) == ("bounds", True)
    assert "exact" not in cli("bounds", "example:cooling", "--time", 720).out
    refused = cli("bounds", "K(1,3)", "--q", 0.1)
    assert (refused.status, "this has a model" in refused.err) == (2, True)
