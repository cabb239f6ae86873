"""Turn whatever a user names as a target into a problem."""

import os
from collections.abc import Hashable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from gl_bdd.checks import items, quote
from gl_bdd.errors import InputError, reading
from gl_bdd.formats.decoding import tidy
from gl_bdd.formats.examples import PREFIX, example_text, examples
from gl_bdd.formats.network import read_networkx
from gl_bdd.formats.notation import looks_like_notation, read_notation
from gl_bdd.formats.output_file import File
from gl_bdd.formats.problem_file import read_problem
from gl_bdd.formats.text import read_text
from gl_bdd.models.graph import Graph, is_networkx
from gl_bdd.models.model import Model
from gl_bdd.problem import Problem
from gl_bdd.systems.system import System

if TYPE_CHECKING:
    import networkx as nx

Target: TypeAlias = "File | Problem | Model | System | nx.Graph[Any]"

_XML_SUFFIXES = (".xml", ".opsa", ".graphml")
_OTHER_FORMATS = (".gml", ".gexf", ".dot", ".json", ".csv", ".dft", ".xlsx")
FAULT_TREE, GRAPH = "a fault tree", "a model given as a graph"


class Choices(NamedTuple):
    """What a reader is told beside the file."""

    top: str | None = None
    data: tuple[Path, ...] = ()
    terminals: Iterable[Hashable] | None = None

    def refuse_unless_for(self, *kinds: str | None) -> None:
        for key, meant_for in (("top", FAULT_TREE), ("data", FAULT_TREE), ("terminals", GRAPH)):
            if getattr(self, key) not in (None, ()) and meant_for not in kinds:
                raise InputError(f"this goes only with {meant_for}", key)


def load(
    target: Target,
    *,
    top: str | None = None,
    data: File | Iterable[File] = (),
    terminals: Iterable[Hashable] | None = None,
) -> Problem:
    """Read a problem file, a fault tree, a graph, notation such as `K(3,11)`, or `example:NAME`.

    A fault tree takes its `top` gate and further `data` files, and a graph its `terminals`.
    """
    files = [data] if isinstance(data, str | os.PathLike) else items(data, "data")
    choices = Choices(top, tuple(map(Path, files)), terminals)
    problem, kind = read_target(target, choices)
    choices.refuse_unless_for(kind)
    return problem


def read_target(target: Target, choices: Choices) -> tuple[Problem, str | None]:
    """Return the problem, and which kind of choices it took, if any."""
    problem = _read(target, choices)
    if choices.terminals is not None and type(problem.model) is Graph:
        return replace(problem, model=problem.model.between(choices.terminals)), GRAPH
    read_a_tree = problem.fault_tree and isinstance(target, str | os.PathLike)
    return problem, FAULT_TREE if read_a_tree else None


def _read(target: Target, choices: Choices) -> Problem:
    if isinstance(target, Problem):
        return target
    if isinstance(target, Model):
        return Problem(target.description, target, None)
    if isinstance(target, System):
        return Problem("the system", None, target)
    if not isinstance(target, str | os.PathLike) or target == "":
        if is_networkx(target):
            return read_networkx(target)
        raise InputError(f"expected a file, notation, a model or a system, got {quote(target)}")
    if isinstance(target, str) and target.startswith(PREFIX):
        return _from_text(example_text(target), target, None, choices)
    name, path = os.fspath(target), Path(target)
    with reading(name):
        if isinstance(target, str) and looks_like_notation(target):
            return read_notation(target)
        if not os.path.exists(path) and name in examples():
            raise InputError(f"there is no such file (did you mean {PREFIX}{name}?)")
        if path.suffix.lower() in _OTHER_FORMATS:
            raise InputError("expected a problem file, an Open-PSA fault tree or GraphML")
        decoded = read_text(path)
    try:
        problem = _from_text(decoded.text, name, path.parent, choices)
    except InputError as error:
        if decoded.guessed is None or error.cause.isascii():
            raise
        source = f"{error.source} (read as {decoded.guessed}; try saving it as UTF-8)"
        raise InputError(error.cause, error.key, source) from None
    notes = decoded.notes(name, problem.processors) + problem.notes
    return replace(problem, notes=notes, files=tuple(dict.fromkeys([name, *problem.files])))


def loads(text: str, name: str = "<text>", *, top: str | None = None) -> Problem:
    """Read the text of a problem file, a fault tree or GraphML. Messages call it `name`."""
    problem = _from_text(tidy(text), name, None, Choices(top))
    Choices(top).refuse_unless_for(FAULT_TREE if problem.fault_tree else None)
    return problem


def _from_text(content: str, name: str, folder: Path | None, choices: Choices) -> Problem:
    with reading(name):
        if not content.strip():
            raise InputError("the file is empty")
        named_as_xml = folder is not None and name.lower().endswith(_XML_SUFFIXES)
        if not (named_as_xml or content.lstrip().startswith("<")):
            return read_problem(content, name)
        # Imported here, since most runs read no XML.
        from gl_bdd.formats.graphml import read_graphml
        from gl_bdd.formats.open_psa.reader import read_fault_tree
        from gl_bdd.formats.xml_tree import parse_xml

        root = parse_xml(content, name)
        if root.tag == "graphml":
            return read_graphml(root)
        return read_fault_tree(root, folder, choices.top, choices.data)
