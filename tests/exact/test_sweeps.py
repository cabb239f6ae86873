"""Diagrams that are built or exported a level at a time, against those made node by node."""

from dataclasses import replace
from fractions import Fraction
from random import Random

import brute_force as brute
import pytest
import random_problems as families

import gl_bdd
from gl_bdd import Block, BudgetError, InputError, System
from gl_bdd.bdd.backends import dddmp, transfer
from gl_bdd.bdd.backends.store import backend_class
from gl_bdd.measures.probability import sums


def windowed(seed):
    random = Random(seed)
    rows, columns = random.randint(1, 3), random.randint(1, 4)
    block = {"block": [random.randint(1, rows), random.randint(1, columns)]}
    run = {"consecutive": random.randint(1, columns), "circular": random.random() < 0.5}
    other = {"expression": families.expression(random, families.names(rows * columns))}
    system = {"fails_when": [block, *random.sample([run, other], random.randint(0, 2))]}
    if random.random() < 0.4:
        system["tolerates"] = random.randint(0, rows * columns)
    return random, {"grid": [rows, columns], "system": system}


@pytest.mark.parametrize("seed", range(60))
def test_a_sweep_over_windows_agrees_with_brute_force(seed, monkeypatch):
    monkeypatch.setattr(sums, "_LEAST_WIDTH_FOR_NUMPY", 0)
    random, source = windowed(seed)
    problem = gl_bdd.loads(families.to_toml(source))
    up = brute.vectors_where(brute.system_works, source)
    failing = [Fraction(random.randint(0, 20), 20) for _ in problem.processors]
    result = gl_bdd.reliability(problem, q=failing, route="frontier", exact=True)
    assert result.reliability == result.exact.reliability == brute.probability(up, failing)
    assert result.warnings == gl_bdd.reliability(problem, q=failing).warnings
    assert set(gl_bdd.working(problem, route="frontier")) == up


@pytest.mark.parametrize(
    ("grid", "rule"),
    [
        ((16, 10), Block(2, 2)),
        ((8, 13), Block(3, 3)),
        ((6, 6), Block(2, 2, circular=True, torus=True)),
    ],
)
def test_layers_that_come_round_again_give_the_direct_route_s_answer(grid, rule):
    system, random = System(grid=grid, fails_when=[rule]), Random(1)
    failing = [Fraction(random.randint(1, 300), 1000) for _ in system.processors]
    swept, direct = (gl_bdd.reliability(system, q=failing, route=r) for r in ("auto", "direct"))
    assert (swept.route, swept.unreliability) == ("frontier", direct.unreliability)
    assert gl_bdd.working(system)._diagram == gl_bdd.working(system, route="direct")._diagram


def test_a_small_tolerance_makes_a_wide_grid_cheap():
    system = System(grid=(30, 30), tolerates=4, fails_when=[Block(2, 2)])
    down = gl_bdd.working("K(4,900)").by_failures[4] - gl_bdd.working(system).by_failures[4]
    assert down == 29 * 29


def test_a_sweep_keeps_to_its_memory_and_its_scope():
    wide = System(grid=(40, 40), fails_when=[Block(2, 2)])
    with pytest.raises(BudgetError, match="does not fit"):
        gl_bdd.reliability(wide, q=0.1, method="exact", max_memory="30M")
    with pytest.raises(InputError, match="the frontier route needs"):
        gl_bdd.reliability(System(3, tolerates=1), q=0.1, route="frontier")


def test_a_dump_gives_the_same_diagram_as_a_walk(backend, monkeypatch):
    sources = [family(Random(n)) for n in range(25) for family in families.SYSTEMS_ALONE]
    problems = [gl_bdd.loads(families.to_toml(source)) for source in sources]
    walked = [gl_bdd.working(each, backend=backend)._diagram for each in problems]
    monkeypatch.setattr(transfer, "_FEWEST_NODES_TO_DUMP", 1)
    monkeypatch.setattr(transfer, "_LEAST_WIDTH_TO_DUMP", 0)
    dumps, dumped = [], dddmp.dumped
    monkeypatch.setattr(dddmp, "dumped", lambda *given: dumps.append(dumped(*given)) or dumps[-1])
    assert [gl_bdd.working(each, backend=backend)._diagram for each in problems] == walked
    assert len(dumps) > len(problems) / 2


def test_a_dump_that_is_cut_short_is_not_believed(backend, monkeypatch):
    expected = gl_bdd.working("K(3,9)")
    store = backend_class(backend)
    whole = store.dump

    def on_a_full_disk(self, node, path):
        whole(self, node, path)
        path.write_bytes(path.read_bytes()[:-30])

    monkeypatch.setattr(store, "dump", on_a_full_disk)
    monkeypatch.setattr(transfer, "_FEWEST_NODES_TO_DUMP", 1)
    monkeypatch.setattr(transfer, "_LEAST_WIDTH_TO_DUMP", 0)
    assert gl_bdd.working("K(3,9)", backend=backend) == expected


@pytest.mark.parametrize("tolerates", [0, 1, 2, 12, 13, 23, 24, 25])
def test_a_basic_ring_written_straight_down_is_the_back_end_s_diagram(tolerates):
    ring = f"K({tolerates},25)"
    compiled = gl_bdd.compile(ring)._built
    assert compiled.backend is None
    [part] = compiled.up.parts.values()
    assert part.diagram == gl_bdd.working(ring, route="direct")._diagram


@pytest.mark.parametrize(
    "rest",
    [
        "model.modify = [{ edge = 3, raise = 'left' }]",
        "model.modify = [{ edge = 3, function = 'x1' }]",
        "system.tolerates = 4",
        "system = { tolerates = 3, fails_when = [{ consecutive = 2 }] }",
        "system = { tolerates = 3, conditions = [{ when = 'x1', tolerates = 4 }] }",
    ],
)
def test_anything_more_than_a_basic_ring_is_built(rest):
    problem = gl_bdd.loads(f"processors = 30\nmodel.tolerates = 3\n{rest}")
    found, direct = (gl_bdd.reliability(problem, q=0.1, route=r) for r in ("auto", "direct"))
    assert replace(found, route="direct") == direct
