"""`gl-bdd repair`."""

from __future__ import annotations

from argparse import Namespace
from functools import partial
from typing import TYPE_CHECKING

import gl_bdd
from gl_bdd.base.defaults import PROBLEM_SUFFIXES
from gl_bdd.cli.answer import Answer
from gl_bdd.cli.calls import ENGINE, options, output_file
from gl_bdd.cli.json_output import Document, listed_set
from gl_bdd.cli.options import (
    COUNTS_IF_THEY_FIT,
    Commands,
    add_command,
    add_engine,
    add_limit,
    add_overwrite,
    add_spec,
    add_target,
)
from gl_bdd.cli.targets import targets
from gl_bdd.cli.terminal import GOOD, Terminal
from gl_bdd.presentation import wording

if TYPE_CHECKING:
    from gl_bdd import Repair


def add_to(commands: Commands) -> None:
    summary = "make a model adequate, changing as little as it can"
    parser = add_command(
        commands, "repair", summary, "example:mistyped-ring --output fixed.toml", run
    )
    add_target(parser)
    add_spec(parser)
    parser.add_argument("--output", metavar="FILE", help="the problem file to write; - prints it")
    add_overwrite(parser)
    add_limit(parser, "wrong vectors of the old model, in JSON")
    add_engine(parser, *COUNTS_IF_THEY_FIT)


def run(args: Namespace) -> Answer:
    file = output_file(args, PROBLEM_SUFFIXES)
    result = gl_bdd.repair(
        *targets(args, args.target, args.spec), **options(args, "method", *ENGINE)
    )
    return Answer(
        lambda: _json(result, args.limit),
        lambda out: out.write(result.text) if args.output == "-" else _text(out, result, file),
        result.warnings,
        save=partial(result.save, file, overwrite=args.overwrite) if file else None,
    )


def _json(result: Repair, limit: int) -> Document:
    return {
        "adequate": True,
        "method": "exact",
        "route": result.route,
        "backend": result.backend,
        "fixes": [
            {key: each for key, each in vars(fix).items() if each or key != "subsystem"}
            for fix in result.fixes
        ],
        "false_up": listed_set(result.false_up, limit, "false_up" in result.partial),
        "false_down": listed_set(result.false_down, limit, "false_down" in result.partial),
        "text": result.text,
        "warnings": result.warnings,
    }


def _text(terminal: Terminal, result: Repair, file: str | None) -> None:
    terminal.line(wording.repaired(result), GOOD)
    terminal.method(result.route, result.backend)
    for fix in result.fixes:
        terminal.line()
        terminal.line(f"{fix.summary}:", "bold")
        terminal.table([["before", fix.before], ["after", fix.after]])
    terminal.line()
    terminal.line(f"Wrote {file}" if file else "Nothing was written; --output FILE saves it.")
