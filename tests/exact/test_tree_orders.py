"""Fault trees in one diagram, in orders from a decomposition, from another tree, or by sifting."""

from collections import Counter
from fractions import Fraction
from importlib.util import find_spec
from itertools import combinations
from math import prod
from random import Random

import pytest
from brute_force import by_failures
from tangled_trees import tangled_trees
from trees import basic, events, gate, model, tag

import gl_bdd
from gl_bdd.exact import sizes
from gl_bdd.exact.trees import causes, decomposed_orders, race, sifting, trial, whole_order
from gl_bdd.exact.trees.modules import modules_of
from gl_bdd.measures import counting

MEMORY = 64 * 2**20
TRAINS, SUPPORTS = 4, 30


@pytest.fixture
def small_is_large(monkeypatch):
    monkeypatch.setattr(sizes, "MOST_IN_ANY_ORDER", 0)
    monkeypatch.setattr(race, "_INPUTS_IN_ANY_ORDER", 0)
    monkeypatch.setattr(whole_order, "_LEAST_WIDTH_TO_RIVAL", 0)
    monkeypatch.setattr(trial, "_SAFE_PAIRS_FOR_A_NODE", 0)


def plant(seed, without=None):
    """All trains fail. One fails if any support does, along with its own backup for that.

    A depth-first order has to remember which supports have failed.
    """
    random = Random(seed)

    def train(number):
        kept = [each for each in range(SUPPORTS) if (number, each) != without]
        terms = [tag("and", events(f"s{each}", f"b{number}-{each}")) for each in kept]
        return tag("or", *random.sample(terms, len(terms)))

    names = [f"s{each}" for each in range(SUPPORTS)]
    names += [f"b{number}-{each}" for number in range(TRAINS) for each in range(SUPPORTS)]
    top = gate("top", tag("and", *map(train, range(TRAINS))))
    return gl_bdd.loads(model(top, *map(basic, random.sample(names, len(names)))))


def vectors_down(without=None):
    """By inclusion and exclusion over the trains that work."""

    def share_up(trains):
        backups = (sum((each, s) != without for each in trains) for s in range(SUPPORTS))
        return prod((1 + Fraction(1, 2**count)) / 2 for count in backups)

    subsets = (each for size in range(TRAINS + 1) for each in combinations(range(TRAINS), size))
    return sum((-1) ** len(each) * share_up(each) for each in subsets) * 2 ** (
        SUPPORTS * (TRAINS + 1)
    )


def cut_sets(problem, **options):
    return gl_bdd.analyze(problem, "cuts", max_memory=MEMORY, **options).minimal_cuts


def test_trains_that_share_their_supports(backend, monkeypatch):
    monkeypatch.setattr(whole_order, "sifted_order", None)
    assert cut_sets(plant(0), backend=backend, route="direct").count == SUPPORTS**TRAINS


def test_the_back_ends_list_the_same_sets_first():
    pytest.importorskip("dd")
    one, other = (cut_sets(plant(1), backend=each) for each in ("cudd", "oxidd"))
    assert one.smallest(20) == other.smallest(20)


def test_a_revision_of_one_gate_is_counted():
    found = gl_bdd.diff(plant(2), plant(3, without=(1, 7)), method="exact", max_memory=MEMORY)
    assert found.strengthened.count == vectors_down() - vectors_down(without=(1, 7))
    assert not found.weakened


@pytest.mark.skipif(find_spec("dd") is None, reason="only CUDD sifts")
def test_sifting_finds_an_order_where_no_trial_finishes(monkeypatch):
    monkeypatch.setattr(decomposed_orders, "_MOST_WIDTH", 0)
    monkeypatch.setattr(race, "_HEATS", [race._Heat(1, 5000)])
    monkeypatch.setattr(sifting, "_MOST_BYTES", 2**24)
    *_, top = modules_of(paired_in_stages().system.function, {})
    assert race.race(top, race.size_of, MEMORY).prize is None
    order = whole_order._best(top, MEMORY)
    assert trial.Trial(top, order, race.size_of).run(50_000, MEMORY) < 1000


def paired_in_stages():
    """A long gate reads every a, and a chain of short ones then pairs each with its b."""
    count = 24
    stages = (
        gate(f"g{n}", tag("xor", tag("and", events(f"a{n}", f"b{n}")), events(f"g{n + 1}")))
        for n in range(count)
    )
    last = gate(f"g{count}", tag("or", *(events(f"a{n}") for n in range(count))))
    top = gate("top", tag("and", events("g0"), tag("or", *(events(f"b{n}") for n in range(count)))))
    names = (f"{letter}{n}" for letter in "ab" for n in range(count))
    return gl_bdd.loads(model(top, *stages, last, *map(basic, names)))


def test_pairs_that_make_no_nodes_still_stop_a_wary_trial(monkeypatch):
    """The two gates contradict each other, which shows only at the last level."""
    count = 9
    rows = (
        tag("and", events("z") if row else tag("not", events("z")), tag("or", *pairs))
        for row in range(2)
        for pairs in [[tag("and", events(f"a{row}-{n}", f"b{row}-{n}")) for n in range(count)]]
    )
    names = [f"{x}{row}-{n}" for x in "ab" for row in range(2) for n in range(count)] + ["z"]
    monkeypatch.setattr("gl_bdd.exact.trees.modules._MOST_ROUNDS", 0)
    problem = gl_bdd.loads(model(gate("top", tag("and", *rows)), *map(basic, names)))
    [module] = modules_of(problem.system.function, {})
    order = tuple(sorted(module.inputs, key=lambda node: names.index(module.inputs[node])))
    sizes_found = [
        trial.Trial(module, order, race.size_of, wary).run(20_000, MEMORY) for wary in (False, True)
    ]
    assert sizes_found == [1, None]


@pytest.mark.usefixtures("small_is_large")
@pytest.mark.parametrize("nodes", [4, 1000])
def test_random_trees_are_counted_and_compared_in_any_such_order(nodes, monkeypatch):
    monkeypatch.setattr(race, "_HEATS", [race._Heat(10, nodes)])
    monkeypatch.setattr(race, "_LEAST_NODES_FOR_A_GATE", 0)
    monkeypatch.setattr(whole_order, "_NODES_FOR_A_FAVOURITE", nodes)
    monkeypatch.setattr(sifting, "_FEWEST_TO_SIFT", 0)
    monkeypatch.setattr(counting, "_skips_often", lambda _: True)
    earlier = {}
    for _, (problem, down) in tangled_trees():
        assert (~gl_bdd.working(problem)).by_failures == by_failures(down)
        before, was_down = earlier.get(problem.processors, (problem, down))
        found = gl_bdd.diff(before, problem, route="direct")
        assert (set(found.strengthened), set(found.weakened)) == (was_down - down, down - was_down)
        assert found.weakened.by_failures == by_failures(down - was_down)
        earlier[problem.processors] = problem, down


@pytest.mark.usefixtures("small_is_large")
def test_only_the_causes_of_events_that_play_no_part_are_left_out(monkeypatch):
    monkeypatch.setattr(causes, "_FEWEST_STRIKES", 0)
    left_out = Counter()
    for _, (problem, down) in tangled_trees():
        needs = {name: ["cause"] for name in problem.processors}
        kept = causes.needs_that_matter(problem.system.function, needs, MEMORY)
        for at, name in enumerate(problem.processors):
            matters = any(f"{v[:at]}{1 - int(v[at])}{v[at + 1 :]}" not in down for v in down)
            assert name in kept or not matters
            left_out[name not in kept] += not matters
    assert left_out[True] > left_out[False]
