"""What all text for people shares. Markup is off throughout, so users' names stay text."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from gl_bdd.arithmetic import brief_count
from gl_bdd.presentation.wording import counted, method

if TYPE_CHECKING:
    from gl_bdd import VectorSet

GOOD, BAD = "bold green", "bold red"
_MOST_COUNT_ROWS = 12


class Page:
    def __init__(self) -> None:
        self._console = Console(markup=False, highlight=False, emoji=False)

    def _method(self, route: str | None, backend: str | None, how: str = "exact") -> None:
        self._line(method(route, backend, how), "dim")

    def _note_on_rounding(self, largest: int) -> None:
        if not brief_count(largest).isdigit():
            self._line()
            self._line("Counts marked ~ are rounded for reading; --json has every digit.", "dim")

    def _counts(self, title: str, vectors: VectorSet, qualifier: str = "") -> None:
        self._line()
        total = counted(vectors.count, "vector") if vectors else "none"
        self._line(f"{title}: {total}{qualifier}", "bold")
        self._count_rows(vectors.by_failures, "with", lambda number: counted(number, "failure"))

    def _count_rows(self, counts: Mapping[int, int], lead: str, name: Callable[[int], str]) -> None:
        rows = list(counts.items())
        for key, count in rows[:_MOST_COUNT_ROWS]:
            self._line(f"  {lead} {name(key)}: {brief_count(count)}")
        if len(rows) > _MOST_COUNT_ROWS:
            self._line(f"  ... and so on to {name(rows[-1][0])}; --json has all", "dim")

    def _more(self, count: int, noun: str) -> None:
        if count:
            self._line(f"  ... {counted(count, f'more {noun}')}; --limit lists more", "dim")

    def _table(self, rows: Iterable[Sequence[str | Text]], headings: Sequence[str] = ()) -> None:
        listed = list(rows)
        if not listed:
            return
        table = Table(box=None, show_header=bool(headings), header_style="dim", pad_edge=False)
        for heading in headings or [""] * len(listed[0]):
            table.add_column(heading, overflow="fold", no_wrap=heading == "vector")
        for row in listed:
            table.add_row(*row)
        for segments in self._console.render_lines(Padding.indent(table, 2), pad=False):
            line = Text.assemble(*((part.text, part.style or "") for part in segments))
            line.rstrip()
            self._console.print(line, soft_wrap=True)

    def _line(self, text: str = "", style: str = "") -> None:
        self._console.print(text, style=style, soft_wrap=True)
