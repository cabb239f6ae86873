"""The command's arguments and help."""

import argparse
from collections.abc import Sequence
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any

from gl_bdd import __version__
from gl_bdd.analysis.analysis_parts import PARTS
from gl_bdd.analysis.compare_estimators import DEFAULT_SECONDS
from gl_bdd.analysis.lifetime import MOST_TIMES
from gl_bdd.analysis.show import DEFAULT_EDGE_LIMIT
from gl_bdd.analysis.verify import DEFAULT_LIMIT
from gl_bdd.arithmetic import exact_number
from gl_bdd.errors import InputError
from gl_bdd.sampling.settings import ESTIMATORS, METHODS
from gl_bdd.symbolic.engine import ROUTES
from gl_bdd.symbolic.store import BACKENDS

_TARGET = (
    "a problem file, an Open-PSA fault tree, a GraphML file, "
    'notation such as "K(3,11)" or "K([2,3],10)", or example:NAME'
)
_ALWAYS_EXACT = ("auto", "exact"), "either way the answer is exact"
_EPILOG = """\
start with:
  gl-bdd examples
  gl-bdd verify example:mistyped-ring
  gl-bdd reliability "K(3,100)" --q 0.001

exit status:
  0 done (adequate, no difference)   1 inadequate, or a difference
  2 bad input   3 out of budget, or no verdict   4 a fault in gl_bdd itself"""


