"""`verify --loss-law`, and what the proof of the law for built rings assumes."""

from random import Random

import brute_force as brute
import large_models as large
import pytest
import random_problems as families
import typed_rings
from seeded import problems

import gl_bdd
from gl_bdd.exact.rings import loss_law
from gl_bdd.models import basic


def breaches(source, m):
    def breaks(source, vector):
        return len(brute.lost_edges(source, vector)) != max(0, vector.count("0") - m + 1)

    return brute.vectors_where(breaks, source)


@pytest.mark.parametrize("route", ["direct", "structural"])
@pytest.mark.parametrize(
    "family", [*families.BUILT_ON_BASIC_RINGS, families.typed_ring, *typed_rings.TYPED_RINGS]
)
def test_it_finds_exactly_the_vectors_that_break_the_law(family, route):
    for _, source, problem in problems(family):
        law = gl_bdd.verify(problem, loss_law=True, route=route).loss_law
        wrong = breaches(source, law.tolerates)
        assert (set(law.wrong), law.holds, law.partial) == (wrong, not wrong, False), problem.name
        for breach in law.breaches(2):
            assert breach.lost_edges == brute.lost_edges(source, breach.vector)
            assert breach.expected == max(0, len(breach.failed) - law.tolerates + 1)


def test_an_adequate_ring_can_break_the_law(cli, saved):
    source = large.typed_ring(10, 12, flat=True)
    source["model"]["ring"][0] += " | " + " & ".join(f"!{name}" for name in large.numbered(12))
    path = saved(large.to_text(source))
    assert cli("verify", path).status == 0
    run = cli("verify", path, "--loss-law", "--json")
    assert (run.status, run.json["adequate"], run.json["loss_law"]["holds"]) == (1, True, False)
    assert [each["vector"] for each in run.json["loss_law"]["breaches"]] == ["0" * 12]
    assert not gl_bdd.verify(path, loss_law=True)


def test_a_large_ring_needs_no_system():
    source = large.typed_ring(10, 300, Random(0))
    del source["system"]
    law = gl_bdd.verify(gl_bdd.loads(large.to_text(source)), loss_law=True).loss_law
    assert (law.holds, law.tolerates) == (True, 10)
    faulty = gl_bdd.loads(large.to_text(large.with_a_typo(source, Random(0))))
    law = gl_bdd.verify(faulty, loss_law=True).loss_law
    [breach] = law.breaches(1)
    assert (law.tolerates, len(breach.lost_edges)) == (10, breach.expected + 1)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["example:bridge-graph"], "for rings"),
        (["K(2,5)", "--method", "sample"], "a sample cannot"),
    ],
)
def test_it_is_refused_where_it_means_nothing(cli, arguments, cause):
    run = cli("verify", *arguments, "--loss-law")
    assert (run.status, run.out) == (2, "")
    assert cause in run.err


@pytest.mark.parametrize("start", [0, 375, 875])
def test_a_fault_in_one_deep_term_of_a_large_ring_is_caught(start, monkeypatch):
    sound = basic.split

    def split(ring):
        pieces = sound(ring)
        if (ring.tolerance, ring.start, ring.size) == (37, start, 125):
            return [each for each in pieces if each is not pieces[len(pieces) // 2]]
        return pieces

    monkeypatch.setattr(basic, "split", split)
    with pytest.raises(gl_bdd.ProofError, match=r"K\(37,125\)"):
        gl_bdd.verify("K(100,1000)")


def test_past_the_limit_the_result_says_what_was_assumed(monkeypatch, cli):
    assert "assumptions" not in cli("verify", "K(4,40)", "--json").json
    monkeypatch.setattr(loss_law, "_EDGES_CHECKED_SINGLY", 159)
    [assumed] = cli("verify", "K(4,40)", "--json").json["assumptions"]
    assert "K(4,40)" in assumed
    assert "K(4,40)" in cli("verify", "K(4,40)").out.split("ssum", 1)[1]
    assert gl_bdd.diff("K(4,40)", "K(3,40)").assumptions == (assumed,)
    assert any(assumed in each for each in gl_bdd.reliability("K(4,40)", q=0.1).warnings)
    assert gl_bdd.verify("K(4,40)", route="direct").assumptions == ()
