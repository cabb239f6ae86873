"""Find which failure rule an entry of a list of rules states, and let that rule read it."""

from gl_bdd.errors import InputError
from gl_bdd.formats.problem_file.shapes import entries, kind_of
from gl_bdd.systems.rules.registry import RULES
from gl_bdd.systems.rules.rule import Holds, Rule


def read_rule(value: object) -> Rule:
    kinds: dict[str, list[str]] = {}
    for rule in RULES:
        kinds.setdefault(rule.marks[0], []).extend(key for key in rule.keys if key != rule.marks[0])
    kind, table = kind_of(value, kinds)
    alike = [rule for rule in RULES if rule.marks[0] == kind]
    marked = (rule for rule in alike if table.keys() >= set(rule.marks))
    meant = max(marked, key=lambda rule: len(rule.marks))
    for key in table:
        if key not in meant.keys:
            owner = next(rule for rule in alike if key in rule.keys)
            lacking = [mark for mark in owner.marks if mark not in table]
            unless = f", unless there is a {lacking[0]}" if lacking else ""
            raise InputError(f"does not go with {meant.marks[-1]}{unless}", key)
    # The TOML reader limits how deep this can go.
    held = {key: entries(table, key, read_rule) for key in table if meant.keys[key] is Holds.RULES}
    return meant.from_table(table | held)
