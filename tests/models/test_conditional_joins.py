"""Joins whose parts apply under conditions."""

import re
from fractions import Fraction
from random import Random

import pytest
from brute_force import all_vectors, probability
from conditional_joins import condition, exclusive, holds, join, outcome
from random_problems import names, to_toml
from seeded import SEEDS
from tolerance import approx

import gl_bdd
from gl_bdd import BudgetError, Condition, Graph, InputError, Joined, Ring, System
from gl_bdd.logic.expr import FALSE, TRUE
from gl_bdd.presentation.pictures.layout import positions

MONITORED = """processors = {size}
[define]
calm = "{calm}"
[system]
tolerates = 2
conditions = [{{ when = "calm", tolerates = 3 }}]
[model]
join = [{{ tolerates = 2, when = "!calm" }}, {{ tolerates = {second}, when = "calm" }}]
"""


def problems(step):
    for seed in SEEDS[::step]:
        random = Random(f"conditional join {seed}")
        size = random.randint(3, 5)
        system = {"tolerates": random.randint(0, size)}
        source = {"processors": size, "system": system, "model": join(random, size)}
        truth = {vector: outcome(source["model"], vector) for vector in all_vectors(size)}
        text = to_toml(source)
        yield random, source, gl_bdd.loads(text, name=text), truth


def outcomes(model):
    return {v: (model.lost_edges(v), model.is_up(v)) for v in all_vectors(len(model.processors))}


def test_every_route_agrees_with_brute_force():
    for random, source, problem, truth in problems(4):
        up = {vector for vector, (_, is_up) in truth.items() if is_up}
        works = {v for v in truth if v.count("0") <= source["system"]["tolerates"]}
        q = [Fraction(random.randint(1, 9), 10) for _ in problem.processors]
        assert outcomes(problem.model) == truth, problem.name
        tree = gl_bdd.loads(gl_bdd.export(problem.model, q=q).text)
        assert float(gl_bdd.reliability(tree).reliability) == approx(float(probability(up, q)))
        for route in ("direct", "compositional", "structural", "frontier", "elimination"):
            try:
                found = gl_bdd.reliability(problem.model, q=q, exact=True, route=route)
                checked = gl_bdd.verify(problem, route=route)
            except InputError as refusal:
                if refusal.key != "route":
                    raise
                checked = None
            assert found.exact.reliability == probability(up, q), (route, problem.name)
            if checked is not None:
                assert (set(checked.false_up), set(checked.false_down)) == (up - works, works - up)


@pytest.mark.parametrize("simplify", [False, True])
def test_it_goes_through_build_and_back(simplify):
    for _, _, problem, truth in problems(8):
        for target in (problem, problem.model):
            built = gl_bdd.build(target, simplify=simplify)
            assert outcomes(built.problem.model) == truth, problem.name
            assert built.problem.model.description.endswith("under conditions")


def test_an_edge_is_just_what_it_is_changed_to_and_is_written_so():
    for random, _, problem, truth in problems(10):
        edge = random.randint(1, problem.model.edge_count)
        for value, change in ((TRUE, set.difference), (FALSE, set.union)):
            changed = problem.model.with_edges({edge: value})
            lost = {v: tuple(sorted(change(set(was), {edge}))) for v, (was, _) in truth.items()}
            wanted = {v: (each, problem.model.survives(each)) for v, each in lost.items()}
            assert outcomes(gl_bdd.build(changed).problem.model) == wanted, problem.name
            assert set(gl_bdd.working(changed)) == {v for v, (_, up) in wanted.items() if up}


def test_a_repair_is_adequate():
    for _, source, problem, truth in problems(10):
        mended, most = gl_bdd.repair(problem).problem.model, source["system"]["tolerates"]
        assert all(mended.is_up(v) == (v.count("0") <= most) for v in truth), problem.name


@pytest.mark.parametrize("size", [7, 40])
def test_a_repair_keeps_the_conditions(size):
    mended = gl_bdd.repair(gl_bdd.loads(MONITORED.format(size=size, calm="x1", second=4)))
    assert [fix.kind for fix in mended.fixes] == ["tolerance"]
    assert mended.text.endswith(
        MONITORED.format(size=size, calm="x1", second=3).split("[model]")[1]
    )


def test_the_sampler_and_the_pictures_take_it():
    _, _, problem, truth = next(problems(1))
    q = [Fraction(1, 4)] * len(problem.processors)
    low, high = gl_bdd.reliability(
        problem.model, q=q, method="sample", estimator="crude", samples=20_000, seed=1
    ).interval
    assert low <= probability([v for v, (_, up) in truth.items() if not up], q) <= high
    assert set(positions(problem.model)) == set(problem.model.vertices)


def test_conditions_are_refused_just_when_they_overlap_or_leave_a_gap():
    for seed in range(5 * len(SEEDS)):
        random = Random(seed)
        size = random.randint(1, 6)
        when = exclusive(random, names(size))
        if seed % 3:
            at = random.randrange(len(when))
            when[at] = f"({when[at]}) {random.choice('&|')} ({condition(random, names(size))})"
        held = {v: [n for n, c in enumerate(when, 1) if holds(c, v)] for v in all_vectors(size)}
        parts = [Ring.basic(1, size)] * len(when)
        if all(len(each) == 1 for each in held.values()):
            Joined(parts, when=when)
            continue
        with pytest.raises(InputError) as refusal:
            Joined(parts, when=when)
        shown = held[re.search(r" on ([01]+) ", str(refusal.value))[1]]
        assert len(shown) != 1
        assert ("parts {} and {} overlap".format(*shown) if shown else "gap") in str(refusal.value)


