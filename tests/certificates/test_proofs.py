"""Every kind of problem gets a certificate, which a checker by others accepts too."""

from random import Random

import brute_force
import large_levels
import large_models as large
import pytest
from certified import FAMILIES, cases, files_in, outsider_accepts
from seeded import SEEDS

import gl_bdd
from gl_bdd.certificates.check import Cnf, check_proof
from gl_bdd.certificates.proofs import search
from gl_bdd.certificates.proofs.counts import Counts
from gl_bdd.certificates.proofs.gates import RecordedFormula
from gl_bdd.certificates.proofs.steps import Derivation, UnprovedError
from gl_bdd.certificates.strategy.level import LevelProver


@pytest.fixture
def certify(tmp_path_factory):
    def certified(*targets, outsider=True):
        folder = tmp_path_factory.mktemp("certificate")
        result = gl_bdd.verify(*targets, certificate=folder)
        assert result.certificate.adequate is result.adequate
        assert not (result.adequate and outsider) or outsider_accepts(files_in(folder))
        return result, folder

    return certified


def stated_by_its_vectors(names, is_up):
    vectors = filter(is_up, brute_force.all_vectors(len(names)))
    products = (zip(names, vector, strict=True) for vector in vectors)
    terms = (" & ".join("!" * (bit == "0") + name for name, bit in each) for each in products)
    return gl_bdd.System(names, needs=" | ".join(terms) or "0")


@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_is_certified_and_its_claim_reads_back(family, certify):
    for case in cases(family, 0.25):
        result, folder = certify(gl_bdd.loads(case.text))
        claim = gl_bdd.load(folder / "claim.toml")
        assert gl_bdd.diff(claim.model, result.model).identical
        assert gl_bdd.diff(claim.system, result.system).identical
        if not result.adequate:
            vector = (folder / "counterexample.txt").read_text().strip()
            assert case.model_up(vector) != case.system_up(vector)
            # It is adequate to something, with which it has no structure in common.
            own = stated_by_its_vectors(claim.processors, case.model_up)
            assert certify(result.model, own, outsider=len(vector) < 8)[0].adequate


@pytest.mark.parametrize("family", ["cascade", "graph", "further_rules", "built_levels"])
def test_a_diagram_proves_what_the_solver_gives_up_on(family, certify, monkeypatch):
    def gives_up(*_):
        raise UnprovedError

    monkeypatch.setattr(search, "refute", gives_up)
    loaded = ((gl_bdd.loads(case.text).built_model(), case) for case in cases(family, 0.4))
    small = [(model, case) for model, case in loaded if len(model.processors) <= 7]
    assert small
    for model, case in small:
        own = stated_by_its_vectors(model.processors, case.model_up)
        assert certify(model, own, outsider=len(model.processors) < 6)[0].adequate


def problem(size, model=None, **system):
    return {"processors": size, "system": system} | ({"model": model} if model else {})


def as_a_graph(typed):
    ring = typed["model"]["ring"]
    return typed | {"model": {"edges": [[i, (i + 1) % len(ring), f] for i, f in enumerate(ring)]}}


def with_an_implied_limit(joined):
    return joined | {"system": joined["system"] | {"tolerates": 9}}


