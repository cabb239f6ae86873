"""No change to a certificate, and no fault in what writes it, gets a false claim accepted."""

import re
from random import Random

import pytest
from certified import files_in, is_accepted, outsider_accepts

import gl_bdd
from gl_bdd import ProofError
from gl_bdd.certificates import check, evidence
from gl_bdd.certificates.check import Cnf, RefusedError
from gl_bdd.certificates.proofs import search
from gl_bdd.certificates.proofs.steps import Derivation, UnprovedError
from gl_bdd.models import basic
from gl_bdd.questions.certificate import write_certificate

PROBLEM = """processors = 8
[system]
tolerates = 2
conditions = [{ when = "x1 & x2", tolerates = 3 }]
fails_when = [{ consecutive = 2, runs = 2, overlap = 1 }]
"""


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("certificate")
    gl_bdd.verify(gl_bdd.loads(PROBLEM), certificate=folder)
    return files_in(folder)


def replaced(files, name, old, new):
    assert old.encode() in files[name]
    return files | {name: files[name].replace(old.encode(), new.encode(), 1)}


def with_lines(files, name, lines):
    return files | {name: "".join(f"{line}\n" for line in lines).encode()}


def lines_of(files, name):
    return [line for line in files[name].decode().splitlines() if not line.startswith("c")]


def formula_of(claim):
    check.encode(formula := Cnf(), check.read_claim(claim.decode()))
    return formula


def dimacs(variables, clauses):
    lines = [f"p cnf {variables} {len(clauses)}", *(" ".join(map(str, [*c, 0])) for c in clauses)]
    return "\n".join(lines).encode()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("processors = 8", "processors = 9"),
        ("tolerates = 2", "tolerates = 1"),
        ("tolerates = 3", "tolerates = 4"),
        ('when = "x1 & x2"', 'when = "x1 | x2"'),
        ("overlap = 1", "overlap = 0"),
        ("runs = 2", "runs = 2, circular = true"),
        ("[system]", '[system]\nneeds = "x3"'),
        ("ring = [", 'ring = ["x1", '),
        ("[model]", "[model]\nmodify = []"),
        ("format = 1", "format = 2"),
    ],
)
def test_a_changed_claim_is_refused(files, old, new):
    assert is_accepted(files)
    assert not is_accepted(replaced(files, "claim.toml", old, new))


def test_a_changed_gate_is_refused_even_with_its_own_formula(files):
    text, wrong = files["claim.toml"].decode(), 0
    signs = [match.start() for match in re.finditer(r"(?<= )[&|](?= )", text)]
    for at in Random(1).sample(signs, 25):
        claim = f"{text[:at]}{'&|'[text[at] == '&']}{text[at + 1 :]}".encode()
        assert not is_accepted(files | {"claim.toml": claim})
        if not gl_bdd.verify(gl_bdd.loads(claim.decode())):
            formula, wrong = formula_of(claim), wrong + 1
            own = dimacs(formula.variables, formula.clauses)
            assert not is_accepted(files | {"claim.toml": claim, "claim.cnf": own})
    assert wrong > 10


def test_a_changed_formula_is_refused(files):
    random, (header, *clauses) = Random(1), lines_of(files, "claim.cnf")
    size, own = len(clauses), len(formula_of(files["claim.toml"]).clauses)
    assert size > own + 100  # so that the helper gates are tried too
    for at in [0, own - 1, own, size - 1, *random.sample(range(size), 30)]:
        words = clauses[at].split()
        words[place] = str(-int(words[place := random.randrange(len(words) - 1)]))
        for new in ([" ".join(words)], [], [clauses[at]] * 2):
            changed = [*clauses[:at], *new, *clauses[at + 1 :]]
            counted = header.replace(f" {size}", f" {len(changed)}")
            assert not is_accepted(with_lines(files, "claim.cnf", [counted, *changed]))


def test_a_formula_that_is_cut_short_is_refused(files):
    assert not is_accepted(with_lines(files, "claim.cnf", lines_of(files, "claim.cnf")[:-1]))


def test_a_changed_proof_is_refused(files):
    random, steps = Random(1), lines_of(files, "proof.lrat")
    for at in [0, len(steps) - 1, *random.sample(range(len(steps)), 20)]:
        number, *words = steps[at].split()
        changes = [[], [number, *words[:-2], "0"], [number, *words[:-2], number, "0"]]
        changes += [[number, str(-int(words[0])), *words[1:]]] * (words[0] != "0")
        for new in changes:
            lines = [*steps[:at], *[" ".join(new)] * bool(new), *steps[at + 1 :]]
            assert not is_accepted(with_lines(files, "proof.lrat", lines))


def test_nothing_unchecked_may_follow_the_proof(files):
    assert not is_accepted(files | {"proof.lrat": files["proof.lrat"] + b"1 2 0 1 0\n"})