def test_counts_over_hundreds_of_processors_are_checked_exactly():
    parts = [Ring.basic(1, 3)] * 3
    wide, narrow = "kappa(50, x1..x600)", "kappa(50, x151..x300, x1..x150)"
    Joined(parts, 600, when=[wide, f"!{narrow}", f"{narrow} & !{wide}"])
    with pytest.raises(InputError, match=r"no `when` of parts 1, 3 holds on 0{50}1{550} "):
        Joined(parts, 600, when=[wide, None, "!kappa(51, x1..x600)"])


def test_conditions_that_cannot_be_checked_are_not_trusted(monkeypatch):
    monkeypatch.setattr("gl_bdd.logic.partition._MOST_CONFLICTS", 0)
    with pytest.raises(BudgetError, match="too hard to check"):
        Joined([Ring.basic(1, 3)] * 2, when=["x1", "!x1"])


def test_a_thousand_processors_keep_the_loss_law():
    problem = gl_bdd.loads(MONITORED.format(size=1000, calm="kappa(2, x1..x500)", second=3))
    assert gl_bdd.verify(problem).adequate
    ours, theirs = (gl_bdd.reliability(each, q=1e-3) for each in (problem.model, problem.system))
    assert (ours.route, ours.warnings) == ("compositional", ())
    assert ours.unreliability == theirs.unreliability


def test_a_condition_reads_past_its_part_and_the_part_does_not():
    text = """processors = 5
    define = { fed = "x4 | x5" }
    model.join = [
      { of = "x1..x3", when = "fed", ring = ["x1", "x2", "x3"] },
      { of = "x1..x3", when = "!x4 & !x5", system.fails_when = [{ consecutive = 1 }] },
    ]"""
    same = System(5, fails_when=[gl_bdd.AnyOf(2, "x1..x3"), gl_bdd.Expression("!(x4|x5|x1&x2&x3)")])
    for model in (gl_bdd.loads(text), gl_bdd.build(gl_bdd.loads(text)).problem):
        assert gl_bdd.verify(model, same).adequate
        assert gl_bdd.reliability(model, q=0.1).warnings == ()
    with pytest.raises(InputError, match="'fed' cannot be used here"):
        gl_bdd.loads(text.replace('"x3"]', '"fed"]'))


def test_the_python_form():
    model = Joined([Ring.basic(2, 9), Ring.cascade([2, 2], 9)], when=["!x1", "x1"])
    assert gl_bdd.verify(model, System(9, tolerates=2, conditions=[Condition("x1", 3)])).adequate
    for when, cause in [("x1", "expected a list"), (["x1"], "each of 2"), (["x1", "y"], r"\[2\]")]:
        with pytest.raises(InputError, match=cause):
            Joined([Ring.basic(2, 9)] * 2, when=when)


@pytest.mark.parametrize(
    ("part", "message"),
    [
        ('tolerates = 2, when = "x2"', "model.join: the conditions"),
        ("tolerates = 2", "model.join: the conditions leave a gap: no `when` of part 1 holds"),
        ("tolerates = 2, when = true", "model.join[2].when: expected an expression"),
        ('edges = [[1, 2, "x2"], [3, 4, "x3"]], when = "!x1"', "join[2]: this part is not conn"),
        (
            'of = "x1, x2", when = "!x1", '
            'join = [{ tolerates = 1, when = "x3" }, { tolerates = 2, when = "!x3" }]',
            "model.join[2].join[1].when: ",
        ),
    ],
)
def test_a_wrong_join_names_its_place(part, message, cli, saved):
    text = f'processors = 3\nmodel.join = [{{ tolerates = 1, when = "x1" }}, {{ {part} }}]'
    run = cli("show", saved(text))
    assert (run.status, message in run.err) == (2, True), run.err


def test_a_piece_with_no_terminal_may_lie_apart():
    apart = Graph([("a", "b", "x2"), ("c", "d", "x3")], 3, terminals=["a", "b"])
    model = Joined([apart, Ring.basic(3, 3)], when=["x1", "!x1"])
    assert set(~gl_bdd.working(model)) == {"100", "101"}


def test_an_overall_limit_draws_no_warning_but_names_used_twice_do():
    def warned(*parts, processors=None):
        warnings = gl_bdd.reliability(Joined(parts, processors), q=0.1).warnings
        return any("is in part" in warning for warning in warnings)

    left, right, limit = Ring.basic(1, 3), Ring.basic(2, "x4..x7"), Ring.basic(2, 7)
    assert not warned(left, right, limit)
    assert not warned(left, right, limit, Ring.basic(1, "a, b"))
    assert not warned(left, limit, processors=7)
    assert warned(left, limit)
    assert warned(left, Ring.basic(1, 4), limit)
    assert warned(left, left, right, limit)
    assert warned(limit, Ring.basic(3, 7), processors=7)
