"""The levels of a multi-level system or model, and how they read each other.

A level is an ordinary system or model. It reads a subsystem by name, just as it reads a processor.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Generic, TypeVar

from gl_bdd.base.checks import quote
from gl_bdd.base.processors import Names, is_name
from gl_bdd.base.ranges import holds_a_range
from gl_bdd.base.spelling import Vocabulary
from gl_bdd.errors import InputError, at
from gl_bdd.logic.evaluate import Evaluator
from gl_bdd.logic.expr import Expr, variables
from gl_bdd.logic.parser import parse
from gl_bdd.logic.substitution import substituted
from gl_bdd.logic.walk import names_read, post_order

Level = TypeVar("Level")

# The key of the level that no other reads. No name is empty.
TOP = ""


class Levels(dict[str, Level], Generic[Level]):
    """The levels by name, each after those that it reads, and last the `TOP`.

    `defined` are expressions that levels read by name too. `reads` has the inputs of both.
    """

    def __init__(
        self,
        levels: Mapping[str, Level],
        defined: Mapping[str, Expr],
        inputs: Callable[[Level], Iterable[str]],
    ) -> None:
        self._inputs = inputs
        reads = {name: tuple(inputs(level)) for name, level in levels.items()}
        reads |= {name: tuple(names_read(function)) for name, function in defined.items()}
        self._below = {name: [n for n in read if n in reads] for name, read in reads.items()}
        order = list(post_order([*filter(None, reads), TOP], self._below.__getitem__))
        super().__init__((name, levels[name]) for name in order if name in levels)
        self.reads = {name: reads[name] for name in order}
        self.defined = defined
        self._places = {name: place for place, name in enumerate(order)}
        self._refuse_cycles()

    @property
    def subsystems(self) -> Names:
        return tuple(filter(None, self))

    @property
    def all_read(self) -> set[str]:
        return {name for inputs in self.reads.values() for name in inputs}

    @cached_property
    def used(self) -> set[str]:
        """The top, and the subsystems and definitions that lie under it."""
        return set(post_order([TOP], self._below.__getitem__))

    @cached_property
    def heights(self) -> dict[str, int]:
        """A level that reads only processors has height 1, and a definition adds none."""
        heights: dict[str, int] = {}
        for name in self.reads:
            below = max(map(heights.__getitem__, self._below[name]), default=0)
            heights[name] = below + (name in self)
        return heights

    def may_read(self, name: str, inputs: Iterable[str]) -> bool:
        """Say whether these all come before it, so that reading them can make no cycle."""
        return all(self._places.get(each, -1) < self._places[name] for each in inputs)

    def under(self, top: str) -> "Levels[Level]":
        """Return what lies under a subsystem, with that as the top."""
        *below, _ = post_order([top], self._below.__getitem__)
        levels = {name: self[name] for name in below if name in self} | {TOP: self[top]}
        defined = {name: self.defined[name] for name in below if name in self.defined}
        return Levels(levels, defined, self._inputs)

    def over_processors(self, verdict: Callable[[str], Expr]) -> dict[str, Expr]:
        """Return where each is up, given the `verdict` of each level in terms of its inputs."""
        functions: dict[str, Expr] = {}
        for name in self.reads:
            own = verdict(name) if name in self else self.defined[name]
            functions[name] = substituted([own], functions)[0] if self._below[name] else own
        return functions

    def down(
        self,
        states: Sequence[Collection[str]],
        are_up: Callable[[Level, Sequence[Collection[str]]], Iterable[bool]],
    ) -> list[set[str]]:
        """Add to each state's failed processors the subsystems and definitions that are down."""
        found = [set(failed) for failed in states]
        for name in filter(None, self.reads):
            seen = [down.intersection(self.reads[name]) for down in found]
            if name in self:
                verdicts = are_up(self[name], seen)
            else:
                verdicts = Evaluator(seen).truths(self.defined[name])
            for down, is_up in zip(found, verdicts, strict=True):
                if not is_up:
                    down.add(name)
        return found

    def _refuse_cycles(self) -> None:
        if all(self.may_read(name, below) for name, below in self._below.items()):
            return
        from graphlib import CycleError, TopologicalSorter

        try:
            TopologicalSorter(self._below).prepare()
        except CycleError as error:
            cycle = error.args[1][::-1]
            section = "subsystems" if cycle[0] in self else "define"
            cause = f"it depends on itself: {' → '.join(cycle)}"
            raise InputError(cause, place_of(cycle[0], section)) from None


def place_of(name: str, section: str = "subsystems") -> str:
    return f"{section}.{name if name.replace('-', '_').isidentifier() else quote(name)}"


def by_name(table: object, section: str, taken: Mapping[str, str]) -> Mapping[str, object]:
    """Check a table of subsystems or definitions. `taken` says what other names stand for."""
    if not isinstance(table, Mapping):
        raise InputError(f"expected a table by name, got {quote(table)}", section)
    for name in table:
        if not is_name(name):
            cause = f"expected a name (printable text, no spaces at its ends), got {quote(name)}"
            raise InputError(cause, section)
        if section == "subsystems" and holds_a_range(name):
            cause = "a range cannot name a subsystem; give each one a table of its own"
            raise InputError(cause, place_of(name))
        if name in taken:
            raise InputError(f"{taken[name]} has that name too", place_of(name, section))
    return table


def names_in_reach(
    processors: Names, subsystems: object, define: object
) -> tuple[Vocabulary[Expr], dict[str, Expr]]:
    """Return a variable for every name that a level may read, and what each definition says."""
    taken = dict.fromkeys(processors, "a processor")
    taken |= dict.fromkeys(by_name(subsystems, "subsystems", taken), "a subsystem")
    texts = by_name(define, "define", taken)
    works, defined = variables([*taken, *texts]), {}
    for name, text in texts.items():
        with at(place_of(name, "define")):
            defined[name] = parse(text, works)
    return works, defined
