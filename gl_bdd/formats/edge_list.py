"""Read a list of edges, one to a line: as networkx writes it, or as a table under headings."""

import re
from collections import Counter
from collections.abc import Hashable, Iterator
from contextlib import suppress
from typing import Any

from gl_bdd.checks import quote
from gl_bdd.components import PROBABILITIES, QUANTITIES
from gl_bdd.errors import InputError
from gl_bdd.formats.sheet import Row, Sheet, read_sheet, split_rows
from gl_bdd.formats.units import is_measure, units_in
from gl_bdd.models.attributed import AttributedGraph, Link, filled
from gl_bdd.numerals import ambiguous, reads_either_way
from gl_bdd.spelling import likeness

_END_HEADINGS = (
    re.compile(
        r"(source|src|from|start|tail)([ _-]?(id|node|vertex))?|u|(node|vertex|end)[ _]?[1a]"
    ),
    re.compile(
        r"(target|dst|dest|to|end|head)([ _-]?(id|node|vertex))?|v|(node|vertex|end)[ _]?[2b]"
    ),
)
_COMMENT = re.compile(r"^[ \t]*[#%].*|(?<=[ \t])#(?:[ \t][^}\n]*)?$", re.MULTILINE)
_NO_VERTEX = re.compile(r".*[:;]|.*[=<>\[\]{}].*|-+|", re.DOTALL)
_BRACKETED = re.compile(r"\([^()]*\)")
_LINES_TO_JUDGE = 20


def looks_like_edge_list(text: str) -> bool:
    """Any two words could be an edge, so the first lines must have headings, numbers or a path."""
    head = "\n".join(re.findall(r"(?m)^.*\S.*", _COMMENT.sub("", text[:10_000]))[:_LINES_TO_JUDGE])
    with suppress(InputError):
        if _headed(head) is not None:
            return True
        pairs = [row.cells[:2] for row in _plain_rows(head) if _is_edge(row.cells)]
        ends = [end for pair in pairs for end in pair]
        linked = len(set(ends)) < len(ends) or all(map(str.isdigit, ends))
        return linked and 2 * len(pairs) > head.count("\n") + 1
    return False


def read_edge_list(text: str, undirected: bool) -> tuple[AttributedGraph, list[str]]:
    """Also return warnings. With `undirected`, a line and its reverse are one link."""
    text = _COMMENT.sub("", text)
    if (sheet := _headed(text)) is None:
        links = [_plain_link(row) for row in _plain_rows(text)]
        notes = list(_doubts_about_the_first(links))
    else:
        links = [_headed_link(sheet, row) for row in sheet.rows]
        notes = [
            f"{title.place}: {quote(title.cells[0])} is above the headings, and is ignored"
            for title in sheet.titles
            if sheet.separator in title.cells[0].strip(sheet.separator) or units_in(title.cells[0])
        ]
    notes += _doubts_about_spelling(links)
    listed = Counter((link.one, link.other) for link in links)
    twice = [link for link in links if link.one != link.other and listed[link.other, link.one]]
    if twice and not undirected:
        notes.append(
            f"{twice[0].place}: this edge is listed in reverse too, and the two are taken for "
            "parallel links; --undirected takes them for one"
        )
    vertices: dict[Any, Any] = {end: {} for link in links for end in (link.one, link.other)}
    links = [link._replace(directed=undirected) for link in links]
    return AttributedGraph({}, vertices, links), notes


def _end_columns(cells: list[str]) -> list[int]:
    """Return the places of the two vertices if these are headings, and otherwise nothing."""
    found = [
        [at for at, cell in enumerate(cells) if end.fullmatch(cell.lower())]
        for end in _END_HEADINGS
    ]
    return [places[0] for places in found] if all(found) else []


def _headed(text: str) -> Sheet | None:
    sheet = read_sheet(text, lambda cells: bool(_end_columns(cells)))
    if sheet is None:
        first, *rest = _split_at_spaces(text) or [Row(1, [])]
        if not _end_columns(first.cells):
            return None
        sheet = Sheet(" ", [], first, rest)
    header = sheet.header.cells
    rows = [row for row in sheet.rows if row.cells != header]
    above = (cell.strip() for row in sheet.titles for cell in row.cells[0].split(sheet.separator))
    # An edge from a vertex called source to one called target is no header.
    others = {*above, *(cell for row in rows for cell in row.cells)}
    return (
        None
        if any(header[at] in others for at in _end_columns(header))
        else sheet._replace(rows=rows)
    )


