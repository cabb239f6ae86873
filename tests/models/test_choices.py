"""Splits, weakened edges, auxiliary cascades and raises in built rings, against brute force."""

import io
import pickle
import re
from decimal import Decimal
from fractions import Fraction
from math import comb
from random import Random

import brute_force as brute
import chosen_rings as chosen
import pytest
from seeded import SEEDS

import gl_bdd
from gl_bdd import Condition, InputError, ProofError, Raise, Ring, System
from gl_bdd.exact.pickling import FlatPickler
from gl_bdd.exact.rings import loss_law
from gl_bdd.formats.problem_file import ring_writer
from gl_bdd.models import basic
from gl_bdd.models.verdict import up_function
from gl_bdd.sampling.circuits import wiring
from gl_bdd.sampling.circuits.gates import ONE, ZERO, Gates
from gl_bdd.sampling.estimators.known_weights import open_range

MIXED = """grid = [3, 4]
system.fails_when = [{ any = 7 }, { consecutive = 3 }, { block = [2, 2] }]
[model]
"""
CONDITIONAL = """processors = 9
system = { tolerates = 2, conditions = [{ when = "x1", tolerates = 3 }] }
[model]
"""
PLAIN = "processors = 5\n[model]\ntolerates = 2\n"


def functions(ring):
    return [ring.edge_function(edge) for edge in range(1, ring.edge_count + 1)]


