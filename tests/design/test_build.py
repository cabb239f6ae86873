"""A built problem file reads back to the same model, system and probabilities."""

import tomllib
from random import Random

import brute_force as brute
import pytest
import random_problems as families
from seeded import WITH_MODELS, problems

import gl_bdd
from gl_bdd import Expression, Graph, InputError, ProofError, Raise, Ring, System
from gl_bdd.design import simplify
from gl_bdd.formats.problem_file import ring_writer, writer
from gl_bdd.logic.expr import TRUE

LARGE = ("lattice-100x100", "raised-100-1000")
EXAMPLES = [f"example:{name}" for name in gl_bdd.examples() if name not in LARGE]


def assert_same_edges(written, model, vectors):
    assert written.processors == model.processors
    for vector in vectors:
        assert written.lost_edges(vector) == model.lost_edges(vector)
        assert written.is_up(vector) == model.is_up(vector)


@pytest.fixture(params=["in full", "briefly"])
def length(request, monkeypatch):
    if request.param == "briefly":
        monkeypatch.setattr(ring_writer, "MOST_IN_FULL", 0)
        monkeypatch.setattr(writer, "long_among", list)
        monkeypatch.setattr("gl_bdd.formats.expression_writer._LONGEST_REPEAT", 2)


@pytest.mark.parametrize("family", WITH_MODELS + families.SYSTEMS_ALONE)
def test_a_random_problem_reads_back(family, length):
    for random, source, problem in problems(family):
        built, model = gl_bdd.build(problem), problem.built_model()
        vectors = brute.all_vectors(len(problem.processors))
        assert_same_edges(built.problem.model, model, random.choices(vectors, k=20))
        assert built.operations == model.operations, problem.name
        works = brute.vectors_where(brute.system_works, source)
        assert set(gl_bdd.working(built.problem.system)) == works, problem.name


@pytest.mark.parametrize("family", families.SYSTEMS_ALONE)
def test_an_independent_reader_finds_the_simplified_ring_adequate(family, backend):
    for _, source, problem in list(problems(family))[:12]:
        built = gl_bdd.build(problem, simplify=True, keep_order=True, backend=backend)
        assert gl_bdd.diff(problem, built.problem, edges=True).identical, problem.name
        assert built.operations_saved >= 0
        written = tomllib.loads(built.text)
        if "kappa" not in built.text and "define" not in written:
            up = brute.vectors_where(brute.model_is_up, written)
            assert up == brute.vectors_where(brute.system_works, source), problem.name


@pytest.mark.parametrize("family", WITH_MODELS + families.SYSTEMS_ALONE)
def test_simplifying_in_small_regions_keeps_every_edge(family, monkeypatch):
    monkeypatch.setattr(simplify, "_MOST_LITERALS", 6)
    for random, _, problem in list(problems(family))[:15]:
        written = gl_bdd.build(problem, simplify=True, keep_order=True).problem.model
        vectors = random.choices(brute.all_vectors(len(problem.processors)), k=40)
        assert_same_edges(written, problem.built_model(), vectors)


@pytest.mark.parametrize("example", EXAMPLES)
@pytest.mark.parametrize("simplified", [False, True])
def test_an_example_keeps_its_verdicts_and_its_reliability(example, simplified):
    problem, built = gl_bdd.load(example), gl_bdd.build(example, simplify=simplified)
    assert gl_bdd.diff(problem, built.problem).identical
    if problem.components is not None:
        time = 1000 if problem.components.timed else None
        ours, theirs = (gl_bdd.reliability(each, time=time) for each in (problem, built.problem))
        assert ours.unreliability == theirs.unreliability


def test_edge_1_of_the_conditional_ring_comes_to_six_literals():
    built = gl_bdd.build("example:conditional-9", simplify=True, keep_order=True)
    assert built.problem.model.edge_function(1) == "x1 | x2 | x5 & (x3 | x4 & x7)"
    edges = tomllib.loads(built.text)["model"]["ring"]
    operations = sum(edge.count("&") + edge.count("|") for edge in edges)
    assert built.operations.total == operations == 261 - built.operations_saved < 130


def test_a_large_ring_is_written_briefly_and_still_verifies():
    conditional = System(120, tolerates=7, conditions=[gl_bdd.Condition("x1 & x60", 8)])
    for system in (conditional, System(grid=[6, 30], fails_when=[gl_bdd.Block(2, 2)])):
        built = gl_bdd.build(system)
        assert built.operations == Ring.from_system(system).operations
        assert built.operations.total > 5 * len(built.text)
        assert gl_bdd.verify(built.problem, system).adequate


