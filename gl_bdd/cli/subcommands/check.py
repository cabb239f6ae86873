"""`gl-bdd check`."""

from __future__ import annotations

from argparse import Namespace
from typing import TYPE_CHECKING

import gl_bdd
from gl_bdd.cli.answer import Answer
from gl_bdd.cli.json_output import Document
from gl_bdd.cli.options import Commands, add_command
from gl_bdd.cli.statuses import DIFFERENT, DONE
from gl_bdd.cli.terminal import BAD, GOOD, Terminal
from gl_bdd.errors import InputError

if TYPE_CHECKING:
    from gl_bdd import Certificate


def add_to(commands: Commands) -> None:
    summary = "check a certificate that verify wrote, with the checker that gl_bdd ships"
    parser = add_command(commands, "check", summary, "certificate", run, reads_targets=False)
    parser.add_argument("folder", metavar="DIR", help="what verify --certificate wrote")


def run(args: Namespace) -> Answer:
    try:
        result = gl_bdd.check(args.folder)
    except InputError as error:  # the folder is no option, and has no flag to name
        raise InputError(error.cause) from None
    return Answer.of(result, _json, _text, status=DONE if result.accepted else DIFFERENT)


def certificate_json(result: Certificate) -> Document:
    keys = ("folder", "accepted", "adequate", "statement", "sha256")
    return {key: getattr(result, key) for key in keys}


def _json(result: Certificate) -> Document:
    return certificate_json(result) | {"warnings": result.warnings}


def _text(terminal: Terminal, result: Certificate) -> None:
    terminal.line(result.statement, GOOD if result else BAD)
    if result.accepted:
        terminal.write(f"The certificate holds. SHA-256: {result.sha256}\n")
