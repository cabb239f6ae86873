"""Read a CSV with a `name` column, probabilities or lifetimes, and perhaps a `type` column."""

import re
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from gl_bdd.checks import quote
from gl_bdd.components import (
    CHOICE_OF_QUANTITIES,
    PROBABILITIES,
    QUANTITIES,
    Components,
    components_of,
    read_value,
    require_compatible,
)
from gl_bdd.errors import InputError, reading
from gl_bdd.formats.csv_doubts import COMMA_ADVICE, ignored_text, split_numbers
from gl_bdd.formats.headings import Columns, checked_columns, is_header, meanings, with_units
from gl_bdd.formats.sheet import Row, Sheet, read_sheet
from gl_bdd.formats.text import read_text
from gl_bdd.numerals import ambiguous, decimal_mark, plain_numeral, reads_either_way
from gl_bdd.processors import Names
from gl_bdd.spelling import likeness, vocabulary_of

_TOTAL = re.compile(r"((grand |sub)?totals?|sum|average|mean|итого|всего|разом|усього):?", re.I)


def read_components_csv(path: Path, processors: Names) -> Components:
    with reading(str(path)):
        sheet, header = _sheet(read_text(path, processors).text)
        columns = checked_columns(header)
        rows, remarks = _rows_by_name(sheet, columns, processors)
        notes = list(ignored_text(header, columns, [*sheet.titles, *remarks]))
        if sheet.separator == ",":
            notes += [note for row in rows.values() for note in split_numbers(row, columns)][:1]
        components = components_of(processors, _values(sheet, columns, rows), "column name")
    types: dict[str, tuple[str, list[str]]] = {}
    for name, row in rows.items() if "type" in columns else ():
        if kind := row.cell(columns["type"].place):
            types.setdefault(likeness(kind), (kind, []))[1].append(name)
    return replace(
        components,
        types={kind: tuple(names) for kind, names in types.values()},
        notes=tuple(f"{path}: {note}" for note in notes),
    )


def _sheet(text: str) -> tuple[Sheet, Row]:
    """Return it without repeats of its headings, and those headings with any row of units."""
    sheet = read_sheet(text, is_header)
    if sheet is None:
        nearest = read_sheet(text, lambda cells: len(cells) > 1 and bool(meanings(cells)))
        if (nearest := nearest or read_sheet(text, bool)) is None:
            raise InputError("the file is empty")
        got = quote(nearest.separator.join(nearest.header.cells))
        cause = f"expected a header with name and one of {CHOICE_OF_QUANTITIES}; got {got}"
        raise InputError(cause, nearest.header.place)
    header = with_units(sheet.header, sheet.rows[0]) if sheet.rows else None
    headings = [sheet.header.cells, *([sheet.rows[0].cells] if header else [])]
    rows = [row for row in sheet.rows if row.cells not in headings]
    return sheet._replace(rows=rows), header or sheet.header


def _rows_by_name(
    sheet: Sheet, columns: Columns, processors: Names
) -> tuple[dict[str, Row], list[Row]]:
    """Also return the remarks."""
    known = vocabulary_of(processors)
    rows: dict[str, Row] = {}
    remarks = []
    for row in sheet.rows:
        written = row.cell(columns["name"].place)
        if not known.like(written):
            if is_header(row.cells):
                raise InputError(
                    f"this header differs from that on {sheet.header.place}", row.place
                )
            if _TOTAL.fullmatch(next(filter(None, row.cells))):
                continue
            if _is_remark(row, columns):
                remarks.append(row)
                continue
        if not written:
            raise InputError("this row has no name", row.place)
        name = known.name_for(written, row.place)
        if rows.setdefault(name, row) is not row:
            cause = f"processor {quote(name)} is listed twice, first on {rows[name].place}"
            raise InputError(cause, row.place)
        if len(row.cells) > (width := len(sheet.header.cells)):
            advice = COMMA_ADVICE * (sheet.separator == ",")
            raise InputError(f"expected {width} cells, got {len(row.cells)}{advice}", row.place)
    return rows, remarks


def _is_remark(row: Row, columns: Columns) -> bool:
    """No processor's row can be lost this way, since each must have one."""
    first = next(filter(None, row.cells))
    values = (row.cell(column.place) for key, column in columns.items() if key in QUANTITIES)
    return first[0] == "#" or (" " in first and not any(re.match(r"[\d.]", v) for v in values))


def _values(
    sheet: Sheet, columns: Columns, rows: Mapping[str, Row]
) -> dict[str, dict[str, Fraction]]:
    places = {key: column.place for key, column in columns.items() if key in QUANTITIES}
    mark = decimal_mark(row.cell(place) for row in rows.values() for place in places.values())
    values: dict[str, dict[str, Fraction]] = {key: {} for key in places}
    for name, row in rows.items():
        given = {key: text for key, place in places.items() if (text := row.cell(place))}
        if not given:
            raise InputError(f"no value for {name}", row.place)
        require_compatible(list(given), row.place)
        for key, text in given.items():
            where = f"{row.place}, column {key}"
            if columns[key].unit == "%":
                text = text.removesuffix("%") + "%"
            if key not in PROBABILITIES and reads_either_way(text):
                # Where a comma does not part the cells, a point may well group thousands.
                if mark is None and sheet.separator != ",":
                    raise ambiguous(text, where)
                text = plain_numeral(text, where, mark)
            values[key][name] = read_value(text, key, where)
    return values
