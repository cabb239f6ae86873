"""Factor a sum of products algebraically, to fewer literals."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from functools import reduce
from operator import and_
from typing import TypeAlias

from gl_bdd.logic.expr import And, Expr, Or, all_of, any_of

# A product of literals, each known by a number.
Cube: TypeAlias = frozenset[int]
# Each level of recursion takes a cube away, so this bounds the depth.
MOST_CUBES = 200


def factored(cubes: Collection[Cube], literal: Callable[[int], Expr], dual: bool = False) -> Expr:
    """Return the sum of `cubes`, or with `dual` the product of them taken as sums."""
    product, total = (disjunction, conjunction) if dual else (conjunction, disjunction)

    def factor(cubes: Collection[Cube]) -> tuple[int, Expr]:
        """Also return its first literal, by which to put parts in order."""
        common = reduce(and_, cubes) if cubes else Cube()
        if common:
            rest_of_each = factor([cube - common for cube in cubes])[1]
            return min(common), product([*map(literal, sorted(common)), rest_of_each])
        if Cube() in cubes:
            return 0, product([])
        if _commonest(cubes) is None:
            return _joined(total, [factor([cube]) for cube in cubes])
        quotient, divisor = _best_division(cubes)
        taken = {one | other for one in quotient for other in divisor}
        first, second = factor(quotient), factor(divisor)
        parts = [(first[0], product([first[1], second[1]]))]
        if rest := [cube for cube in cubes if cube not in taken]:
            parts.append(factor(rest))
        return _joined(total, parts)

    return factor(cubes)[1]


def conjunction(parts: Sequence[Expr]) -> Expr:
    """Like `all_of`, and with no conjunction directly inside another."""
    return all_of(arg for part in parts for arg in (part.args if type(part) is And else [part]))


def disjunction(parts: Sequence[Expr]) -> Expr:
    return any_of(arg for part in parts for arg in (part.args if type(part) is Or else [part]))


def _joined(
    gate: Callable[[Sequence[Expr]], Expr], parts: list[tuple[int, Expr]]
) -> tuple[int, Expr]:
    parts.sort(key=lambda part: part[0])
    return parts[0][0] if parts else 0, gate([function for _, function in parts])


def _commonest(cubes: Collection[Cube]) -> int | None:
    """Return the literal that is in most cubes, if any is in two."""
    counts = Counter(each for cube in cubes for each in cube)
    best = max(sorted(counts), key=counts.__getitem__, default=None)
    return best if best is not None and counts[best] > 1 else None


def _best_division(cubes: Collection[Cube]) -> tuple[list[Cube], list[Cube]]:
    """Return two sums whose product is some of `cubes`: by the commonest literal, or a kernel."""
    divisions = []
    divisor = list(cubes)
    while (literal := _commonest(divisor)) is not None:
        having = [cube for cube in divisor if literal in cube]
        common = reduce(and_, having)
        divisor = [cube - common for cube in having]
        divisions.append((_quotient(cubes, divisor), divisor))

    def saving(division: tuple[list[Cube], list[Cube]]) -> int:
        one, other = division
        return sum(map(len, one)) * (len(other) - 1) + sum(map(len, other)) * (len(one) - 1)

    return max(divisions, key=saving)


def _quotient(cubes: Collection[Cube], divisor: Sequence[Cube]) -> list[Cube]:
    shares = ({cube - part for cube in cubes if part <= cube} for part in divisor)
    return sorted(reduce(and_, shares), key=sorted)
