"""What users see of certificates: the folder, the statuses, the limits and the report."""

import hashlib
import os
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

import gl_bdd
from gl_bdd import Graph, MultiLevel, Replace, Ring, Subsystem, System
from gl_bdd.certificates import size
from gl_bdd.certificates.check import Cnf, encode, read_claim
from gl_bdd.certificates.evidence import written_claim

RIGHT, WRONG = "example:conditional-9", "example:mistyped-ring"


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "proof"


def standing_alone(folder):
    """With no site packages, so that gl_bdd is out of reach."""
    command = [sys.executable, "-I", "-S", folder / "check.py", folder]
    return subprocess.run(command, capture_output=True, text=True, check=False)


@pytest.mark.parametrize(
    ("target", "status", "evidence", "said"),
    [
        (RIGHT, 0, ["claim.cnf", "proof.lrat"], "Adequate: "),
        (WRONG, 1, ["counterexample.txt"], "Not adequate: the model is up and the system is down"),
    ],
)
def test_the_folder_is_checked_with_and_without_gl_bdd(cli, folder, target, status, evidence, said):
    run = cli("verify", target, "--certificate", folder, "--json")
    assert run.status == status
    assert {file.name for file in folder.iterdir()} == {"claim.toml", "check.py", *evidence}
    assert list(folder.parent.iterdir()) == [folder]
    sums = ((hashlib.sha256((folder / n).read_bytes()), n) for n in ["claim.toml", *evidence])
    listing = "".join(f"{digest.hexdigest()}  {name}\n" for digest, name in sums)
    assert run.json["certificate"]["sha256"] == hashlib.sha256(listing.encode()).hexdigest()
    assert cli("check", folder, "--json").json == run.json["certificate"] | {"warnings": []}
    alone = standing_alone(folder)
    assert cli("check", folder) == (alone.returncode, alone.stdout, alone.stderr)
    assert (alone.returncode, alone.stdout[: len(said)]) == (0, said)
    assert bool(gl_bdd.check(folder)) == (status == 0)


def test_check_never_runs_the_copy(cli, folder):
    cli("verify", RIGHT, "--certificate", folder)
    (folder / "proof.lrat").write_text("")
    alone = standing_alone(folder)
    assert (alone.returncode, alone.stderr) == (1, f"{gl_bdd.check(folder).statement}\n")
    (folder / "check.py").write_text(f"open({str(folder / 'ran')!r}, 'w')")
    run = cli("check", folder)
    assert (run.status, run.out) == (1, "Refused: proof.lrat does not reach the empty clause.\n")
    assert "is not the checker of this release" in run.err
    assert not (folder / "ran").exists()


def test_check_names_what_is_missing(cli, folder):
    assert cli("check", folder).status == 2
    cli("verify", RIGHT, "--certificate", folder)
    (folder / "counterexample.txt").write_text("111111111")
    assert "both kinds" in cli("check", folder).out
    for name in ("counterexample.txt", "claim.cnf"):
        (folder / name).unlink()
    run = cli("check", folder, "--json")
    assert (run.status, run.json["accepted"], run.json["adequate"]) == (1, False, None)
    assert "claim.cnf" in run.json["statement"]


def test_a_stored_certificate_still_holds():
    """Its claim uses every key, so a change to any encoding shows here. Never write it anew."""
    stored = gl_bdd.check(Path(__file__).with_name("format-1"))
    assert (stored.accepted, stored.adequate) == (True, True)


@pytest.mark.parametrize("name", ["full", "full/notes.txt", "absent/proof", "."])
def test_nothing_is_written_over_or_among_other_files(cli, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "full").mkdir()
    (tmp_path / "full/notes.txt").write_text("mine")
    run = cli("verify", RIGHT, "--certificate", name)
    assert (run.status, run.out) == (2, "")
    assert f"--certificate: cannot write {name}: " in run.err
    assert [path.name for path in tmp_path.rglob("*")] == ["full", "notes.txt"]
    assert (tmp_path / "full/notes.txt").read_text() == "mine"


