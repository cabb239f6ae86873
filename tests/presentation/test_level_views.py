"""How a multi-level problem is shown, drawn, exported and reported."""

import json
import re
from random import Random

import pytest
from forced_levels import TOP, Hierarchy
from pages import HOSTILE, Page
from programs import run
from seeded import SEEDS
from tolerance import approx

import gl_bdd
from gl_bdd import Graph, MultiLevel, Ring, Subsystem, System
from gl_bdd.presentation.pictures.outline import Kind, Outline

WRONG = """
processors = "a1..a3, b1..b3, bus"
define.spare = "a3 | b3"
subsystems.left = { of = ["a1..a3"], tolerates = 1, needs = "bus" }
subsystems.right = { of = ["b1..b3"], tolerates = 1, needs = "bus" }
system = { of = ["left", "right", "spare"], tolerates = 1 }
model.ring = ["left", "right", "spare"]
model.subsystems.left.ring = ["a1", "a2", "a3"]
model.subsystems.right.ring = ["b1 & bus", "b2 & bus", "b3"]
components.rate = 1e-4
"""


def texts(picture):
    return [each.get_text() for each in picture.figure().axes[0].texts]


def test_show_and_dot_give_the_state_of_every_level():
    for seed in SEEDS:
        truth = Hierarchy(seed)
        failed = Random(seed).sample(truth.processors, 2)
        vector = "".join("01"[name not in failed] for name in truth.processors)
        problem, up = gl_bdd.loads(truth.text), truth.works(failed)
        shown = gl_bdd.show(problem, vector)
        levels = {TOP: shown} | {each.name: each for each in shown.subsystems}
        assert {n: each.connected for n, each in levels.items()} == {n: up[n] for n in truth.rules}
        assert all(levels[name].lost_edges == truth.lost(name, up) for name in truth.rings)
        dot = gl_bdd.draw(problem, vector=vector).dot
        down = re.findall(r'label="([\w ]+)\\n.*\\nDOWN', dot)
        assert sorted(down) == sorted(name for name in truth.rules if not up[name])


def test_an_exported_tree_has_a_gate_for_each_subsystem(saved):
    for seed in SEEDS[::5]:
        truth = Hierarchy(seed)
        path = saved(text := gl_bdd.export(gl_bdd.loads(truth.text)).text, "tree.xml")
        gates = {*re.findall(r'define-gate name="(s\d)"', text)}
        read = truth.rings[TOP][0] if truth.rings else truth.rules[TOP][3]
        assert gates >= {name for name, _ in read if name in truth.subsystems}
        for gate in ("down", *gates):
            found = gl_bdd.reliability(gl_bdd.load(path, top=gate)).unreliability
            assert float(found) == approx(
                float(truth.unreliability(gate if gate in gates else TOP))
            )


def test_show_and_latex_write_every_level(cli, saved, tmp_path):
    path, table = saved(WRONG), tmp_path / "edges.csv"
    out = cli("show", path, "--vector", "1111110", "--limit", 1, "--csv", table).out
    assert "Subsystem right, at level 1" in out
    assert "Subsystems down: right\nLost edges of the top: 2\nThe model is up." in out
    assert "spare  a3 | b3" in out
    assert "1,1,b1 & bus,false,true,right" in table.read_text()
    document = json.loads(cli("show", path, "--json").out)
    assert [edge["function"] for edge in document["edges"]] == ["left", "right", "spare"]
    assert [(each["name"], each["edge_count"]) for each in document["subsystems"]] == [
        ("left", 3),
        ("right", 3),
    ]
    latex = gl_bdd.export(path, format="latex").text
    assert (latex.count("Subsystem $"), latex.count("$f_{")) == (2, 9)
    assert r"\mbox{\itshape spare} = a_{3} \vee b_{3}" in latex


def test_the_picture_says_what_is_down_and_where_the_system_disagrees():
    problem = gl_bdd.loads(WRONG)
    drawn = texts(gl_bdd.draw(problem, vector="1111110"))
    assert {"DOWN; lost f1, f2; failed bus", "up; the system says DOWN", "= a3 | b3"} <= {*drawn}
    assert "tolerates 1 of b1, b2, b3; needs bus" in drawn
    assert "f2 = right" in texts(gl_bdd.draw(problem, "top", vector="1111110"))


def test_a_graph_may_be_any_level_and_names_stay_text():
    names = HOSTILE[:4]
    quoted = [f"'{name}'" for name in names]
    top = Graph([(k, (k + 1) % 3, name) for k, name in enumerate(quoted)], processors=names)
    rings = {name: Ring.basic(1, ["bus", f"x{k}"]) for k, name in enumerate(names)}
    model = MultiLevel(top, rings)
    picture = gl_bdd.draw(model, vector="0" * 2 + "1" * 3)
    assert {"graph of 4 edges", "bus failed", *names} <= {*texts(picture)}
    assert gl_bdd.show(model).edges[0].ends == (0, 1)
    for each in (model, gl_bdd.show(model), gl_bdd.analyze(model, q=0.1)):
        assert not {"script", "img"} & {*Page(each._repr_html_()).tags}
    assert gl_bdd.draw(model, "top").dot.startswith("graph model")
    assert "<svg" in run("dot", "-Tsvg", given=picture.dot)


@pytest.mark.parametrize("deep", [False, True])
def test_many_subsystems_are_folded_and_none_is_forgotten(deep):
    subsystems = {
        f"s{n}": Subsystem([f"x{n}", "x1"], tolerates=1) for n in range(2, 1200 if deep else 200)
    }
    if deep:
        subsystems |= {
            f"s{n}": Subsystem([f"s{n + 1}", f"x{n}"], tolerates=1) for n in range(2, 1199)
        }
    system = System(1200, of=["s2"] if deep else [*subsystems], tolerates=0, subsystems=subsystems)
    outline = Outline(Ring.from_system(system), system, ["x1", "x150"])
    drawn = {line.names[0] for line in outline.lines if line.kind is Kind.LEVEL}
    folded = outline.under(
        [n for line in outline.lines if line.kind is Kind.FOLDED for n in line.names]
    )
    assert len(outline.lines) < 50
    assert drawn | folded == {"", *subsystems}
    assert deep or "s150" in drawn


def test_the_report_has_the_levels_and_the_subsystems_of_counterexamples():
    report = gl_bdd.report(gl_bdd.loads(WRONG), time=100, timeout=600)
    page = Page(report.html)
    assert not report.left_out
    assert "levels-picture" in page.values("id")
    assert "Levels: 2 of 3 are proved; wrong: left." in page.text
    assert "1 left up none down needs: bus is false" in page.text
    assert "subsystem level own Q Birnbaum" in page.text
    assert "Mean time to failure" in page.text


def test_vectors_are_sampled_from_levels():
    problem = gl_bdd.loads(WRONG)
    assert len(gl_bdd.sample_vectors(problem, failures=2, samples=5, time=100).vectors) == 5
