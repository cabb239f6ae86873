"""Each command: one library call, its result presented, and whether it found a difference."""

import sys
from argparse import Namespace
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

import gl_bdd
from gl_bdd.cli import json_output
from gl_bdd.formats.examples import example_text

if TYPE_CHECKING:
    from gl_bdd.cli.text_output import Printer

DONE, DIFFERENT = 0, 1


def show(args: Namespace) -> int:
    result = gl_bdd.show(args.target, args.vector, limit=args.limit, full=args.full)
    if args.json:
        _print_json(json_output.description(result))
    else:
        _printer().description(result)
    return DONE


def verify(args: Namespace) -> int:
    result = gl_bdd.verify(args.target, args.spec, backend=args.backend, route=args.route)
    _warn(result.warnings)
    if args.json:
        _print_json(json_output.verification(result, args.limit))
    else:
        _printer().verification(result, args.limit)
    return DONE if result.adequate else DIFFERENT


def diff(args: Namespace) -> int:
    result = gl_bdd.diff(args.a, args.b, edges=args.edges, backend=args.backend, route=args.route)
    _warn(result.warnings)
    if args.json:
        _print_json(json_output.difference(result, args.limit))
    else:
        _printer().difference(result, args.limit)
    return DONE if result.identical else DIFFERENT


def reliability(args: Namespace) -> int:
    options = ("p", "q", "rate", "time", "components", "exact", "backend", "route")
    result = gl_bdd.reliability(args.target, **{name: getattr(args, name) for name in options})
    if args.json:
        document = json_output.reliability(result)
        _warn(document["warnings"])
        _print_json(document)
    else:
        _warn(result.warnings)
        _printer().reliability(result)
    return DONE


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
    command.__name__: command for command in (show, verify, diff, reliability, examples)
}


def _printer() -> "Printer":
    from gl_bdd.cli.text_output import Printer  # rich is slow to import, and scripts never need it

    return Printer()


def _print_json(document: json_output.Document) -> None:
    print(json_output.dumps(document))


def _warn(messages: Iterable[str]) -> None:
    for message in messages:
        print(f"gl-bdd: warning: {message}", file=sys.stderr)