SHUFFLED = Random(1).sample(large.numbered(60), 60)
WHEN = [{"when": "x1 & x7 | x30", "tolerates": 9}]
IDLE_RAISE = {"edge": 5, "raise": "left", "when": "x1 & !x1"}
STRUCTURED = {
    "basic": problem(60, tolerates=9),
    "lopsided": problem(60, {"tolerates": 9, "split": "1/60"}, tolerates=9),
    "nested": problem(60, {"tolerates": 9, "split": [SHUFFLED[:20], SHUFFLED[20:]]}, tolerates=9),
    "typed": large.typed_ring(9, 60, Random(1)),
    "typed with no brackets": large.typed_ring(5, 50, Random(1), flat=True),
    "typed as a graph": as_a_graph(large.typed_ring(9, 60, Random(1))),
    "cascade": problem(60, {"tolerates": [3, 4, 3], "split": "1/3"}, tolerates=8),
    "conditional": problem(60, tolerates=6, conditions=WHEN),
    "conditional cascades": problem(60, {"cascades": [[5, 5]]}, tolerates=6, conditions=WHEN),
    "changed to no effect": problem(60, {"tolerates": 6, "modify": [IDLE_RAISE]}, tolerates=6),
    "chorded": problem(60, {"tolerates": 6, "chords": [[3, 30, "x1 & !x1"]]}, tolerates=6),
    "weakened": large.mixed_grid(8, 10),
    "weakened, typed": large.typed_mixed_grid(8, 10, Random(1)),
    "lattice": large.lattice(7, 8),
    "runs": problem(40, fails_when=[{"consecutive": 2, "runs": 3}]),
    "weights": problem(40, fails_when=[{"weight": 14, "weights": [1, 2, 3, 5] * 10}]),
    "all": problem(50, fails_when=[{"all": [{"any": 9}, {"consecutive": 3}]}]),
    "joined, with an implied limit": with_an_implied_limit(
        large.racks_and_types(3, 4, 4, Random(1))
    ),
    "joined under conditions, in two orders": problem(
        60,
        {"join": [{"tolerates": 5, "when": "!x1", "of": SHUFFLED}, {"tolerates": 6, "when": "x1"}]},
        tolerates=5,
        conditions=[{"when": "x1", "tolerates": 6}],
    ),
    "levels": large_levels.hierarchy(Random(1), (2, 3, 40), rack={"tolerates": 6}),
}


@pytest.mark.parametrize("kind", STRUCTURED)
def test_structure_alone_proves_it(kind, certify, monkeypatch):
    """The solver may open no large count, and there is no diagram to fall back on."""
    monkeypatch.setattr(search, "_DEAREST_COUNT", 200)
    monkeypatch.setattr(LevelProver, "_diagrams", [])
    target = gl_bdd.loads(large.to_text(STRUCTURED[kind]))
    assert certify(target, outsider=kind in ("basic", "weakened"))[0].adequate


def test_any_two_parts_add_up_to_their_whole():
    """The members may repeat or be constants, and the whole has halves of its own."""
    for seed in SEEDS:
        random, formula = Random(seed), RecordedFormula()
        known = [1, -1, *(formula.variable() for _ in range(12))]
        counts, members = Counts(derivation := Derivation(formula)), random.choices(known, k=10)
        for limit in range(len(members)):
            counts.group(members).kappa(limit + 1)
        cut = random.randrange(len(members))
        addition = counts.add(counts.group(members[:cut]), counts.group(members[cut:]))
        i, j = random.randint(1, cut + 1), random.randint(1, len(members) - cut)
        for clause, lemma in (
            (addition.lower_clause(i - 1, j), addition.lower(i - 1, j)),
            (addition.upper_clause(i, j), addition.upper(i, j)),
        ):
            assert follows(derivation, clause, lemma)


def follows(derivation, clause, lemma):
    """Have the checker replay every step, with the clause denied."""
    clauses, reasons = derivation.formula.clauses, derivation.reasons
    given = [at for at in range(len(clauses)) if at not in reasons]
    formula = Cnf()
    formula.clauses = [*(clauses[at] for at in given), *((-each,) for each in clause)]
    numbers = {at: n for n, at in enumerate([*given, *[None] * len(clause), *reasons], 1)}
    steps = [[numbers[at], *clauses[at], 0, *map(numbers.get, reasons[at]), 0] for at in reasons]
    denials = range(len(given) + 1, len(formula.clauses) + 1)
    if lemma:
        steps.append([len(clauses) + len(clause) + 1, 0, *denials, numbers[lemma], 0])
        check_proof(formula, [" ".join(map(str, step)) for step in steps])
    return lemma or 1 in clause or any(-each in clause for each in clause)
