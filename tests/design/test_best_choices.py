"""What `suggest`, `diff` and `build --simplify` make of the choices in a ring."""

from fractions import Fraction
from itertools import permutations
from random import Random

import brute_force as brute
import chosen_rings as chosen
import pytest
from seeded import SEEDS
from tolerance import approx

import gl_bdd
from gl_bdd import Condition, ProofError, Raise, Ring, System
from gl_bdd.bdd.backends.store import with_store
from gl_bdd.design import edge_order, split_search
from gl_bdd.design.simplify import MOST_ATOMS, Simplifier
from gl_bdd.design.split_reach import SplitReach
from gl_bdd.design.split_trees import as_nesting, every_tree, with_a_part_moved
from gl_bdd.formats.problem_file.change_writer import change_table
from gl_bdd.logic.expr import TRUE

FEW_SEEDS = SEEDS[: len(SEEDS) // 5]
CONDITIONAL = """processors = 6
[system]
tolerates = 1
conditions = [{ when = "x1 & x2 | x5", tolerates = 3 }]
fails_when = [{ expression = "!x1 & !x5" }]
"""


def brought_up(m, n, split, changes):
    tree = chosen.tree_of(split, chosen.names_of(n))
    tables = list(map(change_table, changes))
    down = (vector for vector in brute.all_vectors(n) if vector.count("0") > m)
    return {
        v for v in down if chosen.values(m, tree, brute.named("x", v), tables).count(False) <= 1
    }


@pytest.mark.parametrize("seed", FEW_SEEDS)
def test_the_closed_forms_hold_for_any_split(seed):
    random = Random(seed)
    m, n = random.randint(2, 4), random.randint(5, 6)
    split, q = (
        chosen.random_split(random, chosen.names_of(n)),
        [Fraction(1, 3 + k) for k in range(n)],
    )
    ring = Ring.basic(m, n, split=split)
    result = gl_bdd.suggest(ring, q=q)
    for each in result.raises:
        blocked = brought_up(m, n, split, [each.change])
        assert each.blocked == len(blocked)
        assert float(each.gain) == approx(float(brute.probability(blocked, q)), rel=1e-12)
        edge = chosen.edges_of(m, chosen.tree_of(split, chosen.names_of(n)))[each.change.edge - 1]
        assert each.part == chosen.leaves(edge[each.change.side == "right"][1])
    change = random.choice(result.raises).change
    form = gl_bdd.diff(f"K({m},{n})", Ring.basic(m, n, [change], split=split)).closed_form
    assert form.n == form.n_diagram == len(brought_up(m, n, split, [change]))
    assert form.n_kappa == form.n_kappa_diagram
    wanted = {vector for vector in brute.all_vectors(n) if random.random() < 0.8}
    cover = gl_bdd.suggest(ring, wanted=wanted).cover
    assert set(cover.covered) == brought_up(m, n, split, cover.changes) <= wanted


@pytest.mark.parametrize("split", ["1/5", "3/4", ["x9", ["x1", "x2..x8"]]])
def test_no_cascade_is_cheaper_under_the_same_split(split):
    every = ([4], [2, 3], [3, 2], [2, 2, 2])
    costs = [Ring.cascade(stages, 9, split=split).operations.total for stages in every]
    found = gl_bdd.suggest(Ring.basic(4, 9, split=split), "cascade").cascade
    assert (found.operations.total, found.basic_operations.total) == (min(costs), costs[0])


class TestBestSplit:
    @pytest.mark.parametrize("seed", FEW_SEEDS[::4])
    def test_no_nesting_covers_more(self, seed):
        random = Random(seed)
        m, names = random.randint(2, 3), chosen.names_of(5)
        wanted = {vector for vector in brute.all_vectors(5) if random.random() < 0.6}
        best = gl_bdd.suggest(f"K({m},5)", "split", wanted=wanted).split
        goal = gl_bdd.VectorSet.of(wanted, 5)
        rings = (Ring.basic(m, 5, split=each) for each in chosen.every_nesting(names))
        most = max(gl_bdd.suggest(ring, wanted=goal).cover.covered.count for ring in rings)
        assert best.exhaustive
        assert best.own_cover.covered.count + best.gain == best.cover.covered.count >= most
        split = best.split if isinstance(best.split, str) else list(best.split)
        assert set(best.cover.covered) == brought_up(m, 5, split, best.cover.changes) <= wanted

    @pytest.mark.parametrize("seed", FEW_SEEDS)
    def test_the_bound_is_what_all_harmless_raises_bring_up(self, seed):
        random = Random(seed)
        m, names = random.randint(2, 3), tuple(chosen.names_of(5))
        wanted = {v for v in brute.all_vectors(5) if v.count("0") > m and random.random() < 0.7}
        tree = with_a_part_moved(random.choice(every_tree([1, 2, 4, 8, 16])), random)
        split, raises = list(as_nesting(tree, names).stated()), []
        for number, edge in enumerate(chosen.edges_of(m, chosen.nested(split)), 1):
            for side, (i, part) in zip(("left", "right"), edge, strict=True):
                subs = (v for v in brute.all_vectors(len(chosen.leaves(part))) if v.count("0") == i)
                only = [
                    v
                    for v in subs
                    if brought_up(m, 5, split, [Raise(number, side, only=[v])]) <= wanted
                ]
                raises.append(Raise(number, side, only=only))
        reach = SplitReach(m, 5, [31 - int(vector[::-1], 2) for vector in wanted])
        assert reach.promise(tree)[0] == len(brought_up(m, 5, split, raises) & wanted)

    def test_the_split_behind_a_raise_is_found_again(self, monkeypatch):
        monkeypatch.setattr(split_search, "_MOST_MOVES", 100)
        nesting = [["x2, x9, x7, x10", "x4, x11"], "x1, x3, x5, x6, x8"]
        raised = Ring.basic(3, 11, [Raise(3, "left")], split=nesting)
        wanted = gl_bdd.diff("K(3,11)", raised).strengthened
        best = gl_bdd.suggest("K(3,11)", "split", wanted=wanted).split
        assert (best.cover.covered, len(best.cover.changes), best.exhaustive) == (wanted, 1, True)
        assert gl_bdd.diff(raised, gl_bdd.build(best.model).problem).identical

    def test_the_command_prints_a_model_and_admits_a_partial_search(self, cli, monkeypatch):
        monkeypatch.setattr(split_search, "_MOST_GUESSES", 2)
        monkeypatch.setattr(split_search, "_MOST_MOVES", 100)
        command = "suggest", "K(2,9)", "--where", "x3 & x7", "--only", "split"
        text, found = cli(*command).out, cli(*command, "--json").json["split"]
        assert (found["exhaustive"], found["tried"]) == (False, 3)
        assert "was not exhaustive: it tried 3 splits" in text
        keys = text[text.index("  split =") : text.index("  Still down")]
        model = gl_bdd.loads(f"processors = 9\n[model]\ntolerates = 2\n{keys}")
        assert (
            str(gl_bdd.diff("K(2,9)", model).strengthened.count)
            == found["cover"]["covered"]["count"]
        )


class TestOrderOfEdges:
    def test_no_order_of_two_rings_is_shorter(self):
        def shortest(store):
            simplifier = Simplifier(store, ring.processors)
            costs = edge_order._EdgeCosts(ring.synthesis, simplifier)
            first, second = ring.synthesis.alternatives
            orders = (zip(first, each, strict=True) for each in permutations(second))
            return min(sum(map(costs.of, range(1, 7), order)) for order in orders)

        ring = Ring.from_system(System(6, tolerates=1, conditions=[Condition("x1 & x2 | x5", 3)]))
        built = gl_bdd.build(ring, simplify=True)
        assert built.reordered
        assert built.operations.total == with_store(MOST_ATOMS, None, shortest)

    def test_the_output_claims_the_verdict_and_not_the_edges(self, cli, saved):
        run = cli("build", saved(CONDITIONAL), "--simplify")
        assert "equal" not in run.out + run.err
        assert "the verdict is proved the same" in run.err
        compared = gl_bdd.diff(gl_bdd.loads(CONDITIONAL), gl_bdd.loads(run.out), edges=True)
        assert not compared.strengthened | compared.weakened
        assert not compared.edges.equal

    @pytest.mark.parametrize(
        "keys",
        [
            "weaken = [[1, 2]]",
            'modify = [{ edge = 3, function = "x3" }]',
            'chords = [[1, 3, "x2"]]',
        ],
    )
    def test_edges_that_are_given_by_number_stay(self, keys):
        problem = gl_bdd.loads(f"{CONDITIONAL}[model]\n{keys}")
        built = gl_bdd.build(problem, simplify=True)
        assert not built.reordered
        for vector in brute.all_vectors(6):
            assert built.problem.model.lost_edges(vector) == problem.model.lost_edges(vector)

    def test_a_wrong_order_is_caught(self, monkeypatch):
        monkeypatch.setattr(edge_order, "_best_order", lambda lists, *_: [TRUE] * len(lists[0]))
        with pytest.raises(ProofError, match="changed the verdict"):
            gl_bdd.build(gl_bdd.loads(CONDITIONAL), simplify=True)
