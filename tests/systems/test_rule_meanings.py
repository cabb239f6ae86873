"""What the rules mean, alone and together, against brute force and closed forms."""

from fractions import Fraction
from itertools import product
from random import Random

import brute_force as brute
import pytest
import random_problems as families
from seeded import SEEDS

import gl_bdd
from gl_bdd import AllOf, AnyOf, Consecutive, Expression, InputError, System, Weighted, Within
from gl_bdd.base.processors import failed_in
from gl_bdd.base.spelling import Vocabulary
from gl_bdd.exact.claims import Agreement
from gl_bdd.exact.ordering.choose import variable_order
from gl_bdd.exact.structure import proof
from gl_bdd.exact.structure.translation import Translation
from gl_bdd.formats.problem_file.rule_reader import read_rule
from gl_bdd.logic.evaluate import Evaluator
from gl_bdd.logic.expr import negation, variables
from gl_bdd.logic.parser import parse
from gl_bdd.logic.printer import write
from gl_bdd.models.synthesis import intact_function
from gl_bdd.systems.grid import Grid
from gl_bdd.systems.rules import consecutive, weighted
from gl_bdd.systems.rules.works_when import WorksWhen

KEYS = ("fails_when", "works_when")


def checked(source, system=None):
    """Check the function, edges and wording of its one rule. Return it, and where it is unfired."""
    system = system or gl_bdd.loads(families.to_toml(source)).system
    [rule], works = system.rules, brute.vectors_where(brute.system_works, source)
    vectors = brute.all_vectors(len(system.processors))
    states = [set(failed_in(vector, system.processors)) for vector in vectors]
    zeros = Evaluator(states).zeros([rule.fires(), intact_function(rule)])
    for vector, failed, false in zip(vectors, states, zeros, strict=True):
        assert false == [0 if vector in works else 1], (source, vector)
        assert (rule.explain(failed) is None) == (vector in works), (source, vector)
    return rule, works


