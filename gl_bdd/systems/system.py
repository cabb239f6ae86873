"""A system: the specification that a model should match."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from gl_bdd.base.checks import items, quote, whole_number
from gl_bdd.base.processors import Names, Processors, abridge, failed_in, subset_of
from gl_bdd.errors import InputError, at
from gl_bdd.logic.evaluate import holds
from gl_bdd.logic.expr import TRUE, AtLeastZeros, Expr, Not, all_of, any_of, variables
from gl_bdd.logic.parser import parse
from gl_bdd.logic.printer import write
from gl_bdd.systems.grid import lay_out
from gl_bdd.systems.rules.fault_tree import FaultTree
from gl_bdd.systems.rules.needs import Needs
from gl_bdd.systems.rules.rule import LONGEST_EXPRESSION_IN_PROSE, Rule
from gl_bdd.systems.rules.works_when import WorksWhen


@dataclass(frozen=True)
class Condition:
    """The system survives `tolerates` failures while the expression `when` holds."""

    when: str
    tolerates: int


class Allowance(NamedTuple):
    """So many failures are survived while `when` holds."""

    tolerates: int
    when: Expr


class System:
    """Says on which state vectors the real thing works.

    It works while its failures are within the greatest tolerance that applies and no rule of
    `fails_when` fires. Without `tolerates`, the base tolerance is 0 if there are conditions,
    and unlimited if there are none.
    """

    def __init__(
        self,
        processors: Processors | None = None,
        *,
        grid: Sequence[int] | None = None,
        tolerates: int | None = None,
        conditions: Iterable[Condition] = (),
        fails_when: Iterable[Rule] = (),
        works_when: Iterable[Rule] = (),
        of: str | Iterable[str] | None = None,
        needs: str | None = None,
    ) -> None:
        self._processors = lay_out(processors, None if processors and of else grid).names
        self.works = variables(self.processors)
        # What its tolerance and its rules count, each in its place.
        self.layout = lay_out(
            self.processors if of is None else subset_of(self.works, of, "of"), grid
        )
        conditional = []
        for number, condition in enumerate(items(conditions, "conditions"), 1):
            with at(f"conditions[{number}]"):
                conditional.append(self._check_condition(condition))
        unstated = 0 if conditional else len(self.states)
        base = self._check_tolerance(unstated if tolerates is None else tolerates)
        self.allowances = (Allowance(base, TRUE), *conditional)
        self.keyed_rules = self._check_rules(fails_when, "fails_when")
        if wanted := items(works_when, "works_when"):
            self.keyed_rules["works_when"] = WorksWhen(wanted).on(self.layout, self.works)
        if needs is not None:
            self.keyed_rules["needs"] = Needs(needs).on(self.layout, self.works)
        self.rules = tuple(self.keyed_rules.values())
        self.states_anything = bool(tolerates is not None or conditional or self.rules)

    @property
    def processors(self) -> Names:
        return self._processors

    @cached_property
    def states(self) -> tuple[Expr, ...]:
        """Those of what it counts."""
        return tuple(self.works[name] for name in self.layout.names)

    @property
    def is_basic(self) -> bool:
        """Say whether nothing matters to it but the number of its processors that have failed."""
        counts_all = len(self.states) == len(self.processors)
        return counts_all and len(self.allowances) == 1 and not self.rules

    @property
    def fault_tree(self) -> FaultTree | None:
        return next((rule for rule in self.rules if isinstance(rule, FaultTree)), None)

    def is_up(self, vector: str) -> bool:
        return holds(self.function, failed_in(vector, self.processors))

    @cached_property
    def function(self) -> Expr:
        """True while the system works. Made from the rules alone, never from a model."""
        return self.function_under(self.rules)

    def function_under(self, rules: Iterable[Rule]) -> Expr:
        """True while it is within its tolerance, and none of `rules` fires."""
        within_tolerance = any_of(
            all_of([when, Not(AtLeastZeros(tolerates + 1, self.states))])
            for tolerates, when in self.allowances
        )
        return all_of([within_tolerance, *(Not(rule.fires()) for rule in rules)])

    def explain(self, failed: Names) -> str:
        """Say which rule decides the verdict when exactly `failed` have failed."""
        down = frozenset(failed)
        if (tree := self.fault_tree) is not None:
            return tree.explain(down) or f"the top event {tree.top} does not occur"
        tolerates, when = max(
            (allowance for allowance in self.allowances if holds(allowance.when, down)),
            key=lambda allowance: allowance.tolerates,
        )
        counted = [name for name in self.layout.names if name in down]
        failures = f"{len(counted)} failure{'' if len(counted) == 1 else 's'}"
        if counted and len(self.states) < len(self.works):
            failures += f" ({abridge(counted)})"
        tolerated = f"the {tolerates} tolerated"
        if when is not TRUE:
            tolerated += f" while {write(when, LONGEST_EXPRESSION_IN_PROSE)}"
        if len(counted) > tolerates:
            no_other = ", and no condition allows more" if len(self.allowances) > 1 else ""
            return f"{failures}, more than {tolerated}{no_other}"
        for key, rule in self.keyed_rules.items():
            if (reason := rule.explain(down)) is not None:
                return f"{key}: {reason}"
        if not self.rules:
            return f"{failures}, within {tolerated}"
        if when is TRUE and tolerates == len(self.states):
            return "no failure rule fires"
        return f"{failures}, within {tolerated}, and no failure rule fires"

    def __repr__(self) -> str:
        return (
            f"<System: {len(self.processors)} processors, {len(self.allowances) - 1} conditions, "
            f"{len(self.rules)} failure rules>"
        )

    def _check_tolerance(self, tolerates: int) -> int:
        why = "processors" if len(self.states) == len(self.works) else "inputs that it counts"
        return whole_number(tolerates, "tolerates", 0, len(self.states), f"the number of {why}")

    def _check_condition(self, condition: Condition) -> Allowance:
        if not isinstance(condition, Condition):
            raise InputError(f"expected a Condition, got {quote(condition)}")
        with at("when"):
            when = parse(condition.when, self.works)
        return Allowance(self._check_tolerance(condition.tolerates), when)

    def _check_rules(self, rules: Iterable[Rule], key: str) -> dict[str, Rule]:
        checked = {}
        for number, rule in enumerate(items(rules, key), 1):
            with at(place := f"{key}[{number}]"):
                checked[place] = self._check_rule(rule)
        return checked

    def _check_rule(self, rule: Rule) -> Rule:
        if not isinstance(rule, Rule):
            from gl_bdd.systems.rules.registry import RULES

            *others, last = (kind.__name__ for kind in RULES)
            raise InputError(f"expected {', '.join(others)} or {last}, got {quote(rule)}")
        return rule.on(self.layout, self.works)
