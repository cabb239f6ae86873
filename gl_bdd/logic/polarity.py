"""Tell from its form alone that a function is monotone."""

from collections.abc import Iterable

from gl_bdd.logic.expr import AtLeastZeros, Expr, Not, Var
from gl_bdd.logic.walk import post_order


def monotone_by_form(functions: Iterable[Expr]) -> bool:
    """Say whether every path down to a processor passes an even number of negations."""

    def under(signed: tuple[Expr, bool]) -> Iterable[tuple[Expr, bool]]:
        node, negated = signed
        return ((each, negated != isinstance(node, Not | AtLeastZeros)) for each in node.reads)

    met = post_order(((function, False) for function in functions), under)
    return not any(negated and isinstance(node, Var) for node, negated in met)
