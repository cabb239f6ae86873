"""Build the ring of a system: conditional tolerance first, then weakening by failure rules."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate, starmap
from typing import TypeAlias

from gl_bdd.base.checks import whole_number
from gl_bdd.errors import at
from gl_bdd.logic.expr import TRUE, Expr, Not, all_of, any_of
from gl_bdd.models.basic import Kappa, Row
from gl_bdd.models.changes import Change, Raise, apply_changes, changed_twice, check_auxiliary
from gl_bdd.models.choices import RingChoices, Stages, overall
from gl_bdd.models.plain import plain
from gl_bdd.systems.rules.rule import EdgeBuilder, Rule
from gl_bdd.systems.system import System

# The changes to one stage, each with the key that its errors should name.
KeyedChanges: TypeAlias = Sequence[tuple[str, Change]]

# Losing this many edges brings any ring down.
_EDGES_TO_WEAKEN = 2


class Synthesis:
    """The `stages` of a system's ring. Each of `selectors` picks one list of `alternatives`.

    The auxiliary rings all end in the last stage. Each stage before it lists the edges of the
    cascades that reach back so far, one cascade after another.
    """

    def __init__(
        self, system: System, choices: RingChoices, changes: Sequence[KeyedChanges], prefix: str
    ) -> None:
        self._split = choices.split
        order = choices.split.arranged(system.layout.names)
        states = Row((system.works[name] for name in order), split=choices.split)
        self._rings = auxiliary_rings(system, choices)
        # What the next stage of each auxiliary ring reads, and the names that a change can use.
        self._inputs = dict.fromkeys(self._rings, states)
        self._names: Mapping[str, Expr] = system.works
        earlier = []
        for stage, own in enumerate(changes[:-1]):
            row, named = self._earlier_stage(stage - len(changes), own, prefix)
            self._names = system.works | named
            earlier.append(row)

        conditions = [TRUE] if choices.tolerates else merged_conditions(system).values()
        self.selectors = orthogonalise(plain(conditions))
        guards, self._taken = [], dict[int, list[Expr]]()
        for numbers, rules in rules_by_edges(system, choices).items():
            guards.append(intact := all_of(map(intact_function, rules)))
            for number in numbers if intact is not TRUE else ():
                self._taken.setdefault(number, []).append(intact)
        rings = self._rings_at(-1)
        self.alternatives = self._raised(rings, changes[-1])
        edges = list(starmap(self.edge, enumerate(zip(*self.alternatives, strict=True), 1)))
        replacements = [each for each in changes[-1] if not isinstance(each[1], Raise)]
        edges = apply_changes(edges, replacements, self._names)
        guards = [each for each in (*guards, *self.selectors) if each is not TRUE]
        self.stages = (*earlier, Row(edges, rings.values(), guards))

    def edge(self, number: int, alternatives: Iterable[Expr]) -> Expr:
        """Return what one edge of each auxiliary ring comes to at this place in the ring."""
        chosen = any_of(all_of(each) for each in zip(self.selectors, alternatives, strict=True))
        return all_of([chosen, *self._taken.get(number, ())])

    def _rings_at(self, stage: int) -> dict[int, Kappa]:
        """`stage` counts from the end, as a negative index does."""
        return {
            level: self._inputs[level].ring(stages[stage])
            for level, stages in self._rings.items()
            if len(stages) >= -stage
        }

    def _earlier_stage(
        self, stage: int, changes: KeyedChanges, prefix: str
    ) -> tuple[Row, dict[str, Expr]]:
        rings = self._rings_at(stage)
        edge_lists = [ring.edges() for ring in rings.values()]
        edges = apply_changes([edge for own in edge_lists for edge in own], changes, self._names)
        bounds = list(accumulate(map(len, edge_lists), initial=0))
        named: dict[str, Expr] = {}
        for (level, ring), start, stop in zip(rings.items(), bounds, bounds[1:], strict=False):
            row = Row(edges[start:stop], [ring], split=self._split.in_later_stages)
            named |= row.name_inputs(prefix, start + 1)
            self._inputs[level] = row
            why = (
                f"this edge of stage {max(map(len, self._rings.values())) + stage + 1} is in the "
                f"cascade that tolerates {level}, and the ring's own edges are in the last stage"
            )
            for key, change in changes:
                if start < change.edge <= stop:
                    with at(key):
                        check_auxiliary(change, [level], why)
        return Row(edges), named

    def _raised(self, rings: Mapping[int, Kappa], changes: KeyedChanges) -> list[list[Expr]]:
        """Return each ring's edges with its terms raised, padded to one length."""
        edge_lists = {level: ring.edges() for level, ring in rings.items()}
        usual = next((level for level, ring in rings.items() if ring.tolerance > 1), min(rings))
        why = f"the auxiliary rings tolerate {', '.join(map(str, rings))}"
        raises: dict[int, list[tuple[str, Change]]] = {level: [] for level in rings}
        kinds: dict[int, bool] = {}
        for key, change in changes:
            with at(key):
                edge = whole_number(change.edge, "edge", 1)
                is_raise = isinstance(change, Raise)
                if kinds.setdefault(edge, is_raise) != is_raise:
                    raise changed_twice(edge)
                if is_raise:
                    named = check_auxiliary(change, rings, why)
                    level = usual if named is None else named
                    whose = f"the edges of the auxiliary ring that tolerates {level}"
                    whole_number(edge, "edge", 1, len(edge_lists[level]), whose)
                    raises[level].append((key, change))
        length = max([*map(len, edge_lists.values()), *self._taken])
        return [
            _padded(apply_changes(edges, raises[level], self._names), length)
            for level, edges in edge_lists.items()
        ]


