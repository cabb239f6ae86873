"""Split a ring into cases, by the functions that most of its edges have in common.

A conditional ring is a different basic ring in each case. Cases are left out only where the
solver shows that no vector has them, so the choice of guards cannot make the split wrong.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial

from gl_bdd.exact.structure.circuit import KappaCircuit
from gl_bdd.exact.structure.clauses import Clauses, UndecidedError
from gl_bdd.exact.structure.gates import ALWAYS, NEVER, Literal

# A weakened, conditional edge is an and of an or of ands.
_DEPTH = 3
_MOST_CASES, _MOST_CONFLICTS = 128, 2000


def cases(circuit: KappaCircuit, edges: Sequence[Literal]) -> list[tuple[Literal, list[Literal]]]:
    """Return where each case holds, and what the edges come to in it. None may be found."""
    if not (common := _common(circuit, edges)):
        return []
    guards: dict[int, None] = {}

    def noted(guard: Literal) -> Literal:
        guards[abs(guard)] = None
        return guard

    _rebuilt(circuit, edges, common, noted)
    return [
        (circuit.all_of(true), _rebuilt(circuit, edges, common, partial(_value, true)))
        for true in _outcomes(circuit, list(guards))
    ]


def _value(true: set[Literal], guard: Literal) -> Literal:
    return ALWAYS if guard in true else NEVER


def _common(circuit: KappaCircuit, edges: Sequence[Literal]) -> set[int]:
    """Return what more than half of them have at one depth, without looking inside it."""
    common: set[int] = set()
    levels = [{abs(edge)} for edge in edges]
    for _ in range(_DEPTH + 1):
        counts = Counter(number for level in levels for number in level)
        common.update(number for number, count in counts.items() if 2 * count > len(edges))
        opened = (filter(None, map(circuit.terms.get, level - common)) for level in levels)
        levels = [
            {abs(member) for term in terms if term.width == 1 for member in term.members}
            for terms in opened
        ]
    return common


def _rebuilt(
    circuit: KappaCircuit,
    edges: Sequence[Literal],
    common: set[int],
    put: Callable[[Literal], Literal],
) -> list[Literal]:
    """The common members of one gate together make one guard, for which `put` gives a literal."""
    terms = (circuit.terms.get(sign * number) for number in common for sign in (1, -1))
    # A common conjunction has no number inside another conjunction, which holds just its members.
    spread = [term.members for term in terms if term and term.is_and]

    @cache
    def rebuilt(literal: Literal, depth: int) -> Literal:
        if abs(literal) in common:
            return put(literal)
        term = circuit.terms.get(literal)
        if term is None or term.width > 1 or not depth:
            return literal
        if not term.is_and:
            return -rebuilt(-literal, depth)
        shared = {member for member in term.members if abs(member) in common}
        if depth >= _DEPTH - 1:  # further down, it would be found by chance in the basic edges
            shared.update(*filter(term.members.issuperset, spread))
        guard = put(circuit.kappa(1, circuit.group(shared))) if shared else ALWAYS
        if guard == NEVER:
            return NEVER
        others = [rebuilt(each, depth - 1) for each in term.members - shared]
        return circuit.all_of([guard, *others])

    return [rebuilt(edge, _DEPTH) for edge in edges]


def _outcomes(circuit: KappaCircuit, guards: list[int]) -> Iterator[set[Literal]]:
    """Yield the guards that are true in each case, or nothing if there are too many cases."""
    clauses, found = Clauses(circuit), list[set[Literal]]()
    clauses.define(guards)
    try:
        while len(found) <= _MOST_CASES:
            if (true := clauses.solve([], _MOST_CONFLICTS)) is None:
                yield from found
                return
            found.append({guard if guard in true else -guard for guard in guards})
            clauses.add([-guard for guard in found[-1]])
    except UndecidedError:
        return
