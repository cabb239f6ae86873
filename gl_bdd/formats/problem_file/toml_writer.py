"""Lay out new TOML, with every number exact. tomlkit is too slow for our largest files."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from textwrap import wrap

from gl_bdd.base.arithmetic import precision
from gl_bdd.formats.files.decoding import tidy

_WIDTH = 100
_BARE_KEY = re.compile(r"[A-Za-z0-9_-]+")


def document(comments: Sequence[str], table: Mapping[str, object]) -> str:
    """Write `table`, whose own tables become sections."""
    return "\n".join([*map(comment, comments), *_lines("", table)]) + "\n"


def comment(text: str) -> str:
    return "# " + "".join(char if char.isprintable() else " " for char in text)


def inline(value: object) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{_key(k)} = {inline(v)}" for k, v in value.items()) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(inline, value)) + "]"
    if isinstance(value, Fraction | Decimal):
        return _number(Fraction(value))
    text = json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    if tidy(text) == text and text.isprintable():
        return text
    return "".join(char if char.isascii() else f"\\U{ord(char):08x}" for char in text)


def laid_out(key: str, value: object) -> str:
    """Like `inline`, but a ring, a graph or any long list takes several lines."""
    if isinstance(value, list | tuple) and (key in ("ring", "edges") or _is_too_wide(key, value)):
        return "\n".join(["[", *_items(key, value), "]"])
    return inline(value)


def _is_too_wide(key: str, value: object) -> bool:
    return len(f"{_key(key)} = {inline(value)}") > _WIDTH


def _lines(section: str, table: Mapping[str, object]) -> Iterator[str]:
    sections = {}
    for key, value in table.items():
        is_section = not section or "subsystems" in (key, section.rpartition(".")[2])
        if isinstance(value, Mapping) and (is_section or _is_too_wide(key, value)):
            sections[f"{section}.{_key(key)}".removeprefix(".")] = value
        else:
            yield f"{_key(key)} = {laid_out(key, value)}"
    for name, inner in sections.items():
        lines = list(_lines(name, inner))
        yield from lines if lines[:1] == [""] else ("", f"[{name}]", *lines)


def _items(key: str, values: Sequence[object]) -> list[str]:
    if key in ("ring", "edges"):
        return [f"  {inline(each)},  # {number}" for number, each in enumerate(values, 1)]
    if any(isinstance(each, Mapping | list | tuple) for each in values):
        return [f"  {inline(each)}," for each in values]
    # No break falls inside an item, whose own spaces are hidden meanwhile.
    words = " ".join(inline(each).replace(" ", "\0") + "," for each in values)
    lines = wrap(words, _WIDTH - 2, break_long_words=False, break_on_hyphens=False)
    return ["  " + line.replace("\0", " ") for line in lines]


def _key(key: str) -> str:
    return key if _BARE_KEY.fullmatch(key) else inline(key)


def _number(number: Fraction) -> str:
    numerator, denominator = map(Decimal, number.as_integer_ratio())
    enough = precision(number.numerator.bit_length() + number.denominator.bit_length())
    quotient = enough.divide(numerator, denominator)
    if Fraction(quotient) != number:
        return f'"{numerator}/{denominator}"'
    quotient = quotient.normalize(enough)
    return format(quotient, "f" if -4 <= quotient.adjusted() < 15 else "e")
