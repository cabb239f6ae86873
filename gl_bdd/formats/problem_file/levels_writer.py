"""The tables of a system and of a model, in any levels."""

from collections.abc import Collection
from typing import Any

from gl_bdd.base.processors import Names
from gl_bdd.errors import InputError
from gl_bdd.formats.expression_writer import write_with_names
from gl_bdd.formats.problem_file.model_reader import is_built
from gl_bdd.formats.problem_file.model_writer import model_table
from gl_bdd.formats.problem_file.shapes import TomlTable
from gl_bdd.formats.problem_file.system_writer import system_table
from gl_bdd.models.model import Model
from gl_bdd.models.multi_level import MultiLevel, levels_of
from gl_bdd.problem import Problem
from gl_bdd.systems.levels import TOP, Levels, place_of
from gl_bdd.systems.system import System


def system_sections(system: System) -> TomlTable:
    """Return `[system]`, and before it any `[subsystems]`."""
    tables = {
        name: _counted(level, name, system.processors) | system_table(level)
        for name, level in system.by_level.items()
    }
    top = {"system": tables.pop(TOP)}
    return {"subsystems": tables, **top} if tables else top


def _counted(level: System, name: str, processors: Names) -> TomlTable:
    layout = level.layout
    if name == TOP and layout.names == processors:
        return {}
    return {"of": layout.names} | (
        {"grid": [layout.rows, layout.columns]} if layout.rows > 1 else {}
    )


def counted_definitions(problem: Problem, already: Collection[str]) -> dict[str, str]:
    """Return the definitions that levels read by name, less those that the file has `already`."""
    texts: dict[str, str] = {}
    for levels in filter(None, map(levels_of, problem.subjects)):
        for name, text in definition_texts(levels, already).items():
            if texts.setdefault(name, text) != text:
                cause = "the model and the system define it differently; rename it in one of them"
                raise InputError(cause, place_of(name, "define"))
    return texts


def definition_texts(levels: Levels[Any], without: Collection[str] = ()) -> dict[str, str]:
    """Each comes after those that it reads."""
    names = (name for name in levels.reads if name in levels.defined and name not in without)
    return {name: write_with_names(levels.defined[name], {}) for name in names}


def model_section(model: Model, names: Names, system: System | None, expand: bool) -> TomlTable:
    if not isinstance(model, MultiLevel):
        return model_table(model, names, system, expand)
    specs = {} if system is None else system.by_level
    tables = {
        name: _level(each, model.levels.reads[name], specs.get(name), expand)
        for name, each in model.levels.items()
    }
    top = tables.pop(TOP)
    # A subsystem that is left out gets the ring that is built for it.
    stated = {name: table for name, table in tables.items() if table != {"modify": []}}
    return top | ({"subsystems": stated} if stated else {})


def _level(model: Model, reads: Names, spec: System | None, expand: bool) -> TomlTable:
    table = model_table(model, model.processors, spec, expand)
    if is_built(table) or ("ring" in table and spec is not None):
        return table
    is_typed = "ring" in table or "edges" in table
    return ({"of": names} if (names := reads if is_typed else model.processors) else {}) | table
