"""Count the two-input operations of edge functions as written out, without writing them out."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate
from typing import TypeAlias

from gl_bdd.logic.expr import And, Expr, Named, Or
from gl_bdd.logic.walk import post_order
from gl_bdd.models.basic import Kappa, left_tolerances
from gl_bdd.models.splits import Span, Split, new_spans

# The literals and the ors in κ(i, ·) over some inputs, each indexed by i ≥ 1.
_Tables: TypeAlias = tuple[list[int], list[int]]

_SHORTEST_TABLE = 16


@dataclass(frozen=True)
class Operations:
    """Two-input operations, nothing shared within a stage. Negations are not counted."""

    ands: int
    ors: int

    @property
    def total(self) -> int:
        return self.ands + self.ors


def count_operations(functions: Sequence[Expr]) -> Operations:
    """Sum over `functions`. Inputs from an earlier stage are that stage's to count."""
    return OperationCounter().count(functions)


class OperationCounter:
    """Remembers every node, for those who ask again and again."""

    def __init__(self) -> None:
        self._counts: dict[Expr, tuple[int, int]] = {}

    def total(self, function: Expr) -> int:
        return self.count([function]).total

    def count(self, functions: Sequence[Expr]) -> Operations:
        counts = self._counts
        for node in post_order(
            functions, lambda node: () if node in counts else _written_args(node)
        ):
            if node in counts:
                continue
            if isinstance(node, Kappa):
                counts[node] = _kappa_counts(node)
                continue
            ands, ors = _summed(counts[arg] for arg in _written_args(node))
            joins = len(node.args) - 1
            if isinstance(node, And):
                ands += joins
            elif isinstance(node, Or):
                ors += joins
            counts[node] = ands, ors
        return Operations(*_summed(counts[function] for function in functions))


def stage_operations(m: int, n: int, split: Split) -> Iterator[list[int]]:
    """Yield the operations of K(t, n), K(t, n − 1), … as stages of a cascade that tolerates m.

    Each list is indexed by t ≥ 1. A ring's operations are its literals less its edges.
    """
    known: dict[Hashable, _Tables] = {}
    for gone in range(m - 1):
        own, size = split.in_later_stages if gone else split, n - gone
        literals = _kappa_tables(own, (0, size), m, known)[0][: m - gone + 1]
        del known[own.shape(0, size)]  # no smaller ring has it as a part
        yield [count - (size - t + 1) for t, count in enumerate(literals)]


def _written_args(node: Expr) -> tuple[Expr, ...]:
    return () if isinstance(node, Kappa | Named) else node.args


def _summed(counts: Iterable[tuple[int, int]]) -> tuple[int, int]:
    ands = ors = 0
    for more_ands, more_ors in counts:
        ands += more_ands
        ors += more_ors
    return ands, ors


def _kappa_counts(term: Kappa) -> tuple[int, int]:
    if term.tolerance > term.size:
        return 0, 0
    # A lopsided ring has as many shapes as inputs, so its tables go no further than is needed.
    split, most = term.row.split, max(1 << term.tolerance.bit_length(), _SHORTEST_TABLE)
    tables = _kappa_tables(split, (term.start, term.stop), most, _tables_known(split, most))
    literals, ors = (table[term.tolerance] for table in tables)
    return literals - 1 - ors, ors  # a formula has one operation fewer than it has literals


@lru_cache(maxsize=32)
def _tables_known(_split: Split, _most: int) -> dict[Hashable, _Tables]:
    return {}


def _kappa_tables(split: Split, whole: Span, most: int, known: dict[Hashable, _Tables]) -> _Tables:
    """Return them up to i = `most`. `known` holds such tables by shape, and gains the new ones."""
    for span, parts in new_spans(split, whole, lambda each: split.shape(*each) in known):
        if parts:
            left, right = (known[split.shape(*part)] for part in parts)
            sizes = [stop - start for start, stop in parts]
            known[split.shape(*span)] = _joined(left, right, sizes, most)
        else:
            known[split.shape(*span)] = [0, 1], [0, 0]
    return known[split.shape(*whole)]


def _joined(on_left: _Tables, on_right: _Tables, sizes: Sequence[int], limit: int) -> _Tables:
    left, right = sizes
    tables = []
    # Each crossing edge adds its terms' counts, and to the ors one of its own.
    for per_edge, of_left, of_right in zip((0, 1), on_left, on_right, strict=True):
        left_sums, right_sums = list(accumulate(of_left)), list(accumulate(of_right))
        table = [0]
        for tolerance in range(1, min(left + right, limit) + 1):
            count = sum(half[tolerance] for half in (of_left, of_right) if tolerance < len(half))
            if crossing := left_tolerances(tolerance, left, right):
                most, least = crossing[0], crossing[-1]
                count += per_edge * len(crossing) + left_sums[most] - left_sums[least - 1]
                count += right_sums[tolerance - least] - right_sums[tolerance - most - 1]
            table.append(count)
        tables.append(table)
    return tables[0], tables[1]
