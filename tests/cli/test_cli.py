"""What the commands print, and how the process ends."""

import signal
import sys

import pytest
from processes import PATIENCE, run_script, started

import gl_bdd
from gl_bdd.cli.terminal import Terminal


def words(run):
    return " ".join(run.out.split())


class TestShow:
    def test_json(self, cli):
        answer = cli("show", "K(3,8)", "--vector", "10101100", "--json").json
        assert (answer["processors"], answer["edge_count"]) == (8, 6)
        assert answer["operations"] == {"and": 18, "or": 16}
        assert (answer["lost_edges"], answer["connected"]) == ([3, 4], False)
        assert answer["edges"][0]["function"] == "x1 | x2 | x3 & x4"

    def test_a_cascade_is_shown_stage_by_stage(self, cli):
        text = words(cli("show", "K([2,2],8)", "--vector", "10101100"))
        assert "Stage 2, in which y1, y2, ... are the edges of stage 1: f1 y1 | y2 f2 lost" in text
        assert text.endswith("Lost edges: 2, 4 The model is down.")

    def test_stage_inputs_never_take_a_processors_name(self):
        ring = gl_bdd.Ring.cascade([2, 2], ["y1", "y2", "y3"])
        assert gl_bdd.show(ring).edges[-1].function == "yy1 | yy2"

    def test_a_graph_shows_its_vertices(self, cli):
        assert "f3 b - c x3" in words(cli("show", "example:bridge-graph"))

    def test_a_huge_ring_is_abridged_and_says_so(self, cli):
        run = cli("show", "K(100,1000)")
        assert len(run.out.splitlines()) < 60
        assert "f1 kappa(63, x1..x63) | kappa(37, x64..x125)" in words(run)
        assert "861 more edges" in run.out
        assert "abridged" in run.out

    def test_an_abridged_term_names_only_what_it_reads(self, cli, saved):
        odd = [f"x{number}" for number in range(1, 40, 2)]
        path = saved(f"processors = 40\nsystem.fails_when = [{{ any = 3, of = {odd} }}]")
        assert "kappa(3, x1, x3, x5, x7, x9, x11, x13, x15, ... (20 in all))" in words(
            cli("show", path)
        )

    def test_names_are_not_taken_for_markup(self, cli, saved):
        path = saved('processors = ["[red]", ":smile:"]\nsystem.tolerates = 1')
        assert "f1 '[red]' f2 ':smile:'" in words(cli("show", path))


