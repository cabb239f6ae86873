"""What the proof by structure recognises in one level. It only suggests lemmas."""

from collections.abc import Iterator

from gl_bdd.certificates.claim import Pairing
from gl_bdd.exact.structure.gates import Group
from gl_bdd.exact.structure.own_edges import match_own_edges
from gl_bdd.exact.structure.translation import Translation
from gl_bdd.logic.expr import Expr, Var
from gl_bdd.logic.walk import names_read, post_order
from gl_bdd.models.basic import Kappa, Row, unexpanded
from gl_bdd.models.model import Model
from gl_bdd.models.splits import parts_of
from gl_bdd.systems.system import System

# A smaller count is cheaper to regroup in the proof than to describe in the claim.
_FEWEST_TO_PAIR = 6


class LevelOutline:
    """Each side has a level of this name or a definition, and the system may have neither.

    `halves` says how the model splits each group of inputs that its terms count.
    """

    def __init__(self, model: Model | Expr, system: System | Expr | None) -> None:
        self.model, self.system = model, system
        functions = [model] if isinstance(model, Expr) else model.all_functions
        stated = names_read(system) if isinstance(system, Expr) else system and system.processors
        self.system_reads = tuple(stated or ())
        nodes = list(unexpanded(functions))
        names = dict.fromkeys([*self.system_reads, *(n.name for n in nodes if isinstance(n, Var))])
        self.translation = Translation(tuple(names))
        self.circuit = circuit = self.translation.circuit
        if isinstance(model, Model) and isinstance(system, System):
            match_own_edges(self.translation, [model, system])
        for edge in self.translation.functions(functions):
            circuit.place(edge)
        self.halves = {
            group: halves for group, halves in circuit.halves.items() if self._has_no_gate(group)
        }
        for row in reversed(dict.fromkeys(n.row for n in nodes if isinstance(n, Kappa))):
            self.halves |= self._halves_of(row)
        # A ring shows no split of a group that is smaller than its tolerance and has no term.
        pending = [half for halves in self.halves.values() for half in halves]
        for group in pending:
            if len(group) > 1 and group not in self.halves:
                self.halves[group] = circuit.split(group)
                pending += self.halves[group]

    def pairings(self, counted: set[frozenset[str]], places: dict[str, int]) -> Iterator[Pairing]:
        """Say how the model splits any of the sets that the system has `counted`.

        Nothing need be said of processors that are halved in the order of their `places`.
        """
        names = {number: name for name, number in self.circuit.variables.items()}
        sizes = {len(each) for each in counted if len(each) >= _FEWEST_TO_PAIR}
        for whole in self.halves:
            if len(whole) in sizes and frozenset(map(names.get, whole)) in counted:
                pairing, is_halved = self._pairing(whole, names)
                order = [places.get(name, -1) for name in self._in_order(whole, names)]
                if not is_halved or order[0] < 0 or order != sorted(order):
                    yield pairing

    def _pairing(self, whole: Group, names: dict[int, str]) -> tuple[Pairing, bool]:
        pairing: Pairing = []
        parts, is_halved = dict[Group, str | int](), True
        for group in self._groups_in(whole):
            if group in self.halves:
                left, right = self.halves[group]
                parts[group] = len(pairing)
                is_halved &= 0 <= len(left) - len(right) <= 1
                pairing.append((parts[left], parts[right]))
            else:
                parts[group] = names[min(group)]
        return pairing, is_halved

    def _in_order(self, whole: Group, names: dict[int, str]) -> list[str]:
        return [names[min(group)] for group in self._groups_in(whole) if len(group) == 1]

    def _groups_in(self, whole: Group) -> Iterator[Group]:
        return post_order([whole], lambda group: self.halves.get(group, ()))

    def _has_no_gate(self, group: Group) -> bool:
        return self.circuit.terms.keys().isdisjoint(group)

    def _halves_of(self, row: Row) -> dict[Group, tuple[Group, Group]]:
        spans = list(post_order([(0, len(row.inputs))], lambda span: parts_of(row.split, span)))
        groups = {span: self.translation.group_read(row.ring(1, *span)) for span in spans}
        parts = ((span, parts_of(row.split, span)) for span in spans)
        return {groups[span]: (groups[two[0]], groups[two[1]]) for span, two in parts if two}
