"""The elimination route, against brute force and the diagrams."""

import sys
from decimal import Decimal
from fractions import Fraction
from functools import partial
from random import Random

import brute_force
import numpy as np
import pytest
import random_problems as families
import seeded
from processes import PATIENCE
from tangled_trees import plant, tangled_trees
from tolerance import approx
from trees import basic, events, gate, group, model, tag

import gl_bdd
from gl_bdd import AnyOf, Expression, System
from gl_bdd.errors import DiagramTooLargeError
from gl_bdd.exact.elimination import part, scheme, slicing, tables
from gl_bdd.exact.engine import Engine
from gl_bdd.exact.routes.direct import DirectRoute
from gl_bdd.exact.trees.modules import modules_of
from gl_bdd.exact.trees.rewriting import rewritings
from gl_bdd.questions.review import review

eliminated = partial(gl_bdd.reliability, route="elimination", method="exact")
PLANT = gl_bdd.loads(plant(Random(1), trains=60, width=6))


def is_right_to(digits, found, exact):
    """Say whether it is within a unit of its last digit."""
    if not exact:
        return not found
    return abs(Fraction(found) - exact) <= Fraction(10) ** (found.adjusted() + 1 - digits)


def wrong_answers():
    for random, tree in tangled_trees():
        failing = tree.odds(random)
        result, fails = eliminated(tree.problem, q=failing, exact=True), tree.fails(failing)
        assert (result.route, result.backend, result.digits) == ("elimination", None, 30)
        pairs = (result.unreliability, fails), (result.reliability, 1 - fails)
        if result.exact.unreliability != fails or not all(is_right_to(30, *n) for n in pairs):
            yield tree.problem.name


def test_trees_with_votes_and_negations_agree_with_brute_force():
    assert list(wrong_answers()) == []


def test_a_counter_that_does_not_stop_when_full_is_caught(monkeypatch):
    monkeypatch.setattr(tables, "_sums", lambda n: (np.arange(n)[:, None] + np.arange(n)) % n)
    assert next(wrong_answers())


@pytest.mark.parametrize("digits", [30, 9])
@pytest.mark.parametrize("rare", [Fraction(1, 10**60), Fraction(1, 10**400)])
def test_the_digits_hold_however_small_q_or_p_is(monkeypatch, rare, digits):
    monkeypatch.setattr(part, "_LEAST_SECONDS_FOR_DOUBLES", 0)
    tiny = 0
    for random, tree in tangled_trees():
        failing = tree.odds(random, rare)
        if random.random() < 0.3:
            failing = {name: 1 - q for name, q in failing.items()}
        result, fails = eliminated(tree.problem, q=failing, digits=digits), tree.fails(failing)
        assert result.digits == digits
        assert is_right_to(digits, result.unreliability, fails)
        assert is_right_to(digits, result.reliability, 1 - fails)
        tiny += 0 < min(fails, 1 - fails) < Fraction(1, 10**100)
    assert tiny > 5


