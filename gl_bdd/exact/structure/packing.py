"""Bound a count by terms that share no member, as in "no block has failed, so at most M have".

While a term κ(k, G) holds, G has fewer than k zeros, and as many as there are among κ(1, G) to
κ(k − 1, G). Those can stand for G in a count, which shortens it by the members that must be true.
A SAT solver cannot find this for itself: it is the pigeonhole principle.
"""

from collections.abc import Iterable, Sequence

from gl_bdd.exact.structure.circuit import KappaCircuit
from gl_bdd.exact.structure.gates import Group, KappaTerm, Literal


def packing_fact(
    circuit: KappaCircuit, count: Literal, families: Iterable[Sequence[Literal]]
) -> Literal | None:
    """Return a literal that is always true, and ties `count` to a narrower one, if there is one."""
    limit, members = term = circuit.terms[count]
    orders = (order for family in families for order in _orders(circuit, family, members))
    packing = max(map(_disjoint, orders), key=_surely_true, default=[])
    if not packing or len(members) - _surely_true(packing) - limit + 1 >= term.width:
        return None
    rest = members.difference(*(each.members for each in packing))
    stand_ins = [circuit.kappa(k, each.members) for each in packing for k in range(1, each.limit)]
    shorter = circuit.fewer_zeros(limit, [*stand_ins, *rest])
    hold = circuit.all_of(circuit.kappa(*each) for each in packing)
    return circuit.any_of([-hold, -circuit.differ(count, shorter)])


def _orders(
    circuit: KappaCircuit, family: Sequence[Literal], members: Group
) -> list[list[KappaTerm]]:
    """Return its terms within `members`: as they were met, and by their place among those."""
    terms = filter(None, map(circuit.terms.get, family))
    inside = [term for term in terms if term.members < members]
    return [inside, sorted(inside, key=lambda term: sorted(map(abs, term.members)))]


def _disjoint(terms: Iterable[KappaTerm]) -> list[KappaTerm]:
    taken: set[Literal] = set()
    packing = []
    for term in terms:
        if taken.isdisjoint(term.members):
            taken |= term.members
            packing.append(term)
    return packing


def _surely_true(packing: Iterable[KappaTerm]) -> int:
    return sum(len(term.members) - term.limit + 1 for term in packing)
