"""Evaluate expressions on a batch of states at once, one bit a state."""

from collections.abc import Collection, Iterable, Sequence
from functools import reduce
from operator import and_, or_

from gl_bdd.logic.expr import TRUE, Alias, And, AtLeastZeros, Const, Expr, Not, Or, Var
from gl_bdd.logic.walk import post_order


class Evaluator:
    """Values of expressions in several states, each given by the names that failed."""

    def __init__(self, states: Sequence[Collection[str]]) -> None:
        self._bits = [1 << index for index in range(len(states))]
        self._everywhere = sum(self._bits)
        self._failed_where: dict[str, int] = {}
        for bit, failed in zip(self._bits, states, strict=True):
            for name in failed:
                self._failed_where[name] = self._failed_where.get(name, 0) | bit
        self._values: dict[Expr, int] = {}

    def zeros(self, functions: Sequence[Expr]) -> list[list[int]]:
        """For each state, return the positions of the functions that are 0."""
        for node in post_order(functions, self._unknown_inputs):
            if node not in self._values:
                self._values[node] = self._combine(node)
        somewhere_zero = [
            (position, value)
            for position, function in enumerate(functions)
            if (value := self._values[function]) != self._everywhere
        ]
        return [[at for at, value in somewhere_zero if not value & bit] for bit in self._bits]

    def truths(self, function: Expr) -> list[bool]:
        return [not zeros for zeros in self.zeros([function])]

    def _unknown_inputs(self, node: Expr) -> Iterable[Expr]:
        return () if node in self._values else node.args

    def _where(self, truths: Iterable[bool]) -> int:
        return sum(bit for bit, true in zip(self._bits, truths, strict=True) if true)

    def _combine(self, node: Expr) -> int:
        values = [self._values[arg] for arg in node.args]
        match node:
            case Or():
                return reduce(or_, values, 0)
            case And():
                return reduce(and_, values, self._everywhere)
            case Var():
                return self._everywhere ^ self._failed_where.get(node.name, 0)
            case Not():
                return self._everywhere ^ values[0]
            case Alias():
                return values[0]
            case Const():
                return self._everywhere if node is TRUE else 0
            case AtLeastZeros():
                return self._where(
                    sum(not value & bit for value in values) >= node.count for bit in self._bits
                )
        raise TypeError(f"cannot evaluate {type(node).__name__}")


def holds(function: Expr, failed: Collection[str]) -> bool:
    """Evaluate one function in one state."""
    return Evaluator([failed]).truths(function)[0]
