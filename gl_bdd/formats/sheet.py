"""Find the table in a CSV file as spreadsheets save it: any separator, and a title above."""

import csv
import io
from collections.abc import Callable, Iterator
from typing import NamedTuple

from gl_bdd.errors import InputError

_SEPARATORS = ",;\t|"
_MOST_ROWS_ABOVE = 100


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def place(self) -> str:
        return f"line {self.line}"


class Sheet(NamedTuple):
    separator: str
    titles: list[Row]
    header: Row
    rows: list[Row]


def read_sheet(text: str, is_header: Callable[[list[str]], bool]) -> Sheet | None:
    """Return the table under the first row that `is_header`, without its blank rows."""
    found = []
    for separator in _SEPARATORS:
        titles: list[Row] = []
        # Line by line, so that a stray quote in a title cannot swallow the header.
        for number, line in enumerate(text.split("\n", _MOST_ROWS_ABOVE)[:_MOST_ROWS_ABOVE], 1):
            for row in _rows(line, separator, number - 1, strict=False):
                if is_header(row.cells):
                    found.append(Sheet(separator, list(titles), row, []))
                titles.append(row)
    if not found:
        return None
    sheet = min(found, key=lambda each: each.header.line)
    above = sheet.header.line
    body = "".join(text.split("\n", above)[above:])
    return sheet._replace(rows=list(_rows(body, sheet.separator, above, strict=True)))


def _rows(text: str, separator: str, lines_before: int, strict: bool) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            stripped = [cell.strip() for cell in cells]
            while stripped and not stripped[-1]:
                stripped.pop()
            if stripped:
                yield Row(lines_before + reader.line_num, stripped)
    except csv.Error as error:
        if strict:
            place = f"line {lines_before + reader.line_num}"
            raise InputError(f"not valid CSV: {error}", place) from None
