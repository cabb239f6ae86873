"""`show` gives the lost edges of every stage of a cascade."""

import pytest
import random_problems as families
from brute_force import lost_edges
from seeded import problems

import gl_bdd


@pytest.mark.parametrize(
    ("target", "vector", "lost"),
    [
        ("K([2,2],8)", "10101100", ((2, 4, 7), (2, 4))),
        ("K([2,2],8)", "11001100", ((3, 4, 7), (3, 4))),
        ("K(3,8)", "10101100", ((3, 4),)),
        ("K([2,2],8)", None, None),
    ],
)
def test_published_figures(target, vector, lost):
    assert gl_bdd.show(target, vector).stage_lost_edges == lost


def test_each_stage_loses_what_the_cascade_that_ends_there_does():
    for random, source, problem in problems(families.cascade):
        vector, model = "".join(random.choices("01", k=source["processors"])), source["model"]
        heads = (model["tolerates"][: at + 1] for at in range(len(model["tolerates"])))
        wanted = tuple(lost_edges({"model": model | {"tolerates": h}}, vector) for h in heads)
        assert gl_bdd.show(problem, vector).stage_lost_edges == wanted


def test_every_output_marks_them_even_past_the_limit(cli):
    command = "show", "K([2,2],8)", "--vector", "11001100", "--limit", 2
    text = cli(*command).out
    assert [line.split()[0] for line in text.splitlines() if " lost " in line] == ["f3", "f4"] * 2
    assert "Lost in stage 1: 3, 4, 7\nLost edges: 3, 4\n" in text
    assert cli(*command, "--json").json["stage_lost_edges"] == [[3, 4, 7], [3, 4]]
    shown = gl_bdd.show("K([2,2],8)", "11001100")
    marked = [row[:2] for row in gl_bdd.table(shown).rows if row[-1]]
    assert marked == [(1, 3), (1, 4), (1, 7), (2, 3), (2, 4)]
    assert "Lost in stage 1: 3, 4, 7" in shown._repr_html_()
