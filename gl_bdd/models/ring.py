"""Ring models: basic, cascaded, built from a system, or typed in."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property, partial
from itertools import chain
from typing import Any

from gl_bdd.base.checks import items, quote
from gl_bdd.base.processors import Names, Processors, processor_names
from gl_bdd.errors import InputError, at, read_each
from gl_bdd.logic.block import is_block, read_block
from gl_bdd.logic.expr import Expr, variables
from gl_bdd.logic.parser import parse
from gl_bdd.logic.plain_text import SharedGates
from gl_bdd.models.basic import Kappa, Row, replaced
from gl_bdd.models.changes import Change, Replace, apply_changes, check_auxiliary, check_stage
from gl_bdd.models.choices import (
    AS_USUAL,
    RingChoices,
    Stages,
    notation,
    overall,
    read_cascades,
    read_stages,
    read_weaken,
)
from gl_bdd.models.model import Model
from gl_bdd.models.multi_level import MultiLevel
from gl_bdd.models.plain import plain
from gl_bdd.models.splits import StatedSplit, read_split
from gl_bdd.models.synthesis import (
    Synthesis,
    auxiliary_rings,
    edges_to_choose_from,
    merged_conditions,
    rules_by_edges,
    weakening_rules,
)
from gl_bdd.systems.levels import TOP
from gl_bdd.systems.system import System

# Past so many characters, gates that are written alike are one node, as if they had a name.
_LONGEST_KEPT_AS_TYPED = 200_000


class Ring(Model):
    """A GL-model on a cycle: up while it has lost at most one edge.

    Make one with `basic`, `cascade`, `from_system` or `from_functions`. Each takes `modify`,
    a list of `Raise` and `Replace` changes. The first three take `split`: the left part's share at
    every split, or nested lists of the processors' names.
    """

    def __init__(
        self,
        processors: Names,
        title: str,
        modify: Iterable[Change],
        *,
        tolerances: tuple[int, ...] = (),
        source: System | Row | None = None,
        choices: RingChoices = AS_USUAL,
    ) -> None:
        super().__init__(processors)
        self._title = title
        self.source = source
        self.choices = choices
        # Each stage's m; empty unless this is a basic ring or a cascade.
        self.tolerances = tolerances
        self.changes: tuple[Change, ...] = items(modify, "modify")
        if self.changes:
            _ = self.stages  # a wrong change must be refused now, not on first use

    @classmethod
    def basic(
        cls,
        tolerates: int,
        processors: Processors,
        modify: Iterable[Change] = (),
        *,
        split: StatedSplit | None = None,
    ) -> "Ring":
        """Return K(m, n), which survives any m failures and no more."""
        return cls.cascade([tolerates], processors, modify, split=split)

    @classmethod
    def cascade(
        cls,
        tolerates: Iterable[int],
        processors: Processors,
        modify: Iterable[Change] = (),
        *,
        split: StatedSplit | None = None,
    ) -> "Ring":
        """Return K([m1, …, mT], n), in which each stage reads the edges of the one before."""
        names = processor_names(processors)
        stages = read_stages(tolerates, len(names), "tolerates")
        return cls._of_stages(stages, names, modify, RingChoices(read_split(split, names)))

    @classmethod
    def _of_stages(
        cls, stages: Stages, names: Names, modify: Iterable[Change], choices: RingChoices
    ) -> "Ring":
        title = notation(stages, len(names)) + choices.split.remark
        return cls(names, title, modify, tolerances=stages, choices=RingChoices(choices.split))

    @classmethod
    def from_system(
        cls,
        system: System,
        modify: Iterable[Change] = (),
        *,
        split: StatedSplit | None = None,
        weaken: Iterable[Iterable[int]] | None = None,
        cascades: Iterable[Iterable[int]] | None = None,
        tolerates: int | Iterable[int] | None = None,
    ) -> Any:  # not a union, which would break typed programs that have no subsystems
        """Build a ring adequate to `system`, or a `MultiLevel` of rings if it has subsystems.

        `weaken` has the two edges that take each rule, and each of `cascades` stands in for the
        auxiliary ring of its tolerance. `tolerates` names the ring to weaken, whatever the system
        tolerates, so with it the result need not be adequate. All these are for the top level.
        """
        if not isinstance(system, System):
            raise InputError(f"expected a System, got {quote(system)}", "system")
        if system.levels is not None:
            top = cls.from_system(
                system.levels[TOP],
                modify,
                split=split,
                weaken=weaken,
                cascades=cascades,
                tolerates=tolerates,
            )
            return MultiLevel.built(system, top, cls.from_system)
        choices = _checked_choices(system, split, weaken, cascades, tolerates)
        rings = list(auxiliary_rings(system, choices).values())
        rules = sum(map(len, rules_by_edges(system, choices).values()))
        if len(rings) == 1 and not rules and system.layout.names == system.processors:
            return cls._of_stages(rings[0], system.processors, modify, choices)
        title = ", ".join(notation(stages, len(system.states)) for stages in rings)
        title += choices.split.remark
        if len(rings) > 1:
            title = f"conditional ring of {title}"
        if system.fault_tree is not None:
            title += f" weakened by the fault tree of {system.fault_tree.top}"
        elif rules:
            title += f" weakened by {rules} rule{'s' if rules > 1 else ''}"
        return cls(system.processors, title, modify, source=system, choices=choices)

    @classmethod
    def from_functions(
        cls,
        functions: str | Iterable[str | Expr],
        processors: Processors,
        modify: Iterable[Change] = (),
    ) -> "Ring":
        """Return the ring with these edge functions: a list, or text in which each has a label."""
        names = processor_names(processors)
        works = variables(names)
        if isinstance(functions, str):
            listed = (functions,)
        else:
            listed = items(functions, "ring", "a list of expressions")
        if isinstance(functions, str) or (len(listed) == 1 and is_block(listed[0])):
            with at("ring"):
                edges = read_block(listed[0], works)
        else:
            keyed = ((f"ring[{number}]", text) for number, text in enumerate(listed, 1))
            length = sum(len(text) for text in listed if isinstance(text, str))
            shared = SharedGates() if length > _LONGEST_KEPT_AS_TYPED else None
            edges = read_each(keyed, partial(parse, names=works, shared=shared))
        if not edges:
            raise InputError("a ring needs at least one edge", "ring")
        return cls(names, "ring of given functions", modify, source=Row(plain(edges)))

    @cached_property
    def stages(self) -> tuple[Row, ...]:
        if self.synthesis is not None:
            return self.synthesis.stages
        works, split = variables(self.processors), self.choices.split
        levels = [self.overall_tolerance] if self.tolerances else []
        changes = self._changes_by_stage(len(self.tolerances) or 1)
        for key, change in chain.from_iterable(changes):
            with at(key):
                check_auxiliary(
                    change, levels, "only a conditional ring has several to choose from"
                )
        if isinstance(self.source, Row):
            return (Row(apply_changes(self.source.functions, changes[0], works)),)
        rows = [Row((works[name] for name in self.order), split=split)]
        names: Mapping[str, Expr] = works
        for tolerance, stage_changes in zip(self.tolerances, changes, strict=True):
            if len(rows) > 1:
                names = works | rows[-1].name_inputs(self.input_prefix)
            ring = rows[-1].ring(tolerance)
            edges = apply_changes(ring.edges(), stage_changes, names)
            rows.append(Row(edges, [ring], split=split.in_later_stages))
        return tuple(rows[1:])

    @cached_property
    def synthesis(self) -> Synthesis | None:
        """For a ring that is built from a system: how it was put together."""
        if not isinstance(self.source, System):
            return None
        depth = max(map(len, auxiliary_rings(self.source, self.choices).values()))
        changes = self._changes_by_stage(depth)
        return Synthesis(self.source, self.choices, changes, self.input_prefix)

    @property
    def order(self) -> Names:
        """For a basic ring or a cascade: the processors as its terms number them."""
        return self.choices.split.arranged(self.processors)

    @cached_property
    def input_prefix(self) -> str:
        """Later stages call their inputs y1, y2, …, or yy1, … if a processor has such a name."""
        taken = {name.rstrip("0123456789") for name in self.processors if name[-1].isdigit()}
        prefix = "y"
        while prefix in taken:
            prefix += "y"
        return prefix

    @property
    def overall_tolerance(self) -> int:
        """For a basic ring or a cascade: the failures that it tolerates, its changes apart."""
        return overall(self.tolerances)

    @property
    def sole_change(self) -> tuple[Kappa, Change] | None:
        """For a basic ring with exactly one change: the ring before it, and the change."""
        if len(self.tolerances) == len(self.changes) == 1:
            return self.edge_row.origins[0], self.changes[0]
        return None

    @property
    def vertices(self) -> Sequence[int]:
        return range(1, self.edge_count + 1)

    @property
    def edge_ends(self) -> Sequence[tuple[int, int]]:
        return [(vertex, vertex % self.edge_count + 1) for vertex in self.vertices]

    @property
    def description(self) -> str:
        count = len(self.changes)
        return (
            f"{self._title} with {count} change{'s' if count > 1 else ''}" if count else self._title
        )

    def survives(self, lost_edges: Collection[int]) -> bool:
        return len(lost_edges) <= 1

    def with_changes(self, modify: Iterable[Change]) -> "Ring":
        """Return it with these changes in place of its own."""
        return Ring(
            self.processors,
            self._title,
            modify,
            tolerances=self.tolerances,
            source=self.source,
            choices=self.choices,
        )

    def with_stages(self, tolerates: Iterable[int]) -> "Ring":
        """For a basic ring or a cascade: return it with other stages, and all else the same."""
        stages = read_stages(tolerates, len(self.processors), "tolerates")
        return self._of_stages(stages, self.processors, self.changes, self.choices)

    def with_edges(self, functions: Mapping[int, Expr], stage: int | None = None) -> "Ring":
        """A `stage` before the last may get only equal functions, as later ones are kept."""
        stages = list(self.stages)
        stage = stage or len(stages)
        old = stages[stage - 1]
        stages[stage - 1] = Row(replaced(old.functions, functions), old.origins, old.guards)
        ring = copy(self)
        ring.stages = tuple(stages)
        ring.changes = tuple(
            each for each in self.changes if each.stage != stage or each.edge not in functions
        )
        if isinstance(self.source, Row):
            ring.source = Row(replaced(self.source.functions, functions))
        else:
            ring.changes += tuple(Replace(*each, stage=stage) for each in sorted(functions.items()))
        return ring

    def _changes_by_stage(self, stages: int) -> list[list[tuple[str, Change]]]:
        grouped: list[list[tuple[str, Change]]] = [[] for _ in range(stages)]
        for number, change in enumerate(self.changes, 1):
            key = f"modify[{number}]"
            with at(key):
                stage = check_stage(change, len(grouped), "the number of stages")
            grouped[stage - 1].append((key, change))
        return grouped


def _checked_choices(
    system: System,
    split: StatedSplit | None,
    weaken: Iterable[Iterable[int]] | None,
    cascades: Iterable[Iterable[int]] | None,
    tolerates: int | Iterable[int] | None,
) -> RingChoices:
    size, choices = len(system.states), RingChoices(read_split(split, system.layout.names))
    if tolerates is not None:
        if cascades is not None:
            cause = "does not go with tolerates, which can be a cascade itself, such as [2, 2]"
            raise InputError(cause, "cascades")
        is_one = isinstance(tolerates, str) or not isinstance(tolerates, Iterable)
        stages = read_stages([tolerates] if is_one else tolerates, size, "tolerates")
        choices = replace(choices, tolerates=stages)
    if cascades is not None:
        choices = replace(
            choices, cascades=read_cascades(cascades, size, merged_conditions(system))
        )
    if weaken is not None:
        needed = set(map(id, weakening_rules(system)))
        needing = [place for place, rule in system.keyed_rules.items() if id(rule) in needed]
        edges = edges_to_choose_from(system, choices)
        choices = replace(choices, weaken=read_weaken(weaken, system.keyed_rules, needing, edges))
    return choices
