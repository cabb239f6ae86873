"""Offer facts about a system's rules: the failures that they let through, and their edges."""

import tomllib
from fractions import Fraction
from functools import cache, partial

from gl_bdd.base.processors import Names
from gl_bdd.certificates.check import SystemSide, Table
from gl_bdd.certificates.proofs.counts import Counted
from gl_bdd.certificates.proofs.diagrams import ProvingDiagram
from gl_bdd.certificates.proofs.equality import equal
from gl_bdd.certificates.proofs.gates import Lemma
from gl_bdd.certificates.proofs.packing import sum_of_bounds
from gl_bdd.certificates.strategy.canonical import CanonicalGates
from gl_bdd.formats.problem_file.toml_writer import inline
from gl_bdd.systems.rules.all_of import AllOf
from gl_bdd.systems.rules.any_of import AnyOf
from gl_bdd.systems.rules.mirrored import Mirrored
from gl_bdd.systems.rules.placed import Windows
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
        for rule in self._system.rules:
            for part in rule.parts.values():
                if part.edges_need_a_diagram:
                    self._offer_edges(part)
        # Of rules with the same cap, the tolerance itself and then a packing are the cheapest.
        capping = sorted(
            self._system.rules, key=lambda r: (r.cap(), r.needs_edges([]), not self._packing(r))
        )
        most = max(allowance.tolerates for allowance in self._system.allowances)
        if capping and capping[0].cap() < most and capping[0].needs_edges([]):
            # An `all` lets through what any one of its rules does.
            for rule in capping[0].rules if isinstance(capping[0], AllOf) else capping[:1]:
                self._offer_cap(rule)

    def _fires(self, rule: Rule) -> int:
        holds = partial(self._side.holds, rows=self._rows)
        if isinstance(rule, WorksWhen):
            return -self._formula.any_of(
                [holds(t, working=True) for t in self._table["works_when"]]
            )
        table = tomllib.loads(f"rule = {inline(rule.to_table())}", parse_float=Fraction)["rule"]
        return (
            -holds(table, working=True)
            if isinstance(rule, Mirrored)
            else holds(table, working=False)
        )

    def _diagram(self, rule: Rule) -> ProvingDiagram:
        names = dict.fromkeys([*rule.names, *self._system.layout.names])
        return ProvingDiagram(self._search.counts, map(self._side.value, names))

    def _offer_edges(self, rule: Rule) -> None:
        """The outline gives it the literal of its edges, if it has found them in the model."""
        stated = self._fires(rule)
        edges = self._gates.gate(self._gates.outline.translation.function(rule.fires()))
        diagram = cache(partial(self._diagram, rule))
        for clause in ([-stated, edges], [stated, -edges]):
            self._search.offer([stated], clause, partial(lambda c: diagram().prove(c), clause))

    def _offer_cap(self, rule: Rule) -> None:
        fires, within = self._fires(rule), self._counted.kappa(rule.cap() + 1)

        def prove() -> Lemma:
            if packing := self._packing(rule):
                return self._search.derivation.derive(
                    [fires, within], self._by_packing(fires, packing)
                )
            return self._diagram(rule).prove([fires, within])

        self._search.offer([fires], [fires, within], prove)

    def _packing(self, rule: Rule) -> list[tuple[int, Names]]:
        """Return disjoint sets, each with the failures that fire it, if they give its cap."""
        if not isinstance(rule, Windows | AnyOf):
            return []
        left, packing = set(self._system.layout.names), []
        for names in rule.windows() if isinstance(rule, Windows) else [rule.among]:
            if left.issuperset(names):
                left.difference_update(names)
                packing.append((rule.count, names))
        return packing if len(left) + (rule.count - 1) * len(packing) <= rule.cap() else []

    def _by_packing(self, fires: int, packing: list[tuple[int, Names]]) -> list[Lemma]:
        bounds = [(self._group(names), limit) for limit, names in packing]
        lemmas = list(self._formula.definition(fires)[1:])
        for group, limit in bounds:
            if limit == group.size:  # where the checker has a plain gate, and not a count
                lemmas += equal(
                    self._search, self._formula.any_of(group.members), group.kappa(limit)
                )
        return lemmas + sum_of_bounds(self._search.counts, self._counted, bounds)

    def _group(self, names: Names) -> Counted:
        return self._search.counts.group([self._side.value(name) for name in names])