def test_a_full_disk_leaves_nothing(cli, folder, monkeypatch):
    def fills_up(_):
        if written:
            raise OSError(28, "No space left on device")
        written.append(True)

    written = []
    monkeypatch.setattr(os, "fsync", fills_up)
    run = cli("verify", RIGHT, "--certificate", folder)
    assert (run.status, list(folder.parent.iterdir())) == (2, [])
    assert "No space left" in run.err


def test_a_file_that_arrives_meanwhile_is_kept(folder, monkeypatch):
    folder.mkdir()
    monkeypatch.setattr(os, "fsync", lambda _: (folder / "claim.toml").write_text("mine"))
    with pytest.raises(gl_bdd.InputError, match="cannot write"):
        gl_bdd.verify(RIGHT, certificate=folder)
    assert [file.read_text() for file in folder.parent.glob("*/*")] == ["mine"]


def test_too_large_a_claim_is_refused_after_the_verdict(cli, folder, saved):
    problem = saved("grid = [48, 48]\nsystem.fails_when = [{ block = [2, 2] }]")
    run = cli("verify", problem, "--certificate", folder)
    assert (run.status, run.out[:9], folder.exists()) == (3, "Adequate:", False)
    assert "no certificate was written: written out, the model has more than 1,000,000" in run.err


@pytest.mark.parametrize("split", ["1/2", "1/5", "1/100"])
def test_the_forecast_is_the_number_of_gates(split, monkeypatch):
    ring = Ring.basic(12, 100, split=split)
    encode(formula := Cnf(), read_claim(written_claim(ring, System(100), {}).text()))
    monkeypatch.setattr(size, "MOST_GATES", int(1.2 * formula.variables))
    size.refuse_if_too_large(ring.all_functions, "it")
    monkeypatch.setattr(size, "MOST_GATES", int(0.7 * formula.variables))
    with pytest.raises(gl_bdd.BudgetError):
        size.refuse_if_too_large(ring.all_functions, "it")


def test_too_long_a_proof_keeps_the_verdict(folder, monkeypatch):
    monkeypatch.setattr("gl_bdd.certificates.proofs.steps.MOST_REASONS", 1000)
    with pytest.raises(gl_bdd.NoCertificateError, match="cites more than 1,000") as caught:
        gl_bdd.verify("K(20,150)", certificate=folder)
    assert pickle.loads(pickle.dumps(caught.value)).result.adequate
    assert (caught.value.result.certificate, folder.exists()) == (None, False)


def test_the_timeout_covers_the_certificate(cli, folder, monkeypatch):
    def never_ends(*_):
        while True:
            written_claim(Ring.basic(3, 30), System(30), {})

    monkeypatch.setattr("gl_bdd.certificates.evidence.prove_adequate", never_ends)
    run = cli("verify", "K(1,3)", "--certificate", folder, "--timeout", 1, "--json")
    assert (run.status, run.json["adequate"], "certificate" in run.json) == (3, True, False)
    assert "no certificate was written: the work on it is not finished" in run.err


def test_a_sample_certifies_only_a_counterexample(cli, folder):
    hunt = ("--method", "sample", "--samples", 2000, "--seed", 1, "--certificate", folder)
    run = cli("verify", "K(2,6)", *hunt)
    assert (run.status, folder.exists()) == (3, False)
    assert "proves nothing" in run.err
    assert cli("verify", WRONG, *hunt).status == 1
    assert gl_bdd.check(folder).adequate is False


def test_the_same_problem_gives_the_same_hash(tmp_path):
    def hashed(seed):
        command = [sys.executable, "-m", "gl_bdd", "verify", "example:flight-computer"]
        command += ["--certificate", tmp_path / seed]
        environment = os.environ | {"PYTHONHASHSEED": seed}
        return subprocess.check_output(command, env=environment, text=True).split()[-1]

    assert hashed("1") == hashed("2") == gl_bdd.check(tmp_path / "1").sha256


