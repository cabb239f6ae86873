"""The course of every command: check, call the library, warn, save, and print."""

import sys
from argparse import Namespace

import gl_bdd
from gl_bdd.base.arithmetic import brief_count
from gl_bdd.base.audience import Audience, serving
from gl_bdd.base.deadline import seconds_of, setting_up
from gl_bdd.base.defaults import CSV_SUFFIXES
from gl_bdd.base.progress import begin
from gl_bdd.cli.answer import Answer
from gl_bdd.cli.calls import inputs
from gl_bdd.cli.explain import Explainer
from gl_bdd.cli.json_output import dumps
from gl_bdd.cli.progress_bar import progress_bar
from gl_bdd.cli.terminal import Terminal
from gl_bdd.formats.files.writing import check_output


def carry_out(args: Namespace) -> int:
    """Return the exit status."""
    options = vars(args)
    with progress_bar() as bar:
        terminal = Terminal(bar)
        explainer = None
        if options.get("explain"):
            for_a_program = args.json or options.get("output") == "-"
            explainer = Explainer(Terminal(bar, stderr=for_a_program))
        with (
            serving(
                Audience(True, bar.show if bar else None, explainer.show if explainer else None)
            ),
            # Some options make the command read its targets before it calls the library.
            setting_up(seconds_of(options.get("timeout"))),
        ):
            begin("Setting up")
            return _answer(args, terminal, explainer)


def _answer(args: Namespace, terminal: Terminal, explainer: Explainer | None) -> int:
    _check_csv(args)
    answer: Answer = args.run(args)
    begin("Writing the answer")
    terminal.warn(answer.warnings)
    if answer.save is not None:
        answer.save()
    if vars(args).get("csv") is not None:
        _save_csv(args, answer.tabled, terminal)
    if explainer is not None:
        explainer.finish()
    if args.json:
        plan = {} if explainer is None else {"plan": explainer.json()}
        terminal.write(dumps(answer.json() | plan) + "\n")
    else:
        answer.text(terminal)
    if answer.shortfall is not None:
        sys.stdout.flush()
        terminal.remark(f"gl-bdd: error: {answer.shortfall}")
    return answer.status


def _check_csv(args: Namespace) -> None:
    if vars(args).get("csv") is not None:
        check_output(args.csv, inputs(args), CSV_SUFFIXES, "csv")
    elif vars(args).get("table") is not None:
        raise gl_bdd.InputError("this goes only with --csv", "table")


def _save_csv(args: Namespace, result: object, terminal: Terminal) -> None:
    listing = {
        key: value for key in ("limit", "order") if (value := vars(args).get(key)) is not None
    }
    table = gl_bdd.table(result, args.table, **listing)
    table.save(args.csv)
    if len(table.rows) < table.count:
        rows = f"{len(table.rows)} of {brief_count(table.count)} rows"
        terminal.warn([f"{args.csv} has {rows}; --limit lists more"])