class TestVerify:
    def test_an_adequate_model(self, cli):
        run = cli("verify", "example:conditional-9", "--route", "compositional")
        assert (run.status, run.err) == (0, "")
        assert run.out.startswith("Adequate: model and system agree on all 2^9 vectors.")
        assert "by the compositional route" in run.out

    def test_wrong_vectors_are_explained(self, cli):
        run = cli("verify", "example:mistyped-ring")
        assert run.status == 1
        assert "011010 x1, x4, x6 3 3 failures, more than the 2 tolerated" in words(run)
        assert "110011 x3, x4 3, 5 2 failures, within the 2 tolerated" in words(run)

    @pytest.mark.parametrize(
        ("spec", "model", "reason"),
        [
            ("mixed-3x4", "K(6,12)", "fails_when[2]: a whole run of 3 failed: x1, x2, x3"),
            ("mixed-3x4", "K(2,12)", "no failure rule fires"),
            ("lattice-3x4", "K(4,12)", "fails_when[1]: a whole 2 × 2 block failed: x1, x2, x5, x6"),
            ("conditional-9", "K(2,9)", "3 failures, within the 4 tolerated while x4 & x5 & x7"),
            (
                "conditional-9",
                "K(3,9)",
                "3 failures, more than the 2 tolerated, and no condition allows more",
            ),
            (
                "flight-computer",
                gl_bdd.Ring.basic(2, gl_bdd.load("example:flight-computer").processors),
                "fails_when[1]: 2 of nav1, nav2, nav3 failed, and any 2 bring it down",
            ),
        ],
    )
    def test_the_deciding_rule_is_named(self, spec, model, reason):
        assert gl_bdd.verify(model, f"example:{spec}").counterexamples(1)[0].reason == reason

    def test_the_limit_cuts_the_list_and_not_the_count(self, cli):
        answer = cli("verify", "K(3,11)", "K(1,11)", "--json", "--limit", 2).json
        assert answer["method"] == "exact"
        assert answer["false_up"] == {
            "count": "220",
            "by_failures": {"2": "55", "3": "165"},
            "vectors": ["00111111111", "01011111111"],
        }
        assert answer["counterexamples"][1]["failed"] == ["x1", "x3"]

    def test_processors_are_matched_by_name(self, cli, saved):
        model = saved('processors = ["a", "b"]\nmodel.ring = ["a", "a"]')
        rule = 'processors = ["b", "a"]\nsystem.fails_when = [{{ expression = "!{}" }}]'
        assert cli("verify", model, saved(rule.format("a"), "a.toml")).status == 0
        answer = cli("verify", model, saved(rule.format("b"), "b.toml"), "--json").json
        assert (answer["false_up"]["vectors"], answer["false_down"]["vectors"]) == (["10"], ["01"])

    def test_notation_takes_the_other_targets_names(self, cli, saved):
        path = saved('processors = ["a", "b", "c"]\nsystem.tolerates = 1')
        assert cli("verify", "K(1,3)", path).status == cli("diff", path, "K(1,3)").status == 0
        answer = cli("verify", "K(0,3)", "--json", path).json
        assert answer["counterexamples"][0]["failed"] == ["a"]

    @pytest.mark.parametrize(
        ("names", "listed"),
        [
            ("cpu1 io1 cpu2 io2 cpu3", "cpu1, io1, cpu2, io2, cpu3"),
            ("x1 x2 x3 x4 x6", "x1, x2, x3, x4, x6"),
            ("bus p08 p09 p10 p11 p12", "bus, p08..p12"),
        ],
    )
    def test_only_names_numbered_in_sequence_become_a_range(self, names, listed, cli, saved):
        path = saved(f"processors = {names.split()}\nsystem.tolerates = 1")
        assert f"Failed: {listed}\n" in cli("show", path, "--vector", "0" * len(names.split())).out

    def test_a_rounded_count_is_marked(self, cli):
        run = cli("verify", "K(40,200)", "K(39,200)", "--limit", 1)
        assert "wrong on ~2.05016e+42 of the 2^200 vectors" in run.out
        assert "--json has every digit" in run.out


class TestDiff:
    def test_the_closed_form_stands_beside_the_count(self, cli):
        run = cli("diff", "K(3,11)", "example:raised-3-11")
        assert run.status == 1
        assert "= 3·(2·6 + 1) = 39; the diagram counts 39, the same" in run.out
        assert "= 3·2 = 6; the diagram counts 6, the same" in run.out

    def test_json(self, cli):
        answer = cli("diff", "example:raised-3-11", "K(3,11)", "--json", "--limit", 1).json
        assert answer["strengthened"] == {"count": "0", "by_failures": {}, "vectors": []}
        assert answer["weakened"]["vectors"] == ["01111100101"]
        assert answer["closed_form"]["n"] == answer["closed_form"]["n_diagram"] == "39"

    def test_edges_count_as_a_difference_only_when_asked_for(self, cli):
        assert cli("diff", "K(3,8)", "K([2,2],8)").status == 0
        run = cli("diff", "K(3,8)", "K([2,2],8)", "--edges")
        assert run.status == 1
        assert "No permutation of edges makes the rings equal." in run.out

    def test_a_permutation_is_spelt_out(self, cli, saved):
        path = saved('processors = 3\nmodel.ring = ["x2", "x1", "x3"]')
        assert "(A -> B): 1 -> 2, 2 -> 1\n" in cli("diff", "K(1,3)", path, "--edges").out
        answer = cli("diff", "K(1,3)", path, "--edges", "--json").json["edges"]
        assert (answer["equal"], answer["permutation"]) == (False, [2, 1, 3])

    def test_rings_of_different_lengths(self, cli):
        run = cli("diff", "K(1,3)", "K(2,3)", "--edges")
        assert "A has 3 edges, and B has 2." in run.out


@pytest.mark.parametrize("name", gl_bdd.examples())
def test_each_example_is_listed_and_prints_as_a_problem_file(name, cli, saved):
    assert f" {name} " in cli("examples").out
    copy = saved(cli("examples", name).out)
    assert cli("show", copy, "--json").json == cli("show", f"example:{name}", "--json").json


