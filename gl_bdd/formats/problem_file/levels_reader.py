"""Read the logic of a problem file: its `[subsystems]`, `[system]` and `[model]`, in any levels."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

from gl_bdd.base.processors import Names, abridge, require_known, subset_of
from gl_bdd.base.spelling import Vocabulary, vocabulary_of
from gl_bdd.errors import InputError, at
from gl_bdd.formats.problem_file.definitions import (
    HOLD_PROCESSORS,
    DefinedNames,
    processors_in,
    read_definitions,
    scoped,
)
from gl_bdd.formats.problem_file.model_reader import MODEL_KEYS, is_built, read_model
from gl_bdd.formats.problem_file.ring_reader import read_built_ring
from gl_bdd.formats.problem_file.shapes import TomlTable, as_table
from gl_bdd.formats.problem_file.system_reader import read_subsystem, read_system
from gl_bdd.logic.expr import And, Expr, variables
from gl_bdd.logic.walk import names_read
from gl_bdd.models.model import Model
from gl_bdd.models.multi_level import MultiLevel
from gl_bdd.systems.grid import Grid
from gl_bdd.systems.levels import TOP, by_name, place_of
from gl_bdd.systems.system import System

LOGIC = ("subsystems", "system", "model")


class LogicReader:
    """`defined` are all the file's definitions, and `counted` those that stand in some list.

    A counted definition is an input of a level, as a subsystem is. Any other is only a short form.
    """

    def __init__(self, document: TomlTable, grid: Grid) -> None:
        self._document, self._grid = document, grid
        taken = dict.fromkeys(grid.names, "a processor")
        self._stated = by_name(document.get("subsystems", {}), "subsystems", taken)
        self._modelled: Mapping[str, object] = {}
        if isinstance(model := document.get("model"), dict):
            with at("model"):
                self._modelled = by_name(model.get("subsystems", {}), "subsystems", taken)
        subsystems = dict.fromkeys([*self._stated, *self._modelled], "a subsystem")
        self.defined, self.counted = DefinedNames(), dict[str, Expr]()
        if "define" in document:
            if isinstance(document["define"], dict) and subsystems:
                by_name(document["define"], "define", subsystems)
            with at("define"):
                self.defined = read_definitions(document["define"], (*grid.names, *subsystems))
            known = Vocabulary(dict.fromkeys([*grid.names, *subsystems, *self.defined]))
            listed = {name for key in LOGIC for name in _listed(document.get(key), known)}
            self.counted = {name: f for name, f in self.defined.items() if f and name in listed}
        self._names = (*grid.names, *subsystems, *self.counted)

    @cached_property
    def system(self) -> System | None:
        if "system" not in self._document:
            return None
        system = self._system_with(self._scoped(self._document["system"], "system"))
        if self._modelled.keys() - self._stated.keys():  # which a definition may have brought in
            require_known(self._grid.names, names_read(system.function), "system")
        return system

    @cached_property
    def model(self) -> Model | None:
        if "model" not in self._document:
            return None
        table = self._document["model"]
        has_of = isinstance(table, dict) and table.keys() & {"of", "subsystems"}
        if len(self._names) == len(self._grid.names) and not has_of:
            table = self._scoped(table, "model")
            with at("model"):
                return read_model(table, self._grid.names, self.system)
        # Subsystems with no system above them are there for the model to be built on.
        source = self.system or (self._system_with({"tolerates": 0}) if self._stated else None)
        specs = {} if source is None else source.by_level
        with at("model"):
            own = as_table(table, ("of", "subsystems", *MODEL_KEYS))
            own = {key: own[key] for key in own if key != "subsystems"}
            top = self._level(own, TOP, specs[TOP] if self.system else None)
            if not (self._modelled or self._is_over_names(top) or "of" in own):
                return top
            models = {}
            for name in dict.fromkeys([*self._stated, *self._modelled]):
                with at(place_of(name)):
                    models[name] = self._level(self._modelled.get(name, {}), name, specs.get(name))
            model = MultiLevel(top, models, self._grid.names, define=self.counted)
        model.source = source
        return model

    def _system_with(self, top: object) -> System:
        subsystems = {}
        for name, table in self._stated.items():
            table = self._scoped(table, place_of(name))
            with at(place_of(name)):
                subsystems[name] = read_subsystem(table)
        own = {*self._grid.names, *subsystems, *self.counted}
        define = {name: f for name, f in self.counted.items() if own.issuperset(names_read(f))}
        with at("system", unless=("subsystems", "define")):
            return read_system(top, self._grid, subsystems, define)

    def _level(self, value: object, name: str, spec: System | None) -> Model:
        """Whatever a level's ring is built over, its functions may read any name."""
        table = dict(as_table(value, ("of", *MODEL_KEYS)))
        if spec is not None and not table:
            return read_built_ring(table, spec)
        names: Names = self._grid.names
        if "of" in table:
            names = subset_of(self._declared, table.pop("of"), "of")
            if spec is not None and is_built(table) and names != spec.layout.names:
                cause = "this ring is built from the system, and so is over what that counts"
                raise InputError(f"{cause}: {abridge(spec.layout.names)}", "of")
        elif spec is not None and name != TOP:
            names = spec.processors if "ring" in table else spec.layout.names
        if isinstance(parts := table.get("join"), list):
            table["join"] = [{"of": [*names]} | p if isinstance(p, dict) else p for p in parts]
            names = tuple(dict.fromkeys([*names, *_listed(parts, self._declared)]))
        return read_model(scoped(table, self._any_name, self._declared), names, spec)

    def _is_over_names(self, top: Model) -> bool:
        """Say whether it has other inputs than just the file's processors."""
        read = names_read(And(*top.all_functions))
        return top.processors != self._grid.names or not {*self._grid.names}.issuperset(read)

    def _scoped(self, table: object, place: str) -> Any:
        joins = isinstance(table, dict) and "join" in table
        with at(place):
            return (
                scoped(table, self._short_forms, self._declared) if self.defined or joins else table
            )

    @cached_property
    def _declared(self) -> Vocabulary[None]:
        return vocabulary_of(self._names)

    @cached_property
    def _short_forms(self) -> DefinedNames:
        return DefinedNames({**self.defined, **variables(self.counted)})

    @cached_property
    def _any_name(self) -> DefinedNames:
        return DefinedNames({**self.defined, **variables(self._names)})


def _listed(value: object, known: Vocabulary[None], key: str = "") -> Iterator[str]:
    """Yield the names in all its lists of processors."""
    if key in HOLD_PROCESSORS:
        yield from sorted(processors_in(value, known, key))
    if isinstance(value, dict):
        for inner, item in value.items():
            yield from _listed(item, known, inner)
    elif isinstance(value, list):
        for item in value:
            yield from _listed(item, known)
