"""Each command: one library call, its result presented, and an exit status."""

import sys
from argparse import Namespace
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, TypeVar

import gl_bdd
from gl_bdd.cli import json_output
from gl_bdd.cli.progress_bar import progress_bar
from gl_bdd.cli.statuses import DIFFERENT, DONE, INTERRUPTED, OUT_OF_BUDGET
from gl_bdd.formats.examples import example_text

if TYPE_CHECKING:
    from gl_bdd.cli.text_output import Printer

Result = TypeVar("Result")

_CHANCES = ("p", "q", "rate", "time", "components")
_ENGINE = ("backend", "route", "max_memory", "timeout")
_SAMPLING = ("samples", "seed", "jobs", "scheduler")


def show(args: Namespace) -> int:
    result = gl_bdd.show(args.target, args.vector, limit=args.limit, full=args.full)
    if args.json:
        _print_json(json_output.description(result))
    else:
        _printer().description(result)
    return DONE


def verify(args: Namespace) -> int:
    options = _options(args, "method", *_ENGINE, *_SAMPLING)
    result, interrupted = _sampling_call(gl_bdd.verify, args.target, args.spec, **options)
    _warn(result.warnings)
    if args.json:
        _print_json(json_output.verification(result, args.limit))
    else:
        _printer().verification(result, args.limit)
    if result.adequate is None:
        return INTERRUPTED if interrupted else OUT_OF_BUDGET
    return DONE if result.adequate else DIFFERENT


def diff(args: Namespace) -> int:
    result = gl_bdd.diff(args.a, args.b, **_options(args, "edges", *_ENGINE))
    _warn(result.warnings)
    if args.json:
        _print_json(json_output.difference(result, args.limit))
    else:
        _printer().difference(result, args.limit)
    return DONE if result.identical else DIFFERENT


def reliability(args: Namespace) -> int:
    own = ("exact", "method", "estimator", "rel_error")
    options = _options(args, *own, *_CHANCES, *_ENGINE, *_SAMPLING)
    result, interrupted = _sampling_call(gl_bdd.reliability, args.target, **options)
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


def estimators(args: Namespace) -> int:
    options = _options(args, "seconds", "seed", "jobs", *_CHANCES)
    result, interrupted = _sampling_call(gl_bdd.compare_estimators, args.target, **options)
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
    # An example's first line is a comment that sums it up.
    summaries = {
        name: text.splitlines()[0].lstrip("# ") for name, text in gl_bdd.examples().items()
    }
    if args.json:
        _print_json({"examples": summaries})
    else:
        _printer().examples(summaries)
    return DONE


COMMANDS: dict[str, Callable[[Namespace], int]] = {
    command.__name__: command for command in (show, verify, diff, reliability, estimators, examples)
}


def _options(args: Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(args, name) for name in names}


def _sampling_call(
    call: Callable[..., Result], *targets: str, **options: Any
) -> tuple[Result, bool]:
    """Make a call with a progress bar. Return its result, and whether Ctrl-C cut that short."""
    try:
        with progress_bar() as report:
            return call(*targets, progress=report, **options), False
    except gl_bdd.Interrupted as interruption:
        return interruption.result, True


def _printer() -> "Printer":
    from gl_bdd.cli.text_output import Printer  # rich is slow to import, and scripts never need it

    return Printer()


def _print_json(document: json_output.Document) -> None:
    print(json_output.dumps(document))


def _warn(messages: Iterable[str]) -> None:
    for message in messages:
        print(f"gl-bdd: warning: {message}", file=sys.stderr)
