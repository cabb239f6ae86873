"""Put functions in the place of names."""

from collections.abc import Mapping, Sequence

from gl_bdd.logic.expr import Alias, And, AtLeastZeros, Expr, Not, Or, Var, all_of
from gl_bdd.logic.walk import post_order


def substituted(functions: Sequence[Expr], meanings: Mapping[str, Expr]) -> list[Expr]:
    """A part that reads none of those names stays the very same node, if it is a plain gate.

    A ring's term becomes its gates, since it would still hold the whole row of old inputs.
    """
    new: dict[Expr, Expr] = {}
    for node in post_order(functions):
        args = tuple(new[arg] for arg in node.args)
        if isinstance(node, Var):
            new[node] = meanings.get(node.name, node)
        else:
            new[node] = node if args == node.args and _is_plain(node) else _over(node, args)
    return [new[function] for function in functions]


def _is_plain(node: Expr) -> bool:
    return type(node) is And or not isinstance(node, And)


def _over(gate: Expr, args: Sequence[Expr]) -> Expr:
    match gate:
        case And():
            return all_of(args)
        case Or():
            return Or(*args)
        case Not():
            return Not(*args)
        case Alias():
            return Alias(gate.name, *args)
        case AtLeastZeros():
            return AtLeastZeros(gate.count, args)
    raise TypeError(f"cannot substitute in {type(gate).__name__}")
