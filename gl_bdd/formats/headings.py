"""What the headings of a components CSV mean."""

import re
from typing import NamedTuple

from gl_bdd.checks import quote
from gl_bdd.components import QUANTITIES
from gl_bdd.errors import InputError
from gl_bdd.spelling import likeness

_OWN = {likeness(key): key for key in ("name", "type", *QUANTITIES)}
# These count only where no column has the proper heading.
_OTHER_WORDS = {
    likeness(word): key
    for key, words in {
        "name": "processor, component, event, basic event, имя, процессор, назва, ім'я, процесор",
        "p": "reliability",
        "q": "unreliability, failure probability, probability of failure",
        "rate": "failure rate, lambda, λ",
    }.items()
    for word in words.split(", ")
}
_WITH_UNIT = re.compile(r"([^(\[,%]*)(.*)", re.DOTALL)
_TIME = r"(h|hr|hours?|d|days?|y|yr|years?|s|ч|год)"
# Only units that leave the numbers as they are, beside the per cent.
_UNITS = {"p": "%", "q": "%", "rate": rf"(1?/|per ){_TIME}", "scale": _TIME}


class Column(NamedTuple):
    place: int
    unit: str


def columns_in(cells: list[str]) -> list[tuple[str, Column]]:
    """Return the columns that mean something, each with its meaning."""
    own, others = [], []
    for place, cell in enumerate(cells):
        word, unit = _WITH_UNIT.findall(cell.lstrip("#"))[0]
        word, column = likeness(word.replace("_", " ")), Column(place, unit.strip("()[], "))
        if word in _OWN:
            own.append((_OWN[word], column))
        elif word in _OTHER_WORDS:
            others.append((_OTHER_WORDS[word], column))
    given = {key in QUANTITIES for key, _ in own if key != "type"}
    return own + [(key, column) for key, column in others if (key in QUANTITIES) not in given]


def is_header(cells: list[str]) -> bool:
    keys = {key for key, _ in columns_in(cells)}
    return "name" in keys and not keys.isdisjoint(QUANTITIES)


def check_unit(key: str, column: Column, place: str) -> None:
    understood = re.fullmatch(_UNITS.get(key, ""), column.unit, re.IGNORECASE)
    if key in QUANTITIES and column.unit and not understood:
        cause = f"the unit {quote(column.unit)} of {key} is not converted; give plain values"
        raise InputError(cause, place)
