"""Read a CSV with a `name` column and one of `p`, `q` and `rate`."""

import csv
import io
from fractions import Fraction
from pathlib import Path

from gl_bdd.checks import quote
from gl_bdd.components import QUANTITIES, Components, read_value, require_each_processor
from gl_bdd.errors import InputError, reading
from gl_bdd.formats.text import read_text
from gl_bdd.processors import Names


def read_components_csv(path: Path, processors: Names) -> Components:
    with reading(str(path)):
        rows = _rows(read_text(path))
        if not rows:
            raise InputError("the file is empty")
        header_line, header = rows[0]
        columns = [cell.lower() for cell in header]
        quantities = [column for column in columns if column in QUANTITIES]
        if columns.count("name") != 1 or len(quantities) != 1:
            raise InputError(
                "expected a comma-separated header with name and exactly one of p, q and rate, "
                f"got {quote(','.join(header))}",
                header_line,
            )
        quantity = quantities[0]
        values: dict[str, Fraction] = {}
        for line, cells in rows[1:]:
            # A decimal comma makes an extra cell, and must not turn 0,001 into 0.
            if len(cells) != len(columns):
                raise InputError(f"expected {len(columns)} cells, got {len(cells)}", line)
            name = cells[columns.index("name")]
            if name in values:
                raise InputError(f"processor {quote(name)} is listed twice", line)
            value = cells[columns.index(quantity)]
            values[name] = read_value(value, quantity, f"{line}, column {quantity}")
        require_each_processor(processors, values, "column name")
    return Components(quantity, values)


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
