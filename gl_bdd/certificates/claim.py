"""Write claim.toml: the system's rules, and every gate of the model."""

from collections.abc import Iterable, Mapping
from typing import TypeAlias

from gl_bdd.certificates.terms import DefineSection, TermWriter, write_name
from gl_bdd.formats.problem_file import toml_writer
from gl_bdd.formats.problem_file.levels_writer import system_sections
from gl_bdd.formats.problem_file.model_writer import model_table
from gl_bdd.formats.problem_file.shapes import TomlTable
from gl_bdd.formats.problem_file.writer import expressions_in, leading_keys, with_expressions
from gl_bdd.logic.expr import Expr
from gl_bdd.logic.walk import post_order
from gl_bdd.models.composition import Chorded, Joined
from gl_bdd.models.model import Model
from gl_bdd.models.multi_level import MultiLevel
from gl_bdd.models.ring import Ring
from gl_bdd.systems.levels import TOP, Levels
from gl_bdd.systems.system import System

# Pairs in which to count some names. Each part is a name, or the place of an earlier pair.
Pairing: TypeAlias = list[tuple[str | int, str | int]]

_HEADING = (
    "The claim of a certificate: a system, and a model of it with every gate written out.",
    "A name is true while it works. check.py gives each key its meaning, and checks the evidence.",
    "k3_1_8 is the builder's term for 'fewer than 3 of inputs 1 to 8 have failed'. Only its gates",
    "count, not its name. A definition split_N also says in which halves the checker is to count.",
)


def model_levels(model: Model) -> dict[str, Model | Expr]:
    """Return the top and what lies under it, each after all that it reads."""
    if not isinstance(model, MultiLevel):
        return {TOP: model}
    levels = model.levels
    used = (name for name in levels.reads if name in levels.used)
    return {name: levels[name] if name in levels else levels.defined[name] for name in used}


class WrittenClaim:
    """`model_terms` and `system_terms` know what each side's nodes are called in it."""

    def __init__(self, model: Model, system: System, known: Mapping[Expr, str]) -> None:
        self._system, own = system, system.levels
        self._section = DefineSection(system.processors, own.reads if own else ())
        levels = model_levels(model)
        subsystems = self._name_subsystems(levels)
        defined = {name: own.defined[name] for name in own.reads if name not in own} if own else {}
        sections = system_sections(system)
        self.system_terms = TermWriter(self._section, expressions_in([sections, defined]), known)
        for name, function in defined.items():
            self._section.texts[name] = self.system_terms.text(function)
        self._logic: TomlTable = with_expressions(sections, self.system_terms.text)

        tables = {n: each if isinstance(each, Expr) else _table(each) for n, each in levels.items()}
        self.model_terms = TermWriter(self._section, expressions_in(tables), known)
        self.model_terms.renamed |= subsystems
        written = {}
        for name, table in tables.items():
            if isinstance(table, Expr):
                self._define_for_the_model(name, table)
                continue
            written[name] = with_expressions(table, self.model_terms.text)
            if isinstance(model, MultiLevel) and "join" in table:
                written[name] = self._in_reach(model.levels, name) | written[name]
        self._logic["model"] = written.pop(TOP)
        if written:
            self._logic["model"]["subsystems"] = {subsystems[n]: t for n, t in written.items()}

    def text(self, pairings: Iterable[Pairing] = ()) -> str:
        splits: dict[str, str] = {}
        for pairing in pairings:
            names: list[str] = []
            for pair in pairing:
                parts = (names[each] if isinstance(each, int) else each for each in pair)
                if (text := " & ".join(map(write_name, parts))) not in splits:
                    splits[text] = self._section.fresh(self._section.numbered("split_"))
                    self._section.texts[splits[text]] = text
                names.append(splits[text])
        top = leading_keys(self._system.processors, self._system)
        define = {"define": self._section.texts} if self._section.texts else {}
        return toml_writer.document(_HEADING, top | self._logic | define)

    def _name_subsystems(self, levels: Mapping[str, Model | Expr]) -> dict[str, str]:
        """One that the system lacks must not have the name of a definition."""
        names = (name for name, level in levels.items() if name and isinstance(level, Model))
        return {n: n if n in self._system.by_level else self._section.fresh(n) for n in names}

    def _define_for_the_model(self, name: str, function: Expr) -> None:
        """The system may come from another file, and define the same name otherwise."""
        text = self.model_terms.text(function)
        if self._section.texts.get(name) != text:
            self.model_terms.renamed[name] = own = self._section.fresh(name)
            self._section.texts[own] = text

    def _in_reach(self, levels: Levels[Model], name: str) -> TomlTable:
        """The parts of a level's join can read only what the level is over."""
        read = post_order(
            levels.reads[name], lambda n: levels.reads[n] if n in levels.defined else ()
        )
        names = [self.model_terms.renamed.get(each, each) for each in read]
        return {"of": names} if names else {}


def _table(model: Model) -> TomlTable:
    if isinstance(model, Ring):
        return {"ring": list(model.edge_row.functions)}
    if isinstance(model, Chorded):
        chords = zip(model.chord_ends, model.chord_functions, strict=True)
        return _table(model.ring) | {"chords": [[*ends, function] for ends, function in chords]}
    if isinstance(model, Joined):
        parts = [
            ({"when": when.holds} if when else {}) | _table(part) for part, when in model.stated
        ]
        return {"join": parts}
    return model_table(model, model.processors, None, expand=False)
