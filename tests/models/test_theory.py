"""The published figures for rings, cascades, changes, conditions and failure rules."""

from math import comb

import brute_force as brute
import pytest

import gl_bdd
from gl_bdd import AnyOf, Block, Consecutive, Raise, Ring, System, VectorSet
from gl_bdd.models import synthesis
from gl_bdd.models.operations import Operations
from gl_bdd.questions.diff import ClosedForm


def functions(ring):
    return [ring.edge_function(edge) for edge in range(1, ring.edge_count + 1)]


def ring_of(target):
    return gl_bdd.load(target).built_model()


class TestBasicRing:
    def test_the_edges_of_k_3_9(self):
        assert functions(Ring.basic(3, 9)) == [
            "x1 | x2 | x3",
            "(x1 | x2) & (x1 & x2 | x3) | x4 & x5",
            "x1 & x2 & x3 | x4 | x5",
            "(x1 | x2) & (x1 & x2 | x3) & (x1 & x2 & x3 | x4 & x5) & (x4 | x5) | x6 & x7 & x8 & x9",
            "x1 & x2 & x3 & x4 & x5 | (x6 | x7) & (x6 & x7 | x8 & x9) & (x8 | x9)",
            "x6 | x7 | x8 & x9",
            "x6 & x7 | x8 | x9",
        ]

    def test_the_smallest_tolerances(self):
        assert functions(Ring.basic(1, 3)) == ["x1", "x2", "x3"]
        assert functions(Ring.basic(0, 3)) == ["x1", "x2", "x3", "0"]

    @pytest.mark.parametrize("n", range(1, 9))
    def test_the_printed_edges_obey_the_loss_law(self, n):
        for m in range(n + 1):
            printed = {"model": {"ring": functions(Ring.basic(m, n))}}
            assert len(printed["model"]["ring"]) == n - m + 1
            for vector in brute.all_vectors(n):
                assert len(brute.lost_edges(printed, vector)) == max(0, vector.count("0") - m + 1)

    def test_any_other_split_is_also_valid(self, route):
        assert Ring.basic(3, 9, split="1/3").edge_function(2) != Ring.basic(3, 9).edge_function(2)
        ring = Ring.basic(4, 13, split="1/3")
        assert gl_bdd.verify(ring, System(13, tolerates=4), route=route).adequate


