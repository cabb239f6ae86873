"""Repair of typed rings, which changes what is wrong and no more."""

import tomllib
from random import Random

import brute_force as brute
import large_models as large
import pytest
import typed_rings
from random_problems import COMPOSED
from seeded import problems

import gl_bdd


def repaired(source):
    result = gl_bdd.repair(gl_bdd.loads(large.to_text(source)))
    assert gl_bdd.verify(gl_bdd.loads(result.text)).adequate is True
    return result


@pytest.mark.parametrize("family", [*typed_rings.TYPED_RINGS, typed_rings.as_a_graph, *COMPOSED])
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


@pytest.mark.parametrize("seed", range(8))
def test_a_wrong_name_in_a_definition_is_mended_there(seed):
    random = Random(seed)
    source = large.with_a_wrong_name(large.typed_ring(6, 60, random), random)
    assert [fix.kind for fix in repaired(source).fixes] == ["define"]


def test_a_ring_that_is_basic_in_only_one_case_is_mended():
    source = large.typed_ring(2, 30, flat=True)
    source["model"]["ring"] = [f"({edge}) & x1" for edge in source["model"]["ring"]]
    assert repaired(large.with_a_typo(source, Random(0))).fixes


def test_a_witness_may_lose_a_chord():
    model = {"ring": ["x1", "x2", "x3 & x1"], "chords": [[1, 2, "x1"]]}
    assert len(repaired({"processors": 3, "system": {"tolerates": 1}, "model": model}).fixes) == 1


def test_a_part_of_a_join_gets_its_tolerance_back():
    source = large.racks_and_types(12, 10, 3, Random(0), excess=1)
    assert [fix.kind for fix in repaired(source).fixes] == ["tolerance"]