@pytest.mark.parametrize(
    ("system", "warning"),
    [
        (
            'tolerates = 2\nconditions = [{ when = "!x1", tolerates = 1 }]',
            "conditions[1] has no effect",
        ),
        ('fails_when = [{ expression = "x1 & x2" }]', "down even when every processor works"),
        ("conditions = []", "so it never fails"),
    ],
)
@pytest.mark.parametrize("command", [["verify"], ["diff", "K(1,3)"], ["reliability", "--q", "0.1"]])
def test_a_likely_slip_brings_a_warning(command, system, warning, cli, saved):
    run = cli(*command, saved(f"processors = 3\n[system]\n{system}"), "--json")
    reported, *others = run.json["warnings"]
    assert warning in reported
    assert len(others) == (command == ["verify"] and "expression" in system)  # its own function
    assert run.err == "".join(f"gl-bdd: warning: {each}\n" for each in (reported, *others))


def test_a_crash_cannot_pass_for_a_verdict(cli, monkeypatch):
    monkeypatch.setattr(gl_bdd, "verify", lambda *args, **options: 1 / 0)
    assert cli("verify", "K(1,2)").status == 4


def output_and_imports(*arguments):
    with started(*arguments, flags=("-X", "importtime")) as process:
        out, err = process.communicate()
    return out, {line.rpartition("|")[2].strip() for line in err.splitlines()}


@pytest.mark.parametrize("columns", ["30", "120", ""])
@pytest.mark.parametrize(
    "command",
    [
        ["show", "K([2,2],8)", "--vector", "10101100"],
        ["verify", "example:mistyped-ring", "--explain"],
        ["analyze", "NAMES", "--q", "0.1"],
    ],
)
def test_plain_text_is_laid_out_as_rich_does_it(command, columns, cli, saved, monkeypatch):
    names = saved('processors = ["泵一", "насос", "é"]\nsystem.tolerates = 1')
    command = [names if word == "NAMES" else word for word in command]
    monkeypatch.setenv("COLUMNS", columns)
    plain = cli(*command)
    monkeypatch.setattr(Terminal, "_shows_styles", True)
    assert plain.out
    assert cli(*command) == plain


class TestProcess:
    def test_the_module_runs_and_exits_quietly(self, backend):
        arguments = ("verify", "example:raised-3-11", "--backend", backend)
        with started(*arguments) as process:
            out, err = process.communicate()
        assert (process.returncode, err) == (1, "")
        assert out.startswith("Not adequate: wrong on 39 of the 2^11 vectors.")

    def test_formulas_stay_readable_in_ascii(self, monkeypatch):
        monkeypatch.setenv("PYTHONIOENCODING", "ascii")
        with started("diff", "K(3,11)", "example:raised-3-11") as process:
            assert "N_kappa = |B|*C(n2,m-i) = 3*C(2,1)" in process.communicate()[0]

    def test_help_imports_nothing_heavy(self):
        out, imported = output_and_imports("--help")
        assert "usage: gl-bdd" in out
        assert "argparse" in imported
        assert not imported & {"dd", "networkx", "numba", "numpy", "oxidd", "psutil", "rich"}
        assert not imported & {"jinja2", "matplotlib"}

    @pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
    def test_a_fault_tree_is_answered_in_plain_text_with_few_imports(self, saved):
        tree = saved(gl_bdd.examples()["cooling"], "tree.xml")
        options = ("--q", 0.1, "--backend", "oxidd", "--timeout", PATIENCE)
        out, imported = output_and_imports("reliability", tree, *options)
        assert "Unreliability" in out
        assert not imported & {"difflib", "psutil", "rich", "subprocess", "tomllib"}

    def test_a_back_end_loads_nothing_that_it_does_not_use(self, backend):
        out, imported = output_and_imports("verify", "K(2,5)", "--backend", backend)
        assert "Adequate" in out
        assert not imported & {"importlib.metadata", "networkx.classes"}

    def test_what_libraries_leave_to_the_end_is_still_done(self):
        script = (
            "import atexit, gl_bdd, gl_bdd.__main__\n"
            "verify = gl_bdd.verify\n"
            "gl_bdd.verify = lambda *a, **k: atexit.register(print, 'last') and verify(*a, **k)\n"
            "gl_bdd.__main__.main()"
        )
        run = run_script(script, "verify", "example:mistyped-ring")
        assert (run.returncode, run.stdout.splitlines()[-1]) == (1, "last")

    @pytest.mark.skipif(not hasattr(signal, "SIGPIPE"), reason="needs POSIX signals")
    def test_a_closed_pipe_leaves_no_traceback(self):
        with started("show", "K(8,120)", "--full", "--json") as process:
            process.stdout.read(1)
            process.stdout.close()
            assert process.stderr.read() == ""
            process.wait()
        assert process.returncode == -signal.SIGPIPE
