"""Read the table of a system, and those of its subsystems."""

from collections.abc import Mapping
from typing import Any

from gl_bdd.errors import InputError
from gl_bdd.formats.problem_file.rule_reader import read_rule
from gl_bdd.formats.problem_file.shapes import as_table, entries, required
from gl_bdd.logic.expr import Expr
from gl_bdd.systems.grid import Grid
from gl_bdd.systems.stated import Condition, Subsystem
from gl_bdd.systems.system import System

_STATING = ("tolerates", "conditions", "fails_when", "works_when", "needs")
_OF_A_MODEL = {"split", "weaken", "cascades"}


def read_system(
    value: object,
    grid: Grid,
    subsystems: Mapping[str, Subsystem] | None = None,
    define: Mapping[str, Expr] | None = None,
) -> System:
    """The file's `grid` is for all its processors, so a system that says `of` has its own."""
    keywords = _keywords(value)
    if grid.rows > 1 and "of" not in keywords:
        keywords.setdefault("grid", (grid.rows, grid.columns))
    return System(grid.names, **keywords, subsystems=subsystems, define=define)


def read_subsystem(value: object) -> Subsystem:
    if value == {}:
        raise InputError("it is empty; say what it is made of, and what it tolerates")
    return Subsystem(**_keywords(value))


def _keywords(value: object) -> dict[str, Any]:
    for key in filter(_OF_A_MODEL.__contains__, value) if isinstance(value, dict) else ():
        raise InputError("this belongs to a model: [model], or [model.subsystems.NAME]", key)
    table = as_table(value, (*_STATING, "of", "grid"))
    if table.get("of") == []:
        raise InputError("it is empty; name at least one processor or subsystem", "of")
    if table.keys().isdisjoint(_STATING):
        raise InputError(f"give at least one of {', '.join(_STATING)}")
    if table.get("works_when") == []:
        raise InputError("give at least one rule, or leave it out", "works_when")
    lists = {"conditions": _condition, "fails_when": read_rule, "works_when": read_rule}
    return table | {key: (*entries(table, key, read),) for key, read in lists.items()}


def _condition(value: object) -> Condition:
    table = as_table(value, ("when", "tolerates"))
    return Condition(required(table, "when"), required(table, "tolerates"))
