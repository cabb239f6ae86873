"""Repair of typed rings, which changes what is wrong and no more."""

import tomllib
from random import Random

import brute_force as brute
import large_models as large
import pytest
import typed_rings
from seeded import problems

import gl_bdd


def repaired(source):
    result = gl_bdd.repair(gl_bdd.loads(large.to_text(source)))
    assert gl_bdd.verify(gl_bdd.loads(result.text)).adequate is True
    return result


@pytest.mark.parametrize("family", [*typed_rings.TYPED_RINGS, typed_rings.as_a_graph])
def test_the_repaired_model_is_up_just_where_the_system_works(family):
    for _, source, problem in problems(family):
        mended = gl_bdd.loads(gl_bdd.repair(problem, route="structural").text)
        up = set(gl_bdd.working(mended.model, route="direct"))
        assert up == brute.vectors_where(brute.system_works, source), problem.name


@pytest.mark.parametrize("seed", range(3))
def test_a_typo_is_put_right_in_its_own_edge(seed):
    sound = large.typed_ring(8, 200, Random(seed))
    faulty = large.with_a_typo(sound, Random(seed))
    pairs = enumerate(zip(sound["model"]["ring"], faulty["model"]["ring"], strict=True), 1)
    [edge] = [number for number, (one, other) in pairs if one != other]
    assert [(fix.kind, fix.edge) for fix in repaired(faulty).fixes] == [("edit", edge)]


def test_a_missing_edge_is_put_back_in_its_place():
    source = large.typed_ring(5, 100)
    del source["model"]["ring"][20]
    result = repaired(source)
    assert [(fix.kind, fix.edge) for fix in result.fixes] == [("add", 21)]
    assert gl_bdd.verify(gl_bdd.loads(result.text), loss_law=True).loss_law.holds


def test_a_harmful_chord_is_dropped_and_a_harmless_one_is_kept():
    source = large.chorded(4, 60, 1, Random(0))
    source["model"]["chords"].append([3, 40, "x1 & !x1"])
    result = repaired(source)
    assert [(fix.kind, fix.edge) for fix in result.fixes] == [("drop", 58)]
    assert [chord[:2] for chord in tomllib.loads(result.text)["model"]["chords"]] == [[3, 40]]


def test_a_faulty_definition_is_mended_once():
    source = large.without_a_piece(large.typed_ring(8, 100, Random(0)), Random(0), 0.9)
    assert [fix.kind for fix in repaired(source).fixes] == ["define"]


def test_a_part_of_a_join_gets_its_tolerance_back():
    source = large.racks_and_types(12, 10, 3, Random(0), excess=1)
    assert [fix.kind for fix in repaired(source).fixes] == ["tolerance"]
