"""Count a diagram's vectors exactly, by number of failures."""

from itertools import repeat
from operator import add, mul, sub
from typing import TypeAlias

from gl_bdd.base.progress import through_nodes
from gl_bdd.bdd.diagram import FIRST_INNER, INSIDE, OUTSIDE, Diagram

# Counts of partial vectors: the fewest failures among them, then a count for each number from it.
Spread: TypeAlias = tuple[int, list[int]]

# With fewer, turning a polynomial into counts takes longer than finding it.
_LEAST_WIDTH_FOR_A_POLYNOMIAL = 4


def count_by_failures(diagram: Diagram) -> dict[int, int]:
    """Return the counts that are not zero, fewest failures first."""
    size = len(diagram.order)
    count_reaching = _count_by_polynomial if _skips_often(diagram) else _count_reaching
    # Each edge into a terminal can cost a pass over n long numbers, so count at the quieter one.
    children = [*diagram.lows, *diagram.highs]
    if children.count(OUTSIDE) < children.count(INSIDE):
        outside = count_reaching(diagram, OUTSIDE)
        counts = {k: total - outside.get(k, 0) for k, total in enumerate(_binomials(size))}
    else:
        counts = count_reaching(diagram, INSIDE)
    return {failures: count for failures, count in counts.items() if count}


def _count_reaching(diagram: Diagram, terminal: int) -> dict[int, int]:
    """Push counts from the root down. In a threshold diagram each node then holds one number."""
    levels, other_terminal = diagram.levels, INSIDE + OUTSIDE - terminal
    # For each node: how many levels its counts cover so far, and the counts.
    arrived: dict[int, tuple[int, Spread]] = {diagram.root: (0, (0, [1]))}
    for node in through_nodes(diagram.inner_nodes):
        level = levels[node]
        covered, spread = arrived.pop(node)
        fewest, counts = _with_free_levels(spread, level - covered)
        for child, sent in (
            (diagram.lows[node], (fewest + 1, counts)),
            (diagram.highs[node], (fewest, counts)),
        ):
            if child in arrived:
                covered, spread = arrived[child]
                sent = _added(_with_free_levels(spread, level + 1 - covered), sent)
            if child != other_terminal:
                arrived[child] = (level + 1, sent)
    if terminal not in arrived:
        return {}
    covered, spread = arrived[terminal]
    fewest, counts = _with_free_levels(spread, len(diagram.order) - covered)
    return dict(enumerate(counts, fewest))


def _skips_often(diagram: Diagram) -> bool:
    """Say whether its edges skip a level for each node, as a fault tree's do."""
    levels = diagram.levels
    if diagram.size < _LEAST_WIDTH_FOR_A_POLYNOMIAL * len(diagram.order):
        return False
    skipped = sum(
        levels[child] - level - 1
        for side in (diagram.lows, diagram.highs)
        for level, child in zip(levels, side, strict=True)
        if child >= FIRST_INNER
    )
    return skipped >= diagram.size


def _count_by_polynomial(diagram: Diagram, terminal: int) -> dict[int, int]:
    """Push down the probability of reaching each node, as a polynomial in one p for all.

    A skipped level then costs nothing, and k processors in series cost no more than one: p^k of
    what arrives goes on. A `Spread` here is the least power, and the coefficients from it.
    """
    lows, highs, other_terminal = diagram.lows, diagram.highs, INSIDE + OUTSIDE - terminal
    in_series, after = [1] * len(highs), list(highs)
    for node in reversed(diagram.inner_nodes):
        if (high := highs[node]) >= FIRST_INNER and lows[high] == lows[node]:
            in_series[node], after[node] = in_series[high] + 1, after[high]
    arrived: dict[int, Spread] = {diagram.root: (0, [1])}

    def send(child: int, sent: Spread) -> None:
        arrived[child] = _added(arrived[child], sent) if child in arrived else sent

    for node in through_nodes(diagram.inner_nodes):
        if node in arrived:
            (least, terms), gap = arrived.pop(node), [0] * in_series[node]
            if after[node] != other_terminal:
                send(after[node], (least + len(gap), terms))
            if lows[node] != other_terminal:
                send(lows[node], (least, list(map(sub, terms + gap, gap + terms))))
    # With z for a failure, p^k stands for (1 + z)^(n − k). This is Horner's rule.
    (least, terms), counts = arrived.get(terminal, (0, [])), [0]
    for term in terms:
        counts = list(map(add, [*counts, 0], [term, *counts]))
    unused = len(diagram.order) + 1 - least - len(terms)
    return dict(enumerate(_with_free_levels((0, counts[: len(terms)]), unused)[1]))


def _added(one: Spread, other: Spread) -> Spread:
    (fewest, counts), (later, more) = (one, other) if one[0] <= other[0] else (other, one)
    start = later - fewest
    total = counts + [0] * (start + len(more) - len(counts))
    total[start : start + len(more)] = map(add, total[start:], more)
    return fewest, total


def _with_free_levels(spread: Spread, levels: int) -> Spread:
    """Extend the vectors by processors that may fail or not: multiply by (1 + z)^levels."""
    if not levels:
        return spread
    fewest, counts = spread
    if levels < 2 * len(counts):
        for _ in range(levels):
            counts = list(map(add, [*counts, 0], [0, *counts]))
        return fewest, counts
    row = _binomials(levels)
    total = [0] * (len(counts) + levels)
    for start, count in enumerate(counts):
        total[start : start + len(row)] = map(add, total[start:], map(mul, row, repeat(count)))
    return fewest, total


def _binomials(size: int) -> list[int]:
    row = [1]
    for k in range(size):
        row.append(row[-1] * (size - k) // (k + 1))
    return row
