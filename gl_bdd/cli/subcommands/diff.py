"""`gl-bdd diff`."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import asdict
from math import comb
from typing import TYPE_CHECKING

import gl_bdd
from gl_bdd.base.arithmetic import brief_count
from gl_bdd.base.processors import Names
from gl_bdd.cli.answer import Answer
from gl_bdd.cli.calls import ENGINE, options, sampling_call
from gl_bdd.cli.json_output import Document, listed_set
from gl_bdd.cli.options import (
    COUNTS_IF_THEY_FIT,
    TARGET,
    Commands,
    add_command,
    add_csv,
    add_engine,
    add_limit,
)
from gl_bdd.cli.statuses import DIFFERENT, DONE
from gl_bdd.cli.targets import targets
from gl_bdd.cli.terminal import BAD, GOOD, Terminal
from gl_bdd.presentation import wording
from gl_bdd.presentation.numbers import digits
from gl_bdd.presentation.wording import counted, numbers

if TYPE_CHECKING:
    from gl_bdd import Difference
    from gl_bdd.questions.diff import ClosedForm
    from gl_bdd.questions.edge_diff import EdgeComparison


def add_to(commands: Commands) -> None:
    summary = "find the vectors that going from A to B blocks"
    parser = add_command(commands, "diff", summary, '"K(3,11)" example:raised-3-11', run)
    parser.add_argument("a", metavar="A", help=TARGET)
    parser.add_argument("b", metavar="B", help="the same, after the change")
    parser.add_argument("--edges", action="store_true", help="also compare two rings edge by edge")
    add_limit(parser)
    add_csv(parser, "vectors or counts")
    add_engine(parser, *COUNTS_IF_THEY_FIT)


def run(args: Namespace) -> Answer:
    a, b = targets(args, args.a, args.b)
    result, _ = sampling_call(gl_bdd.diff, a, b, **options(args, "edges", "method", *ENGINE))
    return Answer.of(
        result, _json, _text, args.limit, status=DONE if result.identical else DIFFERENT
    )


def _json(result: Difference, limit: int) -> Document:
    document: Document = {
        "identical": result.identical,
        "method": result.method,
        "route": result.route,
        "backend": result.backend,
        "strengthened": listed_set(result.strengthened, limit, "strengthened" in result.partial),
        "weakened": listed_set(result.weakened, limit, "weakened" in result.partial),
        "warnings": result.warnings,
    }
    if result.assumptions:
        document["assumptions"] = result.assumptions
    if result.closed_form is not None:
        document["closed_form"] = _closed_form_json(result.closed_form)
    if result.edges is not None:
        document["edges"] = {"equal": result.edges.equal, **asdict(result.edges)}
    return document


def _closed_form_json(form: ClosedForm) -> Document:
    counts = ("b", "n", "n_diagram", "n_kappa", "n_kappa_diagram")
    return {key: digits(value) if key in counts else value for key, value in vars(form).items()}


def _text(terminal: Terminal, result: Difference, limit: int) -> None:
    terminal.captions = result.captions
    names = result.strengthened.processors
    titles = {
        "strengthened": "Strengthened (down in A, up in B)",
        "weakened": "Weakened (up in A, down in B)",
    }
    blocked = wording.total(result.strengthened, result.weakened)
    terminal.line(wording.difference(result), "bold" if blocked else GOOD)
    terminal.method(result.route, result.backend)
    for line in wording.assumed(result):
        terminal.line(line)
    for key, title in titles.items() if blocked else ():
        vectors = getattr(result, key)
        terminal.counts(title, vectors, key in result.partial)
        listed = vectors.first(limit)
        terminal.vectors([(vector, []) for vector in listed], names, [])
        terminal.more(vectors.count - len(listed), "vector")
    if result.closed_form is not None:
        _closed_form(terminal, result.closed_form)
    if result.edges is not None:
        _edges(terminal, result.edges, names, limit)
    terminal.note_on_rounding(blocked)


def _closed_form(terminal: Terminal, form: ClosedForm) -> None:
    b, n2, rest = brief_count(form.b), form.n2, form.m - form.i
    ways, more_ways = (brief_count(comb(n2, zeros)) for zeros in (rest, rest + 1))
    terminal.line()
    terminal.line("Closed form for one raised term", "bold")
    terminal.line(
        f"  m = {form.m}, i = {form.i}, n1 = {form.n1}, n2 = {n2}, n3 = {form.n3}, |B| = {b}"
    )
    terminal.line("  N   = |B|·(C(n2,m−i)·n3 + C(n2,m−i+1))")
    terminal.line(f"      = {b}·(C({n2},{rest})·{form.n3} + C({n2},{rest + 1}))")
    _beside(terminal, f"{b}·({ways}·{form.n3} + {more_ways})", form.n, form.n_diagram)
    terminal.line(f"  N_κ = |B|·C(n2,m−i) = {b}·C({n2},{rest})")
    _beside(terminal, f"{b}·{ways}", form.n_kappa, form.n_kappa_diagram)


def _beside(terminal: Terminal, working: str, formula: int, diagram: int) -> None:
    verdict = "the same" if formula == diagram else "NOT the same"
    terminal.line(
        f"      = {working} = {brief_count(formula)}; "
        f"the diagram counts {brief_count(diagram)}, {verdict}",
        "" if formula == diagram else BAD,
    )


def _edges(terminal: Terminal, edges: EdgeComparison, names: Names, limit: int) -> None:
    terminal.line()
    ours, theirs = edges.edge_counts
    if edges.equal:
        terminal.line("The rings are equal edge by edge.", GOOD)
        return
    if ours != theirs:
        terminal.line(f"A has {counted(ours, 'edge')}, and B has {theirs}.", "bold")
    terminal.line(f"Edges that differ: {numbers([e.edge for e in edges.differing])}", "bold")
    rows = [
        (each.vector, [f"edge {each.edge} is lost only in {each.lost_in.upper()}"])
        for each in edges.differing[:limit]
    ]
    terminal.vectors(rows, names, ["effect"])
    terminal.more(len(edges.differing) - len(rows), "edge")
    terminal.line()
    if edges.permutation is None:
        terminal.line("No permutation of edges makes the rings equal.")
    else:
        moves = [f"{a} -> {b}" for a, b in enumerate(edges.permutation, 1) if a != b]
        terminal.line(f"A permutation of edges makes them equal (A -> B): {', '.join(moves)}")
