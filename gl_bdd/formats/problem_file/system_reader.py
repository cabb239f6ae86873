"""Read the table of a system, and those of its subsystems."""

from collections.abc import Mapping
from typing import Any

from gl_bdd.errors import InputError
from gl_bdd.formats.problem_file.rule_reader import read_rule
from gl_bdd.formats.problem_file.shapes import as_table, entries, required
from gl_bdd.systems.grid import Grid
from gl_bdd.systems.system import Condition, System

_STATING = ("tolerates", "conditions", "fails_when", "works_when", "needs")


def read_system(value: object, grid: Grid) -> System:
    return System(grid.names, **{"grid": (grid.rows, grid.columns), **_keywords(value)})


def _keywords(value: object) -> Mapping[str, Any]:
    table = as_table(value, (*_STATING, "of", "grid"))
    if table.keys().isdisjoint(_STATING):
        raise InputError(f"give at least one of {', '.join(_STATING)}")
    lists = {"conditions": _condition, "fails_when": read_rule, "works_when": read_rule}
    return table | {key: entries(table, key, read) for key, read in lists.items()}


def _condition(value: object) -> Condition:
    table = as_table(value, ("when", "tolerates"))
    return Condition(required(table, "when"), required(table, "tolerates"))