def auxiliary_rings(system: System, choices: RingChoices) -> dict[int, Stages]:
    """Map each tolerance that can apply, in rising order, to the stages of its ring."""
    if choices.tolerates:
        return {overall(choices.tolerates): choices.tolerates}
    cascades = {overall(stages): stages for stages in choices.cascades}
    return {level: cascades.get(level, (level,)) for level in merged_conditions(system)}


def edges_to_choose_from(system: System, choices: RingChoices) -> int:
    """Return the length of the ring once it is padded for weakening."""
    return max(len(system.states) - min(auxiliary_rings(system, choices)) + 1, _EDGES_TO_WEAKEN)


def rules_by_edges(system: System, choices: RingChoices) -> dict[tuple[int, ...], list[Rule]]:
    """Return the rules that go into the ring, under the numbers of the edges that take them."""
    needing = weakening_rules(system)
    pairs = choices.weaken
    if pairs is None:
        pairs = (tuple(range(1, _EDGES_TO_WEAKEN + 1)),) * len(needing)
    listed = system.rules if len(pairs) == len(system.rules) else needing
    needed = set(map(id, needing))
    found: dict[tuple[int, ...], list[Rule]] = {}
    for rule, pair in zip(listed, pairs, strict=True):
        # A stated tolerance may be too great to enforce a rule that the usual one does.
        if id(rule) in needed or (choices.tolerates and overall(choices.tolerates) > rule.cap()):
            found.setdefault(tuple(sorted(pair)), []).append(rule)
    return found


def merged_conditions(system: System) -> dict[int, Expr]:
    """Map each tolerance that can apply, in rising order, to its condition. The base has 1."""
    ceiling = min((rule.cap() for rule in system.rules), default=len(system.states))
    base = min(system.allowances[0].tolerates, ceiling)
    merged: dict[int, list[Expr]] = {}
    for tolerates, when in system.allowances:
        merged.setdefault(min(tolerates, ceiling), []).append(when)
    return {level: any_of(merged[level]) for level in sorted(merged) if level >= base}


def orthogonalise(conditions: Sequence[Expr]) -> list[Expr]:
    """Make each condition yield to all later ones, so that exactly one holds on any vector."""
    selectors = []
    none_later: Expr = TRUE
    for condition in reversed(conditions):
        selectors.append(all_of([condition, none_later]))
        none_later = all_of([Not(condition), none_later])
    return selectors[::-1]


def weakening_rules(system: System) -> list[Rule]:
    return [rule for rule in system.rules if rule.needs_edges(system.rules)]


def intact_function(rule: Rule) -> Expr:
    """Return the edge function that is true while `rule` has not fired."""
    return rule.edge_function(
        EdgeBuilder(lambda count, states: Row(states).ring(count), lambda each: plain([each])[0])
    )


def _padded(edges: list[Expr], length: int) -> list[Expr]:
    return edges + [TRUE] * (length - len(edges))
