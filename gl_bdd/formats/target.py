"""Turn whatever a user names as a target into a problem."""

import os
from pathlib import Path
from typing import TypeAlias

from gl_bdd.checks import quote
from gl_bdd.errors import InputError, reading
from gl_bdd.formats.examples import PREFIX, example_text, examples
from gl_bdd.formats.notation import looks_like_notation, read_notation
from gl_bdd.formats.problem_file import read_problem
from gl_bdd.formats.text import read_text
from gl_bdd.models.model import Model
from gl_bdd.problem import Problem
from gl_bdd.systems.system import System

Target: TypeAlias = str | os.PathLike[str] | Problem | Model | System


def load(target: Target) -> Problem:
    """Read a problem file, notation such as `K(3,11)`, or `example:NAME`."""
    if isinstance(target, Problem):
        return target
    if isinstance(target, Model):
        return Problem(target.description, target, None)
    if isinstance(target, System):
        return Problem("the system", None, target)
    if not isinstance(target, str | os.PathLike) or target == "":
        raise InputError(f"expected a file, notation, a model or a system, got {quote(target)}")
    if isinstance(target, str) and target.startswith(PREFIX):
        return loads(example_text(target), target)
    name = os.fspath(target)
    with reading(name):
        if isinstance(target, str) and looks_like_notation(target):
            return read_notation(target)
        path = Path(target)
        if path.suffix.lower() == ".xml":
            raise InputError("fault trees cannot be read; give a problem file or notation")
        if not os.path.exists(path) and name in examples():
            raise InputError(f"there is no such file (did you mean {PREFIX}{name}?)")
        return read_problem(read_text(path), name)


def load_pair(first: Target, second: Target) -> tuple[Problem, Problem]:
    """Load two targets to compare. Notation names no processors, so it takes the other's names."""
    a, b = load(first), load(second)
    return _named_like(first, a, b), _named_like(second, b, a)


def _named_like(target: Target, problem: Problem, other: Problem) -> Problem:
    ours, theirs = problem.processors, other.processors
    renamed = len(ours) == len(theirs) and set(ours) != set(theirs)
    if renamed and isinstance(target, str) and looks_like_notation(target):
        return read_notation(target, theirs)
    return problem


def loads(text: str, name: str = "<text>") -> Problem:
    """Read the text of a problem file. Messages call it `name`."""
    with reading(name):
        return read_problem(text, name)
