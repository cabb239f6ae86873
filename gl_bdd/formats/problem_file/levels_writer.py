"""The tables of a system and of a model, in any levels."""

from gl_bdd.base.processors import Names
from gl_bdd.errors import InputError
from gl_bdd.formats.expression_writer import write_with_names
from gl_bdd.formats.problem_file.model_reader import MODEL_KINDS
from gl_bdd.formats.problem_file.model_writer import model_table
from gl_bdd.formats.problem_file.shapes import TomlTable
from gl_bdd.formats.problem_file.system_writer import system_table
from gl_bdd.models.model import Model
from gl_bdd.models.multi_level import MultiLevel, levels_of
from gl_bdd.problem import Problem
from gl_bdd.systems.levels import TOP, place_of
from gl_bdd.systems.system import System


def system_sections(system: System) -> TomlTable:
    """Return `[system]`, and before it any `[subsystems]`."""
    tables = {
        name: _counted(level, name, system.processors) | system_table(level)
        for name, level in (system.by_level).items()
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


def counted_definitions(problem: Problem) -> dict[str, str]:
    """Return the definitions that levels read by name, less those that its file has already."""
    own = {} if problem.original is None else problem.original.defined
    texts: dict[str, str] = {}
    for levels in filter(None, map(levels_of, problem.subjects)):
        for name in filter(levels.defined.__contains__, levels.reads):
            if (function := levels.defined[name]) is own.get(name):
                continue
            text, known = write_with_names(function, {}), own.get(name)
            if text != (write_with_names(known, {}) if known else texts.setdefault(name, text)):
                cause = "the model and the system define it differently; rename it in one of them"
                raise InputError(cause, place_of(name, "define"))
    return texts


def model_section(model: Model, names: Names, system: System | None, expand: bool) -> TomlTable:
    if not isinstance(model, MultiLevel):
        return model_table(model, names, system, expand)
    specs = {} if system is None else system.by_level
    tables = {name: _level(each, specs.get(name), expand) for name, each in model.levels.items()}
    top = tables.pop(TOP)
    # A subsystem that is left out gets the ring that is built for it.
    stated = {name: table for name, table in tables.items() if table != {"modify": []}}
    return top | ({"subsystems": stated} if stated else {})


def _level(model: Model, spec: System | None, expand: bool) -> TomlTable:
    table = model_table(model, model.processors, spec, expand)
    needs_no_order = table.keys().isdisjoint(MODEL_KINDS) or ("ring" in table and spec is not None)
    return table if needs_no_order else {"of": model.processors, **table}
