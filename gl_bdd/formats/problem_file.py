"""Read the TOML problem file. Shapes and keys are checked here, values by the classes built."""

import tomllib
from collections.abc import Callable, Collection
from decimal import Decimal, InvalidOperation
from typing import Any, TypeVar

from gl_bdd.checks import items, pair, quote, suggestion, whole_number
from gl_bdd.components import QUANTITIES, Components, read_components
from gl_bdd.errors import InputError, at
from gl_bdd.models.changes import Change, Raise, Replace
from gl_bdd.models.graph import Graph
from gl_bdd.models.model import Model
from gl_bdd.models.ring import Ring
from gl_bdd.problem import Problem
from gl_bdd.processors import Names
from gl_bdd.systems.grid import Grid, lay_out
from gl_bdd.systems.rules import AnyOf, Block, Condition, Consecutive, Expression, Rule
from gl_bdd.systems.system import System

Table = dict[str, Any]
Entry = TypeVar("Entry")

FORMAT = 1
_LEADING_KEYS = ("format", "processors", "grid")
_SECTIONS = ("system", "model", "components")
_SYSTEM_KEYS = ("tolerates", "conditions", "fails_when")
# Each kind of entry is chosen by one key, and allows the further keys listed with it.
_RULE_KINDS = {"any": ["of"], "consecutive": ["circular"], "block": [], "expression": []}
_MODEL_KINDS = {"tolerates": ["modify"], "ring": ["modify"], "edges": ["terminals"]}
_CHANGE_KINDS = {"raise": ["edge", "stage", "only", "via"], "function": ["edge", "stage"]}


def read_problem(text: str, name: str) -> Problem:
    try:
        return _problem(_parse_toml(text), name)
    except RecursionError:
        raise InputError("lists or tables are nested too deeply") from None


def _parse_toml(text: str) -> Table:
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        hint = ""
        if "inline table" in str(error) or "for a key part" in str(error):
            hint = "; note that a { table } can break lines only inside a [ list ]"
        raise InputError(f"not valid TOML: {error}{hint}") from None
    except (ValueError, InvalidOperation):
        raise InputError("a number has too many digits or too large an exponent") from None


def _problem(document: Table, name: str) -> Problem:
    # The format comes first: a newer file should be called newer, not misspelt.
    version = document.get("format", FORMAT)
    whole_number(version, "format", 1, FORMAT, "a newer format needs a newer gl_bdd")
    _table(document, _LEADING_KEYS + _SECTIONS)
    _refuse_misplaced_keys(document)
    grid = lay_out(document.get("processors"), document.get("grid"))
    system = model = components = None
    if "system" in document:
        with at("system"):
            system = _system(document["system"], grid)
    if "model" in document:
        with at("model"):
            model = _model(document["model"], grid.names, system)
    if system is None and model is None:
        raise InputError("give a [system], a [model] or both")
    if "components" in document:
        with at("components"):
            components = _components(document["components"], grid.names)
    return Problem(name, model, system, components)


def _refuse_misplaced_keys(document: Table) -> None:
    for section in _SECTIONS:
        for key in _LEADING_KEYS:
            if isinstance(document.get(section), dict) and key in document[section]:
                cause = "this belongs at the top of the file, before any [section]"
                raise InputError(cause, f"{section}.{key}")


def _system(value: object, grid: Grid) -> System:
    table = _table(value, _SYSTEM_KEYS)
    if not table:
        raise InputError(f"give at least one of {', '.join(_SYSTEM_KEYS)}")
    return System(
        grid.names,
        grid=(grid.rows, grid.columns),
        tolerates=table.get("tolerates"),
        conditions=_entries(table, "conditions", _condition),
        fails_when=_entries(table, "fails_when", _rule),
    )


def _condition(value: object) -> Condition:
    table = _table(value, ("when", "tolerates"))
    return Condition(_required(table, "when"), _required(table, "tolerates"))


def _rule(value: object) -> Rule:
    kind, table = _kind(value, _RULE_KINDS)
    if kind == "any":
        return AnyOf(table["any"], table.get("of"))
    if kind == "consecutive":
        return Consecutive(table["consecutive"], table.get("circular", False))
    if kind == "block":
        return Block(*pair(table["block"], "block"))
    return Expression(table["expression"])


def _model(value: object, processors: Names, system: System | None) -> Model:
    if system is not None and isinstance(value, dict) and value.keys() == {"modify"}:
        return Ring.from_system(system, _entries(value, "modify", _change))
    kind, table = _kind(value, _MODEL_KINDS)
    if kind == "edges":
        return Graph(_edges(table["edges"]), processors, _terminals(table.get("terminals")))
    changes = _entries(table, "modify", _change)
    if kind == "ring":
        return Ring.from_functions(table["ring"], processors, changes)
    if isinstance(table["tolerates"], list):
        return Ring.cascade(table["tolerates"], processors, changes)
    return Ring.basic(table["tolerates"], processors, changes)


def _edges(value: object) -> list[Any]:
    edges = []
    for number, edge in enumerate(items(value, "edges"), 1):
        if isinstance(edge, list):
            edge = [*(_vertex(end, f"edges[{number}]") for end in edge[:2]), *edge[2:]]
        edges.append(edge)
    return edges


def _terminals(value: object) -> list[str] | None:
    return None if value is None else [_vertex(v, "terminals") for v in items(value, "terminals")]


def _vertex(value: object, key: str) -> str:
    """Vertices are text, so that 1 and "1" cannot become two vertices that look alike."""
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise InputError(f"expected a vertex name or number, got {quote(value)}", key)
    return value if isinstance(value, str) else str(Decimal(value))


def _change(value: object) -> Change:
    kind, table = _kind(value, _CHANGE_KINDS)
    edge, stage = _required(table, "edge"), table.get("stage", 1)
    if kind == "function":
        return Replace(edge, table["function"], stage=stage)
    with at("via"):
        via = _change(table["via"]) if "via" in table else None
    return Raise(edge, table["raise"], only=table.get("only"), via=via, stage=stage)


def _components(value: object, processors: Names) -> Components:
    components = read_components(processors, **_table(value, QUANTITIES))
    if components is None:
        raise InputError("give one of p, q and rate")
    return components


def _table(value: object, keys: Collection[str]) -> Table:
    if not isinstance(value, dict):
        raise InputError(f"expected a table, got {quote(value)}")
    for key in value:
        if key not in keys:
            hint = suggestion(key, keys) or f"; the keys here are {', '.join(keys)}"
            raise InputError(f"unknown key{hint}", key if key.isidentifier() else quote(key))
    return value


def _kind(value: object, kinds: dict[str, list[str]]) -> tuple[str, Table]:
    """Return the one key that says which kind of entry this is, and the entry."""
    table = _table(value, dict.fromkeys([*kinds, *(k for more in kinds.values() for k in more)]))
    chosen = [kind for kind in kinds if kind in table]
    if len(chosen) != 1:
        found = f"; got {' and '.join(chosen)}" if chosen else ""
        raise InputError(f"give exactly one of {', '.join(kinds)}{found}")
    for key in table:
        if key != chosen[0] and key not in kinds[chosen[0]]:
            raise InputError(f"does not go with {chosen[0]}", key)
    return chosen[0], table


def _required(table: Table, key: str) -> Any:
    if key not in table:
        raise InputError("missing", key)
    return table[key]


def _entries(table: Table, key: str, read: Callable[[object], Entry]) -> list[Entry]:
    entries = []
    for number, value in enumerate(items(table.get(key, []), key, "a list of tables"), 1):
        with at(f"{key}[{number}]"):
            entries.append(read(value))
    return entries
