"""One suite for every back end, and the choice between them."""

import sys
from itertools import product

import pytest
from processes import run_script

import gl_bdd
from gl_bdd import BudgetError, InputError
from gl_bdd.bdd.backends import store as stores
from gl_bdd.bdd.thresholds import ZeroCounter

HOPELESS = "grid = [40, 40]\nsystem.fails_when = [{ block = [2, 2] }]"
LEVELS = 3
POINTS = list(product([False, True], repeat=LEVELS))


def truth_table(store, node):
    def at(point, node=node):
        while store.level(node) < LEVELS:
            node = store.branches(node)[point[store.level(node)]]
        return node == store.true

    return tuple(map(at, POINTS))


def test_every_function_of_three_variables_has_its_truth_table(backend):
    def check(store):
        functions = {(False,): store.false, (True,): store.true}
        for level in reversed(range(LEVELS)):
            functions = {
                low + high: store.ite(store.variable(level), functions[high], functions[low])
                for low, high in product(functions, repeat=2)
            }
        for table, node in functions.items():
            assert truth_table(store, node) == table
            assert ~node == functions[tuple(not bit for bit in table)]
            for other in list(functions)[::17]:
                assert node & functions[other] == functions[tuple(map(min, table, other))]
                assert node | functions[other] == functions[tuple(map(max, table, other))]
        return len(set(functions.values()))

    assert stores.with_store(LEVELS, backend, check) == 256


@pytest.mark.parametrize("counts", [[0, 1, 2, 3, 4], [4, 3, 2, 1, 0], [2, 3, 1]])
def test_thresholds_asked_in_any_order(counts, backend):
    def tables(store):
        counter = ZeroCounter(store, map(store.variable, range(LEVELS)))
        return [truth_table(store, counter.at_least(count)) for count in counts]

    expected = [tuple(point.count(False) >= count for point in POINTS) for count in counts]
    assert stores.with_store(LEVELS, backend, tables) == expected


def test_a_full_store_is_a_budget_error_and_status_3(backend, monkeypatch, cli, saved):
    monkeypatch.setattr(stores, "memory_allowance", lambda: 8 * 2**20)
    monkeypatch.setattr("gl_bdd.questions.verify._SECONDS_FOR_A_LAST_HUNT", 0.05)
    path = saved(HOPELESS)
    with pytest.raises(BudgetError, match="in 8 MB"):
        gl_bdd.working(path, backend=backend, route="direct")
    run = cli("verify", path, "--backend", backend, "--route", "compositional", "--json")
    assert (run.status, run.out) == (3, "")
    assert "does not fit" in run.err


def test_oxidd_takes_over_where_cudd_is_missing():
    script = (
        "import sys; sys.modules['dd'] = None; import gl_bdd\n"
        "result = gl_bdd.verify('example:raised-3-11')\n"
        "print(result.backend, (result.false_up | result.false_down).count)"
    )
    run = run_script(script)
    assert (run.stdout, run.stderr) == ("oxidd 39\n", "")


def test_cudd_is_the_default_where_it_is_installed():
    pytest.importorskip("dd.cudd")
    assert gl_bdd.verify("K(1,2)").backend == "cudd"


def test_large_work_goes_to_oxidd_unless_told_otherwise(backend):
    assert gl_bdd.verify("K(1,100)").backend == "oxidd"
    assert gl_bdd.verify("K(1,100)", backend=backend).backend == backend


def test_a_missing_back_end_is_not_swapped_silently(monkeypatch):
    monkeypatch.setitem(sys.modules, "gl_bdd.bdd.backends.cudd", None)
    with pytest.raises(InputError, match="cudd is not installed"):
        gl_bdd.verify("K(1,2)", backend="cudd")


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the address space")
@pytest.mark.parametrize(
    ("megabytes", "allowance"), [(200, "store.memory_allowance()"), (200, "2**40"), (330, "2**40")]
)
def test_cudd_out_of_address_space_is_status_3_and_no_verdict(megabytes, allowance, saved):
    pytest.importorskip("dd.cudd")
    script = (
        "import resource, dd.cudd\n"
        f"resource.setrlimit(resource.RLIMIT_AS, ({megabytes} * 2**20,) * 2)\n"
        "from gl_bdd.cli.main import run; from gl_bdd.bdd.backends import store\n"
        f"allowed = {allowance}; store.memory_allowance = lambda: allowed; run()"
    )
    run = run_script(script, "verify", saved(HOPELESS), "--route", "compositional")
    assert (run.returncode, run.stdout) == (3, "")
    assert "does not fit" in run.stderr