def test_the_outside_checker_can_refuse(files):
    steps = lines_of(files, "proof.lrat")
    assert outsider_accepts(files)
    assert not outsider_accepts(with_lines(files, "proof.lrat", steps[-1:]))


def test_comments_line_ends_and_deletions_change_nothing(files):
    steps = lines_of(files, "proof.lrat")
    lenient = with_lines(files, "proof.lrat", [*steps[:-1], "1 d 2 0", steps[-1]])
    lenient["claim.toml"] += b"# Seen and agreed.\n"
    assert is_accepted({name: data.replace(b"\n", b"\r\n") for name, data in lenient.items()})


FALSE_CLAIM = b'format = 1\nprocessors = 1\nsystem.tolerates = 0\nmodel.ring = ["x1"]\n'


@pytest.mark.parametrize(
    ("variables", "more", "proof"),
    [
        (2, [], "3 0 0"),
        (2, [], "3 0 1 2 0"),
        (2, [], "3 2 0 3 0\n4 0 3 2 0"),  # a step that cites itself
        (2, [], "3 2 0 -2 0\n4 0 3 2 0"),
        (2, [], "3 2 -2 0 1 2 0\n4 0 3 2 0"),
        (2, [(2,)], "4 0 2 3 0"),  # an axiom
        (2, [()], "4 0 3 0"),
        (3, [(3, 3), (-3, -3)], "5 3 0 3 0\n6 0 5 4 0"),  # a gate that is its own negation
        (3, [(3,), (-3, 2)], "5 0 2 3 4 0"),
    ],
)
def test_a_forged_proof_of_a_false_claim_is_refused(variables, more, proof):
    clauses = formula_of(FALSE_CLAIM).clauses
    assert clauses == [(1,), (-2,)]
    forged = {"claim.cnf": dimacs(variables, [*clauses, *more]), "proof.lrat": proof.encode()}
    assert not is_accepted({"claim.toml": FALSE_CLAIM, **forged})


@pytest.mark.parametrize(
    ("vector", "holds"), [("0", True), ("1", False), ("", False), ("00", False), ("x", False)]
)
def test_a_counterexample_must_be_one(vector, holds):
    assert is_accepted({"claim.toml": FALSE_CLAIM, "counterexample.txt": vector.encode()}) == holds


@pytest.mark.parametrize("name", ["claim.toml", "claim.cnf", "proof.lrat"])
def test_a_damaged_file_is_refused_by_name(files, name):
    for data in (b"", files[name][: len(files[name]) // 2], b"\xff\xfe" + files[name], b"1 2 x\n"):
        with pytest.raises(RefusedError, match=r"claim|proof"):
            check.check(files | {name: data})


def test_brackets_without_end_do_not_crash_it():
    claim = FALSE_CLAIM.replace(b"= 0", b"= " + b"[" * 200_000 + b"]" * 200_000)
    assert not is_accepted({"claim.toml": claim, "counterexample.txt": b"0"})


def as_if_adequate(problem, folder):
    """Ask for a proof whatever the verdict, as a faulty `verify` would."""
    with pytest.raises(ProofError):
        write_certificate(folder, problem, problem.system, problem.built_model(), None)
    assert not folder.exists()


@pytest.mark.parametrize("target", ["K(3,12)", "K([2,3],12)", "example:conditional-9"])
def test_a_builder_that_drops_an_edge_gets_no_certificate(target, tmp_path, monkeypatch):
    sound = basic.split
    monkeypatch.setattr(basic, "split", lambda r: sound(r)[: -1 if r.size == 3 else None])
    # The loss law's own proof would notice first, so it is taken in too.
    monkeypatch.setattr("gl_bdd.exact.rings.loss_law.LossLaw.zeros_to_lose", trusting)
    as_if_adequate(gl_bdd.load(target), tmp_path / "proof")


def trusting(_, ring, lost):
    return ring.tolerance + lost - 1


@pytest.mark.parametrize("target", ["example:mistyped-ring", "example:raised-3-11"])
def test_a_proof_writer_that_proves_anything_gets_no_certificate(target, tmp_path, monkeypatch):
    def bluff(derivation, clause, *_, **__):
        derivation.reasons[len(derivation.formula.clauses)] = [1, 2]
        derivation.formula.clauses.append(tuple(clause))
        return len(derivation.formula.clauses) - 1

    def derive(self, clause, candidates):
        try:
            return sound(self, clause, candidates)
        except UnprovedError:
            return bluff(self, clause)

    sound, problem = Derivation.derive, gl_bdd.load(target)
    monkeypatch.setattr(Derivation, "derive", derive)
    monkeypatch.setattr(search.LemmaSearch, "prove", lambda s, c, **_: bluff(s.derivation, c))
    bluffed = evidence.evidence(problem.model, problem.system, {}, None)
    assert not is_accepted(bluffed)
    assert not outsider_accepts(bluffed)
    as_if_adequate(problem, tmp_path / "proof")
