"""Read the table of a ring, with its changes."""

from typing import Any

from gl_bdd.base.processors import Names
from gl_bdd.errors import InputError, at
from gl_bdd.formats.problem_file.shapes import TomlTable, entries, kind_of, required
from gl_bdd.models.changes import Change, Raise, Replace
from gl_bdd.models.ring import Ring
from gl_bdd.systems.system import System

# A table with only these keys stands for the ring that is built from the system.
ON_A_BUILT_RING = ("modify", "split", "weaken", "cascades")
# With one of these it is built from the system even beside `tolerates`.
TAKING_RULES = ("weaken", "cascades")
# Each kind of entry is chosen by one key, and allows the further keys listed with it.
RING_KINDS = {"tolerates": [*ON_A_BUILT_RING], "ring": ["modify"]}
_CHANGE_KINDS = {
    "raise": ["edge", "stage", "auxiliary", "only", "when", "via"],
    "function": ["edge", "stage"],
}


def read_ring(table: TomlTable, processors: Names, system: System | None = None) -> Ring:
    """`tolerates` takes no rules from the system, unless `weaken` says where they go."""
    for key in filter(table.__contains__, TAKING_RULES):
        if system is None:
            raise InputError(
                "this is for a ring that is built from a system, and there is none", key
            )
        return read_built_ring(table, system)
    changes = entries(table, "modify", _change)
    if "ring" in table:
        return Ring.from_functions(table["ring"], processors, changes)
    make = Ring.cascade if isinstance(table["tolerates"], list) else Ring.basic
    return make(table["tolerates"], processors, changes, split=table.get("split"))


def read_built_ring(table: TomlTable, system: System) -> Ring:
    choices = {key: table.get(key) for key in ("split", "weaken", "cascades", "tolerates")}
    ring: Ring = Ring.from_system(system, entries(table, "modify", _change), **choices)
    return ring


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