class TestCascades:
    @pytest.mark.parametrize(
        ("target", "ands", "ors"),
        [
            ("K(2,7)", 8, 6),
            ("K(2,8)", 10, 7),
            ("K(2,9)", 13, 8),
            ("K(2,10)", 16, 9),
            ("K(3,8)", 18, 16),
            ("K(3,9)", 25, 20),
            ("K(3,10)", 32, 24),
            ("K(4,10)", 42, 39),
            ("K([2,2],8)", 18, 13),
            ("K([2,3],10)", 41, 29),
            ("K([3,2],10)", 42, 31),
            ("K([2,2,2],10)", 39, 24),
        ],
    )
    def test_operation_counts(self, target, ands, ors):
        assert ring_of(target).operations == Operations(ands, ors)

    @pytest.mark.parametrize(
        "target",
        [f"K({m},23)" for m in range(24)]
        + [f"example:{name}" for name in gl_bdd.examples() if "-100" not in name],
    )
    def test_operation_counts_are_those_of_the_text(self, target):
        shown = gl_bdd.show(target, full=True)
        levels = [shown, *shown.subsystems]
        text = "".join(edge.function for level in levels for edge in level.edges)
        assert shown.operations == Operations(text.count("&"), text.count("|"))

    @pytest.mark.parametrize(
        ("targets", "lost"),
        [
            (["K(3,8)"], {"10101100": (3, 4), "11001100": (3, 4)}),
            (["K(2,8)"], {"10101100": (2, 4, 7), "11001100": (3, 4, 7)}),
            (["K([2,2],8)"], {"10101100": (2, 4), "11001100": (3, 4)}),
            (["K(4,10)"], {"1001011100": (3, 4), "1110001001": (4, 5), "1111010000": (5, 7)}),
            (["K([2,3],10)"], {"1001011100": (2, 4), "1110001001": (4, 5), "1111010000": (5, 7)}),
            (
                ["K([3,2],10)", "K([2,2,2],10)"],
                {"1001011100": (2, 4), "1110001001": (4, 6), "1111010000": (6, 7)},
            ),
            (["K(4,10)", "K([2,3],10)", "K([3,2],10)", "K([2,2,2],10)"], {"1111100000": (6, 7)}),
        ],
    )
    def test_lost_edges(self, targets, lost):
        for ring in map(ring_of, targets):
            assert {vector: ring.lost_edges(vector) for vector in lost} == lost

    @pytest.mark.parametrize("stages", [[2, 2], [2, 3], [3, 1, 2], [2, 2, 2, 2], [4, 5]])
    def test_a_cascade_obeys_the_loss_law_for_mu(self, stages):
        ring, mu = Ring.cascade(stages, 8), sum(stages) - len(stages) + 1
        for vector in brute.all_vectors(8):
            assert len(ring.lost_edges(vector)) == max(0, vector.count("0") - mu + 1)

    @pytest.mark.parametrize(
        ("a", "b"),
        [("K([3,2],10)", "K([2,2,2],10)"), ("K([1,3],9)", "K(3,9)"), ("K([3,1],9)", "K(3,9)")],
    )
    def test_rings_that_agree_edge_by_edge(self, a, b, backend, route):
        result = gl_bdd.diff(a, b, edges=True, backend=backend, route=route)
        assert result.identical
        assert result.edges.permutation == tuple(range(1, 8))

    @pytest.mark.parametrize(
        ("a", "b"),
        [
            ("K(3,8)", "K([2,2],8)"),
            ("K(4,10)", "K([2,3],10)"),
            ("K(4,10)", "K([3,2],10)"),
            ("K(4,10)", "K([2,2,2],10)"),
        ],
    )
    def test_rings_that_no_permutation_makes_agree(self, a, b, backend, route):
        result = gl_bdd.diff(a, b, edges=True, backend=backend, route=route)
        assert not result.strengthened | result.weakened
        assert result.edges.permutation is None
        assert result.edges.differing
        for witness in result.edges.differing:
            lost = [witness.edge in ring_of(each).lost_edges(witness.vector) for each in (a, b)]
            assert lost == [witness.lost_in == "a", witness.lost_in == "b"]

    def test_a_permutation_is_found_where_there_is_one(self, backend):
        a = Ring.from_functions(["x1", "x1 & (x2 | x3)", "x1", "x3"], 3)
        b = Ring.from_functions(["x3", "x1", "x1 & x3 | x2 & x1", "x1"], 3)
        assert gl_bdd.diff(a, b, edges=True, backend=backend).edges.permutation == (2, 3, 4, 1)
        # The same functions, but not equally often.
        c = Ring.from_functions(["x3", "x1", "x1 & x3 | x2 & x1", "x3"], 3)
        assert gl_bdd.diff(a, c, edges=True, backend=backend).edges.permutation is None


class TestChangingOneEdge:
    def test_edge_8_of_k_3_11_blocks_39_vectors(self, backend, route):
        result = gl_bdd.diff("K(3,11)", "example:raised-3-11", backend=backend, route=route)
        assert (result.strengthened.by_failures, result.weakened.count) == ({4: 39}, 0)
        assert result.closed_form == ClosedForm(
            m=3, i=2, n1=3, n2=2, n3=6, b=3, n=39, n_diagram=39, n_kappa=6, n_kappa_diagram=6
        )

    @pytest.mark.parametrize(("m", "n"), [(2, 2), (2, 7), (3, 11), (5, 10), (6, 7)])
    def test_the_closed_forms_hold_for_every_raise(self, m, n, route):
        for number, terms in enumerate(brute.basic_edges(m, 0, n), 1):
            for side, (raised, other) in (("left", terms), ("right", terms[::-1])):
                i, n1, n2 = raised[0], raised[2] - raised[1], other[2] - other[1]
                blocked = comb(n1, i) * (comb(n2, m - i) * (n - n1 - n2) + comb(n2, m - i + 1))
                changed = Ring.basic(m, n, [Raise(number, side)])
                result = gl_bdd.diff(Ring.basic(m, n), changed, route=route)
                form = result.closed_form
                assert result.strengthened.by_failures == ({m + 1: blocked} if blocked else {})
                assert form.n == form.n_diagram == blocked
                assert form.n_kappa == form.n_kappa_diagram == comb(n1, i) * comb(n2, m - i)

    def test_a_listed_set_blocks_the_vectors_described(self):
        def blocked(vector):
            zeros = vector[9:].count("0"), vector[:6].count("0")
            return vector[6:9] in ("100", "010") and zeros in ((1, 1), (2, 0))

        result = gl_bdd.diff("K(3,11)", "example:raised-3-11-only")
        assert set(result.strengthened) == set(filter(blocked, brute.all_vectors(11)))
        assert (result.closed_form.b, result.closed_form.n) == (2, 26)

    def test_n_kappa_of_the_auxiliary_ring_is_the_b_of_the_enclosing_one(self, route):
        inner = gl_bdd.diff("K(2,6)", Ring.basic(2, 6, [Raise(3, "left")]), route=route)
        outer = gl_bdd.diff("K(3,11)", "example:raised-3-11-via", route=route).closed_form
        assert outer.b == inner.closed_form.n_kappa_diagram == 9
        assert outer.n == outer.n_diagram == 90

    def test_going_back_weakens_the_same_vectors(self):
        there = gl_bdd.diff("K(3,11)", "example:raised-3-11")
        back = gl_bdd.diff("example:raised-3-11", "K(3,11)")
        assert (back.weakened, back.closed_form) == (there.strengthened, there.closed_form)

    def test_two_changes_in_a_cascade_block_two_more_failures(self):
        result = gl_bdd.diff("K([2,2],8)", "example:cascade-bc")
        assert list(result.strengthened.by_failures) == [4, 5]
        assert result.closed_form is None

    @pytest.mark.parametrize(
        ("base", "changes"),
        [
            (Ring.basic(3, 11), [Raise(8, "left"), Raise(2, "left")]),
            (Ring.basic(3, 11), [gl_bdd.Replace(8, "1")]),
            (Ring.basic(2, 11), [Raise(8, "left")]),
            (Ring.basic(3, 11, [Raise(2, "left")]), [Raise(8, "left")]),
        ],
    )
    def test_no_closed_form_is_offered_where_none_holds(self, base, changes):
        assert gl_bdd.diff(base, Ring.basic(3, 11, changes)).closed_form is None


