"""Sizes that brute force cannot reach: the routes against each other, and closed forms."""

from decimal import Decimal
from math import comb
from random import Random

import brute_force as brute
import pytest
import random_problems as families

import gl_bdd
from gl_bdd import AnyOf, Block, Condition, Consecutive, Raise, Replace, Ring, System

CONDITIONS = [Condition("x1 & x20 | x39", 4), Condition("x7 & !x33", 6)]


def mid_sized_ring(random):
    n, stages, changes = random.randint(25, 45), [], []
    inputs = n
    for stage in range(1, random.randint(1, 3) + 1):
        stages.append(random.randint(2, 4))
        inputs -= stages[-1] - 1
        for edge in random.sample(range(1, inputs + 1), random.randint(0, 2)):
            side = random.choice(["left", "right"])
            function = families.expression(random, families.names(n), 1)
            options = [
                Raise(edge, side, stage=stage),
                Raise(edge, side, stage=stage, via=Replace(1, function)),
                Replace(edge, function, stage=stage),
            ]
            changes.append(random.choice(options))
    return Ring.cascade(stages, n, changes)


def assert_routes_agree(ring, backend):
    direct, composed = (
        gl_bdd.working(ring, backend=backend, route=route) for route in ("direct", "compositional")
    )
    assert direct == composed
    return direct


@pytest.mark.parametrize("seed", range(25))
def test_the_routes_agree_on_changed_rings_and_cascades(seed, backend):
    assert_routes_agree(mid_sized_ring(Random(seed)), backend)


@pytest.mark.parametrize(
    "system",
    [
        System(40, tolerates=2, conditions=CONDITIONS),
        System(40, fails_when=[Consecutive(3, circular=True), AnyOf(7)]),
        System(grid=(4, 10), fails_when=[Block(2, 2), AnyOf(3, of=families.names(12))]),
        System(grid=(8, 5), tolerates=3, conditions=CONDITIONS, fails_when=[Block(2, 1)]),
    ],
)
def test_the_routes_agree_on_conditional_and_weakened_rings(system, backend):
    assert assert_routes_agree(Ring.from_system(system), backend) == gl_bdd.working(system)
    assert_routes_agree(Ring.from_system(system, [Replace(2, "x3 | x40")]), backend)


@pytest.mark.parametrize(
    ("target", "route"),
    [
        ("K(3,24)", "direct"),
        ("K(3,25)", "compositional"),
        (Ring.from_functions(families.names(30), 30), "structural"),
    ],
)
def test_the_route_is_picked_by_size_and_kind(target, route):
    assert gl_bdd.diff(target, target).route == route


@pytest.mark.parametrize(
    ("m", "n", "edge", "side"), [(100, 1000, 701, "right"), (10, 10000, 4996, "left")]
)
def test_one_raised_edge_in_a_large_ring(m, n, edge, side, backend):
    terms = brute.basic_edges(m, 0, n)[edge - 1]
    (i, start, stop), (j, other_start, other_stop) = terms if side == "left" else terms[::-1]
    n1, n2 = stop - start, other_stop - other_start
    blocked = comb(n1, i) * (comb(n2, j) * (n - n1 - n2) + comb(n2, j + 1))
    ring = Ring.basic(m, n, [Raise(edge, side)])
    result = gl_bdd.verify(ring, f"K({m},{n})", backend=backend)
    assert (result.false_up.by_failures, result.false_down.count) == ({m + 1: blocked}, 0)
    for example in result.counterexamples(3):
        assert example.vector[start:stop].count("0") == i
        assert (len(example.failed), len(example.lost_edges)) == (m + 1, 1)


@pytest.mark.parametrize(
    "target",
    [
        "K([4,4,4],500)",
        f"K({[2] * 60},100)",
        System(500, tolerates=2, conditions=CONDITIONS),
        System(500, fails_when=[Consecutive(3), AnyOf(12)]),
        System(grid=(4, 100), fails_when=[Block(2, 2)]),
    ],
)
def test_large_models_are_proved_by_diagrams(target, backend):
    result = gl_bdd.verify(target, backend=backend, route="compositional")
    assert (result.adequate, result.route, result.backend) == (True, "compositional", backend)


def test_a_large_cascade_is_not_adequate_to_its_neighbour():
    result = gl_bdd.verify("K([4,4,4],500)", "K(11,500)")
    assert (result.false_up.count, result.false_down.by_failures) == (0, {11: comb(500, 11)})


def test_a_diagram_deeper_than_the_usual_stack(backend):
    last_matters = System(40000, fails_when=[AnyOf(1, of={"x40000"})])
    result = gl_bdd.diff(last_matters, System(40000, tolerates=0), backend=backend)
    assert result.weakened.count == 2**39999 - 1


def test_a_count_of_more_than_4300_digits_is_written(cli, saved):
    spec = saved('processors = 14400\nsystem.fails_when = [{ expression = "!x1" }]')
    answer = cli("diff", spec, "K(0,14400)", "--json", "--limit", 0).json
    assert Decimal(answer["weakened"]["count"]) == 2**14399 - 1


def test_a_huge_ring_is_described_without_being_expanded():
    shown = gl_bdd.show("K(7500,10000)", "0" * 7501 + "1" * 2499, limit=2)
    assert (shown.edge_count, len(shown.lost_edges), shown.connected) == (2501, 2, False)
    assert shown.edges[0].function == "kappa(5000, x1..x5000) | kappa(2500, x5001..x10000)"


@pytest.mark.parametrize("tolerates", [None, 26, 27, 28])
def test_counting_failures_finds_the_same_as_a_product(tolerates, backend, monkeypatch):
    """At most 27 of a 6 × 6 grid can fail with no block, so 26 is the edge of the shortcut."""
    monkeypatch.setattr("gl_bdd.exact.rings.compositional._FEWEST_NODES_TO_COUNT", 0)
    system = System(36, grid=(6, 6), tolerates=tolerates, fails_when=[Block(2, 2)])
    assert gl_bdd.verify(system, backend=backend, route="compositional").adequate
