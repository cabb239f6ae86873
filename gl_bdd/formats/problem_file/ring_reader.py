"""Read the table of a ring, with its changes."""

from typing import Any

from gl_bdd.base.processors import Names
from gl_bdd.errors import InputError, at
from gl_bdd.formats.problem_file.shapes import TomlTable, entries, kind_of, required
from gl_bdd.models.changes import Change, Raise, Replace
from gl_bdd.models.ring import Ring
from gl_bdd.systems.system import System

# Each kind of entry is chosen by one key, and allows the further keys listed with it.
RING_KINDS = {"tolerates": ["modify", "split", "weaken", "cascades"], "ring": ["modify"]}
# Beside a system, a table with only these keys is for `read_built_ring`.
ON_A_BUILT_RING = ("tolerates", *RING_KINDS["tolerates"])
_CHANGE_KINDS = {
    "raise": ["edge", "stage", "auxiliary", "only", "when", "via"],
    "function": ["edge", "stage"],
}
_NEEDING_A_SYSTEM = ("weaken", "cascades")


def read_ring(table: TomlTable, processors: Names) -> Ring:
    changes = entries(table, "modify", _change)
    if "ring" in table:
        return Ring.from_functions(table["ring"], processors, changes)
    for key in _NEEDING_A_SYSTEM:
        if key in table:
            raise InputError(
                "this is for a ring that is built from a system, and there is none", key
            )
    make = Ring.cascade if isinstance(table["tolerates"], list) else Ring.basic
    return make(table["tolerates"], processors, changes, split=table.get("split"))


def read_built_ring(table: TomlTable, system: System) -> Ring:
    """`tolerates` takes no rules from the system, unless `weaken` says where they go."""
    if "tolerates" in table and table.keys().isdisjoint(_NEEDING_A_SYSTEM):
        return read_ring(table, system.processors)
    choices = {key: table.get(key) for key in ON_A_BUILT_RING if key != "modify"}
    return Ring.from_system(system, entries(table, "modify", _change), **choices)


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
    return Raise(
        edge, side, only=only, when=when, via=via, stage=stage, auxiliary=table.get("auxiliary")
    )
