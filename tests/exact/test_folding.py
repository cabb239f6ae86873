"""Networks that are split and folded, against brute force and the routes that take them whole."""

from decimal import Decimal
from fractions import Fraction
from itertools import pairwise, product
from math import prod
from random import Random

import networkx as nx
import numpy as np
import pytest
from seeded import SEEDS

import gl_bdd
from gl_bdd import Graph, InputError
from gl_bdd.exact.engine import looks_hopeless
from gl_bdd.exact.networks import folds
from gl_bdd.exact.networks.reduction import reduction_of
from gl_bdd.exact.networks.truth_table import tabulated
from gl_bdd.exact.ordering.geometric import along_graph
from gl_bdd.exact.planner import plan
from gl_bdd.exact.question import Question, Wanted
from gl_bdd.exact.routes import folding
from gl_bdd.exact.sweeps import graph as graph_sweep
from gl_bdd.exact.sweeps.graph_plan import plan_frontier
from gl_bdd.formats.probabilities import chances_for

TINY = Fraction(1, 10**120)
ODD_FORMS = ["e{0} & bus", "e{0} | !bus", "e{0} | f{0}", "e{0} & !f{0}", "e0", "!e{0}", "1", "0"]


def grown(random, size):
    """Grow a multigraph by chains, pendants, parallels, chords, loops and blocks."""
    ends = random.choice([[(0, 1)], [(0, 1), (1, 2), (2, 0)], list(nx.complete_graph(4).edges)])
    while len(ends) < size:
        vertices = sorted({end for edge in ends for end in edge})
        new, old = vertices[-1] + 1, random.choice(vertices)
        one, other = random.choice(ends)
        [kind] = random.choices(range(7), [8, 4, 4, 6, 3, 1, 0.3])
        if kind == 0:
            ends.remove((one, other))
        ends += [
            [(one, new), (new, other)],
            [(old, new)],
            [(other, one)],
            [(old, random.choice(vertices))],
            [(old, new), (new, new + 1), (new + 1, old)],
            nx.complete_graph([old, new, new + 1, new + 2]).edges if size > 12 else [],
            [(new, new + 1)],
        ][kind]
    random.shuffle(ends)
    return ends


def network(seed, size):
    random = Random(seed)
    ends = grown(random, size)
    odd = random.choice([0, 0, 0.25])
    forms = [random.choice(ODD_FORMS) if n and random.random() < odd else "e{0}" for n in range(99)]
    edges = [(*pair, forms[n].format(n)) for n, pair in enumerate(ends)]
    vertices = sorted({end for pair in ends for end in pair})
    count = random.choice([len(vertices), random.randint(2, len(vertices))])
    graph = Graph(edges, terminals=random.sample(vertices, count))
    common = [Fraction(n, 21) for n in range(1, 21)]
    values = random.choice([common, [*common, *[0, 1] * 2], [TINY, TINY / 3], [1 - TINY, TINY]])
    return graph, {name: Fraction(random.choice(values)) for name in graph.processors}


def folded(graph):
    return gl_bdd.compile(graph, route="elimination")


def close(found, exact, digits=29):
    return abs(Fraction(found) - exact) <= abs(exact) / 10**digits


def downs_by_brute_force(graph):
    """Return each set of failed processors that leaves two terminals apart."""
    texts = [graph.edge_function(n + 1) for n in range(graph.edge_count)]
    words = str.maketrans({"&": " and ", "|": " or ", "!": "not "})
    functions = compile(f"[{', '.join(texts).translate(words)}]", "", "eval")
    downs = []
    for bits in product([False, True], repeat=len(graph.processors)):
        works = dict(zip(graph.processors, bits, strict=True))
        piece = {vertex: vertex for vertex in graph.vertices}
        for (one, other), alive in zip(graph.edge_ends, eval(functions, {}, works), strict=True):
            if alive:
                piece = {v: piece[one] if at == piece[other] else at for v, at in piece.items()}
        if len({piece[terminal] for terminal in graph.terminals}) > 1:
            downs.append({name for name in works if not works[name]})
    return downs


def weight(downs, failing):
    whole = prod(q.denominator for q in failing.values())
    tops = {name: (q.denominator - q.numerator, q.numerator) for name, q in failing.items()}
    return Fraction(sum(prod(tops[n][n in down] for n in tops) for down in downs), whole)


