"""Read the table of a ring, with its changes."""

from typing import Any

from gl_bdd.base.processors import Names
from gl_bdd.errors import at
from gl_bdd.formats.problem_file.shapes import TomlTable, entries, kind_of, required
from gl_bdd.models.changes import Change, Raise, Replace
from gl_bdd.models.ring import Ring
from gl_bdd.systems.system import System

# Each kind of entry is chosen by one key, and allows the further keys listed with it.
RING_KINDS = {"tolerates": ["modify"], "ring": ["modify"]}
# A table with only these keys stands for the ring that is built from the system.
ON_A_BUILT_RING = ("modify",)
_CHANGE_KINDS = {"raise": ["edge", "stage", "only", "when", "via"], "function": ["edge", "stage"]}


def read_ring(table: TomlTable, processors: Names) -> Ring:
    changes = entries(table, "modify", _change)
    if "ring" in table:
        return Ring.from_functions(table["ring"], processors, changes)
    make = Ring.cascade if isinstance(table["tolerates"], list) else Ring.basic
    return make(table["tolerates"], processors, changes)


def read_built_ring(table: TomlTable, system: System) -> Ring:
    return Ring.from_system(system, entries(table, "modify", _change))


def _change(value: object) -> Change:
    kind, table = kind_of(value, _CHANGE_KINDS)
    edge, stage = required(table, "edge"), table.get("stage", 1)
    if kind == "function":
        return Replace(edge, table["function"], stage=stage)
    with at("via"):
        via = _change(table["via"]) if "via" in table else None
    only, when = table.get("only"), table.get("when")
    side: Any = (
        table["raise"].strip().lower() if isinstance(table["raise"], str) else table["raise"]
    )
    return Raise(edge, side, only=only, when=when, via=via, stage=stage)
