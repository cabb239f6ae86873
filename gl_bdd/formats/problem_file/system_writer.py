"""The table of a system, with expressions in it."""

from gl_bdd.formats.problem_file.shapes import TomlTable
from gl_bdd.systems.system import System


def system_table(system: System) -> TomlTable:
    base, *conditional = system.allowances
    table: TomlTable = {}
    if conditional or not system.rules or base.tolerates < len(system.layout.names):
        table["tolerates"] = base.tolerates
    if conditional:
        table["conditions"] = [{"when": when, "tolerates": m} for m, when in conditional]
    for key, rule in system.keyed_rules.items():
        if key.startswith("fails_when"):
            table.setdefault("fails_when", []).append(rule.to_table())
        else:
            table |= rule.to_table()
    return table
