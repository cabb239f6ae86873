"""Count a claim's gates beforehand, so that one that is too large is refused at once."""

from collections.abc import Iterable
from heapq import heappop, heappush

from gl_bdd.errors import BudgetError
from gl_bdd.logic.expr import AtLeastZeros, Expr
from gl_bdd.models.basic import Kappa, Row, left_tolerances, unexpanded
from gl_bdd.models.splits import Span, parts_of

MOST_GATES = 1_000_000


def refuse_if_too_large(functions: Iterable[Expr], whose: str) -> None:
    gates, rows = 0, dict[tuple[Expr, ...], Row]()
    wanted: dict[Row, dict[Span, range]] = {}
    for node in unexpanded(functions):
        if isinstance(node, AtLeastZeros):
            node = rows.setdefault(node.args, Row(node.args)).ring(node.count)
        if isinstance(node, Kappa):
            limits = range(node.tolerance, node.tolerance + 1)
            _widen(wanted.setdefault(node.row, {}), (node.start, node.stop), limits)
        elif len(node.args) > 1:
            gates += 1
    for row, spans in wanted.items():
        gates += _gates_in_terms(row, spans, MOST_GATES - gates)
    if gates > MOST_GATES:
        raise BudgetError(f"written out, {whose} has more than {MOST_GATES:,} gates")


def _gates_in_terms(row: Row, wanted: dict[Span, range], most: int) -> int:
    """Go from the widest span down, since a term needs a range of terms over each of its parts."""
    gates, pending = 0, sorted((start - stop, start, stop) for start, stop in wanted)
    while pending and gates <= most:
        span = heappop(pending)[1:]
        limits = range(wanted[span].start, min(wanted[span].stop, span[1] - span[0] + 1))
        if limits and (parts := parts_of(row.split, span)):
            left, right = (stop - start for start, stop in parts)
            gates += sum(len(left_tolerances(k, left, right)) + 1 for k in limits)
            for part, other in zip(parts, (right, left), strict=True):
                if part not in wanted:
                    heappush(pending, (part[0] - part[1], *part))
                _widen(wanted, part, range(max(1, limits.start - other), limits.stop))
    return gates


def _widen(wanted: dict[Span, range], span: Span, limits: range) -> None:
    known = wanted.get(span, limits)
    wanted[span] = range(min(known.start, limits.start), max(known.stop, limits.stop))