def test_a_chain_of_gates_that_doubles_is_written_once():
    lines = [f'g{n} = "(g{n - 1} | x{n % 5 + 1}) & (g{n - 1} | x6)"' for n in range(1, 3000)]
    rule = 'system.fails_when = [{ expression = "!g2999" }]'
    problem = gl_bdd.loads("\n".join(["processors = 6", rule, "[define]", 'g0 = "x1"', *lines]))
    built = gl_bdd.build(problem)
    assert len(built.text) < 400_000
    assert gl_bdd.diff(built.problem, problem).identical


def test_odd_names_and_lone_vertices_survive():
    names = ["kappa", "a..b", "it's", 'q"\\', "ЦП 1", "part1", "y1"]
    system = System(names, fails_when=[Expression("!kappa(2, kappa, 'a..b', 'it''s') & !y1")])
    assert gl_bdd.diff(system, gl_bdd.build(system).problem).identical
    graph = Graph([(1, "1", "x1"), ("1", (0, "\n\x7f"), "x2")], vertices=["lone"])
    written = gl_bdd.build(graph).problem.model
    assert (len(written.vertices), gl_bdd.working(written).count) == (4, 0)


def test_probabilities_are_written_to_their_last_digit():
    text = 'processors = 3\nsystem.tolerates = 1\ncomponents.p = [0.{}, "2/3", 1]'.format("9" * 70)
    problem = gl_bdd.loads(text)
    assert gl_bdd.build(problem).problem.components == problem.components


def test_a_wrong_short_form_or_a_wrong_file_is_caught(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(simplify, "pruned", lambda *_: TRUE)
        with pytest.raises(ProofError, match="not equal"):
            gl_bdd.build("K(2,5)", simplify=True)
    monkeypatch.setattr(writer.ExpressionWriter, "text", lambda *_: "x1")
    with pytest.raises(ProofError, match="does not read back"):
        gl_bdd.build("K(2,5)")


def test_kappa_counts_failures():
    random = Random(1)
    for _ in range(30):
        count, parts = random.randint(1, 5), ["x2..x5", "x1 & x6", "!x3"]
        found = gl_bdd.VectorSet.where(f"kappa({count}, {', '.join(parts)})", 6)
        zeros = lambda v: v[1:5].count("0") + ("0" in v[0] + v[5]) + (v[2] == "1")  # noqa: E731
        expected = {vector for vector in brute.all_vectors(6) if zeros(vector) < count}
        assert set(found) == expected
        ring = Ring.from_functions([f"kappa({count}, {', '.join(parts)})", "0"], 6)
        assert set(gl_bdd.working(ring)) == expected


def test_a_raise_when_an_expression_holds_is_the_raise_on_those_sub_vectors():
    by_expression = Ring.basic(3, 11, [Raise(8, "left", when="!x9")])
    assert gl_bdd.diff(by_expression, "example:raised-3-11-only", edges=True).identical


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('define.a = "b"\ndefine.b = "x1"', "define.a: .* can use only those above"),
        ('define.a = "x9"', "define.a: column 1: unknown processor 'x9'"),
        ('define.x1 = "x2"', "define.x1: expected a name that no processor has"),
        ('define.a = "kappa(3, x1, x2)"', "from 1 to its 2 arguments"),
        ('define.a = "kappa(x1, x2)"', "expected a count"),
        ('define.a = "kappa(1, x3..x1)"', "rising stretch"),
        ('define.a = "kappa(1, x1..x2 & x3)"', "stands alone"),
        ('define.a = "kappa(1, x1..x7)"', "unknown processor 'x4'"),
        ('define.a = "x1, x2"', "expected '&' or '\\|'"),
        (
            'define.a = "x3"\nmodel.join = [{ ring = ["a"], of = ["x1"] }, { ring = ["a"] }]',
            "join.1",
        ),
        ('components.common_cause = [{ members = ["x1", "x2"], shares = [1] }]', "expected 2"),
    ],
)
def test_mistakes_name_their_place(text, message):
    with pytest.raises(InputError, match=message):
        gl_bdd.loads(f"processors = 3\nsystem.tolerates = 1\n{text}")


OWN_FUNCTIONS = {
    "expression": System(
        9, fails_when=[gl_bdd.Expression("!kappa(2, x1..x5) & (!x6 | !x7 & !x8)")]
    ),
    "tree": "example:cooling",
}


@pytest.mark.parametrize("kind", OWN_FUNCTIONS)
def test_verify_says_when_the_model_holds_the_systems_own_function(kind):
    target = OWN_FUNCTIONS[kind]
    for result in (gl_bdd.verify(target), gl_bdd.verify(gl_bdd.build(target).problem)):
        assert result.adequate
        assert "holds the system's own function" in result.warnings[-1]


def test_a_model_with_edges_of_its_own_gets_no_such_warning():
    stated = System(3, fails_when=[gl_bdd.Expression("!x1 & !x2 | !x1 & !x3 | !x2 & !x3")])
    assert gl_bdd.verify("K(1,3)", stated).warnings == ()
    assert gl_bdd.verify("example:mixed-3x4").warnings == ()
