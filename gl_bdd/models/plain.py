"""Rewrite functions so that they can be written out, and their operations counted, as edges."""

from collections.abc import Generator, Iterable

from gl_bdd.logic.expr import TRUE, Alias, And, AtLeastZeros, Expr, Named, Not, Or, Var, negation
from gl_bdd.logic.walk import solve
from gl_bdd.models.basic import Kappa, Row


def plain(functions: Iterable[Expr], keep_aliases: bool = False) -> list[Expr]:
    """Return equal functions in which a κ term reads only processors, and nothing else counts.

    A part that needs no change stays the very same node. With `keep_aliases`, the inputs of a
    cascade's stage count as processors.
    """
    leaf = Named if keep_aliases else Var
    rows: dict[tuple[Expr, ...], Row] = {}
    over_processors: dict[Row, bool] = {}
    solved: dict[Expr, Expr] = {}

    def steps(node: Expr) -> Generator[Expr, Expr, Expr]:
        if isinstance(node, leaf):
            return node
        if isinstance(node, Kappa):
            if node.tolerance > node.size:
                return TRUE
            if node.row not in over_processors:
                over_processors[node.row] = all(isinstance(each, leaf) for each in node.row.inputs)
            if over_processors[node.row]:
                return node
        if isinstance(node, AtLeastZeros):
            row = rows.setdefault(node.args, Row(node.args))
            return negation((yield row.ring(node.count)))
        args = []
        for arg in node.args:
            args.append((yield arg))
        if isinstance(node, Alias) or (isinstance(node, Kappa) and len(args) == 1):
            return args[0]
        if not isinstance(node, Kappa) and tuple(args) == node.args:
            return node
        if isinstance(node, Not):
            return negation(args[0])
        return Or(*args) if isinstance(node, Or) else And(*args)

    return [solve(function, steps, solved) for function in functions]
