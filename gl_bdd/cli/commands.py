"""Each command: one library call, its result presented, and an exit status."""

import sys
from argparse import Namespace
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, TypeVar

import gl_bdd
from gl_bdd.cli import analysis_json, json_output
from gl_bdd.cli.output_file import write_output
from gl_bdd.cli.progress_bar import progress_bar
from gl_bdd.cli.statuses import DIFFERENT, DONE, INTERRUPTED, OUT_OF_BUDGET
from gl_bdd.cli.targets import targets
from gl_bdd.formats.examples import example_text, summary
from gl_bdd.formats.target import Target

if TYPE_CHECKING:
    from gl_bdd.cli.analysis_text import AnalysisPrinter
    from gl_bdd.cli.text_output import Printer

Result = TypeVar("Result")

_LIFETIMES = ("rate", "shape", "scale", "components")
_CHANCES = ("p", "q", "time", *_LIFETIMES)
_ENGINE = ("backend", "route", "max_memory", "timeout")
_SAMPLING = ("samples", "seed", "jobs", "scheduler")


def show(args: Namespace) -> int:
    result = gl_bdd.show(_target(args), args.vector, limit=args.limit, full=args.full)
    if args.json:
        _print_json(json_output.description(result))
    else:
        _printer().description(result)
    return DONE


def verify(args: Namespace) -> int:
    options = _options(args, "method", *_ENGINE, *_SAMPLING)
    result, interrupted = _sampling_call(
        gl_bdd.verify, *targets(args, args.target, args.spec), **options
    )
    _warn(result.warnings)
    if args.json:
        _print_json(json_output.verification(result, args.limit))
    else:
        _printer().verification(result, args.limit)
    if result.adequate is None:
        return INTERRUPTED if interrupted else OUT_OF_BUDGET
    return DONE if result.adequate else DIFFERENT


def diff(args: Namespace) -> int:
    a, b = targets(args, args.a, args.b)
    result = gl_bdd.diff(a, b, **_options(args, "edges", *_ENGINE))
    _warn(result.warnings)
    if args.json:
        _print_json(json_output.difference(result, args.limit))
    else:
        _printer().difference(result, args.limit)
    return DONE if result.identical else DIFFERENT


def reliability(args: Namespace) -> int:
    own = ("exact", "method", "estimator", "rel_error")
    options = _options(args, *own, *_CHANCES, *_ENGINE, *_SAMPLING)
    result, interrupted = _sampling_call(gl_bdd.reliability, _target(args), **options)
    if args.json:
        document = json_output.reliability(result)
        _warn(document["warnings"])
        _print_json(document)
    else:
        _warn(result.warnings)
        _printer().reliability(result)
    if interrupted:
        return INTERRUPTED
    # With no goal stated, doing what the time allows is all that was asked.
    missed = result.stopped and (args.samples or args.rel_error or result.stopped == "cluster")
    return OUT_OF_BUDGET if missed else DONE


def analyze(args: Namespace) -> int:
    only = args.only and ",".join(args.only)
    result = gl_bdd.analyze(_target(args), only, **_options(args, *_CHANCES, *_ENGINE))
    _warn(result.warnings)
    sets = [result.minimal_cuts, result.cuts_with_causes, result.minimal_paths]
    if args.order == "likeliest" and not any(each is not None and each.weighed for each in sets):
        raise gl_bdd.InputError("there are no sets with probabilities to order", "order")
    if args.json:
        _print_json(analysis_json.analysis(result, args.limit, args.order))
    else:
        _analysis_printer().analysis(result, args.limit, args.order)
    return DONE


def lifetime(args: Namespace) -> int:
    options = _options(args, "times", "target_q", *_LIFETIMES, *_ENGINE)
    result = gl_bdd.lifetime(_target(args), **options)
    _warn(result.warnings)
    if args.json:
        _print_json(analysis_json.lifetime(result))
    else:
        _analysis_printer().lifetime(result)
    return DONE


def export(args: Namespace) -> int:
    problem = gl_bdd.load(_target(args))
    result = gl_bdd.export(problem, **_options(args, *_CHANCES))
    _warn(result.warnings)
    to_file = args.output not in (None, "-")
    if to_file:
        if args.output.lower().endswith((".toml", ".csv", ".graphml")):
            raise gl_bdd.InputError("a fault tree goes in an .xml file", "output")
        write_output(args.output, result.text, [args.target, args.components, *problem.files])
    if args.json:
        _print_json(vars(result))
    elif not to_file:
        print(result.text, end="")
    return DONE


def estimators(args: Namespace) -> int:
    options = _options(args, "seconds", "seed", "jobs", *_CHANCES)
    result, interrupted = _sampling_call(gl_bdd.compare_estimators, _target(args), **options)
    _warn(result.warnings)
    if args.json:
        _print_json(json_output.estimator_comparison(result))
    else:
        _printer().estimator_comparison(result)
    return INTERRUPTED if interrupted else DONE


def examples(args: Namespace) -> int:
    if args.name is not None:
        text = example_text(args.name)
        if args.json:
            _print_json({"name": args.name, "text": text})
        else:
            print(text, end="")
        return DONE
    summaries = {name: summary(text) for name, text in gl_bdd.examples().items()}
    if args.json:
        _print_json({"examples": summaries})
    else:
        _printer().examples(summaries)
    return DONE


COMMANDS: dict[str, Callable[[Namespace], int]] = {
    command.__name__: command
    for command in (
        show,
        verify,
        diff,
        reliability,
        analyze,
        lifetime,
        export,
        estimators,
        examples,
    )
}


def _target(args: Namespace) -> Target:
    return targets(args, args.target)[0]


def _options(args: Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(args, name) for name in names}


def _sampling_call(
    call: Callable[..., Result], *given: Target, **options: Any
) -> tuple[Result, bool]:
    """Make a call with a progress bar. Return its result, and whether Ctrl-C cut that short."""
    try:
        with progress_bar() as report:
            return call(*given, progress=report, **options), False
    except gl_bdd.Interrupted as interruption:
        return interruption.result, True


def _printer() -> "Printer":
    from gl_bdd.cli.text_output import Printer  # rich is slow to import, and scripts never need it

    return Printer()


def _analysis_printer() -> "AnalysisPrinter":
    from gl_bdd.cli.analysis_text import AnalysisPrinter

    return AnalysisPrinter()


def _print_json(document: json_output.Document) -> None:
    print(json_output.dumps(document))


def _warn(messages: Iterable[str]) -> None:
    for message in messages:
        print(f"gl-bdd: warning: {message}", file=sys.stderr)
