"""Budgets stop a diagram inside its native library, and `auto` then samples."""

import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from functools import partial, reduce
from importlib import import_module
from random import Random

import networkx as nx
import psutil
import pytest
from processes import PATIENCE, eventually, has_ended, started
from tolerance import approx

import gl_bdd
from gl_bdd import AnyOf, Block, BudgetError, Consecutive, Expression, Graph, System
from gl_bdd.exact import child_process
from gl_bdd.exact.engine import looks_hopeless
from gl_bdd.exact.question import Question, Wanted

WIDE = "grid = [40, 40]\nsystem.fails_when = [{ block = [2, 2] }]\ncomponents.q = 0.001\n"
# The structure of WIDE proves it in a moment. No machine finishes its diagram.
BY_DIAGRAM = ("--route", "direct")


@pytest.fixture(params=["forked", "spawned"])
def child(request, monkeypatch):
    """Run a test with each way of starting the diagram's process."""
    if request.param == "forked" and not child_process._FORKS:
        pytest.skip("only Linux forks")
    monkeypatch.setattr(child_process, "_FORKS", request.param == "forked")


@pytest.mark.parametrize(
    ("budget", "cause"),
    [(("--timeout", "0.5"), "not finished after 0.5 s"), (("--max-memory", "64M"), "in 64 MB")],
)
@pytest.mark.usefixtures("child")
def test_a_budget_stops_a_diagram_that_blows_up(cli, saved, backend, budget, cause):
    before = psutil.Process().children()
    run = cli("reliability", saved(WIDE), "--method", "exact", "--backend", backend, *budget)
    assert (run.status, run.out) == (3, "")
    assert cause in run.err
    assert "--method sample" in run.err
    assert psutil.Process().children() == before


def test_verify_and_diff_never_fall_back(cli, saved):
    for command in (("verify", saved(WIDE)), ("diff", saved(WIDE), "K(1,1600)")):
        run = cli(*command, *BY_DIAGRAM, "--timeout", "0.3")
        assert (run.status, run.out) == (3, "")


def test_exact_fractions_never_fall_back():
    with pytest.raises(BudgetError):
        gl_bdd.reliability(gl_bdd.loads(WIDE), exact=True, timeout=0.3)


@pytest.mark.usefixtures("child")
def test_a_budget_that_is_met_changes_no_answer(backend):
    deep = reduce(lambda text, k: f"x{k % 9 + 1} {'&|'[k % 2]} ({text})", range(3000), "x1")
    targets = [f"example:{name}" for name in ("mistyped-ring", "cascade-bc", "mixed-3x4")]
    for target in [*targets, "K([3,3],40)", System(9, fails_when=[Expression(deep)])]:
        within = gl_bdd.verify(target, backend=backend, timeout=PATIENCE, max_memory="2G")
        assert within == gl_bdd.verify(target, backend=backend)


@pytest.mark.usefixtures("child")
def test_an_error_in_the_diagrams_process_reaches_the_caller():
    with pytest.raises(gl_bdd.InputError, match="compositional route needs"):
        gl_bdd.verify("example:mistyped-ring", route="compositional", timeout=PATIENCE)


@pytest.mark.parametrize("budget", [{"max_memory": "64M"}, {"timeout": 0.5}])
def test_auto_samples_once_the_budget_is_spent_and_says_so(monkeypatch, backend, budget):
    monkeypatch.setattr(
        import_module("gl_bdd.questions.reliability.reliability"),
        "looks_hopeless",
        lambda *_: False,
    )
    result = gl_bdd.reliability(gl_bdd.loads(WIDE), backend=backend, seed=1, **budget)
    assert result.method == "sample"
    assert "the diagram" in result.warnings[0]
    assert "this is an estimate" in result.warnings[0]
    assert float(result.unreliability) == approx(39**2 * 1e-12, rel=0.01)


def test_auto_is_exact_where_the_forecast_is_too_gloomy(monkeypatch):
    module = import_module("gl_bdd.questions.reliability.reliability")
    monkeypatch.setattr(module, "looks_hopeless", lambda *_: True)
    monkeypatch.setattr(module, "_HOPELESS_SECONDS", 29)
    assert gl_bdd.reliability("K(3,100)", q=0.01).method == "exact"


def test_a_large_graph_of_few_processors_has_the_default_budget(monkeypatch):
    monkeypatch.setattr(
        import_module("gl_bdd.questions.reliability.reliability"), "_AUTO_SECONDS", 0.2
    )
    random = Random(1)
    edges = [(*edge, f"x{random.randint(1, 16)}") for edge in nx.grid_2d_graph(40, 40).edges]
    assert gl_bdd.reliability(Graph(edges, 16), q=0.1, samples=1000).method == "sample"


def test_sampling_options_that_an_exact_answer_ignored_bring_a_warning():
    result = gl_bdd.reliability("K(3,100)", q=0.01, estimator="crude", samples=1e5)
    assert result.method == "exact"
    assert "had no effect" in result.warnings[0]


def test_a_lock_held_by_another_thread_does_not_reach_the_diagrams_process():
    """Python 3.11 has one lock for all uses of a `cached_property`; later versions have none."""
    with getattr(System.function, "lock", nullcontext()), ThreadPoolExecutor(1) as pool:
        task = partial(System(3, tolerates=1).is_up, "110")
        assert pool.submit(child_process.isolated, task, 2**30, 20).result() is True


def racks(count, size, **more):
    names = [f"x{number + 1}" for number in range(count * size)]
    rows = [AnyOf(3, of=names[start : start + size]) for start in range(0, len(names), size)]
    columns = [AnyOf(4, of=names[start::size]) for start in range(size)]
    return System(len(names), fails_when=rows + columns, **more)


def tangled(size):
    random = Random(1)
    terms = [" & ".join(f"!x{k + 1}" for k in random.sample(range(size), 3)) for _ in range(size)]
    return System(size, fails_when=[Expression(" | ".join(terms))])


@pytest.mark.parametrize(
    ("subject", "hopeless"),
    [
        (System(grid=[100, 100], fails_when=[Block(2, 2)]), True),
        (System(grid=[12, 12], fails_when=[Block(2, 2)]), False),
        (System(grid=[4, 1000], fails_when=[Block(2, 2)]), False),
        (System(grid=[100, 100], fails_when=[Consecutive(3)]), False),
        (gl_bdd.Ring.basic(100, 1000), False),
        (Graph(nx.grid_2d_graph(12, 12)), False),
        (Graph(nx.grid_2d_graph(14, 14)), True),
        (Graph(nx.grid_2d_graph(7, 7)), False),
        (Graph(nx.wheel_graph(200)), False),
        (racks(100, 20), True),
        (racks(100, 3), False),
        (racks(20, 20, tolerates=2), False),
        (tangled(600), True),
        (tangled(30), False),
    ],
)
def test_the_forecast_tells_wide_from_long(subject, hopeless):
    assert looks_hopeless(Question([subject], {}, Wanted.DIAGRAM), 30) == hopeless


@pytest.mark.skipif(sys.platform == "win32", reason="it needs signals")
@pytest.mark.parametrize(("stop", "status"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_the_diagrams_process_ends_with_the_command(saved, stop, status):
    with started("verify", saved(WIDE), *BY_DIAGRAM, "--timeout", 2 * PATIENCE) as command:
        (builder,) = eventually(command.children)
        eventually(lambda: builder.cpu_times().user > 0.2)
        command.send_signal(getattr(signal, stop))
        assert command.wait(PATIENCE) == status
        assert eventually(lambda: has_ended(builder))
        assert "Traceback" not in command.stderr.read()
