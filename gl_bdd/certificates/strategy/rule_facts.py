"""Offer facts about a system's rules: the failures that they let through, and their edges."""

import tomllib
from fractions import Fraction
from functools import partial

from gl_bdd.base.processors import Names
from gl_bdd.certificates.check import SystemSide, Table
from gl_bdd.certificates.proofs.counts import CountGroup
from gl_bdd.certificates.proofs.diagrams import ProvingDiagram
from gl_bdd.certificates.proofs.equality import equal
from gl_bdd.certificates.proofs.gates import Lemma
from gl_bdd.certificates.proofs.packing import sum_of_bounds
from gl_bdd.certificates.strategy.canonical import CanonicalGates
from gl_bdd.certificates.strategy.packings import Packing, best_packing
from gl_bdd.formats.problem_file.toml_writer import inline
from gl_bdd.systems.rules.all_of import AllOf
from gl_bdd.systems.rules.any_of import AnyOf
from gl_bdd.systems.rules.mirrored import Mirrored
from gl_bdd.systems.rules.rule import Rule
from gl_bdd.systems.rules.works_when import WorksWhen
from gl_bdd.systems.system import System


class RuleFacts:
    """`table` is what the claim has for this level of the system."""

    def __init__(self, gates: CanonicalGates, side: SystemSide, system: System, table: Table):
        self._gates, self._search, self._formula = gates, gates.search, gates.search.formula
        self._side, self._system, self._table = side, system, table
        self._rows = side.rows(table)
        self._counted = self._group(system.layout.names)

    def offer(self) -> None:
        rules = self._system.rules
        for part in (part for rule in rules for part in rule.parts.values()):
            if part.edges_need_a_diagram:
                self._offer_edges(part)
        tolerated = max(allowance.tolerates for allowance in self._system.allowances)
        overall = (rule.cap() for rule in rules if isinstance(rule, AnyOf) and rule.covers_all)
        stated = min([tolerated, *overall])
        # A built ring tolerates no more than the least cap. Of equal ones, a packing is cheapest.
        capping = min(rules, key=lambda r: (r.cap(), self._packing(r).most), default=None)
        if capping is not None and capping.cap() < stated:
            stated = capping.cap() - 1
            # An `all` lets through what any one of its rules does.
            for rule in capping.rules if isinstance(capping, AllOf) else [capping]:
                self._offer_cap(rule)
        # Several rules together may imply a tolerance that one side states and the other does not.
        packing, members = self._packing(*rules), self._counted.members
        limits = range(packing.most + 1, stated + 2) if packing.sets else ()
        if asked := [k for k in limits if (k, members) in self._formula.counts]:
            self._offer_packing(packing, about=list(map(self._counted.kappa, asked)))

    def _fires(self, rule: Rule) -> int:
        holds = partial(self._side.holds, rows=self._rows)
        if isinstance(rule, WorksWhen):
            ways = [holds(table, working=True) for table in self._table["works_when"]]
            return -self._formula.any_of(ways)
        table = tomllib.loads(f"rule = {inline(rule.to_table())}", parse_float=Fraction)["rule"]
        if isinstance(rule, Mirrored):
            return -holds(table, working=True)
        return holds(table, working=False)

    def _offer_edges(self, rule: Rule) -> None:
        """The outline gives it the literal of its edges, if it has found them in the model."""
        stated = self._fires(rule)
        edges = self._gates.gate(self._gates.outline.translation.function(rule.fires()))
        self._offer_by_diagram(rule, stated, [[-stated, edges], [stated, -edges]])

    def _offer_cap(self, rule: Rule) -> None:
        fires, packing = self._fires(rule), self._packing(rule)
        if packing.sets and packing.most <= rule.cap():
            self._offer_packing(packing, about=[fires])
        else:
            self._offer_by_diagram(rule, fires, [[fires, self._counted.kappa(rule.cap() + 1)]])

    def _offer_by_diagram(self, rule: Rule, about: int, clauses: list[list[int]]) -> None:
        order = [self._side.value(name) for name in (*rule.names, *self._system.layout.names)]
        diagram = ProvingDiagram(self._search.counts, order)
        for clause in clauses:
            self._search.offer([about], clause, partial(diagram.prove, clause))

    def _packing(self, *rules: Rule) -> Packing:
        return best_packing(rules, self._system.layout.names)

    def _offer_packing(self, packing: Packing, about: list[int]) -> None:
        formula, search = self._formula, self._search
        fired = [self._fires(rule) for rule in {id(s.rule): s.rule for s in packing.sets}.values()]
        clause = [*fired, self._counted.kappa(packing.most + 1)]

        def prove() -> Lemma:
            bounds = [(self._group(each.names), each.limit) for each in packing.sets]
            lemmas = [lemma for fires in fired for lemma in formula.definition(fires)[1:]]
            for group, limit in bounds:
                if limit == group.size:  # where the checker has a plain gate, and not a count
                    lemmas += equal(search, formula.any_of(group.members), group.kappa(limit))
            lemmas += sum_of_bounds(search.counts, self._counted, bounds)
            return search.derivation.derive(clause, lemmas)

        search.offer(about, clause, prove)

    def _group(self, names: Names) -> CountGroup:
        return self._search.counts.group([self._side.value(name) for name in names])
