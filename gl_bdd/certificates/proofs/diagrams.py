"""Prove a clause by following a binary decision diagram, whose nodes are helper gates.

It needs no structure, only a good order.
"""

from collections.abc import Iterable, Sequence

from gl_bdd.base.progress import advance
from gl_bdd.certificates.check import FALSE, TRUE
from gl_bdd.certificates.proofs.counts import Addition, CountGroup, Counts
from gl_bdd.certificates.proofs.gates import Lemma
from gl_bdd.certificates.proofs.steps import UnprovedError, open_literals

_MOST_OPERATIONS, _OPERATIONS_IN_A_STEP = 600_000, 8192


class ProvingDiagram:
    """It decides on the literals of `order`, and then on any other variable that it meets."""

    def __init__(self, counts: Counts, order: Iterable[int]) -> None:
        self._counts, self._derivation = counts, counts.derivation
        self._formula = counts.derivation.formula
        self._levels: dict[int, int] = {}
        # Each node under both of its signs: its level, variable, and what follows if true or false.
        self._nodes: dict[int, tuple[int, int, int, int]] = {}
        self._unique: dict[tuple[int, int, int], int] = {}
        self._definitions: dict[int, range] = {}
        self._products: dict[tuple[int, int], int] = {}
        self._diagrams = {TRUE: TRUE}
        self._partial: dict[int, list[tuple[int, int]]] = {}
        self._count_nodes: dict[tuple[CountGroup, int], int] = {}
        self._peeled: dict[CountGroup, Addition] = {}
        self._valid: dict[frozenset[int], Lemma] = {}
        self._implied: dict[int, Lemma] = {}
        self._count_lemmas: dict[tuple[CountGroup, int, int], Lemma] = {}
        self._operations = 0
        for variable in map(abs, order):
            self._decide_on(variable)

    def prove(self, clause: Sequence[int]) -> Lemma:
        """Raise `UnprovedError` if it is false, or its diagram is too large."""
        denial = self._formula.all_of([-literal for literal in clause])
        if self._diagram(denial) != FALSE:
            raise UnprovedError
        candidates = [self._formula.from_inputs(denial), self._implies_its_diagram(denial)]
        return self._derivation.derive(clause, candidates)

    def _decide_on(self, variable: int) -> None:
        if variable not in self._diagrams:
            level = self._levels[variable] = len(self._levels)
            self._diagrams[variable] = variable
            self._nodes[variable] = level, variable, TRUE, FALSE
            self._nodes[-variable] = level, variable, FALSE, TRUE

    def _diagram(self, literal: int) -> int:
        variable = abs(literal)
        if variable not in self._diagrams:
            if variable not in self._formula.inputs:
                self._decide_on(variable)
            elif count := self._plain_count(variable):
                self._diagrams[variable] = self._count(*count)
            else:
                members = [(self._diagram(each), each) for each in self._formula.inputs[variable]]
                members.sort(key=lambda each: -self._level(each[0]))
                product, self._partial[variable] = TRUE, []
                for node, member in members:
                    product = self._both(product, node)
                    self._partial[variable].append((member, product))
                self._diagrams[variable] = product
        return self._diagrams[variable] if literal > 0 else -self._diagrams[variable]

    def _implies_its_diagram(self, literal: int) -> Lemma:
        variable = abs(literal)
        if variable == TRUE or variable in self._levels:
            return 0
        if literal not in self._implied:
            if variable in self._partial:
                candidates = self._through_inputs(literal)
            else:
                limit, members = self._formula.counted[variable]
                group = self._counts.group(members)
                candidates = [self._count_lemma(group, limit, literal // variable)]
            clause = [-literal, self._diagram(literal)]
            self._implied[literal] = self._derivation.derive(clause, candidates)
        return self._implied[literal]

    def _through_inputs(self, literal: int) -> list[Lemma]:
        lemmas, before = [], TRUE
        for member, product in self._partial[abs(literal)]:
            node = self._diagram(member)
            if literal > 0:
                lemmas += [
                    self._implies_its_diagram(member),
                    self._holds([-before, -node, product]),
                ]
            else:
                lemmas += [self._implies_its_diagram(-member), self._holds([-product, node])]
                lemmas.append(self._holds([-product, before]))
            before = product
        definition = self._formula.definition(literal)
        return [*definition[1:], *lemmas] if literal > 0 else [*reversed(lemmas), definition[0]]

    def _holds(self, nodes: list[int]) -> Lemma:
        """Prove a disjunction of nodes that is always true, by cases on its first variable."""
        if (literals := open_literals(nodes)) is None:
            return 0
        if (clause := frozenset(literals)) not in self._valid:
            level, variable = min([self._nodes[node][:2] for node in clause])
            here = [abs(node) for node in clause if self._nodes[node][0] == level]
            own = [lemma for node in here for lemma in self._definitions.get(node, ())]
            branches = [self._branches(node, level) for node in clause]
            if_so = self._holds([each[0] for each in branches])
            if_not = self._holds([each[1] for each in branches])
            lemma = self._derivation.by_cases([*clause], variable, [*own, if_so], [*own, if_not])
            self._valid[clause] = lemma
        return self._valid[clause]

    def _both(self, one: int, other: int) -> int:
        if one == -other or FALSE in (one, other):
            return FALSE
        if one == other or TRUE in (one, other):
            return other if one == TRUE else one
        key = (one, other) if one < other else (other, one)
        if key not in self._products:
            level, variable, _, _ = min(self._nodes[one], self._nodes[other])
            (a, b), (c, d) = self._branches(one, level), self._branches(other, level)
            self._products[key] = self._node(variable, self._both(a, c), self._both(b, d))
        return self._products[key]

    def _level(self, node: int) -> int:
        return self._nodes[node][0] if node in self._nodes else len(self._levels)

    def _branches(self, node: int, level: int) -> tuple[int, int]:
        own, _, then, otherwise = self._nodes[node]
        return (then, otherwise) if own == level else (node, node)

    def _node(self, variable: int, then: int, otherwise: int) -> int:
        self._operations += 1
        if not self._operations % _OPERATIONS_IN_A_STEP:
            advance("node", self._operations)
            if self._operations > _MOST_OPERATIONS:
                raise UnprovedError
        if then == otherwise:
            return then
        if then < 0:
            return -self._node(variable, -then, -otherwise)
        if (then, otherwise) == (TRUE, FALSE):
            return variable
        if (key := (variable, then, otherwise)) not in self._unique:
            node, level = self._gate(variable, then, otherwise), self._levels[variable]
            self._unique[key] = node
            self._nodes[node] = level, variable, then, otherwise
            self._nodes[-node] = level, variable, -then, -otherwise
        return self._unique[key]

    def _gate(self, variable: int, then: int, otherwise: int) -> int:
        """Make new gates, since one that is there already may stand for something else too."""
        gate, first = self._formula.and_gate, len(self._formula.clauses)
        if then == TRUE:
            node = -gate((-variable, -otherwise))
        elif abs(otherwise) == TRUE:
            node = -otherwise * gate((variable, -otherwise * then))
        else:
            node = gate((-gate((variable, -then)), -gate((-variable, -otherwise))))
        self._definitions[abs(node)] = range(first, len(self._formula.clauses))
        return node

    def _plain_count(self, variable: int) -> tuple[CountGroup, int] | None:
        """A count of distinct decisions has a known diagram, far cheaper than its gates."""
        limit, members = self._formula.counted.get(variable, (0, ()))
        if members and len(self._levels.keys() & map(abs, members)) == len(members):
            return self._counts.group(members), limit
        return None

    def _peel(self, group: CountGroup) -> Addition:
        """Return it as its first decision, and the rest."""
        if group not in self._peeled:
            first, *rest = sorted(group.members, key=lambda each: self._levels[abs(each)])
            self._peeled[group] = self._counts.add(*map(self._counts.group, ([first], rest)))
        return self._peeled[group]

    def _count(self, group: CountGroup, limit: int) -> int:
        if group.size == 1 or not 0 < limit <= group.size:
            return group.kappa(limit)
        if (group, limit) not in self._count_nodes:
            parts = self._peel(group)
            first = parts.left.members[0]
            branches = [self._count(parts.right, limit), self._count(parts.right, limit - 1)]
            then, otherwise = branches if first > 0 else branches[::-1]
            self._count_nodes[group, limit] = self._node(abs(first), then, otherwise)
        return self._count_nodes[group, limit]

    def _count_lemma(self, group: CountGroup, limit: int, sign: int) -> Lemma:
        """The count implies its node, or with a negative sign, the node implies the count."""
        if group.size == 1 or not 0 < limit <= group.size:
            return 0
        if (key := (group, limit, sign)) not in self._count_lemmas:
            parts, node, cases = self._peel(group), self._count(group, limit), []
            for lost in (0, 1):
                rest = limit - lost
                added = parts.lower(lost, rest) if sign > 0 else parts.upper(lost + 1, rest)
                below = self._count_lemma(parts.right, rest, sign)
                cases.append([added, below, *self._definitions.get(abs(node), ())])
            clause = [-sign * group.kappa(limit), sign * node]
            self._count_lemmas[key] = self._derivation.by_cases(
                clause, parts.left.members[0], *cases
            )
        return self._count_lemmas[key]
