"""Models far too large for one diagram: sound ones are proved, and planted faults are found."""

from math import comb
from random import Random

import brute_force as brute
import large_models as large
import pytest

import gl_bdd

pytestmark = pytest.mark.usefixtures("brief_hope")

ADEQUATE = {
    "mixed grid": lambda random: large.mixed_grid(24, 24),
    "typed mixed grid": lambda random: large.typed_mixed_grid(20, 20, random),
    "lattice": lambda random: large.lattice(48, 48),
    "weakened lattice": lambda random: large.weakened_lattice(30, 30, 0),
    "conditions": lambda random: large.conditions(300, random),
    "conditions of pairs": lambda random: large.conditions(100, random, pairs=True),
    "racks and types": lambda random: large.racks_and_types(12, 10, 3, random),
    "shuffled ring": lambda random: large.typed_ring(10, 300, random),
}
# With the set that each fault must put vectors in.
WRONG = {
    "window missing": (lambda r: large.typed_mixed_grid(20, 20, r, "window missing"), "false_up"),
    "extra window": (lambda r: large.typed_mixed_grid(20, 20, r, "window too many"), "false_down"),
    "one edge weakened": (lambda r: large.typed_mixed_grid(20, 20, r, "one edge"), "false_up"),
    "lattice one short": (lambda r: large.weakened_lattice(30, 30, -1), "false_down"),
    "rack one over": (lambda r: large.racks_and_types(12, 10, 3, r, 1), "false_up"),
    "rack one short": (lambda r: large.racks_and_types(12, 10, 3, r, -1), "false_down"),
    "typo": (lambda r: large.with_a_typo(large.typed_ring(10, 300, r), r), "false_down"),
    "deep piece": (lambda r: large.without_a_piece(large.typed_ring(10, 300, r), r), "false_up"),
    "chords": (lambda r: large.chorded(5, 300, 30, r), "false_up"),
}


def loaded(source):
    return gl_bdd.loads(large.to_text(source))


def is_up(source, vector):
    """Evaluate the text of a typed ring, or leave any other model to brute force."""
    if "ring" not in source["model"]:
        return brute.model_is_up(source, vector)
    names = brute.named("x", vector)
    for name, text in source.get("define", {}).items():
        names[name] = brute.value(text, names)
    return sum(not brute.value(edge, names) for edge in source["model"]["ring"]) <= 1


@pytest.mark.parametrize("name", ADEQUATE)
def test_a_sound_model_is_proved_with_no_diagram(name):
    result = gl_bdd.verify(loaded(ADEQUATE[name](Random(name))))
    assert (result.adequate, result.method, result.partial) == (True, "exact", ())
    assert (result.route, result.backend) == ("structural", None)


@pytest.mark.parametrize("name", ["conditions", "conditions of pairs", "mixed grid"])
def test_what_build_writes_is_proved(name):
    built = gl_bdd.build(loaded(ADEQUATE[name](Random(name))))
    assert gl_bdd.verify(gl_bdd.loads(built.text)).adequate is True


@pytest.mark.parametrize("name", WRONG)
def test_a_planted_fault_is_found_with_real_counterexamples(name):
    write, wrong = WRONG[name]
    source = write(Random(name))
    result = gl_bdd.verify(loaded(source))
    assert (result.adequate, result.method) == (False, "exact")
    assert [each for each in ("false_up", "false_down") if getattr(result, each)] == [wrong]
    for example in result.counterexamples(2):
        assert brute.system_works(source, example.vector) != example.model_up
        if "intact" in source.get("define", {}):
            assert example.vector.count("0") == 30 * 30 - 15 * 15
        else:
            assert is_up(source, example.vector) == example.model_up


@pytest.mark.parametrize("seed", range(3))
def test_a_tolerance_off_by_one_is_found(seed):
    source = large.typed_mixed_grid(20, 20, Random(seed), "tolerance")
    [example] = gl_bdd.verify(loaded(source)).counterexamples(1)
    assert len(example.failed) == (40 if example.model_up else 39)
    assert is_up(source, example.vector) != brute.system_works(source, example.vector)


def test_a_shuffled_ring_with_the_wrong_tolerance_is_counted():
    source = large.typed_ring(10, 300, Random(0)) | {"system": {"tolerates": 9}}
    result = gl_bdd.verify(loaded(source))
    assert (result.false_up.by_failures, result.partial) == ({10: comb(300, 10)}, ())


def test_diff_compares_two_splits_of_one_ring():
    one, other = (large.typed_ring(10, 300, Random(seed)) for seed in (1, 2))
    assert gl_bdd.diff(loaded(one), loaded(other)).identical
    assert not gl_bdd.diff(loaded(one), loaded(large.with_a_typo(other, Random(0)))).identical
