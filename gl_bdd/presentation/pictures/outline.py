"""Set out a multi-level model as an outline from its top, for a drawing or for Graphviz."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from enum import Enum, auto
from functools import cached_property
from heapq import heappop, heappush
from typing import NamedTuple

from gl_bdd.base.processors import Names, abridge
from gl_bdd.logic.evaluate import holds
from gl_bdd.logic.printer import write
from gl_bdd.logic.walk import post_order
from gl_bdd.models.graph import Graph
from gl_bdd.models.multi_level import MultiLevel
from gl_bdd.presentation.wording import counted
from gl_bdd.systems.levels import TOP
from gl_bdd.systems.rules.rule import Rule
from gl_bdd.systems.system import System

# Up to the first nothing is folded. Past it, about so many lines as the second are kept.
_MOST_LINES, _LINES_IF_FOLDED, _DEEPEST = 64, 44, 10
_LONGEST_EXPRESSION, _LONGEST_LIST = 40, 30
_ALL_NUMBERS = re.compile(r"(?:\w+ = [\d\[\](), ]++)+")


class Kind(Enum):
    LEVEL = auto()  # or a definition
    AGAIN = auto()  # one that has its own line under another reader
    FOLDED = auto()  # all those under one reader for which there is no room


class Line(NamedTuple):
    """`reader` is the number of the line that it hangs from. Only a folded one has many names."""

    kind: Kind
    names: Names
    depth: int
    reader: int | None


class Outline:
    """What each level reads, and in the state with `failed`, what is down.

    Tolerances and needs are taken from `system`, since a ring does not state them.
    """

    def __init__(
        self, model: MultiLevel, system: System | None, failed: Collection[str] | None
    ) -> None:
        self.model, self.levels, self.has_state = model, model.levels, failed is not None
        system = system or model.source
        self.specs = system.levels if system and system.levels else dict[str, System]()
        self.down = set[str]() if failed is None else model.down([failed])[0]
        self.lost = {
            name: level.losses([self.down])[0] if self.has_state else ()
            for name, level in self.levels.items()
        }
        if self.has_state and not model.survives(self.lost[TOP]):
            self.down.add(TOP)
        # Those on whose verdict the model parts from the system.
        self.disputed = set[str]()
        if system is not None and failed is not None:
            stated = system.down(failed) | (set() if holds(system.function, failed) else {TOP})
            self.disputed = (stated ^ self.down) & self.levels.keys() & system.by_level.keys()
        reads = self.levels.reads
        self.below = {name: [n for n in read if n in reads] for name, read in reads.items()}

    @cached_property
    def shared(self) -> list[tuple[Names, frozenset[str]]]:
        """The processors that several read, with their readers. Those read alike stand together."""
        readers: dict[str, set[str]] = {}
        for name, read in self.levels.reads.items():
            for each in read:
                readers.setdefault(each, set()).add(name)
        alike: dict[frozenset[str], list[str]] = {}
        for name in sorted(self.model.processors, key=_naturally):
            if len(readers.get(name, ())) > 1:
                alike.setdefault(frozenset(readers[name]), []).append(name)
        return [(tuple(names), theirs) for theirs, names in alike.items()]

    def shape(self, name: str) -> str:
        if name not in self.levels:
            return "definition"
        level = self.levels[name]
        kind = "graph" if isinstance(level, Graph) else "ring"
        return f"{kind} of {counted(level.edge_count, 'edge')}"

    def rules(self, name: str) -> str:
        if name not in self.levels:
            return f"= {write(self.levels.defined[name], _LONGEST_EXPRESSION)}"
        if name not in self.specs:
            return f"reads {_listed(self.levels.reads[name], 'inputs')}"
        spec = self.specs[name]
        base, *conditional = spec.allowances
        needs = spec.keyed_rules.get("needs")
        others = {key: rule for key, rule in spec.keyed_rules.items() if rule is not needs}
        inputs = _listed(spec.layout.names, "inputs")
        parts = []
        if base.tolerates < len(spec.states):
            most = max(each.tolerates for each in spec.allowances)
            more = f" to {most}" if conditional and most > base.tolerates else ""
            parts.append(f"tolerates {base.tolerates}{more} of {inputs}")
        if others:
            parts.append(_in_brief(others) + ("" if parts else f" in {inputs}"))
        if needs is not None:
            parts.append(f"needs {write(needs.to_table()['needs'], _LONGEST_EXPRESSION)}")
        return "; ".join(parts) or "never fails"

    def state(self, name: str) -> str:
        """Say nothing of one that is up with nothing amiss."""
        lost = [f"f{edge}" for edge in self.lost.get(name, ())]
        failed = [n for n in self.levels.reads[name] if n in self.down and n not in self.below]
        parts = [f"lost {_listed(lost, 'edges')}"] if lost else []
        if failed:
            parts.append(f"failed {_listed(sorted(failed, key=_naturally), 'processors')}")
        if name in self.disputed:
            parts.insert(0, f"the system says {'up' if name in self.down else 'DOWN'}")
        if name in self.down or parts or (name == TOP and self.has_state):
            parts.insert(0, "DOWN" if name in self.down else "up")
        return "; ".join(parts)

    def under(self, names: Names) -> set[str]:
        return set(post_order(names, self.below.__getitem__))

    @cached_property
    def lines(self) -> list[Line]:
        read = Counter(each for below in self.below.values() for each in below)
        unread = sorted((name for name in self.below if name and not read[name]), key=_naturally)
        roots = [TOP, *unread]
        fits = len(roots) + read.total() <= _MOST_LINES
        return list(self._in_order(roots, *self._kept(roots, fits)))

    def _kept(
        self, roots: list[str], all_fit: bool
    ) -> tuple[set[tuple[str | None, str]], dict[str, str | None]]:
        """Return the (reader, name) that get a line, and the reader under which each is opened.

        What is down comes first, and then the highest levels, with readers taking turns.
        """
        kept, homes = set[tuple[str | None, str]](), dict[str, str | None]()
        waiting: list[tuple[bool, int, bool, int, int, str | None, str]] = []
        folds: Counter[str | None] = Counter()

        def offer(reader: str | None, names: list[str], depth: int) -> None:
            folds[reader] = len(names)
            for turn, name in enumerate(names if depth <= _DEEPEST else ()):
                is_up = name not in self.down and name not in self.disputed and name != TOP
                is_whole = not self.lost.get(name)
                heappush(waiting, (is_up, depth, is_whole, turn, len(kept), reader, name))

        offer(None, roots, 0)
        while waiting and (all_fit or len(kept) + len(+folds) < _LINES_IF_FOLDED):
            _, depth, *_, reader, name = heappop(waiting)
            kept.add((reader, name))
            folds[reader] -= 1
            if name not in homes:
                homes[name] = reader
                offer(name, self.below[name], depth + 1)
        return kept, homes

    def _in_order(
        self, roots: list[str], kept: set[tuple[str | None, str]], homes: dict[str, str | None]
    ) -> Iterator[Line]:
        def hanging(reader: str | None, depth: int, number: int | None) -> list[Line]:
            names = roots if reader is None else self.below[reader]
            lines = [
                Line(Kind.LEVEL if homes[name] == reader else Kind.AGAIN, (name,), depth, number)
                for name in names
                if (reader, name) in kept
            ]
            if rest := tuple(name for name in names if (reader, name) not in kept):
                lines.append(Line(Kind.FOLDED, rest, depth, number))
            return lines[::-1]

        stack, number = hanging(None, 0, None), 0
        while stack:
            yield (line := stack.pop())
            if line.kind is Kind.LEVEL:
                stack += hanging(line.names[0], line.depth + 1, number)
            number += 1


def title(name: str) -> str:
    return name or "the top"


def _naturally(name: str) -> list[str | tuple[int, str]]:
    """Put rack2 before rack10."""
    pieces = re.split(r"([0-9]+)", name)
    return [(len(piece), piece) if at % 2 else piece for at, piece in enumerate(pieces)]


def _in_brief(rules: Mapping[str, Rule]) -> str:
    """Quote a lone rule if it is all numbers, as a run or a block is."""
    (key, rule), *others = rules.items()
    tables = rule.to_table().get("works_when", [rule.to_table()])
    if len(tables) == 1 and not others:
        text = ", ".join(f"{name} = {value}" for name, value in tables[0].items())
        if _ALL_NUMBERS.fullmatch(text) and len(text) <= _LONGEST_EXPRESSION:
            return f"{'works' if key == 'works_when' else 'fails'} on {text}"
    return counted(len(rules), "rule")


def _listed(names: Collection[str], kind: str) -> str:
    text = abridge([*names], None) or "nothing"
    return text if len(text) <= _LONGEST_LIST or len(names) == 1 else f"{len(names)} {kind}"