def test_the_report_names_a_certificate_of_its_own_problem(cli, folder, tmp_path):
    digest, page = gl_bdd.verify(RIGHT, certificate=folder).certificate.sha256, tmp_path / "r.html"
    run = cli("report", RIGHT, "--certificate", folder, "--output", page, "--json")
    assert run.json["certificate"]["sha256"] == digest
    assert f"SHA-256 {digest}" in page.read_text(encoding="utf-8")
    for other in (["K(2,9)"], [RIGHT, "K(2,9)"], ["K(2,9)", RIGHT], [WRONG]):
        run = cli("report", *other, "--certificate", folder, "--output", page)
        assert (run.status, "is about another model or system" in run.err) == (2, True)
    (folder / "proof.lrat").write_text("")
    assert "does not hold" in cli("report", RIGHT, "--certificate", folder, "--output", page).err


AWKWARD = ["0", "false", "a b", "it's", "kappa", "a-b", "split_1", "part1", "k1_1_2", "y1", "насос"]
HALVES = {"a": Subsystem("x1..x4", tolerates=1), "b": Subsystem("x5..x8", tolerates=1)}


@pytest.mark.parametrize(
    ("model", "system"),
    [
        (Ring.cascade([2, 2], AWKWARD[::-1]), System(AWKWARD, tolerates=3)),
        (Ring.basic(0, AWKWARD), System(AWKWARD, tolerates=0)),
        (Ring.basic(2, AWKWARD[::-1]), System(AWKWARD, tolerates=2, needs="'a b'")),
        (Graph([(1, 2, "x1"), ((0, 0), 2, "x2"), (1, (0, 0), "x3")]), System(3, tolerates=1)),
        # The two sides use one name for different things.
        (
            MultiLevel(Ring.basic(0, ["d", "x3"]), {}, 3, define={"d": "x1 & x2"}),
            System(3, of=["x1", "d"], tolerates=0, define={"d": "x2 & x3"}),
        ),
        (
            MultiLevel(Ring.basic(0, ["d", "x3"]), {"d": Ring.basic(0, 2)}, 3),
            System(3, of=["x1", "d"], tolerates=0, define={"d": "x2 & x3"}),
        ),
        # A ring is over a subsystem that none of its edges reads any more.
        (
            MultiLevel(
                Ring.basic(
                    2,
                    ["x1", "x2", "x3", "x4", "a"],
                    [Replace(2, "1"), Replace(3, "1"), Replace(4, "1")],
                ),
                {"a": Ring.basic(0, 4)},
            ),
            System(4),
        ),
        # Each level is wrong alone, and the whole is right.
        (
            MultiLevel(
                Ring.basic(1, ["a", "b"]), {"a": Ring.basic(1, "x5..x8"), "b": Ring.basic(1, 4)}
            ),
            System(8, subsystems=HALVES, of=["a", "b"], tolerates=1),
        ),
    ],
)
def test_names_keep_their_meanings(model, system, folder):
    result = gl_bdd.verify(model, system, certificate=folder)
    claim = gl_bdd.load(folder / "claim.toml")
    assert result.certificate.adequate is result.adequate
    assert gl_bdd.diff(claim.model, model).identical
    assert gl_bdd.diff(claim.system, system).identical
    assert gl_bdd.report(model, system, certificate=folder).certificate == result.certificate


def test_a_long_chain_of_definitions_is_no_trouble(folder, saved):
    chain = [f'd{n} = "d{n - 1} {"&|"[n % 2]} x{n % 7 + 1}"' for n in range(1, 3000)]
    head = 'processors = 7\nsystem.needs = "d2999"\n[define]\nd0 = "x1"'
    limit = sys.getrecursionlimit()
    assert gl_bdd.verify(saved("\n".join([head, *chain])), certificate=folder).certificate
    assert (standing_alone(folder).returncode, sys.getrecursionlimit()) == (0, limit)
