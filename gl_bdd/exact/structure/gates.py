"""A store of counting gates, in which a function that is written twice has one number.

Every gate is a term κ(k, S): true while fewer than k of the literals S are false. With k = 1 it
is their conjunction, and with k = |S| their disjunction. Its negation is κ(|S| − k + 1, ¬S).
"""

from collections.abc import Collection, Iterable
from typing import NamedTuple, TypeAlias

from gl_bdd.base.processors import Names
from gl_bdd.logic.walk import post_order

# The number of a processor or a gate, or minus that for its negation. A gate's number is greater
# than those of its members.
Literal: TypeAlias = int
Group: TypeAlias = frozenset[Literal]

ALWAYS, NEVER = 1, -1
_FIRST_PROCESSOR = 2


class KappaTerm(NamedTuple):
    limit: int
    members: Group

    @property
    def is_and(self) -> bool:
        return self.limit == 1

    @property
    def is_or(self) -> bool:
        return self.limit == len(self.members)

    @property
    def width(self) -> int:
        """How far a counter must count for it, from whichever end is nearer."""
        return min(self.limit, len(self.members) - self.limit + 1)


class GateTable:
    def __init__(self, processors: Names) -> None:
        self.variables = {name: number for number, name in enumerate(processors, _FIRST_PROCESSOR)}
        # Both hold each gate under both of its signs. A copy is equal to its original.
        self.terms: dict[Literal, KappaTerm] = {}
        self.copies: dict[Literal, Literal] = {}
        # How groups were seen to split. It only guides the choice among ways that are all valid.
        self.halves: dict[Group, tuple[Group, Group]] = {}
        self.last = len(processors) + 1
        self._literals: dict[KappaTerm, Literal] = {}
        self._groups: dict[Group, Group] = {}
        self._negations: dict[Group, Group] = {}
        self._unions: dict[tuple[Group, Group], Group | None] = {}

    def reads_processors(self, group: Group) -> bool:
        """Say whether its members are all processors, negated or not."""
        return max(map(abs, group)) < _FIRST_PROCESSOR + len(self.variables)

    def group(self, members: Iterable[Literal]) -> Group:
        """Return the one object for this set, so that comparing it takes no time."""
        group = frozenset(members)
        return self._groups.setdefault(group, group)

    def negated(self, group: Group) -> Group:
        if (found := self._negations.get(group)) is None:
            found = self._negations[group] = self.group([-member for member in group])
            self._negations[found] = group
        return found

    def union(self, left: Group, right: Group) -> Group | None:
        """Return None if they overlap, since their zeros then do not add up."""
        if (left, right) not in self._unions:
            whole = self.group(left | right) if left.isdisjoint(right) else None
            self._unions[left, right] = whole
            if whole is not None:
                self.halves.setdefault(whole, (left, right))
        return self._unions[left, right]

    def split(self, group: Group) -> tuple[Group, Group]:
        """Return two halves of a group of several members, as they were seen if they were."""
        if group in self.halves:
            return self.halves[group]
        if (mirrored := self.halves.get(self.negated(group))) is not None:
            return self.negated(mirrored[0]), self.negated(mirrored[1])
        listed, middle = sorted(group, key=abs), (len(group) + 1) // 2
        self.halves[group] = self.group(listed[:middle]), self.group(listed[middle:])
        return self.halves[group]

    def kappa(self, limit: int, group: Group) -> Literal:
        if not 0 < limit <= len(group):
            return ALWAYS if limit > 0 else NEVER
        if len(group) == 1:
            return next(iter(group))
        term = KappaTerm(limit, group)
        if (literal := self._literals.get(term)) is None:
            literal = self.spare()
            opposite = KappaTerm(len(group) - limit + 1, self.negated(group))
            self._literals[term], self._literals[opposite] = literal, -literal
            self.terms[literal], self.terms[-literal] = term, opposite
        return literal

    def copy(self, original: Literal) -> Literal:
        """Return a new literal for it, which can be counted beside it and is never opened up."""
        literal = self.spare()
        self.copies[literal], self.copies[-literal] = original, -original
        return literal

    def spare(self) -> Literal:
        self.last += 1
        return self.last

    def inputs(self, number: int) -> Iterable[int]:
        if number in self.terms:
            return map(abs, self.terms[number].members)
        return (abs(self.copies[number]),) if number in self.copies else ()

    def cone(self, literals: Iterable[Literal]) -> list[int]:
        """Return the numbers of all that they depend on, each after its inputs."""
        seen: set[Group] = set()

        def unseen_inputs(number: int) -> Iterable[int]:
            if (term := self.terms.get(number)) is not None:
                if term.members in seen:
                    return ()
                seen.add(term.members)
            return self.inputs(number)

        return list(post_order(map(abs, literals), unseen_inputs))

    def true_literals(self, cone: Iterable[int], failed: Collection[Literal]) -> set[Literal]:
        """Evaluate a cone where just these processors have failed."""
        true, zeros = {ALWAYS}, dict[Group, int]()
        for number in cone:
            if (term := self.terms.get(number)) is not None:
                limit, members = term
                if members not in zeros:
                    zeros[members] = len(members - true)
                holds = zeros[members] < limit
            elif number in self.copies:
                holds = self.copies[number] in true
            else:
                holds = number not in failed
            true.add(number if holds else -number)
        return true
