"""Multi-level systems of real size, and the trust that goes into them."""

from fractions import Fraction
from itertools import product
from random import Random

import large_levels
import pytest
from large_models import to_text
from tolerance import approx

import gl_bdd
from gl_bdd.components.common_cause import causes_by_member
from gl_bdd.exact.elimination.scheme import first_scheme
from gl_bdd.exact.trees.modules import modules_of
from gl_bdd.logic.expr import TRUE
from gl_bdd.models import synthesis


def at_most(tolerated, failing):
    counts = [1.0] + [0.0] * tolerated
    for q in failing:
        counts = [
            now * (1 - q) + one_fewer * q
            for now, one_fewer in zip(counts, [0, *counts], strict=False)
        ]
    return sum(counts)


def by_conditioning(problem):
    """Once the buses are known, all else is independent."""
    q = dict(zip(problem["processors"], problem["components"]["q"], strict=True))
    buses, levels, total = [name for name in q if "bus" in name], problem["subsystems"], 0.0
    racks = {
        name: at_most(level["tolerates"], map(q.__getitem__, level["of"]))
        for name, level in levels.items()
        if "rack" in name
    }
    for states in product([True, False], repeat=len(buses)):
        works, weight = dict(zip(buses, states, strict=True)), 1.0
        for bus in buses:
            weight *= 1 - q[bus] if works[bus] else q[bus]
        fails = {
            name: 1 - up * any(map(works.__getitem__, levels[name]["needs"].split(" | ")))
            for name, up in racks.items()
        }
        channels = (levels[name] for name in problem["system"]["of"])
        lost = (
            1 - (1 - q[each["needs"]]) * at_most(each["tolerates"], map(fails.get, each["of"]))
            for each in channels
        )
        total += weight * (1 - at_most(problem["system"]["tolerates"], lost))
    return total


@pytest.mark.parametrize("title", ["40 racks on 8 buses", "250 racks of 4"])
def test_a_thousand_processors_are_proved_and_solved(title):
    source = large_levels.HIERARCHIES[title](Random(1))
    problem = gl_bdd.loads(to_text(source))
    proof = gl_bdd.verify(problem)
    assert (proof.adequate, proof.backend, proof.warnings) == (True, None, ())
    result = gl_bdd.reliability(proof.model, q=source["components"]["q"], method="exact")
    assert float(result.unreliability) == approx(by_conditioning(source), rel=1e-8)


def test_the_wrong_rack_among_forty_is_named():
    random = Random(2)
    source = large_levels.with_a_wrong_rack(large_levels.hierarchy(random), random)
    result = gl_bdd.verify(gl_bdd.loads(to_text(source)))
    [wrong] = source["model"]["subsystems"]
    assert [each.subsystem for each in result.levels if not each.adequate] == [wrong]
    for example in result.counterexamples():
        assert result.model.is_up(example.vector) != result.system.is_up(example.vector)
        assert f"{wrong} is down" in example.reason


def test_a_fault_in_the_builder_is_caught_at_its_level(monkeypatch):
    monkeypatch.setattr(synthesis, "intact_function", lambda rule: TRUE)
    problem = gl_bdd.load("example:aircraft")
    result = gl_bdd.verify(problem, route="structural")
    assert result.adequate is False
    assert {"lane1", "nav2"} <= {each.subsystem for each in result.levels if not each.adequate}
    ours, theirs = (gl_bdd.reliability(each, q=0.01) for each in (result.model, problem.system))
    assert ours.unreliability < theirs.unreliability


def test_levels_go_to_any_depth():
    depth = 1100
    chain = {
        f"s{n}": gl_bdd.Subsystem([f"s{n - 1}" if n > 1 else "x0", f"x{n}"], tolerates=0)
        for n in range(1, depth + 1)
    }
    system = gl_bdd.System(f"x0..x{depth}", subsystems=chain, needs=f"s{depth}")
    assert gl_bdd.verify(system)
    exact = gl_bdd.reliability(system, q="1/2", exact=True).exact
    assert exact.reliability == Fraction(1, 2 ** (depth + 1))


def test_a_racks_own_rules_are_a_module_apart_from_its_buses():
    problem = gl_bdd.loads(to_text(large_levels.HIERARCHIES["racks with runs"](Random(1))))
    modules = modules_of(problem.system.function, {})
    assert max(len(module.inputs) for module in modules) == 40 + 8 + 5


def test_a_common_cause_that_decides_a_vote_is_taken_out_of_it():
    problem = gl_bdd.loads(to_text(large_levels.with_causes_by_type(Random(1))))
    modules = modules_of(problem.system.function, causes_by_member(problem.components.causes))
    assert max(len(module.inputs) for module in modules) <= 40 + 8 + 5 + 3


def test_elimination_holds_a_few_buses_open_and_not_many_counters():
    problem = gl_bdd.loads(to_text(large_levels.HIERARCHIES["250 racks of 4"](Random(1))))
    *_, top = modules_of(problem.system.function, {})
    assert first_scheme(top).largest_table <= 2**16
