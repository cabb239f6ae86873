"""`repair` and `build` keep what the user wrote, and change only what they must."""

from dataclasses import replace

import pytest

import gl_bdd
from gl_bdd import AnyOf, Consecutive, System
from gl_bdd.formats.problem_file import toml_editor

TYPED = """\
format = 1
# The cabinet of 2019.
processors = "x1..x6"  # from the drawing

[define]
left = "x1 & x2"  # one board

[system]
tolerates = 2  # by contract

[model]
ring = [
  "x1|x2",  # as printed
  "left | x3",
  "left & x3 | x4 & x5 & x6",
  # The second half.
  "x4 | x5",
  "x4 & x5 | x3",  # check this one
]

[components]
q = 1.000000000000000000000000001e-3  # measured
"""
SHAPES = {
    "dotted": "processors = 6 # a\nsystem.tolerates = 2 # b\nmodel.tolerates = 3 # c\n",
    "dotted, with a change": (
        "processors = 6 # a\nsystem.tolerates = 2\nmodel.tolerates = 2 # b\n"
        "model.modify = [{ edge = 3, raise = 'left' }] # c\n"
    ),
    "bare edges": (
        "processors = 3 # a\nsystem.tolerates = 1 # b\n[model]\n"
        "edges = [[1, 2], [2, 3], [3, 4]] # c\nterminals = [1, 3]\n"
    ),
    "inline": "processors = 6 # a\nsystem = {tolerates = 2} # b\nmodel = {tolerates = 3} # c\n",
    "capitals": "Processors = 6 # a\n[System] # b\nTolerates = 2\n[MODEL]\nTolerates = 3 # c",
    "slips": "processors = “x1..x6” # a\n[system] # b\nfails_when = [{any = 3}] # c\n",
    "tables": (
        "processors = 8 # a\n[system]\ntolerates = 3\n[model]\ntolerates = 3\n"
        "[[model.modify]] # b\nedge = 3\nraise = 'left' # c\n"
    ),
    "block": (
        "processors = 3 # a\n[system] # b\ntolerates = 1\n[model]\n"
        'ring = """\nf1 = x1\nf2 = x2\nf3 = x2\n""" # c\n'
    ),
    "join": (
        "processors = 6 # a\n[system]\n"
        "fails_when = [{any = 2, of = 'x1..x3'}, {any = 1, of = 'x4'}]"
        "\n[model]\njoin = [\n{of = 'x1..x3', system = {tolerates = 1}}, # b\n"
        "{of = 'x4..x6', ring = ['x4', 'x5']}, # c\n]\n"
    ),
}


@pytest.fixture(params=["edited", "too large to edit"])
def any_size(request, monkeypatch):
    if request.param != "edited":
        monkeypatch.setattr(toml_editor, "_LONGEST_EDITED", 0)


def body(text):
    return text[text.index("format = 1") :]


def test_repair_changes_one_line():
    text = gl_bdd.repair(gl_bdd.loads(TYPED)).text
    assert body(text) == TYPED.replace("x4 & x5 | x3", "x4 & x5 | x6")


def test_an_adequate_file_comes_back_as_it_is():
    right = TYPED.replace("x4 & x5 | x3", "x4 & x5 | x6")
    assert gl_bdd.repair(gl_bdd.loads(right)).text == right


def test_building_twice_adds_nothing():
    once = gl_bdd.build(gl_bdd.loads(TYPED)).text
    assert body(once) == TYPED
    assert gl_bdd.build(gl_bdd.loads(once)).text == once


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("make", [gl_bdd.repair, gl_bdd.build])
@pytest.mark.usefixtures("any_size")
def test_no_comment_is_lost_in_any_shape_of_toml(make, shape):
    given = gl_bdd.loads(SHAPES[shape])
    made = make(given)
    assert all(made.text.count(f"# {letter}\n") == 1 for letter in "abc")
    assert gl_bdd.working(made.problem.system) == gl_bdd.working(given.system)
    wanted = given.system if make is gl_bdd.repair else given.built_model()
    assert gl_bdd.working(made.problem.model) == gl_bdd.working(wanted)


