"""Read a CSV with a `name` column, probabilities or lifetimes, and perhaps a `type` column."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import zip_longest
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
from gl_bdd.formats.headings import Column, check_unit, columns_in, is_header
from gl_bdd.formats.sheet import Row, Sheet, read_sheet
from gl_bdd.formats.text import read_text
from gl_bdd.numerals import ambiguous, decimal_mark, plain_numeral, reads_either_way
from gl_bdd.processors import Names
from gl_bdd.spelling import likeness, vocabulary_of

_LIKE_COMMON_CAUSES = ("beta", "ccf", "common_cause", "common cause")
_LIKE_UNITS = re.compile(
    r"%|per ?cent|per (million|1|thousand)|\bFITs?\b|\bppm\b|\be-\d|\de-\d|10 ?[\^⁻]", re.I
)
_TOTAL = re.compile(r"((grand |sub)?totals?|sum|average|mean|итого|всего|разом|усього):?", re.I)
_AFTER_A_COMMA = re.compile(r"\d+([eE][-+]?\d+)? ?%?")


def read_components_csv(path: Path, processors: Names) -> Components:
    with reading(str(path)):
        sheet = _sheet(read_text(path, processors).text)
        columns = _columns(sheet.header)
        rows = _rows_by_name(sheet, columns, processors)
        components = components_of(processors, _values(sheet, columns, rows), "column name")
    types: dict[str, tuple[str, list[str]]] = {}
    for name, row in rows.items() if "type" in columns else ():
        if kind := _cell(row, columns["type"]):
            types.setdefault(likeness(kind), (kind, []))[1].append(name)
    return replace(
        components,
        types={kind: tuple(names) for kind, names in types.values()},
        notes=tuple(f"{path}: {note}" for note in _notes(sheet, columns)),
    )


def _sheet(text: str) -> Sheet:
    if sheet := read_sheet(text, is_header):
        return _with_units_in_header(sheet)
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip(",; \t"):
            cause = f"expected a header with name and one of {CHOICE_OF_QUANTITIES}"
            raise InputError(f"{cause}; got {quote(line)}", f"line {number}")
    raise InputError("the file is empty")


def _with_units_in_header(sheet: Sheet) -> Sheet:
    """Take up a row of units that stands under the headings."""
    name = dict(columns_in(sheet.header.cells))["name"]
    if not sheet.rows or _cell(sheet.rows[0], name):
        return sheet
    units, *rows = sheet.rows
    if any(re.fullmatch(r"[\d.,eE+-]*\d ?%?", cell) for cell in units.cells):
        return sheet
    pairs = zip_longest(sheet.header.cells, units.cells, fillvalue="")
    cells = [f"{heading} ({unit})" if unit.strip("-–") else heading for heading, unit in pairs]
    return sheet._replace(header=Row(units.line, cells), rows=rows)


def _columns(header: Row) -> dict[str, Column]:
    found = columns_in(header.cells)
    require_compatible([key for key, _ in found if key in QUANTITIES], header.place)
    columns: dict[str, Column] = {}
    for key, column in found:
        if columns.setdefault(key, column) != column:
            raise InputError(f"two columns could be the {key}", header.place)
        check_unit(key, column, header.place)
    return columns


def _rows_by_name(sheet: Sheet, columns: Mapping[str, Column], processors: Names) -> dict[str, Row]:
    known = vocabulary_of(processors)
    rows: dict[str, Row] = {}
    for row in sheet.rows:
        written = _cell(row, columns["name"])
        if not known.like(written) and _is_remark(row, sheet, columns):
            continue
        if not written:
            raise InputError("this row has no name", row.place)
        name = known.name_for(written, row.place)
        if name in rows:
            cause = f"processor {quote(name)} is listed twice, first on {rows[name].place}"
            raise InputError(cause, row.place)
        _refuse_split_numbers(row, sheet, columns)
        rows[name] = row
    return rows


def _is_remark(row: Row, sheet: Sheet, columns: Mapping[str, Column]) -> bool:
    """No processor's row can be lost this way, since each must have one."""
    first = next(filter(None, row.cells))
    values = (_cell(row, column) for key, column in columns.items() if key in QUANTITIES)
    prose = " " in first and not any(re.match(r"[\d.]", value) for value in values)
    return (
        prose or first[0] == "#" or row.cells == sheet.header.cells or bool(_TOTAL.fullmatch(first))
    )


def _refuse_split_numbers(row: Row, sheet: Sheet, columns: Mapping[str, Column]) -> None:
    """Between commas, a decimal comma makes two cells, and must not turn 0,001 into 0."""
    advice = '; write a decimal with a point, or as "0,001" in quotes' * (sheet.separator == ",")
    if len(row.cells) > len(sheet.header.cells):
        cause = f"expected {len(sheet.header.cells)} cells, got {len(row.cells)}{advice}"
        raise InputError(cause, row.place)
    read = {column.place for key, column in columns.items() if key != "type"}
    for key, column in columns.items() if advice else ():
        whole, rest = _cell(row, column), _cell(row, Column(column.place + 1, ""))
        if key in QUANTITIES and column.place + 1 not in read and whole.isdigit():
            doubtful = whole == "0" or rest.startswith("0") or not rest.isdigit()
            if doubtful and _AFTER_A_COMMA.fullmatch(rest):
                cause = f"{whole},{rest} could be one number or two cells{advice}"
                raise InputError(cause, f"{row.place}, column {key}")


def _values(
    sheet: Sheet, columns: Mapping[str, Column], rows: Mapping[str, Row]
) -> dict[str, dict[str, Fraction]]:
    numeric = {key: column for key, column in columns.items() if key in QUANTITIES}
    mark = decimal_mark(_cell(row, column) for row in rows.values() for column in numeric.values())
    values: dict[str, dict[str, Fraction]] = {key: {} for key in numeric}
    for name, row in rows.items():
        given = {key: text for key, column in numeric.items() if (text := _cell(row, column))}
        if not given:
            raise InputError(f"no value for {name}", row.place)
        require_compatible(list(given), row.place)
        for key, text in given.items():
            place = f"{row.place}, column {key}"
            if numeric[key].unit == "%":
                text = text.removesuffix("%") + "%"
            if key not in PROBABILITIES and reads_either_way(text):
                # Where a comma does not part the cells, a point may well group thousands.
                if mark is None and sheet.separator != ",":
                    raise ambiguous(text, place)
                text = plain_numeral(text, place, mark)
            values[key][name] = read_value(text, key, place)
    return values


def _notes(sheet: Sheet, columns: Mapping[str, Column]) -> Iterator[str]:
    read = {column.place for column in columns.values()}
    for place, heading in enumerate(sheet.header.cells):
        if heading.lower() in _LIKE_COMMON_CAUSES:
            yield f"the column {heading} is ignored; common causes go in the problem file"
        elif place not in read and heading.lower() in ("unit", "units"):
            yield f"the column {heading} is ignored; values are taken as they stand"
    if all(column.unit != "%" for column in columns.values()):
        for row in (*sheet.titles, *(row for row in sheet.rows if len(row.cells) == 1)):
            if _LIKE_UNITS.search(text := " ".join(row.cells)):
                yield f"{row.place}: {quote(text)} is ignored; values are taken as they stand"


def _cell(row: Row, column: Column) -> str:
    return row.cells[column.place] if column.place < len(row.cells) else ""