class TestConditionalTolerance:
    def test_the_ring_of_conditional_9(self, backend, route):
        ring = ring_of("example:conditional-9")
        up = gl_bdd.working(ring, backend=backend, route=route)
        assert ring.edge_count == 8
        assert up.by_failures == {0: 1, 1: 9, 2: 36, 3: 71, 4: 15}

    def test_edge_1_simplifies(self):
        built = ring_of("example:conditional-9").edge_function(1)
        assert VectorSet.where(built, 9) == VectorSet.where("x1 | x2 | x5 & (x3 | x4 & x7)", 9)

    def test_without_orthogonalisation_the_ring_is_wrong(self, backend, route, monkeypatch):
        monkeypatch.setattr(synthesis, "orthogonalise", list)
        result = gl_bdd.verify("example:conditional-9", backend=backend, route=route)
        assert result.false_up.by_failures == {4: 46, 5: 12, 6: 1}
        assert not result.false_down


class TestFailureRules:
    @staticmethod
    def tolerance_and_windows(system):
        (tolerance,) = synthesis.merged_conditions(system)
        return tolerance, [len(list(rule.windows())) for rule in synthesis.weakening_rules(system)]

    def test_the_lattice(self, backend, route):
        system = gl_bdd.load("example:lattice-3x4").system
        ring = Ring.from_system(system)
        assert (self.tolerance_and_windows(system), ring.edge_count) == ((10, [6]), 3)
        up = gl_bdd.working(ring, backend=backend, route=route)
        counts = [sum(side.by_failures.get(k, 0) for k in range(4, 11)) for side in (~up, up)]
        assert (counts, sum(counts)) == ([1051, 2733], 3784)

    def test_the_mixture(self):
        system = gl_bdd.load("example:mixed-3x4").system
        assert self.tolerance_and_windows(system) == (6, [6, 6])
        assert Ring.from_system(system).edge_count == 7

    @pytest.mark.parametrize(("rows", "columns"), [(1, 7), (2, 5), (3, 4), (4, 4)])
    def test_each_rule_lets_through_the_stated_failures(self, rows, columns):
        n = rows * columns
        bounds = {AnyOf(k): k - 1 for k in range(1, n + 1)}
        for k in range(1, columns + 1):
            bounds[Consecutive(k)] = rows * (columns - columns // k)
            bounds |= {Block(r, k): n - (rows // r) * (columns // k) for r in range(1, rows + 1)}
        for rule, bound in bounds.items():
            system = System(grid=(rows, columns), fails_when=[rule])
            assert max(gl_bdd.working(system).by_failures) == bound
            assert list(synthesis.merged_conditions(system)) == [bound]

    def test_a_short_run_makes_the_block_rule_redundant(self):
        system = System(grid=(3, 4), fails_when=[Consecutive(2), Block(2, 2)])
        assert self.tolerance_and_windows(system) == (6, [9])
        assert gl_bdd.verify(system).adequate

    def test_a_ring_of_one_edge_is_padded_before_weakening(self, route):
        system = System(3, fails_when=[gl_bdd.Expression("!x1 & x2")])
        assert Ring.from_system(system).edge_count == 2
        assert gl_bdd.verify(system, route=route).adequate
