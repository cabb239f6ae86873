"""`gl-bdd estimators`."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import asdict
from typing import TYPE_CHECKING

import gl_bdd
from gl_bdd.base.defaults import DEFAULT_SECONDS
from gl_bdd.cli.answer import Answer
from gl_bdd.cli.calls import CHANCES, options, sampling_call
from gl_bdd.cli.options import (
    Commands,
    add_command,
    add_csv,
    add_gamma,
    add_probabilities,
    add_target,
    add_workers,
)
from gl_bdd.cli.statuses import DONE, INTERRUPTED
from gl_bdd.cli.targets import target
from gl_bdd.cli.terminal import Terminal
from gl_bdd.presentation import estimate_text

if TYPE_CHECKING:
    from gl_bdd import EstimatorComparison


def add_to(commands: Commands) -> None:
    summary = "compare the sampling estimators at equal time"
    parser = add_command(
        commands, "estimators", summary, "example:lattice-100x100", run, may_sample=lambda _: True
    )
    add_target(parser)
    add_csv(parser, "trials")
    add_probabilities(parser)
    sampling = parser.add_argument_group("sampling")
    sampling.add_argument(
        "--seconds",
        default=DEFAULT_SECONDS,
        metavar="S",
        help="the time for each estimator (default: %(default)s)",
    )
    add_gamma(sampling)
    add_workers(sampling, cluster=False)


def run(args: Namespace) -> Answer:
    given = options(args, "seconds", "gamma", "seed", "jobs", *CHANCES)
    result, interrupted = sampling_call(gl_bdd.compare_estimators, target(args), **given)
    return Answer.of(result, asdict, _text, status=INTERRUPTED if interrupted else DONE)


def _text(terminal: Terminal, result: EstimatorComparison) -> None:
    terminal.line(f"Estimates after {result.seconds:g} s each, least variance first", "bold")
    terminal.line()
    terminal.table(estimate_text.comparison_rows(result), estimate_text.COMPARISON_HEADINGS)
    terminal.line()
    if any(trial.variance is None for trial in result.trials):
        terminal.line("Where Q is blank, too few failures were seen to estimate it.", "dim")
    terminal.line(f"Seed {result.seed}; the clock sets the number of samples.", "dim")