def parse_arguments(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = _build_parser()
    args, extra = parser.parse_known_args(argv)
    # Before Python 3.13, argparse gives up on an optional positional once an option intervenes.
    if args.command == "verify" and args.spec is None and extra and not extra[0].startswith("-"):
        args.spec = extra.pop(0)
    if extra:
        parser.error(f"unrecognized arguments: {' '.join(extra)}")
    return args


def _build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="gl-bdd",
        description="Verify GL-models of fault-tolerant systems, and compute exact reliability.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"gl-bdd {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for add in (
        _add_show,
        _add_verify,
        _add_diff,
        _add_reliability,
        _add_analyze,
        _add_lifetime,
        _add_export,
        _add_estimators,
        _add_examples,
    ):
        add(commands)
    return parser


def _command(commands: Any, name: str, summary: str, example: str) -> argparse.ArgumentParser:
    # No abbreviations: one that works today would break when a later option shares its prefix.
    command: argparse.ArgumentParser = commands.add_parser(
        name,
        help=summary,
        description=f"{summary[0].upper()}{summary[1:]}.",
        epilog=f"example: gl-bdd {name} {example}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    command.add_argument("--json", action="store_true", help="print one JSON object")
    if name != "examples":
        _add_reading(command)
    return command


def _add_reading(command: argparse.ArgumentParser) -> None:
    reading = command.add_argument_group("fault trees and GraphML")
    reading.add_argument(
        "--top", action="append", metavar="GATE", help="the top gate; twice for two different ones"
    )
    reading.add_argument(
        "--data", action="append", metavar="FILE", help="a further Open-PSA file; may be repeated"
    )
    reading.add_argument(
        "--terminals", metavar="A,B", help="the vertices that must stay connected (default: all)"
    )


def _add_show(commands: Any) -> None:
    show = _command(commands, "show", "print a model's edges", '"K(3,8)" --vector 10101100')
    show.add_argument("target", metavar="TARGET", help=_TARGET)
    show.add_argument("--vector", metavar="V", help="show the edges lost on this vector, x1 first")
    show.add_argument(
        "--limit",
        type=_count,
        metavar="N",
        help=f"list at most N edges of each stage (default: {DEFAULT_EDGE_LIMIT})",
    )
    show.add_argument("--full", action="store_true", help="write out every edge, however long")


def _add_verify(commands: Any) -> None:
    summary = "prove a model adequate, or find the vectors where it is wrong"
    verify = _command(commands, "verify", summary, "example:mistyped-ring")
    verify.add_argument("target", metavar="TARGET", help=_TARGET)
    verify.add_argument("spec", metavar="SPEC", nargs="?", help="take the system from here")
    _add_limit(verify)
    _add_engine(
        verify, METHODS, "auto is exact; sample hunts for counterexamples, and proves nothing"
    )
    sampling = verify.add_argument_group("sampling")
    sampling.add_argument(
        "--samples", type=_large_count, metavar="N", help="check N vectors at most"
    )
    _add_workers(sampling)


def _add_diff(commands: Any) -> None:
    summary = "find the vectors that going from A to B blocks"
    diff = _command(commands, "diff", summary, '"K(3,11)" example:raised-3-11')
    diff.add_argument("a", metavar="A", help=_TARGET)
    diff.add_argument("b", metavar="B", help="the same, after the change")
    diff.add_argument("--edges", action="store_true", help="also compare two rings edge by edge")
    _add_limit(diff)
    _add_engine(diff, *_ALWAYS_EXACT)


def _add_reliability(commands: Any) -> None:
    summary = "compute the probabilities of working and of failing"
    reliability = _command(commands, "reliability", summary, '"K(3,100)" --q 0.001')
    reliability.add_argument("target", metavar="TARGET", help=_TARGET)
    _add_probabilities(reliability)
    reliability.add_argument("--exact", action="store_true", help="also give exact fractions")
    auto = "auto samples, and says so, if the diagram passes its budget (30 s, or 120 for a tree)"
    _add_engine(reliability, METHODS, auto)
    sampling = reliability.add_argument_group("sampling")
    sampling.add_argument(
        "--estimator",
        choices=("auto", *ESTIMATORS),
        default="auto",
        help="default: the one that does best in a short trial",
    )
    sampling.add_argument(
        "--samples", type=_large_count, metavar="N", help="draw N vectors at most"
    )
    sampling.add_argument(
        "--rel-error",
        metavar="E",
        help="draw until the whole 99.7%% interval is this near the estimate, as 0.001 or 0.1%% "
        "(default: 1%%, with a limit on the work)",
    )
    _add_workers(sampling)


def _add_analyze(commands: Any) -> None:
    summary = "find where it is weak: tolerance, cut sets, importance and signatures"
    analyze = _command(commands, "analyze", summary, "example:cooling --only cuts --time 720")
    analyze.add_argument("target", metavar="TARGET", help=_TARGET)
    analyze.add_argument(
        "--only", action="append", metavar="PARTS", help=f"any of {', '.join(PARTS)}, with commas"
    )
    analyze.add_argument(
        "--order",
        choices=("smallest", "likeliest"),
        default="smallest",
        help="which cut and path sets to list first (default: %(default)s)",
    )
    _add_limit(analyze, "entries of each list")
    _add_probabilities(analyze)
    _add_engine(analyze, *_ALWAYS_EXACT)


def _add_lifetime(commands: Any) -> None:
    summary = "give reliability over time, the mean time to failure, and the longest mission"
    lifetime = _command(commands, "lifetime", summary, '"K(2,5)" --rate 1e-4 --target-q 1e-6')
    lifetime.add_argument("target", metavar="TARGET", help=_TARGET)
    lifetime.add_argument(
        "--times",
        "--time",
        type=_times,
        action="extend",
        metavar="LIST",
        help="as 10,100,1000 or START:STOP:STEP (default: powers of ten up to the mean)",
    )
    lifetime.add_argument(
        "--target-q", metavar="Q", help="find the longest mission whose Q is at most this"
    )
    _add_lifetimes(lifetime, lifetime.add_mutually_exclusive_group())
    _add_engine(lifetime, *_ALWAYS_EXACT)


def _add_export(commands: Any) -> None:
    summary = "write any target as an Open-PSA fault tree"
    export = _command(commands, "export", summary, '"K(2,5)" --q 0.01 --output tree.xml')
    export.add_argument("target", metavar="TARGET", help=_TARGET)
    export.add_argument("--output", metavar="FILE", help="default: standard output")
    _add_probabilities(export)


def _add_estimators(commands: Any) -> None:
    summary = "compare the sampling estimators at equal time"
    estimators = _command(commands, "estimators", summary, "example:lattice-100x100")
    estimators.add_argument("target", metavar="TARGET", help=_TARGET)
    _add_probabilities(estimators)
    sampling = estimators.add_argument_group("sampling")
    sampling.add_argument(
        "--seconds",
        default=DEFAULT_SECONDS,
        metavar="S",
        help="the time for each estimator (default: %(default)s)",
    )
    _add_workers(sampling, cluster=False)


def _add_probabilities(command: argparse.ArgumentParser) -> None:
    given = command.add_mutually_exclusive_group()
    given.add_argument("--p", help="every processor's probability of working")
    given.add_argument("--q", help="every processor's probability of failing")
    _add_lifetimes(command, given)
    command.add_argument("--time", metavar="T", help="the mission time, for rates and lifetimes")


def _add_lifetimes(command: argparse.ArgumentParser, given: Any) -> None:
    given.add_argument("--rate", metavar="R", help="every processor's failure rate")
    given.add_argument("--scale", help="every processor's Weibull scale; needs --shape")
    given.add_argument(
        "--components", metavar="FILE", help="a CSV with a name column and such values"
    )
    command.add_argument("--shape", help="every processor's Weibull shape")


def _add_examples(commands: Any) -> None:
    summary = "list the shipped examples, or print one"
    examples = _command(commands, "examples", summary, "conditional-9 > mine.toml")
    examples.add_argument("name", metavar="NAME", nargs="?", help="the example to print")


def _add_limit(command: argparse.ArgumentParser, what: str = "vectors of each set") -> None:
    command.add_argument(
        "--limit",
        type=_count,
        default=DEFAULT_LIMIT,
        metavar="N",
        help=f"list at most N {what} (default: %(default)s)",
    )


def _add_engine(command: argparse.ArgumentParser, methods: Sequence[str], meaning: str) -> None:
    engine = command.add_argument_group("engine")
    engine.add_argument("--method", choices=methods, default="auto", help=meaning)
    engine.add_argument(
        "--route",
        choices=ROUTES,
        default="auto",
        help="gate by gate, from the proved loss law, or by a graph's frontier (default: by size)",
    )
    engine.add_argument(
        "--backend", choices=BACKENDS, help="the BDD library (default: cudd where installed)"
    )
    engine.add_argument(
        "--max-memory", metavar="SIZE", help="stop a diagram that passes this size, such as 2G"
    )
    engine.add_argument(
        "--timeout", metavar="SECONDS", help="give a diagram, and then any sampling, this long each"
    )


def _add_workers(group: Any, cluster: bool = True) -> None:
    group.add_argument("--seed", type=_count, help="the same seed gives the same answer")
    group.add_argument("--jobs", type=int, metavar="N", help="use N cores (default: all)")
    if cluster:
        group.add_argument(
            "--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead"
        )


def _large_count(text: str) -> int:
    """Also read 1e6 and 1_000_000. The library checks the range."""
    try:
        number = Decimal(text)
    except InvalidOperation:
        number = Decimal("NaN")
    if not (number.is_finite() and number.adjusted() < 100 and number == number.to_integral()):
        raise argparse.ArgumentTypeError(f"expected a whole number, as 500 or 1e6, got {text!r}")
    return int(number)


def _times(text: str) -> list[Fraction]:
    times = []
    try:
        for item in text.split(","):
            start, *more = (exact_number(number, "") for number in item.split(":"))
            if more and not (len(more) == 2 and 0 <= more[0] - start < MOST_TIMES * more[1]):
                raise InputError(f"expected START:STOP:STEP, rising in under {MOST_TIMES} steps")
            stop, step = more or (start, 1)
            times += [start + number * step for number in range((stop - start) // step + 1)]
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    return times


def _count(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"expected a whole number, 0 or more, got {text!r}")
    return int(text)
