"""Each failure rule keeps its own promises, and a new one needs nothing but its class."""

from copy import deepcopy
from dataclasses import dataclass
from itertools import compress, product

import pytest

import gl_bdd
from gl_bdd import (
    AllOf,
    AnyOf,
    Block,
    Consecutive,
    Expression,
    InputError,
    System,
    Weighted,
    Within,
)
from gl_bdd.base.checks import whole_number
from gl_bdd.logic.evaluate import Evaluator, holds
from gl_bdd.logic.expr import AtLeastZeros
from gl_bdd.models.synthesis import intact_function
from gl_bdd.systems.rules.registry import RULES
from gl_bdd.systems.rules.rule import Holds, KeyedRule

SAMPLES = [
    AnyOf(3),
    AnyOf(2, of=["x1", "x4", "x8"]),
    Consecutive(2),
    Consecutive(2, True, runs=2),
    Within(2, 3, circular=True),
    Block(2, 2),
    Block(1, 3, torus=True),
    Weighted("3.5", {"x1": 1, "x2": "2.5", "x7": 3}),
    Expression("x1 & !x2 | !x5 & !x6"),
    Consecutive(3, True, runs=3, overlap=1),
    Consecutive(2, along=["x8", "x1..x3"]),
    Consecutive(3, runs=2, overlap=2, along="x7, x2, x4..x6"),
    Within(3, 2, rows=2, torus=True),
    Within(2, 3, True, along=("x5", "x1", "x8", "x2", "x4")),
    AllOf([AnyOf(4), AllOf([Consecutive(2), Expression("x1")])]),
]


def test_every_rule_has_a_sample_and_a_public_name():
    assert {type(rule) for rule in SAMPLES} == set(RULES)
    assert all(getattr(gl_bdd, rule.__name__) is rule for rule in RULES)


@pytest.mark.parametrize("key", ["fails_when", "works_when"])
@pytest.mark.parametrize("stated", SAMPLES, ids=repr)
def test_function_edges_wording_cap_and_file_agree(stated, key):
    before = deepcopy(stated)
    system = System(grid=[2, 4], **{key: [stated]})
    [rule] = system.rules
    states = [set(compress(system.processors, bits)) for bits in product((0, 1), repeat=8)]
    zeros = Evaluator(states).zeros([rule.fires(), intact_function(rule)])
    for failed, [false] in zip(states, zeros, strict=True):
        fired = false == 1
        assert (rule.explain(failed) is not None) == fired
        assert fired or len(failed) <= rule.cap()
    assert gl_bdd.diff(gl_bdd.build(system).problem.system, system).identical
    assert vars(stated) == vars(before)


def test_one_rule_serves_systems_of_different_sizes():
    rule = AnyOf(2)
    systems = [System(size, fails_when=[rule]) for size in (3, 9)]
    assert [gl_bdd.working(system).count for system in systems] == [1 + 3, 1 + 9]


@dataclass(frozen=True)
class Corners(KeyedRule):
    count: int

    marks = ("corners",)
    keys = dict.fromkeys(marks, Holds.VALUE)
    by_place = True

    @classmethod
    def from_table(cls, table):
        return cls(table["corners"])

    def to_table(self):
        return {"corners": self.count}

    def on(self, grid, works):
        corners = [grid.names[at] for at in (0, grid.columns - 1, -grid.columns, -1)]
        count = whole_number(self.count, "corners", 1, 4)
        return self._checked(grid, works, count=count, corners=corners)

    def fires(self):
        return AtLeastZeros(self.count, [self.works[name] for name in self.corners])

    def explain(self, failed):
        return "too many corners failed" if holds(self.fires(), failed) else None

    def cap(self):
        return len(self.grid.names) - 4 + self.count - 1

    def bits(self):
        return 2


@pytest.fixture
def corners():
    RULES.append(Corners)
    yield "grid = [6, 6]\nsystem.fails_when = [{ corners = 2 }]\n"
    RULES.remove(Corners)


def test_a_new_rule_is_one_class(corners):
    problem = gl_bdd.loads(corners)
    assert gl_bdd.verify(problem).adequate
    assert gl_bdd.reliability(problem, q=0.5).reliability == 5 / 16
    sampled = gl_bdd.reliability(problem, q=0.5, method="sample", seed=1)
    assert sampled.interval[0] < 11 / 16 < sampled.interval[1]
    assert "{ corners = 2 }" in gl_bdd.build(problem).text
    [wrong] = gl_bdd.verify("K(2,36)", problem).counterexamples(1)[:1]
    assert wrong.reason == "fails_when[1]: too many corners failed"
    with pytest.raises(InputError, match=r"fails_when\[1\].corners: .*4"):
        gl_bdd.loads(corners.replace("= 2", "= 5"))
