"""What the report shows of a multi-level problem alone."""

from collections.abc import Sequence
from dataclasses import replace

from gl_bdd.models.multi_level import levels_of
from gl_bdd.presentation.pictures.outline import title
from gl_bdd.presentation.result_tables import table
from gl_bdd.presentation.table import Cell, Table
from gl_bdd.questions.review import Review
from gl_bdd.questions.verify import Counterexample, Verification
from gl_bdd.systems.levels import TOP
from gl_bdd.systems.system import System

_MOST_SUBSYSTEMS, _MOST_DOWN = 50, 6
_VERDICTS = {False: "wrong", None: "not settled alone", True: "proved"}
_STATES = {True: "up", False: "down", None: "absent"}


def level_verdicts(result: Verification | None) -> Table | None:
    """Group the levels by verdict and height, with those that are wrong first."""
    if result is None or not result.levels or not (levels := levels_of(result.model)):
        return None
    alike: dict[tuple[bool | None, int], list[str]] = {}
    for each in result.levels:
        name = each.subsystem or TOP
        alike.setdefault((each.adequate, levels.heights[name]), []).append(title(name))
    order = sorted(alike, key=lambda key: ([*_VERDICTS].index(key[0]), -key[1]))
    rows = tuple((_VERDICTS[key[0]], key[1], len(alike[key]), (*alike[key],)) for key in order)
    return Table("levels", ("against its own rules", "level", "count", "names"), rows, len(rows))


def at_the_top(shown: Table, examples: Sequence[Counterexample], system: System) -> Table:
    """Number the counterexamples, and cut their last column to the top's own reason."""
    reasons = (system.by_level[TOP].explain(system.down(each.failed)) for each in examples)
    pairs = enumerate(zip(shown.rows, reasons, strict=True), 1)
    rows = tuple((number, *row[:-1], reason) for number, (row, reason) in pairs)
    return replace(shown, headings=("no.", *shown.headings), rows=rows)


def subsystems_down(examples: Sequence[Counterexample]) -> Table:
    """Those on which the model parts from the system come first in each counterexample."""
    rows: list[tuple[Cell, ...]] = []
    for number, example in enumerate(examples, 1):
        states = sorted(example.subsystems, key=lambda each: each.model_up == each.system_up)
        rows += (
            (
                number,
                s.name,
                _STATES[s.model_up],
                s.lost_edges,
                _STATES[s.system_up],
                s.reason or "",
            )
            for s in states[:_MOST_DOWN]
        )
    headings = ("no.", "subsystem", "model", "lost edges", "system", "the system says")
    return Table("down", headings, tuple(rows), sum(len(each.subsystems) for each in examples))


def subsystem_measures(found: Review) -> Table | None:
    if found.subsystems is None:
        return None
    whole = table(found.subsystems, "subsystems")
    ratios = ("criticality", "risk achievement", "risk reduction")
    headings = ("subsystem", "level", "own Q", "Birnbaum", *ratios)
    return replace(whole, headings=headings, rows=whole.rows[:_MOST_SUBSYSTEMS])