@pytest.mark.parametrize("family", seeded.WITH_MODELS + families.SYSTEMS_ALONE)
def test_every_kind_of_target_agrees_with_its_diagram(family):
    for random, _, problem in list(seeded.problems(family))[: len(seeded.SEEDS) // 4]:
        failing = [Fraction(random.randint(0, 9), 9) for _ in problem.processors]
        ours = eliminated(problem, q=failing, exact=True)
        theirs = gl_bdd.reliability(problem, q=failing, exact=True, route="direct")
        assert (ours.exact, ours.warnings) == (theirs.exact, theirs.warnings)
        assert ours.system_unreliability == theirs.system_unreliability


def test_common_causes_agree_with_the_diagram():
    for seed in range(8):
        random, names = Random(seed), [f"e{number}" for number in range(9)]
        votes = (tag("atleast", events(*random.sample(names, 4)), min=2) for _ in range(3))
        top = tag("or", tag("and", *votes), tag("and", events(*names)))
        groups = (
            group("pumps", "MGL", names[:4], 0.1, {2: 0.2, 3: 0.3, 4: 0.4}),
            group("valves", "beta-factor", names[4:7], 0.05, {3: 0.1}),
        )
        problem = gl_bdd.loads(model(gate("top", top), *groups, *map(basic, names[7:], (0.2, 0.3))))
        theirs = gl_bdd.reliability(problem, exact=True, route="direct")
        assert eliminated(problem, exact=True).exact == theirs.exact
        by_route = (
            gl_bdd.analyze(problem, "importance", route=n) for n in ("elimination", "direct")
        )
        assert len({analysis.importance for analysis in by_route}) == 1


@pytest.mark.parametrize("rare", [1, Fraction(1, 10**45)])
def test_importance_agrees_with_brute_force(rare):
    idle = 0
    for random, tree in tangled_trees():
        failing = tree.odds(random, rare)
        found = gl_bdd.analyze(tree.problem, "importance", q=failing, route="elimination")
        fails = tree.fails(failing)
        assert len(found.importance) == len(failing)
        for each in found.importance:
            if_failed, if_working = (tree.fails(failing | {each.name: q}) for q in (1, 0))
            assert is_right_to(18, each.birnbaum, if_failed - if_working)
            assert not fails or is_right_to(18, each.risk_achievement_worth, if_failed / fails)
            idle += if_failed == if_working
    assert idle > 10


def test_a_batch_agrees_with_brute_force(monkeypatch):
    monkeypatch.setattr(part, "_ENTRIES_WORTH_KEEPING_CLOSE", 2**11)
    for random, tree in list(tangled_trees())[:15]:
        cases = [tree.odds(random, rare) for rare in (1, 1, Fraction(1, 10**30))]
        rows = [list(map(float, case.values())) for case in cases] * 30
        batch = gl_bdd.compile(tree.problem, route="elimination").batch(q=rows)
        fails = list(map(tree.fails, cases)) * 30
        assert list(batch.unreliability) == approx([float(each) for each in fails], rel=1e-12)
        assert list(batch.reliability) == approx([float(1 - each) for each in fails], rel=1e-12)


def test_curves_over_time_agree_with_the_diagram():
    means = []
    for random, tree in list(tangled_trees())[:12]:
        rates = {name: random.randint(1, 9) / 1000 for name in tree.problem.processors}
        follow = partial(gl_bdd.lifetime, tree.problem, rate=rates, times=["1e-200", 1, 500])
        ours, theirs = follow(route="elimination"), follow(route="direct")
        assert (ours.route, ours.warnings) == ("elimination", theirs.warnings)
        for one, other in zip(ours.curve, theirs.curve, strict=True):
            assert is_right_to(9, one.unreliability, Fraction(other.unreliability))
        assert ours.mttf == theirs.mttf or is_right_to(9, ours.mttf, Fraction(theirs.mttf))
        means.append(ours.mttf)
    assert None in means
    assert any(means)


def test_rewriting_keeps_the_function_and_saves_wires():
    before = after = 0
    for _, tree in tangled_trees():
        for module in modules_of(tree.problem.system.function, {}):
            names, forms = list(module.inputs.values()), list(rewritings(module))
            for vector in brute_force.all_vectors(len(names)):
                false = {name for name, bit in zip(names, vector, strict=True) if bit == "0"}
                assert {form.holds(false) for form in forms} == {module.holds(false)}
            before, after = before + module.wires, after + forms[-1].wires
    assert after < 0.9 * before


@pytest.fixture(scope="module")
def plant_fails():
    return gl_bdd.reliability(PLANT, route="direct", exact=True).exact.unreliability


@pytest.mark.parametrize("digits", [30, 11])
def test_slices_give_the_same_answer_on_any_number_of_cores(monkeypatch, plant_fails, digits):
    monkeypatch.setattr(slicing, "_HANDY_ENTRIES", 16)
    monkeypatch.setattr(slicing, "_LEAST_SHARE_OF_WORK", 0)
    monkeypatch.setattr(slicing, "_MOST_FIXED", 3)
    monkeypatch.setattr(part, "_LEAST_SECONDS_FOR_DOUBLES", 0)
    counts = set()
    monkeypatch.setattr(part, "advance", lambda unit, number, total, evenly: counts.add(total))
    alone, together = (eliminated(PLANT, digits=digits, jobs=n, exact=True) for n in (1, 3))
    assert alone == together
    assert is_right_to(digits, alone.unreliability, plant_fails)
    assert alone.exact.unreliability == plant_fails
    assert counts == {8}


def test_a_problem_too_large_for_all_digits_says_how_many_it_has(monkeypatch, plant_fails):
    monkeypatch.setattr(scheme, "_MOST_SECONDS_FOR_ALL_DIGITS", 0)
    monkeypatch.setattr(tables, "_MOST_TERMS_AT_ONCE", 4)
    result = eliminated(PLANT)
    assert 11 <= result.digits <= 13
    assert len(result.unreliability.as_tuple().digits) <= result.digits
    assert is_right_to(result.digits, result.unreliability, plant_fails)
    assert (
        f"too large for 30 digits, so P and Q have the {result.digits} that" in result.warnings[0]
    )


def test_fewer_digits_are_named_in_the_text_and_the_json(cli):
    words = ("reliability", "K(1,3)", "--q", "1/3")
    assert cli(*words, "--json").json["digits"] == 30
    assert cli(*words, "--digits", "4", "--json").json["decimal"]["unreliability"] == "0.2593"
    assert "Method: exact to 4 digits" in cli(*words, "--digits", "4").out
    for wrong in ("0", "31"):
        refused = cli(*words, "--digits", wrong)
        assert (refused.status, "--digits" in refused.err) == (2, True)


def test_a_wide_diagram_in_doubles_has_the_digits_that_it_claims():
    lattice = System(grid=[12, 12], fails_when=[gl_bdd.Block(2, 2)])
    for q in ("0.05", "0.9", "1e-80"):
        full, short = (gl_bdd.reliability(lattice, q=q, digits=n, method="exact") for n in (30, 12))
        assert short.digits == 12
        assert is_right_to(12, short.unreliability, Fraction(full.unreliability))
        assert is_right_to(12, short.reliability, Fraction(full.reliability))


def test_the_planner_eliminates_only_where_a_diagram_grows():
    small, large = (gl_bdd.loads(plant(Random(1), trains, 8)) for trains in (20, 400))
    assert gl_bdd.reliability(small).route == "direct"
    assert gl_bdd.reliability(large, samples=1, timeout=PATIENCE).route == "elimination"


def test_a_narrow_system_of_shuffled_rules_is_solved_exactly():
    """Racks in a tree: a rack and its parent may lose only one processor between them."""
    random, racks, q = Random(2), 400, Fraction(1, 100)
    parents = [random.randrange(rack) for rack in range(1, racks)]
    numbers = random.sample(range(1, 2 * racks + 1), 2 * racks)
    held = [[f"x{number}" for number in numbers[at : at + 2]] for at in range(0, 2 * racks, 2)]
    rules = [AnyOf(2, held[rack] + held[parent]) for rack, parent in enumerate(parents, 1)]
    whole, short = [(1 - q) ** 2] * racks, [2 * q * (1 - q)] * racks
    for rack, parent in reversed(list(enumerate(parents, 1))):
        whole[parent] *= whole[rack] + short[rack]
        short[parent] *= whole[rack]
    system = System(2 * racks, fails_when=random.sample(rules, len(rules)))
    result = gl_bdd.reliability(system, q=q, samples=1, timeout=PATIENCE)
    assert result.method == "exact"
    assert is_right_to(30, result.reliability, whole[0] + short[0])


def test_networkx_decomposes_where_goatd_is_missing(monkeypatch, plant_fails):
    monkeypatch.setitem(sys.modules, "goatd", None)
    assert is_right_to(30, eliminated(PLANT).unreliability, plant_fails)


def test_it_is_refused_where_one_diagram_is_needed(cli):
    for command in ("verify", "analyze"):
        refused = cli(command, "example:raised-3-11", "--route", "elimination")
        assert refused.status == 2
        assert "the elimination route needs a question of probability" in refused.err


def test_a_constant_needs_no_table_of_inputs():
    assert eliminated(System(3, tolerates=3), q=0.5).reliability == Decimal(1)


def test_a_difference_that_cancels_deep_inside_a_module_keeps_its_digits():
    system = System(["x", "a", "b", "c"], fails_when=[Expression("x & (!a | !b) | !x & !c")])
    failing = {"x": 0.5, "a": 0.1, "b": "1e-70", "c": 0.1}
    found = gl_bdd.analyze(system, "importance", q=failing, route="elimination").importance
    assert {each.name: each.birnbaum for each in found}["x"] == Decimal("-9e-71")


def test_importance_and_fractions_never_give_up_digits(monkeypatch, plant_fails):
    monkeypatch.setattr(scheme, "_MOST_SECONDS_FOR_ALL_DIGITS", 0)
    found = gl_bdd.analyze(PLANT, "importance", route="elimination")
    assert is_right_to(30, found.unreliability, plant_fails)
    assert eliminated(PLANT, exact=True).digits == 30


def test_doubles_tell_a_true_zero_from_an_underflow(monkeypatch):
    monkeypatch.setattr(scheme, "_MOST_SECONDS_FOR_ALL_DIGITS", 0)
    assert eliminated(PLANT, q="1e-200").unreliability.adjusted() == -598
    monkeypatch.setitem(part._BYTES_FOR_AN_ENTRY, Decimal, 2**60)  # so that decimals cannot serve
    assert eliminated(PLANT, q=0).unreliability == 0
    with pytest.raises(gl_bdd.BudgetError, match="tables of elimination do not fit"):
        eliminated(PLANT, q="1e-200")


def test_rounding_to_few_digits_makes_no_certainty():
    result = gl_bdd.reliability("K(1,3)", q="1e-3", digits=2)
    assert (result.reliability, result.unreliability) == (Decimal("0.999997"), Decimal("3e-6"))
    assert gl_bdd.table(result).rows[0][-1] == 2


def test_the_ways_of_large_problems_give_the_same_answer(monkeypatch, plant_fails):
    """Those are decompositions by cuts, and copies of tables row by row."""
    monkeypatch.setattr(tables, "_LEAST_TO_GATHER", 16)
    monkeypatch.setattr(tables, "_ENTRIES_IN_A_ROW", 4)
    by_cuts = partial(scheme.decomposition_of, by_cuts=True)
    monkeypatch.setattr(scheme, "decomposition_of", by_cuts)
    assert eliminated(PLANT, exact=True).exact.unreliability == plant_fails


def test_a_report_goes_part_by_part_where_one_diagram_fails(monkeypatch, plant_fails):
    def too_large(*_):
        raise DiagramTooLargeError("too large")

    monkeypatch.setattr(DirectRoute, "run", too_large)
    engine = Engine.checked(None, "auto", None, PATIENCE)
    found = review(PLANT, PLANT.components, None, engine, seed=1)
    assert is_right_to(30, found.reliability.unreliability, plant_fails)
    assert len(found.importance.importance) == len(PLANT.processors)
    assert "cuts" in found.left_out
    assert found.left_out.keys().isdisjoint(["reliability", "importance"])


def test_progress_gives_the_share_of_slices_done(monkeypatch):
    monkeypatch.setattr(slicing, "_HANDY_ENTRIES", 16)
    monkeypatch.setattr(slicing, "_LEAST_SHARE_OF_WORK", 0)
    monkeypatch.setattr(slicing, "_MOST_FIXED", 2)
    monkeypatch.setattr("gl_bdd.base.progress._SECONDS_BETWEEN_STEPS", 0)
    reports = []
    eliminated(PLANT, progress=reports.append)
    assert [each.share for each in reports if each.share is not None] == [0.25, 0.5, 0.75, 1]