@pytest.fixture(scope="module", params=[chosen.split_ring, chosen.built_ring])
def cases(request):
    """Each problem as stated and as loaded, with the edges that each vector loses."""
    found = []
    for seed in SEEDS[: len(SEEDS) * 3 // 4]:
        source = request.param(Random(seed))
        text = chosen.in_sections(source)
        lost = {v: chosen.lost_edges(source, v) for v in brute.all_vectors(source["processors"])}
        found.append((source, gl_bdd.loads(text, name=text), lost))
    return found


def assert_loses(model, lost, name):
    states = [[f"x{at}" for at, bit in enumerate(v, 1) if bit == "0"] for v in lost]
    assert model.losses(states) == list(lost.values()), name


def test_each_vector_loses_the_edges_that_it_should(cases):
    for _, problem, lost in cases:
        assert_loses(problem.model, lost, problem.name)


@pytest.mark.parametrize("route", ["direct", "compositional", "structural"])
def test_verify_finds_just_the_wrong_vectors(cases, route):
    for source, problem, lost in cases:
        up = {vector for vector in lost if len(lost[vector]) <= 1}
        works = {vector for vector in lost if chosen.works(source, vector)}
        result = gl_bdd.verify(problem, route=route)
        assert (set(result.false_up), set(result.false_down)) == (up - works, works - up), (
            problem.name
        )
        if not source["model"]["modify"] and "tolerates" not in source["model"]:
            assert result.adequate, problem.name


@pytest.mark.parametrize("in_full", [100_000, -1])
def test_it_goes_through_build_and_back(cases, in_full, monkeypatch):
    monkeypatch.setattr(ring_writer, "MOST_IN_FULL", in_full)
    for number, (_, problem, lost) in enumerate(cases):
        # With no text to edit, and with no system to build on.
        fresh = gl_bdd.Problem("new", problem.model, problem.system)
        built = gl_bdd.build([problem, fresh, problem.model][number % 3])
        assert_loses(built.problem.model, lost, problem.name)
        assert number % 3 == 2 or built.operations == problem.model.operations, problem.name


def test_operations_are_those_written_out(cases):
    for _, problem, _ in cases:
        shown = gl_bdd.show(problem, full=True)
        text = "".join(edge.function for edge in shown.edges)
        assert (shown.operations.ands, shown.operations.ors) == (text.count("&"), text.count("|"))


def test_the_sampler_counts_and_bounds_rightly(cases, monkeypatch):
    monkeypatch.setattr(wiring, "_MOST_NODES_EXPANDED", 0)  # as for the largest rings
    for _, problem, lost in cases:
        fewest, most = open_range(problem.model)
        for number, (vector, edges) in enumerate(lost.items()):
            is_up = len(edges) <= 1
            assert vector.count("0") <= most if is_up else vector.count("0") >= fewest, problem.name
            if number % 9 == 0:
                state = {
                    name: ONE if bit else ZERO for name, bit in brute.named("x", vector).items()
                }
                signals = wiring.wire(Gates(0), [up_function(problem.model)], state)
                assert signals == [ONE if is_up else ZERO], problem.name


def test_a_repair_is_adequate_and_a_simplified_ring_keeps_its_verdict(cases):
    for source, problem, lost in cases[: len(cases) // 5]:
        mended = gl_bdd.repair(problem).problem.model
        assert set(gl_bdd.working(mended)) == {v for v in lost if chosen.works(source, v)}
        short = gl_bdd.build(problem, simplify=True).problem.model
        assert set(gl_bdd.working(short)) == {v for v in lost if len(lost[v]) <= 1}, problem.name


class TestSplits:
    @pytest.mark.parametrize(
        "half", ["1/2", 0.5, "50%", Fraction(2, 4), ["x1..x5", "x6..x9"], ["x1..x9"]]
    )
    def test_half_is_the_usual_ring(self, half):
        ring = Ring.basic(3, 9, split=half)
        assert (ring.description, functions(ring)) == ("K(3,9)", functions(Ring.basic(3, 9)))

    def test_a_float_is_the_fraction_that_was_meant(self):
        assert Ring.basic(2, 12, split=5 / 6).description == "K(2,12) split at 5/6"

    def test_a_nesting_takes_ranges_and_any_order(self):
        ring = Ring.basic(2, 5, split=["x5", ["x2..x4", "x1"]])
        assert functions(ring) == [
            "x5 | x2 & x3 & x4 & x1",
            "x2 | x3",
            "x2 & x3 | x4",
            "x2 & x3 & x4 | x1",
        ]
        assert ring.lost_edges("01110") == (1,)

    def test_a_repair_keeps_the_split(self):
        text = "processors = 9\nsystem.tolerates = 3\nmodel = { tolerates = 2, split = 0.25 }"
        assert "tolerates = 3, split = 0.25" in gl_bdd.repair(gl_bdd.loads(text)).text

    @pytest.mark.parametrize("split", ["1/100", "999/1000"])
    def test_a_deep_ring_is_verified_counted_and_pickled(self, split):
        ring = Ring.basic(3, 1200, split=split)
        assert gl_bdd.verify(ring, System(1200, tolerates=3)).adequate
        assert ring.operations.total > Ring.basic(3, 1200).operations.total
        FlatPickler(file := io.BytesIO()).dump(ring)
        assert pickle.loads(file.getvalue()).lost_edges("000" + "1" * 1197) == (1,)

    def test_a_nesting_too_deep_for_a_file_is_written_edge_by_edge(self):
        nesting = "x1"
        for name in chosen.names_of(150)[1:]:
            nesting = [name, nesting]
        built = gl_bdd.build(Ring.basic(3, 150, split=nesting))
        assert "ring = [" in built.text

    def test_a_ring_in_another_order_is_a_threshold_too(self):
        ring = Ring.basic(2, 40, split=["x31..x40", "x1..x30"])
        fails = 1 - sum(Decimal(comb(40, k)) * 9 ** (40 - k) / 10**40 for k in range(3))
        assert abs(gl_bdd.reliability(ring, q=0.1).unreliability - fails) < 1e-25

    def test_the_proof_tells_terms_of_one_size_apart(self, monkeypatch):
        def split(ring, sound=basic.split):
            return (
                sound(ring)[1:]
                if (ring.tolerance, ring.start, ring.size) == faulty
                else sound(ring)
            )

        monkeypatch.setattr(basic, "split", split)
        monkeypatch.setattr(loss_law, "_EDGES_CHECKED_SINGLY", 0)
        for faulty in [(2, 0, 8), (2, 8, 8)]:  # noqa: B007 - `split` reads it
            ring = Ring.basic(4, 16, split=[["x1", "x2..x8"], ["x9..x15", "x16"]])
            with pytest.raises(ProofError, match=r"loss law fails for K\(2,8\)"):
                gl_bdd.verify(ring, System(16, tolerates=4), route="compositional")


class TestBuiltRings:
    @pytest.mark.parametrize(
        "keys",
        [
            "weaken = [[1, 7], [2, 6]]",
            "weaken = [[3, 4], [1, 7], [2, 6]]",
            "tolerates = 6\nweaken = [[7, 1], [2, 6]]",
        ],
    )
    def test_the_published_mixture(self, keys):
        problem = gl_bdd.loads(MIXED + keys)
        assert gl_bdd.verify(problem).adequate
        assert problem.model.lost_edges("000111111111") == (1, 7)
        assert problem.model.lost_edges("001100111111") == (2, 6)

    def test_a_stated_tolerance_is_the_ring_that_is_weakened(self):
        assert gl_bdd.loads(MIXED + "tolerates = 6").model.description == "K(6,12)"
        too_great = MIXED + "tolerates = 8\nweaken = "
        assert set(
            gl_bdd.verify(gl_bdd.loads(too_great + "[[1, 5], [2, 4]]")).false_up.by_failures
        ) == {7, 8}
        assert gl_bdd.verify(gl_bdd.loads(too_great + "[[3, 4], [1, 5], [2, 4]]")).adequate

    def test_a_raise_goes_to_the_least_tolerant_ring_with_terms(self):
        system = System(7, tolerates=1, conditions=[Condition("x1", 2), Condition("x2", 3)])
        default, two, three = (
            functions(Ring.from_system(system, [Raise(2, "left", auxiliary=each)]))
            for each in (None, 2, 3)
        )
        assert default == two != three

    def test_a_raise_in_an_earlier_stage_is_that_of_its_cascade(self):
        system = System(8, tolerates=3, conditions=[Condition("x1", 4)])
        ring = Ring.from_system(system, [Raise(7 + 3, "left")], cascades=[[2, 2], [3, 2]])
        alone = {"0": Ring.cascade([2, 2], 8), "1": Ring.cascade([3, 2], 8, [Raise(3, "left")])}
        assert gl_bdd.show(ring).stage_edge_counts == (7 + 6, 6)
        for vector in brute.all_vectors(8):
            assert ring.lost_edges(vector) == alone[vector[0]].lost_edges(vector)

    def test_a_nesting_is_over_what_the_system_counts(self):
        system = System(5, of="x2..x5", tolerates=2, needs="x1")
        ring = Ring.from_system(system, split=["x5", "x2..x4"], weaken=[(3, 2)])
        assert gl_bdd.verify(ring, system).adequate
        assert (ring.lost_edges("01111"), ring.lost_edges("10110")) == ((2, 3), (1,))
        with pytest.raises(InputError, match=re.escape("split[1]: unknown processor 'x1'")):
            Ring.from_system(system, split=["x1", "x2..x5"])

    def test_many_rules_on_edges_of_their_own_do_not_multiply_the_cases(self):
        rules = [gl_bdd.Expression(f"!x{2 * n + 1} & !x{2 * n + 2}") for n in range(30)]
        system = System(70, tolerates=3, fails_when=rules)
        ring = Ring.from_system(system, weaken=[(2 * n + 1, 2 * n + 2) for n in range(30)])
        assert gl_bdd.verify(ring, system, route="compositional").adequate


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLAIN + "split = 1", "model.split: the left part's share must be above 0 and below 1"),
        (PLAIN + 'split = "x1..x5"', 'model.split: expected a share such as "1/3", or nested'),
        (PLAIN + "split = 1e-9000", "model.split: give it to at most 30 places"),
        (PLAIN + "split = true", "model.split: expected a share"),
        (PLAIN + "split = { x1 = 1 }", "model.split: expected a name, a range or a list"),
        (PLAIN + 'split = ["x1..x3", ["x4", "x6"]]', "model.split[2][2]: unknown processor 'x6'"),
        (PLAIN + 'split = ["x1..x3", "x3..x5"]', "model.split[2]: processor 'x3' is named twice"),
        (PLAIN + 'split = ["x1..x3", "x5"]', "model.split: a nesting names each of the ring's"),
        (PLAIN + 'split = ["x1..x5", []]', "model.split[2]: a part cannot be empty"),
        (PLAIN + "split = [2, 3]", "model.split[1]: expected a name"),
        (PLAIN + "weaken = [[1, 2]]", "model.weaken: this is for a ring that is built from a"),
        (
            PLAIN + 'modify = [{ edge = 1, raise = "left", auxiliary = 3 }]',
            "modify[1].auxiliary: only",
        ),
        (MIXED + 'ring = ["x1"]\nsplit = 0.4', "model.split: does not go with ring"),
        (MIXED + "weaken = [[1, 7], [2, 2]]", "model.weaken[2]: both are edge 2"),
        (MIXED + "weaken = [[1, 8], [2, 6]]", "model.weaken[1][2]: must be at most 7"),
        (MIXED + "weaken = [[0, 7], [2, 6]]", "model.weaken[1][1]: must be at least 1"),
        (MIXED + "weaken = [1, 7, 2]", "model.weaken[1]: expected a pair of edges"),
        (
            MIXED + "weaken = [[1, 7]]",
            "needs edges (fails_when[2], fails_when[3]); got 1",
        ),
        (
            MIXED + "tolerates = 3\ncascades = [[2, 2]]",
            "model.cascades: does not go with tolerates",
        ),
        (CONDITIONAL + "weaken = [[1, 2]]", "model.weaken: the system has no rule"),
        (CONDITIONAL + "cascades = [2, 2]", "model.cascades[1]: expected a list"),
        (CONDITIONAL + "cascades = [[2, 3]]", "model.cascades[1]: K([2,3],9) tolerates 4, so"),
        (CONDITIONAL + "cascades = [[2, 2], [3, 1]]", "model.cascades[2]: an earlier cascade"),
        (
            CONDITIONAL + 'modify = [{ edge = 1, raise = "left", auxiliary = 4 }]',
            "model.modify[1].auxiliary: the auxiliary rings tolerate 2, 3",
        ),
        (
            CONDITIONAL + 'modify = [{ edge = 8, raise = "left", auxiliary = 3 }]',
            "model.modify[1].edge: must be at most 7 (the edges of the auxiliary ring",
        ),
        (
            CONDITIONAL + 'modify = [{ edge = 2, raise = "left" }, { edge = 2, function = "x1" }]',
            "model.modify[2]: an earlier entry",
        ),
        (
            CONDITIONAL
            + 'cascades = [[2, 2]]\nmodify = [{ edge = 2, raise = "left", auxiliary = 2 }]',
            "model.modify[1].auxiliary: this edge of stage 1 is in the cascade that tolerates 3",
        ),
    ],
)
def test_mistakes_are_named(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        gl_bdd.loads(text)