@pytest.mark.parametrize("grid", [[1, 5], [1, 6], [2, 3]], ids=str)
def test_every_rule_of_runs_has_its_meaning_and_an_exact_cap(grid):
    rows, columns = grid
    for length, circular, key in product(range(1, columns + 1), (False, True), KEYS):
        for overlap in range(length):
            room = rows * ((columns - overlap * (not circular)) // (length - overlap))
            for runs in {1, min(2, room), (room + 1) // 2, room}:
                rule = {
                    "consecutive": length,
                    "runs": runs,
                    "overlap": overlap,
                    "circular": circular,
                }
                found, works = checked({"grid": grid, "system": {key: [rule]}})
                slack = found.cap() - max(brute.by_failures(works))
                assert 0 <= slack < rows, (key, rule)


def test_random_rules_have_their_meaning_and_a_valid_cap():
    for seed in range(3 * len(SEEDS)):
        random = Random(seed)
        grid = random.choice([[1, 6], [2, 3], [3, 2]])
        system = {KEYS[seed % 2]: [families.any_rule(random, grid)]}
        rule, works = checked({"grid": grid, "system": system})
        assert all(vector.count("0") <= rule.cap() for vector in works), system


@pytest.mark.parametrize(
    ("key", "rule", "cap"),
    [
        ("fails_when", {"all": [{"any": 3}, {"consecutive": 2}]}, 4),
        ("fails_when", {"any": 2, "within": [2, 2]}, 2),
        ("fails_when", {"consecutive": 2, "along": ["x3", "x8", "x1", "x5"]}, 6),
        ("works_when", {"block": [2, 2]}, 4),
        ("works_when", {"any": 3, "within": [2, 2]}, 5),
        ("works_when", {"weight": 9, "weights": [1, 1, 5, 3, 3, 3, 0, 2]}, 5),
        (
            "works_when",
            {"all": [{"any": 1, "of": ["x1", "x2"]}, {"any": 2, "of": ["x4", "x5"]}]},
            5,
        ),
    ],
)
def test_caps_that_are_reached(key, rule, cap):
    found, works = checked({"grid": [2, 4], "system": {key: [rule]}})
    assert found.cap() == max(brute.by_failures(works)) == cap


@pytest.mark.parametrize("key", KEYS)
@pytest.mark.parametrize(
    "rule",
    [
        {"consecutive": 2, "along": ["x5", "x1", "x2", "x6", "x3"]},
        {"consecutive": 2, "runs": 3, "overlap": 1, "along": ["x1", "x2", "x6", "x3", "x4"]},
        {"any": 2, "within": 3, "along": ["x1", "x2", "x6", "x3"]},
        {"weight": 4, "weights": {"x6": 3, "x1": 1, "x2": 2, "x3": 2}},
        {"all": [{"any": 2, "of": ["x1", "x5"]}, {"any": 2, "of": ["x2", "x3", "x6"]}]},
    ],
    ids=str,
)
def test_a_list_may_name_what_the_system_does_not_count(rule, key):
    system = System(6, of="x1..x4", **{key: [read_rule(rule)]})
    found, works = checked({"processors": 6, "system": {key: [rule]}}, system)
    assert max(vector[:4].count("0") for vector in works) <= found.cap()
    assert gl_bdd.verify(system, route="structural").adequate


def test_long_stretches_of_equal_weights():
    weights = [2] * 19 + [5, 3] + [1] * 11
    for stated in (weights, weights[:20]):
        for key in KEYS:
            system = System(len(stated), **{key: [Weighted(21, stated)]})
            assert gl_bdd.verify(system, route="compositional").adequate


def test_a_wholly_failed_circle_holds_the_runs_that_go_round_it():
    def fails(runs, vector):
        return not System(6, fails_when=[Consecutive(3, True, runs=runs, overlap=1)]).is_up(vector)

    assert [fails(3, "000000"), fails(3, "000100"), fails(2, "000100")] == [True, False, True]


def test_the_sweep_over_counting_windows_agrees_with_brute_force():
    for seed in SEEDS:
        random = Random(seed)
        grid = random.choice([[2, 4], [3, 3], [4, 2]])
        sizes = [[random.randint(2, grid[0]), random.randint(1, grid[1])] for _ in range(2)]
        rules = [
            {"any": random.randint(1, r * s), "within": [r, s], "torus": random.random() < 0.3}
            for r, s in sizes[: random.randint(1, 2)]
        ]
        limit = {"tolerates": random.randint(2, 8)} if random.random() < 0.4 else {}
        source = {"grid": grid, "system": {KEYS[seed % 2]: rules} | limit}
        found = gl_bdd.working(gl_bdd.loads(families.to_toml(source)), route="frontier")
        assert set(found) == brute.vectors_where(brute.system_works, source), source


def test_two_within_a_square_counts_kings_that_do_not_attack_each_other():
    rows = [row for row in range(2**9) if not row & row << 1]
    ways = dict.fromkeys(rows, 1)
    for _ in range(11):
        ways = {r: sum(n for s, n in ways.items() if not r & (s | s << 1 | s >> 1)) for r in rows}
    kings = System(grid=[9, 12], fails_when=[Within(2, 2, rows=2)])
    assert gl_bdd.working(kings).count == sum(ways.values())


@pytest.mark.parametrize("size", [30, 120])
def test_the_order_follows_a_list_even_in_a_file_that_was_built(size):
    along = Random(0).sample(families.names(size), size)
    system = System(size, fails_when=[Consecutive(3, along=along)])
    assert variable_order([system]).names == tuple(along)
    plain = gl_bdd.reliability(System(size, fails_when=[Consecutive(3)]), q=Fraction(1, 8))
    built = gl_bdd.reliability(gl_bdd.build(system).problem, q=Fraction(1, 8), method="exact")
    assert built.unreliability == plain.unreliability


LONG = {
    "runs": System(60, fails_when=[Consecutive(3, True, runs=3, overlap=1), AnyOf(2, "x1..x9")]),
    "weights": System(32, works_when=[Weighted(80, [n * n % 7 + 1 for n in range(32)])]),
    "all": System(100, fails_when=[AllOf([AnyOf(9), Consecutive(2, runs=2)])]),
}


@pytest.mark.parametrize("kind", LONG)
def test_own_edges_are_proved_with_little_search_and_no_warning(kind, monkeypatch):
    monkeypatch.setattr(proof, "_EFFORTS", (300, 301, 302))
    built = gl_bdd.build(LONG[kind]).problem
    claim = Agreement(built.model, built.system)
    assert all(each.empty for each in proof.examine(claim, Translation(built.processors), bool))
    assert gl_bdd.verify(LONG[kind]).warnings == ()


def test_a_fault_in_the_edges_of_runs_or_weights_is_caught(monkeypatch):
    cover, weigh = consecutive.covering_edge, weighted.weight_edge
    monkeypatch.setattr(consecutive, "covering_edge", lambda r: cover(r._replace(overlap=0)))
    monkeypatch.setattr(weighted, "weight_edge", lambda limit, *rest: weigh(limit + 1, *rest))
    for rule in (Consecutive(3, runs=2, overlap=1), Weighted(9, [1, 2, 3] * 10)):
        assert not gl_bdd.verify(System(30, fails_when=[rule])).adequate


@pytest.mark.parametrize("key", KEYS)
def test_an_expression_inside_all_is_named_in_the_warning(key):
    rule = AllOf([AnyOf(2), Expression("!kappa(2, x1..x5) & (!x6 | !x7 & !x8)")])
    system = System(9, **{key: [rule]})
    for target in (system, gl_bdd.build(system).problem):
        assert f"own function for {key}[1].all[2], so" in gl_bdd.verify(target).warnings[-1]


def test_a_ring_that_copies_the_systems_function_of_runs_is_still_warned_of():
    system = System(6, fails_when=[Consecutive(2, runs=2)])
    copied = write(negation(system.rules[0].fires()))
    [warning] = gl_bdd.verify(gl_bdd.Ring.from_functions([copied] * 2, 6), system).warnings
    assert "own function for fails_when[1], so" in warning


def test_a_name_may_stand_for_any_function():
    plain = variables(families.names(4))
    texts = {"a": "x1 & x2", "b": "!x3", "c": "1", "d": "x2 | x4", "e": "0", "f": "x1"}
    works = Vocabulary({name: parse(text, plain) for name, text in texts.items()})
    states = [set(failed_in(vector, tuple(plain))) for vector in brute.all_vectors(4)]
    down = [{"abcdef"[at] for at in each} for each in Evaluator(states).zeros([*works.values()])]
    weights = Weighted(4, [1, 1, 2, 1, 1, 3])
    for stated in (Consecutive(2, True, runs=2, overlap=1), Within(2, 2, along="f, b, d"), weights):
        for kind in (stated, WorksWhen([stated])):
            rule = kind.on(Grid(tuple(works), 1, 6), works)
            zeros = Evaluator(states).zeros([rule.fires(), intact_function(rule)])
            assert zeros == [[0 if rule.explain(each) is None else 1] for each in down]


def test_reasons_name_what_was_found_and_what_is_lacking():
    system = System(
        7,
        fails_when=[AllOf([AnyOf(4), Consecutive(3, runs=2, overlap=2)])],
        works_when=[Consecutive(4), AllOf([AnyOf(1), Expression("x4")])],
    )
    assert system.explain(("x1", "x2", "x3", "x4")) == (
        "fails_when[1]: 4 of the processors failed; "
        "and 2 runs of 3 failed, with overlaps of at most 2: x1, x2, x3, x4"
    )
    assert system.explain(("x4",)) == (
        "works_when: it does not have a whole run of 4 working; or else x4 to be true"
    )


@pytest.mark.parametrize("key", KEYS)
@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("all = []", "all: give at least one rule"),
        ("all = [{ any = 1 }, { all = [] }]", r"all\[2\].all: give at least one rule"),
        ("all = [{ all = [{ any = 9 }] }]", r"all\[1\].all\[1\].any: must be at most 8"),
        ("all = [{ anny = 1 }]", r"all\[1\].anny: unknown key"),
        ("all = 3", "all: expected a list"),
        ("all = [{ any = 1 }], circular = true", "circular: does not go with all"),
        ("consecutive = 2, overlap = 2", "overlap: must be at most 1"),
        ("consecutive = 3, overlap = 2, runs = 5", "runs: must be at most 4"),
        ("consecutive = 3, along = 'x1, x2'", r"consecutive: must be at most 2 \(the length of al"),
        ("consecutive = 1, along = []", "along: name at least one"),
        ("consecutive = 1, along = ['x1', 'x1']", "along: processor 'x1' is named twice"),
        ("consecutive = 1, along = ['y']", "along: unknown processor"),
        ("any = 1, along = ['x1']", "along: does not go with any, unless there is a within"),
        ("any = 5, within = [2, 2]", "any: must be at most 4"),
        ("any = 1, within = [3, 2]", "within: must be at most 2"),
        ("any = 1, within = [2]", r"within: expected \[rows, columns\]"),
        ("any = 1, within = [2, 2], along = 'x1..x8'", "within: .*along is one row"),
        ("any = 1, within = [2, 2], torus = true, circular = false", "circular: cannot be false"),
    ],
)
def test_mistakes_name_their_place(rule, message, key):
    with pytest.raises(InputError, match=rf"system\.{key}\[1\]\.{message}"):
        gl_bdd.loads(f"grid = [2, 4]\nsystem.{key} = [{{ {rule} }}]")


def test_mistakes_of_programs():
    with pytest.raises(InputError, match=r"works_when\[1\].along: expected names in their order"):
        System(3, works_when=[Consecutive(2, along={"x1", "x2"})])
    with pytest.raises(InputError, match=r"fails_when\[1\].all\[1\]: expected a rule"):
        System(3, fails_when=[AllOf(["x1"])])


def test_all_nests_to_any_depth():
    rule = AnyOf(2)
    for _ in range(1500):
        rule = AllOf([rule])
    assert gl_bdd.working(System(3, fails_when=[rule])).count == 4
