"""Turn an expression graph into gates, node for node."""

from collections.abc import Mapping, Sequence

from gl_bdd.logic.expr import TRUE, Alias, And, AtLeastZeros, Const, Expr, Not, Or, Var
from gl_bdd.logic.walk import post_order
from gl_bdd.models.basic import Kappa, Row, unexpanded
from gl_bdd.models.splits import HALVING
from gl_bdd.sampling.circuits.gates import ONE, ZERO, Counter, Gates, Signal, negated

# K(m, n) expands to about m·n nodes, and so many take a second or two. Past that, each κ term is
# taken as a count of zeros, as the loss law allows.
_MOST_NODES_EXPANDED = 250_000


def wire(gates: Gates, functions: Sequence[Expr], works: Mapping[str, Signal]) -> list[Signal]:
    """Return the signal of each function, given the signal that each processor works."""
    counted = _expanded_size(functions) > _MOST_NODES_EXPANDED
    signals: dict[Expr, Signal] = {}
    counters: dict[tuple[Expr, ...] | Row, Counter] = {}

    def zeros(key: tuple[Expr, ...] | Row, args: Sequence[Expr]) -> Counter:
        if key not in counters:
            split = key.split if isinstance(key, Row) else HALVING
            counters[key] = Counter(gates, [negated(signals[arg]) for arg in args], split)
        return counters[key]

    for node in unexpanded(functions) if counted else post_order(functions):
        match node:
            case Kappa() if counted:
                count = zeros(node.row, node.row.inputs).between(node.start, node.stop)
                signal = negated(gates.at_least(count, node.tolerance))
            case Or():
                signal = gates.any_of(signals[arg] for arg in node.args)
            case And():
                signal = gates.all_of(signals[arg] for arg in node.args)
            case Var():
                signal = works[node.name]
            case Not():
                signal = negated(signals[node.args[0]])
            case Alias():
                signal = signals[node.args[0]]
            case Const():
                signal = ONE if node is TRUE else ZERO
            case AtLeastZeros() if node.count > len(node.args):
                signal = ZERO
            case AtLeastZeros():
                signal = gates.at_least(zeros(node.args, node.args).total(), node.count)
            case _:
                raise TypeError(f"cannot wire {type(node).__name__}")
        signals[node] = signal
    return [signals[function] for function in functions]


def _expanded_size(functions: Sequence[Expr]) -> int:
    deepest: dict[Row, int] = {}
    for node in unexpanded(functions):
        if isinstance(node, Kappa):
            deepest[node.row] = max(deepest.get(node.row, 1), node.tolerance)
    return sum(tolerance * len(row.inputs) for row, tolerance in deepest.items())
