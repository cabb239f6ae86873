"""`gl-bdd suggest`."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING

import gl_bdd
from gl_bdd.base.arithmetic import brief_count
from gl_bdd.base.defaults import DEFAULT_CONFIRMED, DEFAULT_MAX_CHANGES, SUGGESTION_PARTS
from gl_bdd.base.processors import abridge
from gl_bdd.cli.answer import Answer
from gl_bdd.cli.calls import CHANCES, ENGINE, options
from gl_bdd.cli.json_output import Document, listed_set, operations
from gl_bdd.cli.options import (
    ALWAYS_EXACT,
    Commands,
    add_command,
    add_csv,
    add_engine,
    add_limit,
    add_probabilities,
    add_target,
    count,
)
from gl_bdd.cli.targets import target
from gl_bdd.cli.terminal import Terminal
from gl_bdd.formats.problem_file.change_writer import change_table
from gl_bdd.formats.problem_file.toml_writer import inline
from gl_bdd.formats.vector_file import read_vectors
from gl_bdd.presentation import wording
from gl_bdd.presentation.numbers import digits, figure
from gl_bdd.presentation.wording import counted

if TYPE_CHECKING:
    from gl_bdd import Suggestions
    from gl_bdd.design.raises import RankedRaise
    from gl_bdd.questions.suggest import BestSplit, Cover


def add_to(commands: Commands) -> None:
    summary = (
        "find the best raises, a cover, the best split, the cheapest cascade or the fewest spares"
    )
    parser = add_command(commands, "suggest", summary, '"K(4,10)" --q 0.01', run)
    add_target(parser)
    parser.add_argument(
        "--only",
        action="append",
        metavar="PARTS",
        help=f"any of {', '.join(SUGGESTION_PARTS)}, with commas",
    )
    parser.add_argument(
        "--confirm",
        type=count,
        default=DEFAULT_CONFIRMED,
        metavar="N",
        help="confirm the N best raises by diagram (default: %(default)s)",
    )
    add_limit(parser, "raises")
    add_csv(parser, "raises or cover")
    add_probabilities(parser)
    cover = parser.add_argument_group("cover and split")
    wanted = cover.add_mutually_exclusive_group()
    wanted.add_argument("--wanted", metavar="FILE", help="the vectors to bring up, one to a line")
    wanted.add_argument("--where", metavar="EXPRESSION", help="or those on which this holds")
    cover.add_argument(
        "--max-changes",
        type=count,
        default=DEFAULT_MAX_CHANGES,
        metavar="N",
        help="default: %(default)s",
    )
    others = parser.add_argument_group("cascade and spares")
    others.add_argument("--max-depth", type=count, metavar="N", help="allow at most N stages")
    others.add_argument("--target-q", metavar="Q", help="find the fewest spares that meet this")
    others.add_argument(
        "--spare-q", metavar="Q", help="a spare's q (default: the worst processor's)"
    )
    add_engine(parser, *ALWAYS_EXACT)


def run(args: Namespace) -> Answer:
    problem = gl_bdd.load(target(args))
    own = ("where", "max_changes", "max_depth", "target_q", "spare_q", "confirm")
    result = gl_bdd.suggest(
        problem,
        args.only and ",".join(args.only),
        wanted=None if args.wanted is None else read_vectors(args.wanted, len(problem.processors)),
        **options(args, *own, *CHANCES, *ENGINE),
    )
    return Answer.of(result, _json, _text, args.limit)


def _json(result: Suggestions, limit: int) -> Document:
    document: Document = {
        "parts": result.parts,
        "tolerates": result.tolerates,
        "processors": len(result.processors),
    }
    if result.raises is not None:
        document["unreliability"] = result.unreliability
        document["raise_count"] = len(result.raises)
        document["raises"] = list(map(_raise_json, result.raises[:limit]))
    if result.cover is not None:
        document["cover"] = _cover_json(result.cover, limit)
    if (best := result.split) is not None:
        document["split"] = {
            "split": best.split,
            "cover": _cover_json(best.cover, limit),
            "own_cover": _cover_json(best.own_cover, limit),
            "gain": digits(best.gain),
            "tried": best.tried,
            "exhaustive": best.exhaustive,
        }
    if (cascade := result.cascade) is not None:
        document["cascade"] = {
            "tolerates": cascade.tolerates,
            "operations": operations(cascade.operations),
            "basic_operations": operations(cascade.basic_operations),
        }
    if result.spares is not None:
        document["spares"] = vars(result.spares)
    return document | {"warnings": result.warnings}


def _raise_json(ranked: RankedRaise) -> Document:
    return vars(ranked) | {"change": change_table(ranked.change), "blocked": digits(ranked.blocked)}


def _cover_json(cover: Cover, limit: int) -> Document:
    return {
        "changes": list(map(change_table, cover.changes)),
        "counts": list(map(digits, cover.counts)),
        "covered": listed_set(cover.covered, limit),
        "left": listed_set(cover.left, limit),
    }


def _text(terminal: Terminal, result: Suggestions, limit: int) -> None:
    m, n = result.tolerates, len(result.processors)
    fails = "" if result.unreliability is None else f", with Q = {figure(result.unreliability, 6)}"
    terminal.line(f"{result.title}{fails}", "bold")
    if result.raises is not None:
        _raises(terminal, result, result.raises, limit)
    if result.cover is not None:
        terminal.line()
        terminal.line(wording.cover(result.cover), "bold")
        _cover(terminal, result.cover)
        if result.split is None and m > 1 and m + 1 in result.cover.left.by_failures:
            terminal.line("  Another split may cover more: --only split looks for one.", "dim")
    if result.split is not None:
        _split(terminal, result.split)
    if result.cascade is not None:
        terminal.line()
        terminal.line(wording.cascade(result.cascade, n), "bold")
    if result.spares is not None:
        terminal.line()
        headline, *details = wording.spares(result.spares, m, n)
        terminal.line(headline, "bold")
        for line in details:
            terminal.line(f"  {line}")


def _raises(
    terminal: Terminal, result: Suggestions, ranked: Sequence[RankedRaise], limit: int
) -> None:
    terminal.line()
    if not ranked:
        terminal.line("Raises: none, as only a ring that tolerates 2 or more has terms", "bold")
        return
    fails = result.unreliability
    by = "vectors blocked" if fails is None else "reliability gained"
    terminal.line(f"Single raises, by {by}", "bold")
    rows = []
    for each in ranked[:limit]:
        term = f"kappa({each.tolerates}, {abridge(each.part, 4)})"
        row = [str(each.change.edge), each.change.side, term, _rounded(each.blocked)]
        if each.gain is not None and fails is not None:
            row += [
                figure(each.gain),
                f"{figure(100 * each.gain / fails, 3)}%" if fails else "",
            ]
        rows.append([*row, "confirmed" if each.confirmed else ""])
    gains = [] if fails is None else ["gain", "of Q"]
    terminal.table(rows, ["edge", "raise", "term", "vectors", *gains, ""])
    terminal.more(len(ranked) - len(rows), "raise")
    confirmed = ", and a diagram gave the same for those confirmed" if ranked[0].confirmed else ""
    terminal.line(f"  These are the closed forms{confirmed}.", "dim")
    terminal.line(
        "  A raise changes the model alone: the real system must survive those vectors.", "dim"
    )


def _split(terminal: Terminal, best: BestSplit) -> None:
    cover, own = best.cover, best.own_cover
    terminal.line()
    title = "Best split" if best.exhaustive else "Best split found"
    fewer = len(own.changes) - len(cover.changes)
    if best.gain:
        gain = f"it covers {counted(best.gain, 'vector')} more than the ring's own"
    elif fewer:
        gain = f"it covers as much as the ring's own, by {counted(fewer, 'change')} fewer"
    else:
        gain = "the ring's own"
    terminal.line(f"{title}: {gain}", "bold")
    terminal.line(f"  {wording.cover(cover)}")
    terminal.line(f"  split = {inline(best.split)}")
    _cover(terminal, cover)
    if best.exhaustive:
        reach = "Every split was tried or ruled out, mirror images apart. Each cover is greedy."
    else:
        reach = f"The search was not exhaustive: it tried {counted(best.tried, 'split')}."
    terminal.line(f"  {reach}", "dim")


def _cover(terminal: Terminal, cover: Cover) -> None:
    if cover.changes:
        terminal.line("  modify = [")
        for change, added in zip(cover.changes, cover.counts, strict=True):
            terminal.line(f"    {inline(change_table(change))},  # adds {_rounded(added)}")
        terminal.line("  ]")
    if cover.left:
        terminal.line(f"  Still down: {counted(cover.left.count, 'wanted vector')}")
        terminal.count_rows(cover.left.by_failures, "  with", lambda k: counted(k, "failure"))


def _rounded(count: int) -> str:
    return brief_count(count) if count < 10**12 else f"~{figure(Decimal(count))}"
