"""Ring models: basic, cascaded, built from a system, or typed in."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from copy import copy
from functools import cached_property, partial
from typing import Any

from gl_bdd.base.checks import items, quote, whole_number
from gl_bdd.base.processors import Names, Processors, processor_names
from gl_bdd.errors import InputError, at, read_each
from gl_bdd.logic.block import is_block, read_block
from gl_bdd.logic.expr import Expr, variables
from gl_bdd.logic.parser import parse
from gl_bdd.logic.plain_text import SharedGates
from gl_bdd.models.basic import Kappa, Row, replaced
from gl_bdd.models.changes import Change, Replace, apply_changes, check_stage
from gl_bdd.models.model import Model
from gl_bdd.models.multi_level import MultiLevel
from gl_bdd.models.plain import plain
from gl_bdd.models.synthesis import merged_conditions, synthesise, weakening_rules
from gl_bdd.systems.levels import TOP
from gl_bdd.systems.system import System

# Past so many characters, gates that are written alike are one node, as if they had a name.
_LONGEST_KEPT_AS_TYPED = 200_000


class Ring(Model):
    """A GL-model on a cycle: up while it has lost at most one edge.

    Make one with `basic`, `cascade`, `from_system` or `from_functions`. Each takes `modify`,
    a list of `Raise` and `Replace` changes.
    """

    def __init__(
        self,
        processors: Names,
        title: str,
        modify: Iterable[Change],
        *,
        tolerances: tuple[int, ...] = (),
        source: System | Row | None = None,
    ) -> None:
        super().__init__(processors)
        self._title = title
        self.source = source
        # Each stage's m; empty unless this is a basic ring or a cascade.
        self.tolerances = tolerances
        self.changes: tuple[Change, ...] = items(modify, "modify")
        if self.changes:
            _ = self.stages  # a wrong change must be refused now, not on first use

    @classmethod
    def basic(cls, tolerates: int, processors: Processors, modify: Iterable[Change] = ()) -> "Ring":
        """Return K(m, n), which survives any m failures and no more."""
        names = processor_names(processors)
        m = whole_number(tolerates, "tolerates", 0, len(names), "the number of processors")
        return cls(names, f"K({m},{len(names)})", modify, tolerances=(m,))

    @classmethod
    def cascade(
        cls, tolerates: Iterable[int], processors: Processors, modify: Iterable[Change] = ()
    ) -> "Ring":
        """Return K([m1, …, mT], n), in which each stage reads the edges of the one before."""
        listed = items(tolerates, "tolerates")
        if not listed:
            raise InputError("a cascade needs at least one stage", "tolerates")
        if len(listed) == 1:
            return cls.basic(listed[0], processors, modify)
        names = processor_names(processors)
        tolerances, inputs = [], len(names)
        for number, given in enumerate(listed, 1):
            m = whole_number(given, f"tolerates[{number}]", 1, inputs, "the inputs of that stage")
            tolerances.append(m)
            inputs -= m - 1
        title = f"K([{','.join(map(str, tolerances))}],{len(names)})"
        return cls(names, title, modify, tolerances=tuple(tolerances))

    @classmethod
    def from_system(cls, system: System, modify: Iterable[Change] = ()) -> Any:
        """Build a ring adequate to `system`, or a `MultiLevel` of rings if it has subsystems."""
        if not isinstance(system, System):
            raise InputError(f"expected a System, got {quote(system)}", "system")
        if system.levels is not None:
            top = cls.from_system(system.levels[TOP], modify)
            return MultiLevel.built(system, top, cls.from_system)
        levels, rules = list(merged_conditions(system)), len(weakening_rules(system))
        if len(levels) == 1 and not rules and system.layout.names == system.processors:
            return cls.basic(levels[0], system.processors, modify)
        title = ", ".join(f"K({level},{len(system.states)})" for level in levels)
        if len(levels) > 1:
            title = f"conditional ring of {title}"
        if system.fault_tree is not None:
            title += f" weakened by the fault tree of {system.fault_tree.top}"
        elif rules:
            title += f" weakened by {rules} rule{'s' if rules > 1 else ''}"
        return cls(system.processors, title, modify, source=system)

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
        works = variables(self.processors)
        changes = self._changes_by_stage()
        if self.source is not None:
            row = synthesise(self.source) if isinstance(self.source, System) else self.source
            return (Row(apply_changes(row.functions, changes[0], works), row.origins, row.guards),)
        rows = [Row(works.values())]
        names: Mapping[str, Expr] = works
        for tolerance, stage_changes in zip(self.tolerances, changes, strict=True):
            if len(rows) > 1:
                names = works | rows[-1].name_inputs(self.input_prefix)
            ring = rows[-1].ring(tolerance)
            rows.append(Row(apply_changes(ring.edges(), stage_changes, names), [ring]))
        return tuple(rows[1:])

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
        return sum(self.tolerances) - len(self.tolerances) + 1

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
            self.processors, self._title, modify, tolerances=self.tolerances, source=self.source
        )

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

    def _changes_by_stage(self) -> list[list[tuple[str, Change]]]:
        grouped: list[list[tuple[str, Change]]] = [[] for _ in self.tolerances or [None]]
        for number, change in enumerate(self.changes, 1):
            key = f"modify[{number}]"
            with at(key):
                stage = check_stage(change, len(grouped), "the number of stages")
            grouped[stage - 1].append((key, change))
        return grouped
