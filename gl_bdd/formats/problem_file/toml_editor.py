"""Change a problem file's text to hold other values, keeping its comments and layout."""

import re
from collections import Counter
from collections.abc import Collection
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, InlineTable

from gl_bdd.formats.problem_file import toml_writer
from gl_bdd.formats.problem_file.change_writer import changed_edge
from gl_bdd.formats.problem_file.shapes import TomlTable
from gl_bdd.formats.problem_file.toml_reader import as_valid_toml, comments_in, read_toml

# tomlkit reads about this many characters in two seconds.
_LONGEST_EDITED = 300_000
_PLACEHOLDER = "gl-bdd-further-definitions"
_BY_PLACE = ("ring", "edges", "chords", "join")
# The number that the writer puts after each edge.
_EDGE_NUMBER = re.compile(r'(?<=["\]],)  # \d+$', re.MULTILINE)


def edited(text: str, wanted: TomlTable, holding_names: Collection[str]) -> str:
    """Return a text that reads as `wanted`. Where it cannot be edited, it is laid out anew."""
    fresh = toml_writer.document([], wanted)
    if len(text) > _LONGEST_EDITED:
        return fresh
    old, new = read_toml(text, holding_names), read_toml(fresh, holding_names)
    try:
        result = _with_tomlkit(text, old, new)
        # Some rare shapes of TOML do not survive tomlkit, so trust only what reads back.
        return result if read_toml(result, holding_names) == new else fresh
    except (TOMLKitError, LookupError, ValueError, RecursionError):
        return fresh


def with_lost_comments(new: str, old: str) -> str:
    """Put at the end those comments of `old` whose places are gone, but no bare edge numbers."""
    left = Counter(comments_in(new))
    lost = []
    for comment in comments_in(_EDGE_NUMBER.sub("", old)):
        left[comment] -= 1
        if left[comment] < 0:
            lost.append(comment)
    heading = "# These comments stood beside lines that were rewritten:"
    return "\n".join([new, heading, *lost, ""]) if lost else new


def _with_tomlkit(text: str, old: TomlTable, new: TomlTable) -> str:
    """New sections and definitions go in as text: tomlkit takes quadratic time to add keys."""
    sections = {key: new[key] for key in new if key not in old and isinstance(new[key], dict)}
    edits = {key: new[key] for key in new if key not in sections}
    if "model" in old and (levels := new["model"].get("subsystems")):
        had = old["model"].get("subsystems", {})
        if added := {name: table for name, table in levels.items() if name not in had}:
            sections["model"] = {"subsystems": added}
            edits["model"] = {
                key: each for key, each in new["model"].items() if key != "subsystems"
            }
            if kept := {name: table for name, table in levels.items() if name in had}:
                edits["model"]["subsystems"] = kept
    defined = old.get("define", {})
    further = {name: each for name, each in edits.get("define", {}).items() if name not in defined}
    if further:
        edits["define"] = {name: new["define"][name] for name in defined} | {_PLACEHOLDER: 0}
    document = tomlkit.parse(as_valid_toml(text))
    _update_table(document, old, edits)
    lines = toml_writer.document([], further).splitlines()
    result = re.sub(
        rf"(?m)^(.*){_PLACEHOLDER} = 0$",
        lambda found: "\n".join(found[1] + line for line in lines),
        document.as_string().rstrip("\n") + "\n",
    )
    return result + toml_writer.document([], sections) if sections else result


def _update_table(table: Any, old: TomlTable, new: TomlTable) -> None:
    # A key may be written in capitals, which the reader folds.
    written = {key.strip().lower(): key for key in table} | {key.strip(): key for key in table}
    for key, value in new.items():
        if key in old and (old[key] == value or _update(table[written[key]], key, old[key], value)):
            continue
        on_one_line = isinstance(table, InlineTable)
        text = toml_writer.inline(value) if on_one_line else toml_writer.laid_out(key, value)
        table[written[key] if key in old else key] = tomlkit.value(text)
    for key in old.keys() - new.keys():
        del table[written[key]]


def _update(item: Any, key: str, old: Any, new: Any) -> bool:
    """Change a table or a list where it stands, and say whether that was possible."""
    if isinstance(old, dict) and isinstance(new, dict):
        _update_table(item, old, new)
        return True
    if not (isinstance(old, list) and isinstance(new, list)):
        return False
    # An item's comment may stay only with that same item, so each needs an identity.
    olds, news = (_by_identity(key, each) for each in (old, new))
    kept = [each for each in olds if each in news]
    if not kept or list(news)[: len(kept)] != kept or (key in _BY_PLACE and len(old) != len(new)):
        return False
    for place, (identity, was) in reversed(list(enumerate(olds.items()))):
        if identity not in news:
            del item[place]
        elif was != (value := news[identity]) and not _update(item[place], "", was, value):
            item[place] = _item(value)
    for value in new[len(kept) :]:
        item.append(value if isinstance(item, AoT) else _item(value))
    return True


def _by_identity(key: str, items: list[Any]) -> dict[object, Any]:
    found: dict[object, Any] = {}
    seen: Counter[str] = Counter()
    for item in items:
        name = "" if key in _BY_PLACE else repr(changed_edge(item) if key == "modify" else item)
        seen[name] += 1
        found[name, seen[name]] = item
    return found


def _item(value: object) -> Any:
    return tomlkit.value(toml_writer.inline(value))