def check_against_brute_force(seed):
    graph, failing = network(seed, 4 + seed % 4)
    downs, compiled = downs_by_brute_force(graph), folded(graph)
    fails = weight(downs, failing)
    result = compiled.reliability(q=failing, exact=True)
    assert (result.route, result.exact.unreliability) == ("elimination", fails), seed
    assert close(result.unreliability, fails), seed
    assert close(result.reliability, 1 - fails), seed
    assert compiled._built.up.starts_up == (set() not in downs), seed
    chances = chances_for(gl_bdd.load(graph), None, None, q=failing).of
    for name, found in compiled._built.up.conditionals(chances)[1].items():
        failed, working = (weight(downs, failing | {name: Fraction(q)}) for q in (1, 0))
        assert close(found.if_failed, failed), seed
        assert close(found.if_working, working), seed
        assert close(found.difference, failed - working, 19), seed


def test_every_figure_agrees_with_brute_force():
    for seed in range(3 * len(SEEDS)):
        check_against_brute_force(seed)


@pytest.mark.parametrize("table", ["PARALLEL", "SERIES", "SERIES_AT_A_TERMINAL"])
def test_a_wrong_fold_is_caught(table, monkeypatch):
    wrong = folds.SERIES_AT_A_TERMINAL if table == "SERIES" else folds.SERIES
    monkeypatch.setattr(folds, table, wrong)
    with pytest.raises(AssertionError):
        list(map(check_against_brute_force, range(100)))


def test_larger_graphs_agree_with_the_direct_route(monkeypatch):
    for seed in SEEDS:
        monkeypatch.setattr(folding, "_MOST_TABULATED", 12 * (seed % 2))
        graph, failing = network(seed, 30)
        ours, direct = folded(graph), gl_bdd.compile(graph, route="direct")
        found, fails = ours.reliability(q=failing), direct.reliability(q=failing, exact=True)
        assert close(found.unreliability, fails.exact.unreliability), seed
        assert close(found.reliability, fails.exact.reliability), seed
        assert found.warnings == fails.warnings, seed
        cases = np.random.default_rng(seed).choice(
            [0, 1e-30, 0.01, 0.3, 0.999, 1], (6, len(failing)), p=[0.1, 0.3, 0.3, 0.2, 0.07, 0.03]
        )
        for given in ({"q": cases}, {"p": cases}):
            batch, expected = ours.batch(**given), direct.batch(**given)
            for side in ("reliability", "unreliability"):
                pair = getattr(batch, side), getattr(expected, side)
                assert np.allclose(*pair, rtol=1e-12, atol=1e-290), seed
        chances = chances_for(gl_bdd.load(graph), None, None, q=dict.fromkeys(failing, 0.1)).of
        given, expected = (each._built.up.conditionals(chances)[1] for each in (ours, direct))
        for name in failing:
            pairs = zip(given[name][:3], map(Fraction, expected[name][:3]), strict=True)
            assert all(close(*pair, 19) for pair in pairs), seed


def test_edges_with_a_common_cause_are_not_taken_for_independent():
    for seed in SEEDS:
        random = Random(seed)
        ends = grown(random, 14)
        edges = [[str(one), str(other), f"e{n}"] for n, (one, other) in enumerate(ends)]
        members = [f"e{n}" for n in random.sample(range(len(edges)), 3)]
        problem = gl_bdd.loads(
            f"processors = {[edge[2] for edge in edges]}\nmodel.edges = {edges}\n"
            f"components.q = 0.1\n[[components.common_cause]]\nmembers = {members}\nbeta = 0.3"
        )
        found, direct = (
            gl_bdd.reliability(problem, route=route, exact=True, method="exact")
            for route in ("elimination", "direct")
        )
        assert found.exact == direct.exact, seed


def test_a_truth_table_gives_the_back_end_s_diagram():
    for seed in SEEDS:
        graph, _ = network(seed, 7)
        assert tabulated(graph) == gl_bdd.working(graph, route="direct")._diagram, seed


def backbone(seed, side=8):
    """A grid whose links are chains, with spurs and small rings, renamed and shuffled."""
    random, new = Random(0), iter(range(10**6))
    edges = []
    for one, other in nx.grid_2d_graph(side, side).edges:
        edges += pairwise([one, *(next(new) for _ in range(random.randint(0, 4))), other])
        edges += pairwise([one, next(new), next(new), *[one] * random.randint(0, 1)])
    vertices = list({end: None for edge in edges for end in edge})
    random = Random(seed)
    name = dict(zip(vertices, random.sample(range(10**6), len(vertices)), strict=True))
    return Graph(random.sample([(name[one], name[other]) for one, other in edges], len(edges)))


