"""Read the TOML problem file. Shapes and keys are checked here, values by the classes built."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any

from gl_bdd.base.checks import items, quote, whole_number
from gl_bdd.base.processors import Names, abridge, subset_of
from gl_bdd.base.ranges import names_in
from gl_bdd.base.spelling import vocabulary_of
from gl_bdd.components.components import QUANTITIES
from gl_bdd.errors import InputError, at
from gl_bdd.formats.problem_file.components_reader import read_components_section
from gl_bdd.formats.problem_file.definitions import DefinedNames, read_definitions, scoped
from gl_bdd.formats.problem_file.rule_reader import read_rule
from gl_bdd.formats.problem_file.shapes import TomlTable, as_table, entries, kind_of, required
from gl_bdd.formats.problem_file.toml_reader import read_toml
from gl_bdd.models.changes import Change, Raise, Replace
from gl_bdd.models.composition import Chorded, Joined, simple_parts
from gl_bdd.models.graph import Graph
from gl_bdd.models.model import Model
from gl_bdd.models.ring import Ring
from gl_bdd.problem import Original, Problem
from gl_bdd.systems.grid import Grid, lay_out
from gl_bdd.systems.rules.registry import keys_holding
from gl_bdd.systems.rules.rule import Holds
from gl_bdd.systems.system import Condition, System

FORMAT = 1
_LEADING_KEYS = ("format", "processors", "grid")
_SECTIONS = ("define", "system", "model", "components")
HOLDING_NAMES = ("define", "types", *keys_holding(Holds.VALUES_BY_PROCESSOR), *QUANTITIES)
_LOGIC = {"system", "model"}
_SYSTEM_KEYS = ("tolerates", "conditions", "fails_when")
# Each kind of entry is chosen by one key, and allows the further keys listed with it.
MODEL_KINDS = {
    "tolerates": ["modify", "chords"],
    "ring": ["modify", "chords"],
    "edges": ["terminals", "vertices"],
    "join": [],
}
_PART_KEYS = ("of", "grid", "system", *MODEL_KINDS, "modify", "chords", "terminals", "vertices")
_ON_ANY_RING = {"modify", "chords"}
_CHANGE_KINDS = {"raise": ["edge", "stage", "only", "when", "via"], "function": ["edge", "stage"]}


def read_problem(text: str, name: str) -> Problem:
    document = read_toml(text, HOLDING_NAMES)
    # The format comes first: a newer file should be called newer, not misspelt.
    version = document.get("format", FORMAT)
    whole_number(version, "format", 1, FORMAT, "a newer format needs a newer gl_bdd")
    as_table(document, _LEADING_KEYS + _SECTIONS)
    _refuse_misplaced_keys(document)
    grid = lay_out(_processors(document.get("processors")), document.get("grid"))
    system = model = components = None
    with at("define"):
        defined = read_definitions(document["define"], grid.names) if "define" in document else {}
    if defined or (isinstance(document.get("model"), dict) and "join" in document["model"]):
        for key in sorted(document.keys() & _LOGIC):
            with at(key):
                document[key] = scoped(
                    document[key], DefinedNames(defined), vocabulary_of(grid.names)
                )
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
            components = read_components_section(document["components"], grid.names)
    notes = tuple(f"{name}: {note}" for note in _hidden_definitions(model, defined))
    original = Original(text, grid.names, model, system, components, dict(defined))
    return Problem(name, model, system, components, notes, original=original)


def _hidden_definitions(model: Model | None, defined: Iterable[str]) -> Iterator[str]:
    for ring in simple_parts(model) if model and defined else ():
        if not (isinstance(ring, Ring) and any(change.stage > 1 for change in ring.changes)):
            continue
        if hidden := [name for name in defined if re.fullmatch(rf"{ring.input_prefix}\d+", name)]:
            yield f"in a later stage, {abridge(hidden)} means its input, and not the [define]"


def _processors(value: Any) -> Any:
    if not isinstance(value, list):
        return value
    for name in value:
        if isinstance(name, str) and re.search(r"[”“’] *, *[“„‘]", name):
            raise InputError(f"{quote(name)} mixes straight quotes with curly ones", "processors")
    return [name.strip() if isinstance(name, str) else name for name in value]


def _refuse_misplaced_keys(document: TomlTable) -> None:
    for section in _SECTIONS[1:]:
        for key in _LEADING_KEYS:
            if isinstance(document.get(section), dict) and key in document[section]:
                cause = "this belongs at the top of the file, before any [section]"
                raise InputError(cause, f"{section}.{key}")


def _system(value: object, grid: Grid) -> System:
    table = as_table(value, _SYSTEM_KEYS)
    if not table:
        raise InputError(f"give at least one of {', '.join(_SYSTEM_KEYS)}")
    return System(
        grid.names,
        grid=(grid.rows, grid.columns),
        tolerates=table.get("tolerates"),
        conditions=entries(table, "conditions", _condition),
        fails_when=entries(table, "fails_when", read_rule),
    )


def _condition(value: object) -> Condition:
    table = as_table(value, ("when", "tolerates"))
    return Condition(required(table, "when"), required(table, "tolerates"))


def _model(value: object, processors: Names, system: System | None) -> Model:
    if system is not None and isinstance(value, dict) and value and value.keys() <= _ON_ANY_RING:
        return _chorded(Ring.from_system(system, entries(value, "modify", _change)), value)
    kind, table = kind_of(value, MODEL_KINDS)
    if kind == "edges":
        terminals, lone = _vertices(table, "terminals"), _vertices(table, "vertices") or ()
        return Graph(_edges(table["edges"]), processors, terminals, vertices=lone)
    if kind == "join":
        return Joined(entries(table, "join", lambda part: _part(part, processors)), processors)
    changes = entries(table, "modify", _change)
    if kind == "ring":
        return _chorded(Ring.from_functions(table["ring"], processors, changes), table)
    make = Ring.cascade if isinstance(table["tolerates"], list) else Ring.basic
    return _chorded(make(table["tolerates"], processors, changes), table)


def _chorded(ring: Ring, table: TomlTable) -> Model:
    return Chorded(ring, table["chords"]) if "chords" in table else ring


def _part(value: object, processors: Names) -> Model:
    """Read a model of some of the processors, or a system of them to build one from."""
    table = as_table(value, _PART_KEYS)
    if "of" in table:
        processors = subset_of(processors, table["of"], "of")
    grid, system = lay_out(processors, table.get("grid")), None
    if "system" in table:
        with at("system"):
            system = _system(table["system"], grid)
        if table.keys() & MODEL_KINDS:
            raise InputError("a part has a system or a model, not both", "system")
    rest = {key: table[key] for key in table if key not in ("of", "grid", "system")}
    return Ring.from_system(system) if system and not rest else _model(rest, processors, system)


def _edges(value: object) -> list[Any]:
    edges = []
    for number, edge in enumerate(items(value, "edges"), 1):
        if isinstance(edge, list):
            edge = [*(_vertex(end, f"edges[{number}]") for end in edge[:2]), *edge[2:]]
        edges.append(edge)
    return edges


def _vertices(table: TomlTable, key: str) -> list[str] | None:
    if isinstance(table.get(key), str):
        return list(names_in(table[key], key))
    return [_vertex(each, key) for each in items(table[key], key)] if key in table else None


def _vertex(value: object, key: str) -> str:
    """Vertices are text, so that 1 and "1" cannot become two vertices that look alike."""
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise InputError(f"expected a vertex name or number, got {quote(value)}", key)
    return value.strip() if isinstance(value, str) else str(Decimal(value))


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
