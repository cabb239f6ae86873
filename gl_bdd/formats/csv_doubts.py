"""What a components CSV holds beside its values that may change their meaning."""

import re
from collections.abc import Iterable, Iterator

from gl_bdd.checks import quote
from gl_bdd.components import QUANTITIES
from gl_bdd.errors import InputError
from gl_bdd.formats.headings import Columns
from gl_bdd.formats.sheet import Row

COMMA_ADVICE = '; write a decimal with a point, or as "0,001" in quotes'

_LIKE_COMMON_CAUSES = re.compile(r"beta|β|ccf|common[ _-]?(cause|mode)", re.IGNORECASE)
_LIKE_PER_CENT = re.compile(r"%|per ?cent", re.IGNORECASE)
_LIKE_A_SCALE = re.compile(
    r"per (million|billion|thousand|1)|\b(FITs?|FPMH|ppm|units?|uom)\b|"
    r"(\b|\d)e-\d|10 ?[\^⁻]|[x×] ?10",
    re.IGNORECASE,
)
_AFTER_A_COMMA = re.compile(r"\d+([eE][-+]?\d+)? ?%?")


def ignored_text(header: Row, columns: Columns, remarks: Iterable[Row]) -> Iterator[str]:
    read = {column.place for column in columns.values()}
    for heading in (cell for place, cell in enumerate(header.cells) if place not in read):
        if _LIKE_COMMON_CAUSES.search(heading):
            yield f"the column {heading} is ignored; common causes go in the problem file"
        elif _LIKE_A_SCALE.search(heading):
            yield f"the column {heading} is ignored; values are taken as they stand"
    in_per_cent = any(column.unit == "%" for column in columns.values())
    for row in remarks:
        text = " ".join(row.cells)
        if _LIKE_A_SCALE.search(text) or (_LIKE_PER_CENT.search(text) and not in_per_cent):
            yield f"{row.place}: {quote(text)} is ignored; values are taken as they stand"


def split_numbers(row: Row, columns: Columns) -> Iterator[str]:
    """Between commas, a decimal comma makes two cells, and pushes one into an ignored column."""
    numeric = {column.place: key for key, column in columns.items() if key in QUANTITIES}
    for place, key in numeric.items():
        whole, rest = row.cell(place), row.cell(place + 1)
        beyond = next(
            each for each in range(place, place + len(numeric) + 1) if each not in numeric
        )
        spilled = beyond != columns["name"].place and re.match(r"\d", row.cell(beyond))
        if spilled and whole.isdigit() and _AFTER_A_COMMA.fullmatch(rest):
            cause = f"{whole},{rest} could be one number or two cells"
            if whole == "0" or rest.startswith("0") or not rest.isdigit():
                raise InputError(cause + COMMA_ADVICE, f"{row.place}, column {key}")
            yield f"{row.place}, column {key}: {cause}, and is read as two"
