"""Read a CSV with a `name` column, probabilities or lifetimes, and perhaps a `type` column."""

import csv
import io
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from gl_bdd.checks import quote
from gl_bdd.components import (
    CHOICE_OF_QUANTITIES,
    QUANTITIES,
    Components,
    components_of,
    read_value,
    require_compatible,
)
from gl_bdd.errors import InputError, reading
from gl_bdd.formats.text import read_text
from gl_bdd.processors import Names, require_known

_LIKE_COMMON_CAUSES = ("beta", "ccf", "common_cause", "common cause")


def read_components_csv(path: Path, processors: Names) -> Components:
    with reading(str(path)):
        rows = _rows(read_text(path))
        if not rows:
            raise InputError("the file is empty")
        header = _checked_header(*rows[0])
        columns: dict[str, dict[str, Fraction]] = {q: {} for q in header if q in QUANTITIES}
        types: dict[str, list[str]] = {}
        listed: dict[str, None] = {}
        for line, cells in rows[1:]:
            # A decimal comma makes an extra cell, and must not turn 0,001 into 0.
            if len(cells) != len(header):
                raise InputError(f"expected {len(header)} cells, got {len(cells)}", line)
            row = dict(zip(header, cells, strict=True))
            name = row["name"]
            if name in listed:
                raise InputError(f"processor {quote(name)} is listed twice", line)
            listed[name] = None
            for quantity, column in columns.items():
                if row[quantity] or len(columns) == 1:
                    column[name] = read_value(row[quantity], quantity, f"{line}, column {quantity}")
            if row.get("type"):
                types.setdefault(row["type"], []).append(name)
        require_known(processors, listed, "column name")
        components = components_of(processors, columns, "column name")
    notes = tuple(
        f"{path}: the column {column} is ignored; common causes go in the problem file"
        for column in header
        if column in _LIKE_COMMON_CAUSES
    )
    return replace(components, types={kind: tuple(n) for kind, n in types.items()}, notes=notes)


def _checked_header(line: str, cells: list[str]) -> list[str]:
    header = [cell.lower() for cell in cells]
    try:
        require_compatible([column for column in header if column in QUANTITIES])
    except InputError:
        header = []
    if header.count("name") != 1:
        raise InputError(
            "expected a comma-separated header with name and exactly one of "
            f"{CHOICE_OF_QUANTITIES}; got {quote(','.join(cells))}",
            line,
        )
    return header


def _rows(text: str) -> list[tuple[str, list[str]]]:
    """Return each row that is not blank, with its place."""
    reader = csv.reader(io.StringIO(text, newline=""), skipinitialspace=True)
    try:
        return [
            (f"line {reader.line_num}", [cell.strip() for cell in row])
            for row in reader
            if "".join(row).strip()
        ]
    except csv.Error as error:
        raise InputError(f"not valid CSV: {error}", f"line {reader.line_num}") from None
