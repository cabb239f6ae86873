"""`diff --edges` by structure: against brute force, at real size, and when it cannot finish."""

from collections import Counter
from random import Random

import brute_force as brute
import large_models as large
import pytest
import random_problems as families
import seeded
import typed_rings

import gl_bdd
from gl_bdd.exact.structure import pairing, search
from gl_bdd.questions import edge_diff

RINGS = [*typed_rings.TYPED_RINGS, *families.BUILT_ON_BASIC_RINGS]


def loaded(source):
    return gl_bdd.loads(large.to_text(source))


def where_lost(source, size):
    """Return, for each edge, the vectors that lose it."""
    lost = [set() for _ in range(brute.ring_size(source["model"], size))]
    for vector in brute.all_vectors(size):
        for number in brute.lost_edges(source, vector):
            lost[number - 1].add(vector)
    return list(map(frozenset, lost))


def retyped(random, lost, size):
    """Write the same edges as truth tables, so that no gate is shared. Then damage or move some."""
    lost = list(lost)
    if random.random() < 0.4:
        lost[random.randrange(len(lost))] ^= {random.choice(list(brute.all_vectors(size)))}
    if random.random() < 0.5:
        random.shuffle(lost)
    if random.random() < 0.1:
        lost.append(lost[0])

    def is_not(vector):
        return " | ".join(f"{'!' * int(bit)}x{k}" for k, bit in enumerate(vector, 1))

    edges = [" & ".join(f"({is_not(each)})" for each in sorted(where)) or "1" for where in lost]
    return lost, {"processors": size, "model": {"ring": edges}}


@pytest.mark.parametrize("searches", [1, pairing._SEARCHES_BEFORE_DRAWING])
@pytest.mark.parametrize("family", RINGS)
def test_edges_compared_by_structure_are_right(family, searches, monkeypatch):
    monkeypatch.setattr(pairing, "_SEARCHES_BEFORE_DRAWING", searches)
    monkeypatch.delattr(edge_diff, "resort_to_diagrams")
    outcomes = set()
    for random, source, problem in seeded.problems(family):
        if (size := len(problem.processors)) > 7:
            continue
        ours = where_lost(source, size)
        theirs, other = retyped(random, ours, size)
        found = gl_bdd.diff(problem, loaded(other), edges=True, route="structural").edges
        pairs = enumerate(zip(ours, theirs, strict=False), 1)
        assert [each.edge for each in found.differing] == [k for k, (a, b) in pairs if a != b]
        for each in found.differing:
            a, b = ours[each.edge - 1], theirs[each.edge - 1]
            assert each.vector in (a - b if each.lost_in == "a" else b - a), problem.name
        assert (found.permutation is not None) == (Counter(ours) == Counter(theirs)), problem.name
        if found.permutation is not None:
            assert sorted(found.permutation) == list(range(1, len(ours) + 1))
            assert [theirs[number - 1] for number in found.permutation] == ours
        outcomes.add((found.equal, found.permutation is not None))
    assert outcomes == {(True, True), (False, True), (False, False)}


def test_a_model_with_no_diagram_equals_what_build_writes():
    problem = loaded(large.mixed_grid(24, 24))
    built = gl_bdd.loads(gl_bdd.build(problem).text)
    assert gl_bdd.diff(problem, built, edges=True).identical


def test_a_model_with_no_diagram_has_its_moved_edges_found():
    source = large.typed_mixed_grid(14, 14, Random(0))
    edges = source["model"]["ring"]
    moved = source | {"model": {"ring": [edges[-1], *edges[:-1]]}}
    found = gl_bdd.diff(loaded(source), loaded(moved), edges=True).edges
    assert found.permutation == (*range(2, len(edges) + 1), 1)
    assert len(found.differing) == len(edges)


def test_a_vector_that_tells_no_edges_apart_is_never_shown(monkeypatch, cli):
    monkeypatch.setattr(pairing.Pairing, "_searched", lambda *_: frozenset())
    run = cli("diff", "K(3,8)", "K([2,2],8)", "--edges", "--route", "structural")
    assert (run.status, run.out) == (4, "")
    assert "does not tell two edges apart" in run.err


@pytest.fixture
def _edges_undecided(monkeypatch):
    def give_up(*_):
        raise search.UndecidedError

    monkeypatch.setattr(pairing.Pairing, "witness", give_up)


@pytest.mark.usefixtures("_edges_undecided")
def test_diagrams_compare_the_edges_where_the_structure_gives_up():
    found = gl_bdd.diff("K(3,8)", "K([2,2],8)", edges=True, route="structural").edges
    assert [each.edge for each in found.differing] == [2, 3]


@pytest.mark.usefixtures("_edges_undecided")
def test_edges_out_of_reach_do_not_lose_the_verdict(cli, saved):
    sound = saved(large.to_text(large.mixed_grid(24, 24)))
    run = cli("diff", sound, "K(57,576)", "--edges", "--json")
    assert (run.status, run.json["identical"], "edges" in run.json) == (1, False, False)
    assert "the edges were not compared" in run.json["warnings"][-1]
    run = cli("diff", sound, sound, "--edges")
    assert (run.status, run.out) == (3, "")
    assert "the same verdict on every vector" in run.err
