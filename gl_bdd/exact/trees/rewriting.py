"""Rewrite a module's gates into fewer wires with the same function. That often narrows it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import reduce
from itertools import combinations
from operator import or_

from gl_bdd.exact.trees.modules import ALWAYS, Gate, GateGraph, Literal, Module
from gl_bdd.logic.walk import post_order

_MOST_ROUNDS = 3
# The rules are quadratic in a module's wires, and in the width of a gate.
_MOST_WIRES, _MOST_SHARED_ARGUMENTS = 50_000, 300
# Pairs are counted afresh once the best that is left is this far behind the first.
_NEARLY_AS_COMMON = 0.7


def rewritings(module: Module) -> Iterator[Module]:
    """Yield it as it is, and then ever more rewritten. An input that does not matter may go."""
    yield module
    if module.wires > _MOST_WIRES or not module.gates:
        return
    graph = GateGraph(max([*module.gates, *module.inputs]))
    graph.gates, graph.top = dict(module.gates), module.top
    for round_number in range(_MOST_ROUNDS):
        _drop_known_arguments(graph)
        graph = _tidied(graph)
        if round_number:  # it adds gates, and so is the likeliest to widen
            _factor_out(graph)
            graph = _tidied(graph)
        while _share_common_arguments(graph):
            graph = _tidied(graph)
        nodes = list(post_order([abs(graph.top)], graph.under))
        wires = module.wires
        module = replace(
            module,
            top=graph.top,
            gates={node: graph.gates[node] for node in nodes if node in graph.gates},
            inputs={node: module.inputs[node] for node in nodes if node in module.inputs},
        )
        if module.wires != wires:
            yield module


def _tidied(graph: GateGraph) -> GateGraph:
    tidy = GateGraph(graph.new_number())
    became: dict[Literal, Literal] = {}
    for node in graph.live_gates():
        least, args = graph.gates[node]
        became[node] = tidy.gate(least, [became.get(arg, arg) for arg in args])
        became[-node] = -became[node]
    tidy.top = became.get(graph.top, graph.top)
    tidy.flatten()
    return tidy


def _drop_known_arguments(graph: GateGraph) -> None:
    """Put a constant for an argument whose value is known wherever its gate matters.

    It is known if every path to the top passes an and-gate that has it as an argument, or if it
    follows from another argument of an and-gate. Gates change from the top down, so that each
    change is sound in the graph as it then stands. A set of literals is held as bits.
    """
    live = graph.live_gates()
    bit: defaultdict[Literal, int] = defaultdict(lambda: 1 << len(bit))
    implied: dict[Literal, int] = {}
    for node in live:
        if graph.gates[node].is_and:
            implied[node] = _union(bit[a] | implied.get(a, 0) for a in graph.gates[node].args)
    known = {abs(graph.top): 0}
    for node in filter(known.__contains__, reversed(live)):
        gate, here = graph.gates[node], known[node]
        args = [ALWAYS if bit[a] & here else -ALWAYS if bit[-a] & here else a for a in gate.args]
        if gate.is_and:
            follows = _union(implied.get(arg, 0) for arg in args)
            args = [ALWAYS if bit[arg] & follows else arg for arg in args]
            here |= _union(bit[arg] for arg in args if abs(arg) != ALWAYS)
        graph.gates[node] = Gate(gate.least, tuple(args))
        for arg in args:  # a gate never reads itself, so its own bit does no harm
            known[abs(arg)] = known.get(abs(arg), here) & here


def _factor_out(graph: GateGraph) -> None:
    """Write a·x ∨ a·y as a·(x ∨ y), where nothing else reads the two products."""
    gates, live = graph.gates, graph.live_gates()
    uses = Counter(arg for node in live for arg in graph.under(node))
    for node in (each for each in live if gates[each].is_and):
        terms = [-arg for arg in gates[node].args if -arg in gates and uses[-arg] == 1]
        holders = _readers(graph, terms)
        taken: set[int] = set()
        factored = []
        for group in sorted(holders.values(), key=len, reverse=True):
            if len(group := group - taken) > 1:
                common = _take_common_arguments(graph, group)
                rest = _new_and(graph, (-term for term in sorted(group)))
                factored.append(-_new_and(graph, [*common, -rest]))
                taken |= group
        gates[node] = _and([*(arg for arg in gates[node].args if -arg not in taken), *factored])


def _share_common_arguments(graph: GateGraph) -> bool:
    """Give a gate of their own to arguments that several and-gates have, the commonest first."""
    gates = graph.gates
    live = [node for node in graph.live_gates() if gates[node].is_and]
    readers = _readers(graph, live)
    pairs: Counter[tuple[Literal, Literal]] = Counter()
    for node in live:
        shared = sorted(arg for arg in gates[node].args if len(readers[arg]) > 1)
        pairs.update(combinations(shared[:_MOST_SHARED_ARGUMENTS], 2))
    most = max(pairs.values(), default=0)
    least = max(_NEARLY_AS_COMMON * most, 2)
    common_pairs = [pair for pair, count in pairs.items() if count >= least]
    for one, other in sorted(common_pairs, key=pairs.__getitem__, reverse=True):
        if len(group := readers[one] & readers[other]) >= pairs[one, other]:
            common = _take_common_arguments(graph, group)
            part = _new_and(graph, common)
            for node in group:
                gates[node] = _and([*gates[node].args, part])
            for arg in common:
                readers[arg] -= group
            readers[part] = group
    return bool(common_pairs)


def _readers(graph: GateGraph, nodes: Iterable[int]) -> dict[Literal, set[int]]:
    """Return the and-gates among `nodes` that have each literal as an argument."""
    readers: dict[Literal, set[int]] = {}
    for node in nodes:
        for arg in graph.gates[node].args if graph.gates[node].is_and else ():
            readers.setdefault(arg, set()).add(node)
    return readers


def _take_common_arguments(graph: GateGraph, nodes: set[int]) -> list[Literal]:
    common = set.intersection(*(set(graph.gates[node].args) for node in nodes))
    for node in nodes:
        graph.gates[node] = _and(arg for arg in graph.gates[node].args if arg not in common)
    return sorted(common)


def _new_and(graph: GateGraph, args: Iterable[Literal]) -> int:
    graph.gates[number := graph.new_number()] = _and(args)
    return number


def _and(args: Iterable[Literal]) -> Gate:
    listed = tuple(args)
    return Gate(len(listed), listed)


def _union(sets: Iterable[int]) -> int:
    return reduce(or_, sets, 0)
