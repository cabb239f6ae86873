"""The function that a grid holds fewer than so many runs of failures that do not overlap."""

from collections.abc import Sequence

from gl_bdd.logic.expr import FALSE, TRUE, Expr, all_of, any_of


def fewer_runs_than(runs: int, length: int, rows: Sequence[Sequence[Expr]], circular: bool) -> Expr:
    """`rows` hold the processors' states. Built from the last one back, as a diagram is."""
    fewer: list[Expr] = [FALSE, *[TRUE] * runs]
    for row in reversed(rows):
        # Runs that do not overlap leave a circle uncut at one of any `length` places in a row.
        turns = range(length if circular and length < len(row) else 1)
        cuts = [_from_start([*row[turn:], *row[:turn]], length, fewer) for turn in turns]
        fewer = [all_of(alike) for alike in zip(*cuts, strict=True)]
    return fewer[runs]


def _from_start(row: Sequence[Expr], length: int, afterwards: list[Expr]) -> list[Expr]:
    """Entry j of the result, as of `afterwards`, says that fewer than j runs lie from here on."""
    from_place = [afterwards] * (len(row) + 1)
    for place in reversed(range(len(row) - length + 1)):
        no_run_here = any_of(row[place : place + length])
        skipping, taking = from_place[place + 1], from_place[place + length]
        from_place[place] = [
            FALSE,
            *(
                all_of([any_of([no_run_here, one_fewer]), as_many])
                for one_fewer, as_many in zip(taking, skipping[1:], strict=False)
            ),
        ]
    return from_place[0]
