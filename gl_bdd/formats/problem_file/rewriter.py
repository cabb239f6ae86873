"""Write a changed problem back into the text that it was read from, touching only what changed."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from gl_bdd.formats.problem_file import toml_writer
from gl_bdd.formats.problem_file.change_writer import changed_edge
from gl_bdd.formats.problem_file.levels_writer import model_section
from gl_bdd.formats.problem_file.model_reader import MODEL_KINDS
from gl_bdd.formats.problem_file.own_names import OwnNames
from gl_bdd.formats.problem_file.reader import FORMAT, HOLDING_NAMES
from gl_bdd.formats.problem_file.shapes import TomlTable
from gl_bdd.formats.problem_file.toml_reader import read_toml
from gl_bdd.formats.problem_file.writer import (
    as_text,
    components_section,
    problem_tables,
    write_problem,
    written_order,
)
from gl_bdd.models.model import Model
from gl_bdd.models.multi_level import levels_of
from gl_bdd.problem import Original, Problem

_OURS = "gl-bdd:"
_OLD_HEADING = re.compile(rf"\A(?:# {_OURS} .*\n)+")
_LISTS = ("ring", "edges", "chords", "modify", "join")


def rewrite_problem(
    given: Problem,
    model: Model,
    comments: Sequence[str],
    expand: bool,
    names: OwnNames | None = None,
) -> tuple[str, tuple[str, ...]]:
    """Like `write_problem`, with a `model` derived from the problem's own, and keeping comments."""
    problem, original = replace(given, model=model), given.original
    heading = [f"{_OURS} {comment}" for comment in comments]
    if original is None:
        return write_problem(problem, heading, expand)
    from gl_bdd.formats.problem_file import toml_editor  # which loads tomlkit

    if heading:  # an earlier one would now be untrue
        original = original._replace(text=_OLD_HEADING.sub("", original.text))
    derived = given.model is original.model
    # The names of its levels and definitions may mean something else to another system or model.
    subjects = filter(None, [*problem.subjects, original.model, original.system])
    keeps_names = (derived and given.system is original.system) or not any(map(levels_of, subjects))
    if keeps_names and written_order(problem) == original.processors:
        wanted, warnings = _wanted(problem, original, derived, expand, names or OwnNames())
        text = toml_editor.edited(original.text, wanted, HOLDING_NAMES)
    else:  # the file's names, or its lists by position, would change their meaning
        text, warnings = write_problem(problem, [], expand)
    text = toml_editor.with_lost_comments(text, original.text)
    return "\n".join([*map(toml_writer.comment, heading), text]), warnings


def _wanted(
    problem: Problem, original: Original, derived: bool, expand: bool, names: OwnNames
) -> tuple[TomlTable, tuple[str, ...]]:
    """Return the file's own tables, with new values only where the problem has changed.

    `derived` says that its model comes from the file's, and not from an option or a program.
    """
    document: TomlTable = {"format": FORMAT} | read_toml(original.text, HOLDING_NAMES)
    top, logic = problem_tables(problem, expand)
    same_system = problem.system is original.system
    if same_system:
        logic = {"model": logic["model"]}
    else:
        for key in ("grid", "system"):
            document.pop(key, None)
        document = document | top | {"processors": document.get("processors", top["processors"])}
    if derived and original.model is not None:
        # A [model] may be built on the [system], and then means something else under another.
        built_on = original.system if same_system else None
        before = model_section(original.model, original.processors, built_on, expand=False)
        logic["model"] = _merged_levels(document["model"], before, logic["model"])
    definitions, logic = as_text(logic, problem, expand, document.get("define", ()), names.after)
    definitions |= {name: text for name, (_, text) in names.redefined.items()}
    if definitions:
        document["define"] = document.get("define", {}) | definitions
    warnings: tuple[str, ...] = ()
    if problem.components is not original.components:
        document.pop("components", None)
        components, warnings = components_section(problem)
        logic |= components
    return document | logic, warnings


def _merged_levels(typed: TomlTable, before: TomlTable, after: TomlTable) -> TomlTable:
    """A level that has not changed stays as it was written, or stays left out."""
    own, was, now = (each.get("subsystems", {}) for each in (typed, before, after))
    subsystems = {
        name: _merged_level(own.get(name, {}), was.get(name, {}), table)
        for name, table in now.items()
        if name in own or was.get(name) != table
    }
    tops = ({k: v for k, v in each.items() if k != "subsystems"} for each in (typed, before, after))
    top = _merged_level(*tops) if now else _merged_model(*tops)
    return (top or {"modify": []}) | ({"subsystems": subsystems} if subsystems else {})


def _merged_level(typed: TomlTable, before: TomlTable, after: TomlTable) -> TomlTable:
    return typed if before == after else _merged_model(typed, before, after)


def _merged_model(typed: TomlTable, before: TomlTable, after: TomlTable) -> TomlTable:
    """`typed` is how the user wrote what we would write as `before`."""
    if "system" in typed or typed.keys() & MODEL_KINDS != before.keys() & MODEL_KINDS:
        return after  # it is stated in a way of its own, so no key stands for one of ours
    return {
        key: _merged(key, typed[key], before[key], value)
        if key in typed and key in before
        else value
        for key, value in after.items()
    }


def _merged(key: str, typed: Any, before: Any, after: Any) -> Any:
    if before == after:
        return typed
    # A ring may be one block of formulas, whose edges cannot be changed one by one.
    if key not in _LISTS or not isinstance(typed, list):
        return after
    if key == "modify":
        return _merged_changes(typed, before, after)
    # Edges may go without functions only if all of them do.
    if key == "edges" and any(len(edge) < 3 for edge in typed):
        return after
    if len(typed) != len(before):
        return after
    if len(before) != len(after):  # an edge or a chord was put in or dropped
        return [typed[before.index(new)] if new in before else new for new in after]
    return [
        own if was == new else _merged_model(own, was, new) if key == "join" else new
        for own, was, new in zip(typed, before, after, strict=True)
    ]


def _merged_changes(
    typed: list[TomlTable], before: list[TomlTable], after: list[TomlTable]
) -> list[TomlTable]:
    """Go edge by edge in the user's order, since the writer sorts and merges some entries."""

    def at(edge: object, entries: list[TomlTable]) -> list[TomlTable]:
        return [entry for entry in entries if changed_edge(entry) == edge]

    merged = []
    for edge in dict.fromkeys(map(changed_edge, [*typed, *after])):
        merged += at(edge, typed if at(edge, before) == at(edge, after) else after)
    return merged
