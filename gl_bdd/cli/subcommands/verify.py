"""`gl-bdd verify`."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING

import gl_bdd
from gl_bdd.base.defaults import METHODS
from gl_bdd.base.processors import Names
from gl_bdd.cli.answer import Answer
from gl_bdd.cli.calls import ENGINE, SAMPLING, options, sampling_call
from gl_bdd.cli.json_output import Document, vector_set
from gl_bdd.cli.options import (
    Commands,
    add_command,
    add_csv,
    add_engine,
    add_limit,
    add_spec,
    add_target,
    add_workers,
    large_count,
)
from gl_bdd.cli.statuses import DIFFERENT, DONE, INTERRUPTED, OUT_OF_BUDGET
from gl_bdd.cli.subcommands.check import certificate_json
from gl_bdd.cli.targets import targets
from gl_bdd.cli.terminal import BAD, GOOD, Terminal
from gl_bdd.errors import NoCertificateError
from gl_bdd.presentation import level_wording, wording
from gl_bdd.presentation.wording import numbers

if TYPE_CHECKING:
    from gl_bdd import Counterexample, Verification
    from gl_bdd.questions.loss_law import LossLawCheck


def add_to(commands: Commands) -> None:
    summary = "prove a model adequate, or find the vectors where it is wrong"
    parser = add_command(
        commands,
        "verify",
        summary,
        "example:mistyped-ring",
        run,
        instead="hunt for counterexamples with --method sample",
    )
    add_target(parser)
    add_csv(parser, "counterexamples or counts")
    add_spec(parser)
    parser.add_argument(
        "--loss-law",
        action="store_true",
        help="also check that l failures cost the ring exactly max(0, l - m + 1) edges",
    )
    parser.add_argument(
        "--certificate",
        metavar="DIR",
        help="write evidence of the verdict to a new folder, which can be checked without gl_bdd",
    )
    add_limit(parser)
    add_engine(
        parser,
        METHODS,
        "auto gives a verdict, and counts if they fit; exact insists on counts; "
        "sample hunts for counterexamples, and proves nothing",
    )
    sampling = parser.add_argument_group("sampling")
    sampling.add_argument(
        "--samples", type=large_count, metavar="N", help="check N vectors at most"
    )
    add_workers(sampling)


def run(args: Namespace) -> Answer:
    given = options(args, "method", "loss_law", "certificate", *ENGINE, *SAMPLING)
    try:
        result, interrupted = sampling_call(
            gl_bdd.verify, *targets(args, args.target, args.spec), **given
        )
    except NoCertificateError as error:
        answer = Answer.of(error.result, _json, _text, args.limit, status=OUT_OF_BUDGET)
        return answer._replace(shortfall=str(error))
    no_verdict = INTERRUPTED if interrupted else OUT_OF_BUDGET
    status = no_verdict if result.adequate is None else DONE if result else DIFFERENT
    return Answer.of(result, _json, _text, args.limit, status=status)


def _json(result: Verification, limit: int) -> Document:
    examples = result.counterexamples(limit)
    document: Document = {
        "adequate": result.adequate,
        "method": result.method,
        "route": result.route,
        "backend": result.backend,
    }
    for key, model_up in (("false_up", True), ("false_down", False)):
        listed = [example.vector for example in examples if example.model_up == model_up]
        document[key] = vector_set(getattr(result, key), listed, key in result.partial)
    document |= {"counterexamples": list(map(_example, examples)), "warnings": result.warnings}
    if result.levels:
        document["levels"] = list(map(vars, result.levels))
    if result.certificate is not None:
        document["certificate"] = certificate_json(result.certificate)
    if result.assumptions:
        document["assumptions"] = result.assumptions
    if (law := result.loss_law) is not None:
        breaches = law.breaches(limit)
        document["loss_law"] = {
            "holds": law.holds,
            "tolerates": law.tolerates,
            "wrong": vector_set(law.wrong, [each.vector for each in breaches], law.partial),
            "breaches": list(map(vars, breaches)),
        }
    if result.method == "sample":
        document |= {key: getattr(result, key) for key in ("samples", "seed", "stopped")}
    return document


def _example(example: Counterexample) -> Document:
    document = dict(vars(example))
    subsystems = document.pop("subsystems")
    return document | ({"subsystems": list(map(vars, subsystems))} if subsystems else {})


def _text(terminal: Terminal, result: Verification, limit: int) -> None:
    terminal.captions = result.model.processor_captions
    names = result.model.processors
    sets = {
        True: ("Model up, system down (false up)", result.false_up, "false_up"),
        False: ("Model down, system up (false down)", result.false_down, "false_down"),
    }
    wrong = wording.total(result.false_up, result.false_down)
    for line in wording.verdict(result):
        terminal.line(line, {True: GOOD, False: BAD, None: "bold"}[result.adequate])
    terminal.line(f"Model: {result.model.description}")
    if result.levels:
        terminal.line(level_wording.verdicts(result.levels))
    terminal.line(wording.how_verified(result), "dim")
    for line in wording.assumed(result):
        terminal.line(line)
    examples = result.counterexamples(limit)
    for model_up, (title, vectors, key) in sets.items() if wrong else ():
        terminal.counts(title, vectors, key in result.partial)
        listed = [example for example in examples if example.model_up == model_up]
        _counterexamples(terminal, listed, names)
        terminal.more(vectors.count - len(listed), "vector")
    if result.loss_law is not None:
        _loss_law(terminal, result.loss_law, limit)
        wrong = max(wrong, result.loss_law.wrong.count)
    terminal.note_on_rounding(wrong)
    if (written := result.certificate) is not None:
        evidence = "a proof" if written.adequate else "a counterexample"
        terminal.line()
        terminal.write(f"Wrote {written.folder}, with {evidence} that its checker accepts.\n")
        terminal.write(f"SHA-256: {written.sha256}\n")


def _loss_law(terminal: Terminal, law: LossLawCheck, limit: int) -> None:
    terminal.line()
    verdict, *advice = wording.loss_law(law)
    terminal.line(verdict, GOOD if law.holds else BAD)
    if not law.holds:
        terminal.line(*advice)
        terminal.counts("Where it fails", law.wrong, law.partial)
        breaches = law.breaches(limit)
        rows = [(each.vector, [numbers(each.lost_edges), str(each.expected)]) for each in breaches]
        terminal.vectors(rows, law.ring.processors, ["lost edges", "the law loses"])
        terminal.more(law.wrong.count - len(rows), "vector")


def _counterexamples(terminal: Terminal, examples: Sequence[Counterexample], names: Names) -> None:
    rows = [
        (each.vector, [numbers(each.lost_edges), level_wording.reason(each)]) for each in examples
    ]
    terminal.vectors(rows, names, ["lost edges", "the system says"])