@pytest.mark.parametrize(
    "spec",
    [
        System(grid=[2, 3], tolerates=2, fails_when=[Consecutive(2)]),
        System([f"x{k}" for k in (1, 3, 5, 2, 4, 6)], fails_when=[Consecutive(2)]),
        System(6, fails_when=[AnyOf(2)]),
    ],
)
@pytest.mark.usefixtures("any_size")
def test_another_specification_replaces_the_files_own(spec):
    by_place = TYPED.replace("q = 1.0", "q = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6] #")
    made = gl_bdd.repair(gl_bdd.loads(by_place), spec)
    assert gl_bdd.working(made.problem.system) == gl_bdd.working(spec)
    assert all(words in made.text for words in ("The cabinet", "by contract", "as printed"))
    chances = {f"x{k}": f"0.{k}" for k in range(1, 7)}
    expected = gl_bdd.reliability(spec, q=chances).unreliability
    assert gl_bdd.reliability(made.problem).unreliability == expected


def test_what_an_option_or_a_program_changed_is_written(saved):
    edges = "[['a', 'b', 'x1'], ['b', 'c', 'x2']]"
    path = saved(f"processors = 2\n[model]\nedges = {edges}\nterminals = ['b', 'a'] # ours\n")
    made = gl_bdd.build(gl_bdd.load(path, terminals=["a", "c"]))
    assert list(gl_bdd.working(made.problem)) == ["11"]
    assert "# ours" in made.text
    bare = gl_bdd.build(replace(gl_bdd.loads(TYPED), system=None, components=None)).problem
    assert (bare.system, bare.components) == (None, None)


@pytest.mark.parametrize("define", ["[define]\n", "define."])
def test_new_definitions_leave_the_users_names_alone(monkeypatch, define):
    monkeypatch.setattr("gl_bdd.formats.problem_file.ring_writer.MOST_IN_FULL", 0)
    rule = "fails_when = [{ consecutive = 3, runs = 3 }, { expression = 'part1' }]"
    given = gl_bdd.loads(f"processors = 20\n{define}part1 = '!x1 & !x9'\n[system]\n{rule}\n")
    made = gl_bdd.build(given)
    assert "part1 = '!x1 & !x9'" in made.text
    assert "part2 = " in made.text
    assert gl_bdd.working(made.problem.model) == gl_bdd.working(given)


def test_a_comment_stays_with_its_own_entry():
    given = gl_bdd.loads(
        "processors = 7\ndefine.d = 'x4 | x5'\n[model]\ntolerates = [2, 2] # 42\nmodify = [\n"
        "{ stage = 2, edge = 1, function = 'y1 | y2 | y1' }, # later\n"
        "{ edge = 5, function = 'd' }, # named\n"
        "{ edge = 1, function = 'x1 | x2 | x1' }, # first\n]\n"
    )
    made = gl_bdd.build(given, simplify=True)
    beside = {line.partition("# ")[2]: line for line in made.text.splitlines()}
    assert '"y1 | y2"' in beside["later"]
    assert "'d'" in beside["named"]
    assert '"x1 | x2"' in beside["first"]
    assert "42" in beside
    assert gl_bdd.diff(made.problem, given, edges=True).identical


def test_a_comment_on_a_rule_does_not_pass_to_another_rule():
    given = gl_bdd.loads("processors = 5\nsystem.fails_when = [\n{ any = 3 }, # any three\n]")
    text = gl_bdd.repair(given, System(5, fails_when=[Consecutive(2)])).text
    assert "\n# any three\n" in text


def test_a_new_heading_replaces_the_one_before():
    simplified = gl_bdd.build("K(2,5)", simplify=True).text
    text = gl_bdd.repair(gl_bdd.loads(simplified), "K(3,5)").text
    assert "simplified" in simplified
    assert "simplified" not in text
    assert text.count("proved adequate") == 1
