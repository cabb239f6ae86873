"""Rules that bring a system down only together."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from gl_bdd.base.checks import items
from gl_bdd.base.spelling import Vocabulary
from gl_bdd.errors import InputError, at
from gl_bdd.logic.expr import Expr, all_of, any_of
from gl_bdd.systems.grid import Grid
from gl_bdd.systems.rules.compound import Compound
from gl_bdd.systems.rules.rule import EdgeBuilder, Holds, KeyedRule, Rule, keyed_rule


@dataclass(frozen=True)
class AllOf(Compound, KeyedRule):
    """The system fails when each of `rules` fires."""

    rules: Iterable[Rule]

    marks = ("all",)
    keys: ClassVar = {"all": Holds.RULES}

    def __post_init__(self) -> None:
        object.__setattr__(self, "rules", items(self.rules, "all", "a list of rules"))

    @classmethod
    def from_table(cls, table: Mapping[str, Any]) -> Self:
        return cls(table["all"])

    def to_table(self) -> dict[str, Any]:
        return {"all": [rule.to_table() for rule in self.rules]}

    def on(self, grid: Grid, works: Vocabulary[Expr]) -> Rule:
        """An `AllOf` inside it gives way to its own rules, which keep their places."""
        parts: dict[str, Rule] = {}
        pending: list[tuple[str, Rule]] = [("", self)]
        while pending:
            place, rule = pending.pop()
            if not isinstance(rule, AllOf):
                with at(place[1:]):
                    parts[place] = keyed_rule(rule).on(grid, works)
                continue
            inner = [(f"{place}.all[{n}]", each) for n, each in enumerate(rule.rules, 1)]
            if not inner:
                raise InputError("give at least one rule", f"{place}.all"[1:])
            pending += reversed(inner)
        return self._made_of(grid, works, parts, tuple(parts.values()))

    def fires(self) -> Expr:
        return all_of(rule.fires() for rule in self.rules)

    def explain(self, failed: Collection[str]) -> str | None:
        seen = [rule.observe(failed) for rule in self.rules]
        return None if None in seen else "; and ".join(filter(None, seen))

    def cap(self) -> int:
        return max(rule.cap() for rule in self.rules)

    def fewest(self) -> int:
        """Rules that count different processors add up."""
        taken: set[str] = set()
        total = 0
        for rule in sorted(self.rules, key=lambda rule: len(rule.names)):
            if taken.isdisjoint(rule.names) and (fewest := rule.fewest()):
                taken.update(rule.names)
                total += fewest
        return max(total, *(rule.fewest() for rule in self.rules))

    def edge_function(self, builder: EdgeBuilder) -> Expr:
        return any_of(rule.edge_function(builder) for rule in self.rules)
