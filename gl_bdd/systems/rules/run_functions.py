"""Two derivations of "fewer than so many runs have failed": a system's, and a ring's.

Both are built from the last processor back, as a diagram is.
"""

from collections.abc import Sequence
from typing import NamedTuple

from gl_bdd.logic.expr import FALSE, TRUE, Expr, all_of, any_of


class Runs(NamedTuple):
    """`rows` hold the processors' states."""

    rows: Sequence[Sequence[Expr]]
    length: int
    runs: int
    overlap: int
    circular: bool


def fewer_runs(stated: Runs) -> Expr:
    """Say that there is no way to pick that many runs."""
    rows, length, runs, overlap, circular = stated
    fewer: list[Expr] = [FALSE, *[TRUE] * runs]
    for row in reversed(rows):
        if not circular:
            lines = [row]
        else:
            # Some place among the first few lies in no run, except in its last `overlap`. Cut
            # the circle there, and let the last run reach round by that much.
            turns = range(length - overlap if overlap or length < len(row) else 1)
            lines = [[*row, *row][turn : turn + len(row) + overlap] for turn in turns]
        cuts = [_from_start(line, length, overlap, fewer) for line in lines]
        fewer = [all_of(alike) for alike in zip(*cuts, strict=True)]
    return fewer[runs]


def _from_start(
    row: Sequence[Expr], length: int, overlap: int, afterwards: list[Expr]
) -> list[Expr]:
    """Entry j of the result, as of `afterwards`, says that fewer than j runs lie from here on."""
    from_place = [afterwards] * (len(row) + 1)
    for place in reversed(range(len(row) - length + 1)):
        no_run_here = any_of(row[place : place + length])
        skipping, taking = from_place[place + 1], from_place[place + length - overlap]
        from_place[place] = [
            FALSE,
            *(
                all_of([any_of([no_run_here, one_fewer]), as_many])
                for one_fewer, as_many in zip(taking, skipping[1:], strict=False)
            ),
        ]
    return from_place[0]


def covering_edge(stated: Runs) -> Expr:
    """Say that all the terms κ(length, window) are true, but for `runs` − 1 stretches of them.

    A stretch has `length` − `overlap` windows, of which only one can count as a run. On a line,
    the fewest stretches that cover the failed windows are as many as the most runs.
    """
    stretch = stated.length - stated.overlap
    # Entry i says that i stretches are enough for what follows.
    enough: list[Expr] = [TRUE] * stated.runs
    for row in reversed(stated.rows):
        starts = len(row) if stated.circular else len(row) - stated.length + 1
        twice = [*row, *row]
        terms = [any_of(twice[start : start + stated.length]) for start in range(starts)]
        ways = [_covered(terms, stretch, 0, enough)]
        if stated.circular:
            # One stretch may lie across the join. And a whole circle is charged only for the
            # runs that fit, since they must not overlap too far where they meet.
            for after in range(1, stretch):
                between = terms[after : len(terms) - stretch + after]
                ways.append(_covered(between, stretch, 1, enough))
            ways.append(_covered([], stretch, len(row) // stretch, enough))
        enough = [any_of(alike) for alike in zip(*ways, strict=True)]
    return enough[-1]


def _covered(terms: Sequence[Expr], stretch: int, spent: int, later: list[Expr]) -> list[Expr]:
    """Put `terms` before those that `later` speaks of, with some stretches `spent` already."""
    left = max(len(later) - spent, 0)
    behind = [later[:left]] * stretch
    for term in reversed(terms):
        ways = zip(behind[-1], [FALSE, *behind[-stretch]], strict=False)
        behind.append([any_of([all_of([term, rest]), covered]) for rest, covered in ways])
    return [*[FALSE] * (len(later) - left), *behind[-1]]
