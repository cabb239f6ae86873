"""Changes to one ring that its structure calls for: its basic edges, and the rules on them."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from gl_bdd.design.choose_edges import Witness
from gl_bdd.design.find_slip import with_one_name_changed
from gl_bdd.design.mend_terms import TermMender, substituted, typed_inputs
from gl_bdd.design.steps import Fix, Step, passes
from gl_bdd.exact.structure.circuit import Seam
from gl_bdd.exact.structure.gates import ALWAYS, Group, Literal
from gl_bdd.exact.structure.matching import Match
from gl_bdd.exact.structure.translation import Translation
from gl_bdd.formats.expression_writer import write_contrasted, write_readably
from gl_bdd.logic.expr import Expr
from gl_bdd.logic.walk import post_order
from gl_bdd.models.ring import Ring
from gl_bdd.systems.system import System

# Losing this many edges brings any ring down.
_EDGES_FOR_A_RULE = 2


class RingMender:
    """`names` are those that the user has given to some functions."""

    def __init__(self, translation: Translation, system: System, names: Mapping[Expr, str]) -> None:
        self._names = names
        self.terms = TermMender(translation)
        self._translation, self._circuit = translation, translation.circuit
        intact = (-translation.function(rule.fires()) for rule in system.rules)
        everyone = frozenset(self._circuit.variables.values())
        # A limit on all failures is for the ring's tolerance to keep, and not for two edges.
        self._rules = [
            self._circuit.conjuncts(each)
            for each in intact
            if not (each in self._circuit.terms and self._circuit.terms[each].members == everyone)
        ]
        self._of_rules = {conjunct for rule in self._rules for conjunct in rule}

    def steps(self, ring: Ring, witnesses: Sequence[Witness]) -> Iterator[Step]:
        if len(ring.stages) > 1:
            return
        edges = self._translation.functions(ring.edge_row.functions)
        matches = self._translation.matches_in(ring)
        basic = {edge for match in matches for edge in match.missing}
        for match in () if ring.edge_row.origins else matches:
            if match.in_one_case:
                yield from self._in_one_case(ring, match)
            else:
                yield from self._as_basic_ring(ring, edges, match)
        witness = witnesses[0]
        if witness.works:
            wanted = self._without_false_conjuncts(edges, witness, basic)
        else:
            wanted = self._with_fired_rule(edges, witness)
        step = self._edited(ring, wanted, "strengthen" if witness.works else "weaken")
        if step.fixes and passes(step.model, [witness]):
            yield step

    def _as_basic_ring(self, ring: Ring, edges: list[Literal], match: Match) -> Iterator[Step]:
        """Give it just the edges of the basic ring that it nearly is, keeping its rules."""
        circuit, missing, strays = self._circuit, list(match.missing), []
        place = {edge: at for at, edge in enumerate(edges)}
        for edge in dict.fromkeys(match.loose):
            own = [each for each in circuit.conjuncts(edge) if each in missing]
            if own and own != [edge] and self._of_rules.intersection(circuit.conjuncts(edge)):
                missing.remove(own[0])
            else:
                strays.append(edge)
        if nodes := with_one_name_changed(self._translation, ring.edge_row.functions, match):
            self.terms.replaced |= nodes
            yield self._with_nodes(ring, nodes)
            return
        wanted: dict[int, Literal] = {}
        while strays and missing:
            edge = missing.pop()
            stray = strays.pop(self.terms.likest(edge, strays))
            rules = self._of_rules.intersection(circuit.conjuncts(stray))
            wanted[place[stray] + 1] = circuit.all_of([edge, *rules])
        step = self._edited(ring, wanted, "edit")
        extra = {
            place[edge] + 1 for edge in strays if self._of_rules.isdisjoint(circuit.conjuncts(edge))
        }
        if missing or extra:
            yield self._with_other_edges(step, edges, match, missing, extra)
        elif step.fixes:
            yield step

    def _in_one_case(self, ring: Ring, match: Match) -> Iterator[Step]:
        """Mend the part of a conditional edge that is not what its case's basic ring has."""
        functions, literals = ring.edge_row.functions, self._translation.literals
        strays = [
            each for each in match.loose if self._of_rules.isdisjoint(self._circuit.conjuncts(each))
        ]
        if len(strays) == 1 and match.missing:
            wanted = match.missing[self.terms.likest(strays[0], match.missing)]
            parts = post_order(functions, typed_inputs)
            for old in [part for part in parts if literals[part] == strays[0] and part.args]:
                nodes = substituted(functions, old, *self.terms.mended([(old, wanted)]))
                yield replace(self._with_nodes(ring, nodes), is_a_guess=True)

    def _with_other_edges(
        self,
        step: Step,
        edges: list[Literal],
        match: Match,
        missing: Collection[Literal],
        extra: Collection[int],
    ) -> Step:
        """Put each missing edge after the one that comes before it in the published order."""
        listed, fixes = [], list(step.fixes)
        for number, pair in enumerate(zip(edges, step.model.edge_row.functions, strict=True), 1):
            if number in extra:
                fixes.append(Fix("drop", None, number, self._text(pair[1]), "none"))
            else:
                listed.append(pair)
        at, added = 0, []
        for edge in self._in_published_order(match):
            literals = [literal for literal, _ in listed]
            if edge in missing:
                added.append(self.terms.written(edge))
                listed.insert(at, (edge, added[-1]))
                at += 1
            elif edge in literals:
                at = literals.index(edge) + 1
        functions = [function for _, function in listed]
        fixes += (Fix("add", None, functions.index(f) + 1, "none", self._text(f)) for f in added)
        return Step(Ring.from_functions(functions, step.model.processors), fixes)

    def _in_published_order(self, match: Match) -> Iterator[Literal]:
        circuit, tolerance = self._circuit, match.ring.limit
        pending: list[Group | Seam] = [match.ring.members]
        while pending:
            part = pending.pop()
            if isinstance(part, Seam):
                shares = part.shares[:: -1 if min(part.left) < min(part.right) else 1]
                yield from (circuit.edge(part, share) for share in shares)
            elif (seam := match.seams.get(part)) is not None:
                first, second = sorted((seam.left, seam.right), key=min)
                pending += second, seam, first
            else:
                yield from (circuit.kappa(k, part) for k in range(tolerance, len(part) + 1))

    def _without_false_conjuncts(
        self, edges: list[Literal], witness: Witness, basic: Collection[Literal]
    ) -> dict[int, Literal]:
        """Take out what was conjoined to the lost edges, and is false although the system works."""
        circuit = self._circuit
        lists = {number: circuit.conjuncts(edges[number - 1]) for number in witness.lost}
        true = self._true_among([each for listed in lists.values() for each in listed], witness)
        return {
            number: circuit.all_of(each for each in listed if each in true or each in basic)
            for number, listed in lists.items()
            if len(listed) > 1
        }

    def _with_fired_rule(self, edges: list[Literal], witness: Witness) -> dict[int, Literal]:
        """Put a rule that fires on the two edges that have most of it already."""
        circuit, true = self._circuit, self._true_among(list(self._of_rules), witness)
        rule = next((set(rule) for rule in self._rules if not true.issuperset(rule)), {ALWAYS})
        has = [len(rule.intersection(circuit.conjuncts(edge))) for edge in edges]
        best = sorted(range(len(edges)), key=lambda at: -has[at])[:_EDGES_FOR_A_RULE]
        return {at + 1: circuit.all_of([edges[at], *rule]) for at in best}

    def _text(self, function: Expr) -> str:
        return write_readably(function, self._names)

    def _true_among(self, literals: Sequence[Literal], witness: Witness) -> set[Literal]:
        circuit = self._circuit
        failed = {circuit.variables[name] for name in witness.failed}
        return circuit.true_literals(circuit.cone(literals), failed)

    def _edited(self, ring: Ring, wanted: Mapping[int, Literal], kind: str) -> Step:
        olds = {number: ring.edge_row.functions[number - 1] for number in sorted(wanted)}
        news = self.terms.mended([(old, wanted[number]) for number, old in olds.items()])
        return self._with_functions(ring, dict(zip(olds, news, strict=True)), kind)

    def _with_nodes(self, ring: Ring, nodes: Mapping[Expr, Expr]) -> Step:
        olds = enumerate(ring.edge_row.functions, 1)
        return self._with_functions(ring, {n: nodes.get(old, old) for n, old in olds}, "edit")

    def _with_functions(self, ring: Ring, functions: Mapping[int, Expr], kind: str) -> Step:
        olds = ring.edge_row.functions
        changed = {number: new for number, new in functions.items() if new is not olds[number - 1]}
        fixes = [
            Fix(kind, None, number, *write_contrasted(olds[number - 1], new, self._names))
            for number, new in changed.items()
        ]
        return Step(ring.with_edges(changed), fixes)
