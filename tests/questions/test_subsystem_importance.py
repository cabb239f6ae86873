"""Q and importance by subsystem."""

import json
from decimal import Decimal
from fractions import Fraction
from math import comb

import pytest
from forced_levels import Hierarchy
from seeded import SEEDS

import gl_bdd
from gl_bdd import InputError, Subsystem, System
from gl_bdd.errors import DiagramTooLargeError


def assert_close(found, numerator, denominator=1):
    if not denominator:
        assert found == (Decimal("Infinity") if numerator else None)
    else:
        expected = Fraction(numerator) / denominator
        assert abs(Fraction(found) - expected) <= abs(expected) / 10**16


def assert_measures(found, own, whole, down, up):
    assert_close(found.unreliability, own)
    assert_close(found.birnbaum, down - up)
    assert_close(found.criticality, whole - up, whole)
    assert_close(found.risk_achievement_worth, down, whole)
    assert_close(found.risk_reduction_worth, whole, up)


def test_the_figures_are_those_of_brute_force():
    for seed in SEEDS[::2]:
        truth = Hierarchy(seed)
        problem, whole = gl_bdd.loads(truth.text), truth.unreliability()
        route = ("auto", "direct", "elimination")[seed % 3]
        result = gl_bdd.analyze(problem, "importance,subsystems", route=route)
        assert_close(result.unreliability, whole)
        assert sorted(each.name for each in result.subsystems) == truth.subsystems
        for each in result.subsystems:
            forced = (truth.unreliability(forced={each.name: up}) for up in (False, True))
            assert_measures(each, truth.unreliability(each.name), whole, *forced)
        default = gl_bdd.analyze(problem)
        assert {*default.importance} == {*result.importance}
        assert {*default.subsystems} == {*result.subsystems}


def test_a_birnbaum_measure_that_all_but_cancels_keeps_its_digits():
    """The whole is up while `s` and `x` agree, and `s` all but follows `x`."""
    subsystems = {"s": Subsystem(needs="x & y")}
    system = System(["x", "y"], needs="s & x | !s & !x", subsystems=subsystems)
    x, y = Fraction(1, 2) + Fraction(1, 10**20), Fraction(1, 3)
    [found] = gl_bdd.analyze(system, "subsystems", q=[x, y]).subsystems
    assert_measures(found, 1 - (1 - x) * (1 - y), (1 - x) * y, 1 - x, x)


def racks_on_two_buses():
    racks = {f"r{n}": Subsystem(f"r{n}c1..r{n}c30", tolerates=2, needs="a | b") for n in range(6)}
    processors = [*(f"r{n}c{k}" for k in range(1, 31) for n in range(6)), "a", "b"]
    return System(processors, of=[*racks], tolerates=1, subsystems=racks)


def at_least(count, size, q):
    return sum(comb(size, k) * q**k * (1 - q) ** (size - k) for k in range(count, size + 1))


@pytest.mark.parametrize("q", [Fraction(1, 100), Fraction(1, 10**30)])
def test_large_racks_that_share_buses_match_their_closed_form(q):
    model = gl_bdd.Ring.from_system(racks_on_two_buses())
    result = gl_bdd.analyze(model, "subsystems", q=q)
    rack, buses = at_least(3, 30, q), q * q
    shares = rack, at_least(2, 6, rack), at_least(1, 5, rack), at_least(2, 5, rack)
    assert (result.parts, result.importance, len(result.subsystems)) == (("subsystems",), None, 6)
    for each in result.subsystems:
        assert each.level == 1
        assert_measures(each, *(buses + (1 - buses) * share for share in shares))


def test_the_command_gives_text_json_and_csv_within_a_budget(cli, saved, tmp_path):
    path, table = saved(Hierarchy(1).text), tmp_path / "t.csv"
    options = ("--only", "subsystems", "--max-memory", "1G", "--csv", table)
    [first, *_] = json.loads(cli("analyze", path, *options, "--json").out)["subsystems"]
    assert table.read_text().splitlines()[0].split(",") == [*first]
    assert "own Q" in cli("analyze", path).out


def test_the_part_needs_subsystems_and_probabilities():
    with pytest.raises(InputError, match="the model has no subsystems"):
        gl_bdd.analyze("K(1,3)", "subsystems", q=0.1)
    system = System(2, of=["s"], tolerates=0, subsystems={"s": Subsystem("x1..x2", tolerates=1)})
    with pytest.raises(InputError, match="probabilit"):
        gl_bdd.analyze(system, "subsystems")
    assert gl_bdd.analyze(system).subsystems is None


def test_a_diagram_that_is_too_large_points_to_the_parts_that_need_none(monkeypatch):
    def too_large(*_):
        raise DiagramTooLargeError("too large")

    monkeypatch.setattr("gl_bdd.exact.engine.Engine.run_on_diagram", too_large)
    with pytest.raises(DiagramTooLargeError, match='only="importance,subsystems" needs no'):
        gl_bdd.analyze(racks_on_two_buses(), q=0.01)
    report = gl_bdd.report(racks_on_two_buses(), q=0.01, timeout=600)
    assert report.reliability.method == "exact"
    assert {*report.left_out} == {"lifetime", "survival", "structure", "cuts"}
    assert "own Q" in report.html
