"""The checker's encodings are the specification, so they are held to brute force."""

import ast
import sys
from fractions import Fraction
from pathlib import Path
from random import Random

import brute_force
import networkx as nx
import pytest
from certified import FAMILIES, cases
from pysat.solvers import Solver
from seeded import SEEDS

import gl_bdd
from gl_bdd.certificates import check
from gl_bdd.certificates.check import FALSE, TRUE, Cnf, RefusedError, ordered
from gl_bdd.certificates.evidence import written_claim


def forced_values(clauses, size, outputs):
    """Yield each vector, with the one value that the clauses leave to each output."""
    with Solver("minisat22", bootstrap_with=clauses) as solver:
        for vector in brute_force.all_vectors(size):
            state = [number if bit == "1" else -number for number, bit in enumerate(vector, 2)]
            values = [solver.solve([*state, output]) for output in outputs]
            assert values == [not solver.solve([*state, -output]) for output in outputs]
            yield vector, values


def is_true(literal, vector):
    return (literal > 0) == (abs(literal) == TRUE or vector[abs(literal) - 2] == "1")


def some_literals(random, formula, size, count):
    """They may repeat, clash, or be constants."""
    while formula.variables <= size:
        formula.variable()
    return [random.choice([1, 1, -1]) * random.randint(1, size + 1) for _ in range(count)]


@pytest.mark.parametrize("family", FAMILIES)
def test_the_formula_has_a_solution_just_where_model_and_system_differ(family):
    for case in cases(family, 2 if family == "further_rules" else 0.5):
        problem = gl_bdd.loads(case.text)
        claim = check.read_claim(written_claim(problem.built_model(), problem.system, {}).text())
        model, system = check.encode(formula := Cnf(), claim)
        *gates, (differ,) = formula.clauses
        outputs = model.up, system.up, differ
        for vector, values in forced_values(gates, len(problem.processors), outputs):
            up, works = bool(case.model_up(vector)), bool(case.system_up(vector))
            assert values == [up, works, up != works], (case.text, vector)
        # A counterexample is worked out by the same code, with constants.
        vectors = brute_force.all_vectors(len(problem.processors))
        for vector in Random(case.text).choices(vectors, k=3):
            sides = check.encode(Cnf(), claim, [check.CONSTANTS[bit] for bit in vector])
            wanted = [TRUE if side(vector) else FALSE for side in case[1:]]
            assert [side.up for side in sides] == wanted


def test_a_count_is_the_same_in_any_halves():
    for seed in SEEDS:
        random, formula = Random(seed), Cnf()
        members = some_literals(random, formula, 5, random.randint(1, 9))
        parts = [(each,) for each in members]
        while seed % 3 and len(parts) > 1:
            random.shuffle(parts)
            parts.append(formula.split_as(parts.pop(), parts.pop()))
        limits = range(len(members) + 2)
        counts = [formula.fewer(limit, ordered(members)) for limit in limits]
        for vector, values in forced_values(formula.clauses, 5, counts):
            zeros = sum(not is_true(each, vector) for each in members)
            assert values == [zeros < limit for limit in limits]


def test_weights_add_up_exactly():
    for seed in SEEDS:
        random, formula = Random(seed), Cnf()
        weighed = [
            (n, Fraction(random.randrange(9), 3)) for n in some_literals(random, formula, 5, 6)
        ]
        limit = Fraction(random.randint(1, 20), 3)
        lighter = formula.lighter(limit, weighed)
        for vector, [value] in forced_values(formula.clauses, 5, [lighter]):
            assert value == (sum(w for each, w in weighed if not is_true(each, vector)) < limit)


def test_connectivity_is_that_of_networkx():
    for seed in SEEDS:
        random, formula, vertices = Random(seed), Cnf(), range(2 + seed % 5)
        edges = [(*random.choices(vertices, k=2), n) for n in some_literals(random, formula, 6, 12)]
        terminals = random.sample(vertices, random.randint(1, len(vertices)))
        connected = formula.connected(edges, list(vertices), terminals)
        for vector, [value] in forced_values(formula.clauses, 6, [connected]):
            graph = nx.empty_graph(vertices)
            graph.add_edges_from((a, b) for a, b, each in edges if is_true(each, vector))
            assert value == (nx.node_connected_component(graph, terminals[0]) >= set(terminals))


@pytest.mark.parametrize(
    ("rest", "complaint"),
    [
        ("system = {}\nmodel.tolerates = 1", "does not belong"),
        ("system = {}\nmodel = { ring = ['x1'], modify = [] }", "does not belong"),
        ("system = {}\nmodel = { ring = ['x1'], when = 'x1' }", "does not belong"),
        ("system.fails_when = [{ any = 1, runs = 2 }]\nmodel.ring = ['x1']", "does not belong"),
        ("system.tolerates = 1.5\nmodel.ring = ['x1']", "no whole number"),
        ("system.of = 'x1..x2'\nmodel.ring = ['x1']", "distinct names"),
        ("system = {}\nmodel.ring = ['x1x2']", "not defined"),
        ("system = {}\nmodel.ring = ['x1 x2']", "cannot read the expression"),
        ("system = {}\nmodel.ring = ['(x1 | x2']", "not closed"),
        ("system = {}\nmodel.ring = ['a']\ndefine = { a = 'b', b = '!a' }", "depends on itself"),
        ("system = {}\nmodel.ring = ['x1']\ndefine.x1 = 'x2'", "distinct names"),
        ("system = {}\nsubsystems.a = {}\nmodel.ring = ['a']", "not defined"),
        # A person, or gl_bdd, would read each of these otherwise.
        ("system = {}\nmodel.ring = ['true']\ndefine.true = 'x1'", "cannot read 'true'"),
        ("system.needs = 'kappa(1, x1..x2)'\ndefine.'x1..x2' = '1'\nmodel.ring = []", "bracket"),
        ("system.needs = 'a.'\ndefine = { a = 'x1', 'a.' = 'x2' }\nmodel.ring = []", "cannot read"),
        ("system = {}\nmodel.edges = [['a', 1, 'x1'], ['a', '1', 'x2']]", "distinct names"),
        ("system = {}\nmodel.edges = [['a', 'b ', 'x1'], ['a', 'b', 'x2']]", "distinct names"),
        ("system.fails_when = [{ consecutive = 2, circular = 1 }]\nmodel.ring = []", "true"),
        ("system.fails_when = [{ block = [1, 2], torus = false }]\nmodel.ring = []", "true"),
        ("system = {}\nmodel.ring = []\ndefine.a = '''1''\u200b'\n#'''", "hidden"),
        ("system = {}\nmodel.ring = []\ndefine.'e\u0301' = '1'", "hidden"),
    ],
)
def test_what_it_gives_no_meaning_to_is_refused(rest, complaint):
    with pytest.raises(RefusedError, match=complaint):
        check.encode(Cnf(), check.read_claim(f"format = 1\nprocessors = 2\n{rest}"))


def test_the_checker_stays_short_and_needs_only_the_standard_library():
    source = Path(check.__file__).read_text(encoding="ascii")
    nodes = list(ast.walk(ast.parse(source)))
    modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    modules += [name.name for node in nodes if isinstance(node, ast.Import) for name in node.names]
    assert {module.partition(".")[0] for module in modules} <= sys.stdlib_module_names
    assert len(source.splitlines()) <= 500