def test_a_backbone_is_exact_however_it_is_listed():
    first, second = (gl_bdd.reliability(backbone(seed), p=0.99) for seed in (1, 2))
    assert (first.method, first.route, first.backend) == ("exact", "elimination", None)
    assert first.unreliability == second.unreliability
    short = gl_bdd.reliability(backbone(3), p=0.99, digits=12, method="exact")
    assert (short.digits, close(short.reliability, Fraction(first.reliability), 11)) == (12, True)


@pytest.mark.parametrize("name", ["two-subsystems", "chorded-ring", "plant-network"])
def test_any_graph_can_be_forced_to_fold(name):
    model = gl_bdd.load(f"example:{name}").model
    found, direct = (gl_bdd.reliability(model, q=0.1, route=r) for r in ("elimination", "direct"))
    assert found.unreliability == direct.unreliability


def test_lifetimes_are_folded_but_give_no_fractions():
    ring = folded(nx.cycle_graph(40))
    p = Decimal("-0.01").exp()
    found = ring.reliability(rate=0.01, time=1).reliability
    assert close(found, Fraction(p**40 + 40 * p**39 * (1 - p)), 25)
    with pytest.raises(InputError, match="lifetimes give no exact fractions"):
        ring.reliability(rate=0.01, time=1, exact=True)


def test_a_long_chain_is_not_too_deep():
    result = gl_bdd.reliability(nx.cycle_graph(3000), q=TINY, method="exact")
    assert close(result.unreliability, 3000 * 2999 // 2 * TINY**2)


def test_no_processor_is_taken_for_a_folded_edge():
    names = ["~2", "~core 0", "~", "~~5"]
    ends = [(0, 1), (1, 2), (2, 3), (3, 0), (0, 2)]
    graph = Graph([(*e, f'"{name}"') for e, name in zip(ends, [*names, "~2"], strict=True)])
    found, direct = (gl_bdd.reliability(graph, q=0.1, route=r) for r in ("elimination", "direct"))
    assert found.unreliability == direct.unreliability


def question(graph):
    return Question([graph], {}, Wanted.PROBABILITY)


@pytest.mark.parametrize(
    ("graph", "title"),
    [
        (nx.complete_graph(9), "graph sweep"),
        (nx.grid_2d_graph(7, 7), "graph sweep"),
        (nx.barbell_graph(7, 0), "graph folding"),
        (nx.ladder_graph(20), "graph folding"),
        (nx.ladder_graph(5), "direct"),
    ],
)
def test_folding_is_chosen_where_it_gains(graph, title):
    assert plan(question(Graph(graph))).route.title == title


def test_the_forecast_goes_by_what_is_left():
    tailed = nx.lollipop_graph(25, 3)
    assert looks_hopeless(question(Graph(tailed)), 30)
    assert not looks_hopeless(question(Graph(tailed, terminals=[24, 27])), 30)
    assert not looks_hopeless(question(backbone(1, side=12)), 30)


def test_explain_says_what_is_left(cli, saved):
    links = "\n".join(f"{one} {other}" for one, other in backbone(1, side=3).edge_ends)
    run = cli("reliability", saved(links, "links.txt"), "--p", 0.9, "--explain", "--json").json
    assert run["plan"]["why"]["order"].startswith("one for the core, in which folding leaves 8 of")


def test_the_search_finds_a_narrow_sweep_from_any_listing():
    for seed in range(3):
        edges = list(nx.random_geometric_graph(150, 0.125, seed=4).edges)
        Random(seed).shuffle(edges)
        core = max(reduction_of(Graph(edges), {}).graphs, key=lambda graph: graph.edge_count)
        assert plan_frontier(core, along_graph(core)).width <= 9


def test_the_search_covers_every_piece_of_a_graph():
    graph = Graph(nx.disjoint_union(nx.grid_2d_graph(10, 10), nx.complete_graph(12)))
    assert plan_frontier(graph, along_graph(graph)).width == 11


def test_states_in_one_word_give_the_same_diagram(monkeypatch):
    graphs = [network(seed, 20)[0] for seed in SEEDS]
    graphs += [Graph(nx.grid_2d_graph(4, 20), terminals=t) for t in (None, [(0, 0), (2, 17)])]
    packed = [gl_bdd.working(graph, route="frontier") for graph in graphs]
    monkeypatch.setattr(graph_sweep, "packed_steps", lambda plan: None)
    assert packed == [gl_bdd.working(graph, route="frontier") for graph in graphs]