def _headed_link(sheet: Sheet, row: Row) -> Link:
    header, ends = sheet.header, _end_columns(sheet.header.cells)
    one, other = map(row.cell, ends)
    if len(row.cells) > len(header.cells) or not (one and other):
        cause = f"expected two vertices, in a row of at most {len(header.cells)} cells"
        raise InputError(f"{cause}, got {quote(sheet.separator.join(row.cells))}", row.place)
    attributes: dict[str, str] = {}
    for place, (heading, cell) in enumerate(zip(header.cells, row.cells, strict=False)):
        key = heading.lower() if heading.lower() in ("function", *QUANTITIES) else heading
        if place in ends or cell.lower() in ("", "nan"):
            continue
        if key in attributes:
            raise InputError(f"two columns are called {quote(key)}", header.place)
        timed = key in QUANTITIES and key not in PROBABILITIES
        if timed and sheet.separator in ";\t|" and reads_either_way(cell):
            raise ambiguous(cell, f"{row.place}, {key}")
        attributes[key] = cell
    return Link(one, other, attributes, row.place)


def _plain_rows(text: str) -> list[Row]:
    """A row's last cell may be its attributes, in braces."""
    first = _BRACKETED.sub("", next((line for line in text.split("\n") if line.strip()), ""))
    ends = first.partition("{")[0].strip()
    marks = [mark for mark in "\t;|," if mark in ends and (mark != "," or "," in ends.split()[0])]
    if not marks or "{" in first:
        return _split_at_spaces(text)
    return list(split_rows(text, marks[0], 0))


def _split_at_spaces(text: str) -> list[Row]:
    rows = []
    for number, line in enumerate(text.split("\n"), 1):
        start, brace, rest = line.partition("{")
        # networkx writes the vertices of a grid with a space inside: (0, 1).
        cells = re.findall(r'\([^()]*\)|"[^"]*"|\S+', start) + ([brace + rest] if brace else [])
        if cells:
            rows.append(Row(number, [cell.strip('"').rstrip(",") for cell in cells]))
    return rows


def _is_edge(cells: list[str]) -> bool:
    if len(cells) not in (2, 3) or any(map(_NO_VERTEX.fullmatch, cells[:2])):
        return False
    return len(cells) == 2 or cells[2].startswith("{") or is_measure(cells[2])


def _plain_link(row: Row) -> Link:
    import networkx as nx

    if not _is_edge(row.cells):
        raise InputError(
            f"expected two vertices, and then at most a weight or {{'q': 0.1}}, got "
            f"{quote(' '.join(row.cells))}; further columns need a header, as source,target,q",
            row.place,
        )
    data: Any = True if row.cell(2).startswith("{") else [("weight", str)]
    try:
        edge = nx.parse_edgelist(["\0".join(row.cells)], "\n", "\0", data=data)
    except (TypeError, ValueError):
        cause = f"expected attributes such as {{'q': 0.1}}, got {quote(row.cell(2))}"
        raise InputError(cause, row.place) from None
    [(*_, attributes)] = edge.edges(data=True)
    return Link(row.cells[0], row.cells[1], filled(attributes), row.place)


def _doubts_about_the_first(links: list[Link]) -> Iterator[str]:
    """Some lists start with their numbers of vertices and edges, or with headings of their own."""
    first, *rest = links
    others = {end for link in rest for end in (link.one, link.other)}
    counts = (first.one, first.other) == (str(len(others)), str(len(rest)))
    if counts or (rest and others.isdisjoint((first.one, first.other))):
        yield f"{first.place} is read as an edge; if it holds counts or headings, put a # before it"


def _doubts_about_spelling(links: list[Link]) -> Iterator[str]:
    """Nothing declares the vertices, so a slip in one makes another."""
    first_alike: dict[str, Hashable] = {}
    for link in links:
        for end in (link.one, link.other):
            first = first_alike.setdefault(likeness(str(end)).rstrip(".").lstrip("0"), end)
            if first != end:
                yield f"{link.place}: {quote(end)} and {quote(first)} are taken for two vertices"
                return
