"""Read the table of a model: a ring, a graph, or models joined."""

from decimal import Decimal
from typing import Any

from gl_bdd.base.checks import items, quote
from gl_bdd.base.processors import Names, subset_of
from gl_bdd.base.ranges import names_in
from gl_bdd.errors import InputError, at
from gl_bdd.formats.problem_file.ring_reader import (
    ON_A_BUILT_RING,
    RING_KINDS,
    TAKING_RULES,
    read_built_ring,
    read_ring,
)
from gl_bdd.formats.problem_file.shapes import TomlTable, as_table, entries, kind_of
from gl_bdd.formats.problem_file.system_reader import read_system
from gl_bdd.models.composition import Chorded, Joined
from gl_bdd.models.graph import Graph
from gl_bdd.models.model import Model
from gl_bdd.models.ring import Ring
from gl_bdd.systems.grid import lay_out
from gl_bdd.systems.system import System

MODEL_KINDS = {
    **{kind: [*keys, "chords"] for kind, keys in RING_KINDS.items()},
    "edges": ["terminals", "vertices"],
    "join": [],
}
_ON_ANY_RING = {*ON_A_BUILT_RING, "chords"}
MODEL_KEYS = tuple(
    dict.fromkeys(
        [*MODEL_KINDS, *(key for keys in MODEL_KINDS.values() for key in keys), *ON_A_BUILT_RING]
    )
)
_BESIDE_A_MODEL = ("when", "of", "grid", "system")
_PART_KEYS = (*_BESIDE_A_MODEL, *MODEL_KEYS)


def read_model(value: object, processors: Names, system: System | None) -> Model:
    if system is not None and isinstance(value, dict) and value and value.keys() <= _ON_ANY_RING:
        return _chorded(read_built_ring(value, system), value)
    kind, table = kind_of(value, MODEL_KINDS)
    if kind == "edges":
        terminals, lone = _vertices(table, "terminals"), _vertices(table, "vertices") or ()
        return Graph(_edges(table["edges"]), processors, terminals, vertices=lone)
    if kind == "join":
        parts = entries(table, "join", lambda part: _part(part, processors))
        return Joined(parts, processors, when=[part.get("when") for part in table["join"]])
    return _chorded(read_ring(table, processors, system), table)


def is_built(table: TomlTable) -> bool:
    """Say whether it stands for a ring that is built from the system, and over its names."""
    return table.keys().isdisjoint(MODEL_KINDS) or not table.keys().isdisjoint(TAKING_RULES)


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
            system = read_system(table["system"], grid)
        if table.keys() & MODEL_KINDS:
            raise InputError("a part has a system or a model, not both", "system")
    rest = {key: table[key] for key in table if key not in _BESIDE_A_MODEL}
    return Ring.from_system(system) if system and not rest else read_model(rest, processors, system)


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
