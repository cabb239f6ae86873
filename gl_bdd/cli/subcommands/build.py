"""`gl-bdd build`."""

from __future__ import annotations

from argparse import Namespace
from functools import partial
from typing import TYPE_CHECKING

import gl_bdd
from gl_bdd.base.defaults import PROBLEM_SUFFIXES
from gl_bdd.cli.answer import Answer
from gl_bdd.cli.calls import options, output_file
from gl_bdd.cli.json_output import Document, operations
from gl_bdd.cli.options import Commands, add_backend, add_command, add_overwrite, add_target
from gl_bdd.cli.targets import target
from gl_bdd.cli.terminal import Terminal
from gl_bdd.presentation import wording

if TYPE_CHECKING:
    from gl_bdd import Build


def add_to(commands: Commands) -> None:
    summary = "write out the GL-model of any system as a problem file"
    parser = add_command(commands, "build", summary, "example:conditional-9 --simplify", run)
    add_target(parser)
    parser.add_argument("--simplify", action="store_true", help="shorten the edge functions")
    parser.add_argument(
        "--keep-order",
        action="store_true",
        help="simplify each edge as it stands, and reorder none",
    )
    parser.add_argument("--output", metavar="FILE", help="default: standard output")
    add_overwrite(parser)
    add_backend(parser)


def run(args: Namespace) -> Answer:
    file = output_file(args, PROBLEM_SUFFIXES)
    result = gl_bdd.build(target(args), **options(args, "simplify", "keep_order", "backend"))
    return Answer(
        lambda: _json(result),
        lambda out: _text(out, result, args.simplify, file),
        result.warnings,
        save=partial(result.save, file, overwrite=args.overwrite) if file else None,
    )


def _json(result: Build) -> Document:
    return {
        "title": result.title,
        "edge_count": result.edge_count,
        "operations": operations(result.operations),
        "operations_before": operations(result.operations_before),
        "operations_saved": result.operations_saved,
        "reordered": result.reordered,
        "text": result.text,
        "warnings": result.warnings,
    }


def _text(terminal: Terminal, result: Build, simplified: bool, file: str | None) -> None:
    title, *savings = wording.built(result, simplified)
    if file:
        terminal.write("".join(f"{line}\n" for line in (title, *savings, f"Wrote {file}")))
        return
    for line in savings:
        terminal.remark(line)
    terminal.write(result.text)
