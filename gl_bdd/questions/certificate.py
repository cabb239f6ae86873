"""Does this certificate hold? And how one is written."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from gl_bdd.base.checks import quote
from gl_bdd.base.progress import begin
from gl_bdd.errors import InputError, ProofError
from gl_bdd.formats.files.writing import File, write_folder
from gl_bdd.logic.expr import Expr
from gl_bdd.models.model import Model
from gl_bdd.problem import Problem
from gl_bdd.systems.system import System

_KEY = "certificate"


@dataclass(frozen=True)
class Certificate:
    """What the checker made of a `folder`. The `statement` says what holds, or why it is refused.

    One that is `accepted` shows that the model is `adequate`, or that it is not. Like a
    verification, the result is true only in the first case.
    """

    folder: str
    accepted: bool
    adequate: bool | None
    statement: str
    sha256: str | None
    warnings: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.adequate is True


def check(folder: File) -> Certificate:
    """Check a certificate with the checker that gl_bdd ships. The copy in `folder` is not run."""
    return _checked(folder, "folder")[0]


def write_certificate(
    folder: File, problem: Problem, system: System, model: Model, counterexample: str | None
) -> Certificate:
    """Nothing is written until the checker has accepted it."""
    from gl_bdd.certificates import check as checker
    from gl_bdd.certificates.evidence import evidence

    files = evidence(model, system, _own_names(problem, system), counterexample)
    begin("Checking the certificate")
    try:
        accepted = checker.check(files)
    except checker.RefusedError as refusal:
        raise ProofError(
            f"the checker refused the certificate: {refusal}. This is a fault in gl_bdd, not in "
            "your input; do not rely on the verdict"
        ) from None
    write_folder(folder, files | {"check.py": _shipped_checker()}, _KEY)
    return Certificate(os.fspath(folder), True, *accepted)


def certificate_of(problem: Problem, folder: File) -> Certificate:
    """Return it only if it holds, and is about this very model and system."""
    from gl_bdd.certificates.evidence import says_the_same, written_claim

    if problem.system is None:
        raise InputError(f"{problem.name} has no [system] that it could be about", _KEY)
    found, files = _checked(folder, _KEY)
    if not found.accepted:
        raise InputError(f"{found.folder} does not hold. {found.statement}", _KEY)
    ours = written_claim(problem.built_model(), problem.system, {}).text()
    if not says_the_same(files["claim.toml"].decode(), ours):
        raise InputError(f"{found.folder} is about another model or system", _KEY)
    return found


def _checked(folder: File, key: str) -> tuple[Certificate, Mapping[str, bytes]]:
    from gl_bdd.certificates import check as checker

    if not isinstance(folder, str | os.PathLike) or not os.path.isdir(folder):
        given = quote(os.fspath(folder) if isinstance(folder, os.PathLike) else folder)
        raise InputError(f"expected a folder that verify has written, got {given}", key)
    name, path = os.fspath(folder), Path(folder)
    warnings = tuple(_doubts_about(path / "check.py"))
    begin("Checking the certificate")
    try:
        accepted = checker.check(files := checker.read_files(path))
    except checker.RefusedError as refusal:
        return Certificate(name, False, None, f"Refused: {refusal}.", None, warnings), {}
    return Certificate(name, True, *accepted, warnings), files


def _doubts_about(copy: Path) -> Iterator[str]:
    try:
        if copy.read_bytes().splitlines() != _shipped_checker().splitlines():
            yield f"{copy} is not the checker of this release; read it before you run it"
    except OSError:
        yield f"{copy} cannot be read, so the folder cannot be checked without gl_bdd"


def _shipped_checker() -> bytes:
    from importlib.resources import files

    return files("gl_bdd.certificates").joinpath("check.py").read_bytes()


def _own_names(problem: Problem, system: System) -> dict[Expr, str]:
    """Return the user's names for functions: a fault tree's gates, and a file's definitions."""
    named: dict[str, Expr | None] = dict(system.fault_tree.gates if system.fault_tree else {})
    named |= problem.original.defined if problem.original else {}
    counted = system.levels.defined if system.levels else {}
    return {node: name for name, node in named.items() if node and name not in counted}
