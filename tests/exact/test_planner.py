"""The planner's choices, and that a route can be added without touching another."""

from decimal import Decimal

import networkx as nx
import pytest

import gl_bdd
from gl_bdd import AnyOf, Block, Consecutive, Graph, Joined, Ring, System
from gl_bdd.base.audience import Audience, serving
from gl_bdd.base.defaults import ROUTE_NAMES
from gl_bdd.exact import planner
from gl_bdd.exact.forecast import Forecast
from gl_bdd.exact.planner import plan
from gl_bdd.exact.question import Question, Wanted
from gl_bdd.exact.routes import grid_sweep
from gl_bdd.exact.routes.direct import DirectRoute

RING, MESH = Ring.basic(3, 40), Graph(nx.grid_2d_graph(7, 7))
LATTICE = System(grid=[10, 10], fails_when=[Block(2, 2)])
GATES = "".join(f'<basic-event name="e{k}"/>' for k in range(30))
TREE = gl_bdd.loads(
    f'<opsa-mef><define-fault-tree name="t"><define-gate name="top"><atleast min="3">{GATES}'
    "</atleast></define-gate></define-fault-tree></opsa-mef>"
).system


@pytest.mark.parametrize(
    ("subjects", "wanted", "options", "title"),
    [
        ([Ring.basic(3, 24)], Wanted.PROBABILITY, {}, "direct"),
        ([RING], Wanted.PROBABILITY, {}, "threshold"),
        ([RING], Wanted.PROBABILITY, {"backend": "oxidd"}, "compositional"),
        ([RING], Wanted.PROBABILITY, {"route": "compositional"}, "compositional"),
        ([RING], Wanted.DIAGRAM, {}, "compositional"),
        ([RING], Wanted.DIAGRAM, {"route": "direct"}, "direct"),
        ([MESH], Wanted.COMPILER, {}, "graph sweep"),
        ([Joined([MESH, Ring.basic(1, 3)])], Wanted.DIAGRAM, {}, "compositional"),
        ([Graph(nx.path_graph(60))], Wanted.DIAGRAM, {}, "direct"),
        ([LATTICE], Wanted.PROBABILITY, {}, "grid sweep"),
        ([LATTICE], Wanted.COMPILER, {}, "direct"),
        ([TREE], Wanted.PROBABILITY, {}, "modules"),
        ([TREE], Wanted.DIAGRAM, {}, "direct"),
    ],
)
def test_each_kind_of_question_gets_its_route(subjects, wanted, options, title):
    chosen = plan(Question(subjects, {}, wanted, **options))
    assert chosen.route.title == title
    if "route" not in options:
        assert {title, *chosen.passed_over} == {route.title for route in planner.ROUTES}


def test_every_route_has_a_name_that_the_command_knows():
    assert {route.name for route in planner.ROUTES} == set(ROUTE_NAMES) - {"auto"}


@pytest.mark.parametrize("subject", [RING, MESH, LATTICE, TREE, System(30, tolerates=2)], ids=repr)
@pytest.mark.parametrize("budget", [{}, {"timeout": 60}])
def test_the_plan_that_is_explained_is_the_one_that_runs(subject, budget):
    plans = []
    with serving(Audience(on_plan=plans.append)):
        result = gl_bdd.reliability(subject, q=0.1, method="exact", **budget)
    assert [(each.route, each.backend) for each in plans] == [(result.route, result.backend)]
    assert plans[0].order == () or sorted(plans[0].order) == sorted(subject.processors)


@pytest.mark.parametrize(("log2_seconds", "route"), [(-99, "new"), (99, "compositional")])
def test_a_new_route_is_taken_just_when_it_looks_cheaper(monkeypatch, log2_seconds, route):
    class NewRoute(DirectRoute):
        name = title = "new"

        def cost(self):
            return Forecast(0, log2_seconds)

    monkeypatch.setattr(planner, "ROUTES", [*planner.ROUTES, NewRoute])
    result = gl_bdd.reliability("K(0,30)", q=0.5)
    assert (result.route, result.reliability) == (route, Decimal(2) ** -30)


def test_auto_runs_the_plan_that_it_made_for_its_forecast(monkeypatch):
    planned, plan_windows = [], grid_sweep.plan_windows

    def only_once(*given, **options):
        assert not planned  # a forked child sees what its parent did
        planned.append(plan_windows(*given, **options))
        return planned[0]

    monkeypatch.setattr(grid_sweep, "plan_windows", only_once)
    assert gl_bdd.reliability(LATTICE, q=0.1).route == "frontier"


@pytest.mark.parametrize("subject", [RING, MESH, LATTICE, TREE], ids=repr)
def test_what_planning_found_reaches_a_new_interpreter(monkeypatch, subject):
    expected = gl_bdd.reliability(subject, q=0.1, method="exact")
    monkeypatch.setattr("gl_bdd.exact.child_process._FORKS", False)
    assert gl_bdd.reliability(subject, q=0.1) == expected


def test_a_route_that_withdraws_is_replaced():
    system = System(120, fails_when=[Consecutive(58), AnyOf(100)])
    plans = []
    with serving(Audience(on_plan=plans.append)):
        found = gl_bdd.working(system)
    assert [each.title for each in plans] == ["grid sweep", "direct"]
    assert found == gl_bdd.working(system, route="direct")
    with pytest.raises(gl_bdd.InputError, match="narrow blocks or runs"):
        gl_bdd.working(system, route="frontier")


def test_explain_puts_the_plan_before_the_same_answer(cli):
    plain, explained = (cli("verify", "K(3,40)", *more) for more in ((), ["--explain"]))
    assert explained.out.startswith("Plan: the compositional route\n")
    assert explained.out.endswith(f"\n\n{plain.out}")
    assert all(word in explained.out for word in ("Order", "Back end", "Forecast", "Passed over"))


def test_explain_keeps_json_and_files_clean(cli):
    run = cli("reliability", "K(3,40)", "--q", "0.1", "--explain", "--json")
    assert run.json["plan"]["route"] == run.json["route"]
    assert 100 < run.json["plan"]["forecast"]["nodes"] < 200  # it has 4 × 37
    assert run.err.startswith("Plan:")
    plain = cli("repair", "example:mistyped-ring", "--output", "-")
    assert cli("repair", "example:mistyped-ring", "--output", "-", "--explain").out == plain.out


def test_explain_shows_a_plan_that_passes_its_budget(cli, saved):
    path = saved("grid = [40, 40]\nsystem.fails_when = [{ block = [2, 2] }]")
    run = cli("analyze", path, "--max-memory", "64M", "--explain")
    assert run.status == 3
    assert "far too long" in run.out


def test_explain_says_when_there_is_no_plan(cli):
    run = cli("reliability", "K(1,3)", "--q", "0.1", "--method", "sample", "--explain", "--json")
    assert run.json["plan"] is None
    assert "Plan: none" in run.err
