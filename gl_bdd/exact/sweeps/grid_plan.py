"""What a sweep over a grid's windows does at each level, worked out before any state is made.

An open window keeps a small number. While enough of it is unread to reach its count afresh, that
is its failures so far. From then on it is the working processors that it needs to be safe.
"""

from collections.abc import Sequence
from typing import NamedTuple

from gl_bdd.base.processors import Names
from gl_bdd.exact.sizes import FEWEST_OPEN_WINDOWS, MOST_OPEN_WINDOWS
from gl_bdd.logic.expr import Var
from gl_bdd.systems.rules.block import Block
from gl_bdd.systems.rules.mirrored import as_stated
from gl_bdd.systems.rules.placed import Windows
from gl_bdd.systems.rules.rule import Rule
from gl_bdd.systems.rules.works_when import WorksWhen
from gl_bdd.systems.system import System

# A state is one 63-bit number, which must leave room for a node of the other rules' diagram.
STATE_BITS = 63


class WindowCounter(NamedTuple):
    """A window's number, in its place. One more failure on top of `last` makes the count."""

    unit: int
    mask: int
    rising: bool
    last: int


class WindowStep(NamedTuple):
    """Windows are bits, oldest lowest. `open` counts those that open or close here as well.

    Whole blocks have one bit each, and go together by masks. Other windows have `counters`.
    """

    open: int
    opening: int
    holding: int
    ending: int
    closing: int
    counters: tuple[WindowCounter, ...]
    more_to_come: bool


class _Window(NamedTuple):
    levels: list[int]
    limit: int
    bits: int


def swept_rules(system: System) -> list[Rule]:
    """Return its rules that are made of windows: those of `fails_when`, or else `works_when`."""
    wanted = (rule for rule in system.rules if isinstance(rule, WorksWhen))
    return list(filter(_is_swept, system.rules)) or [
        rule for rule in wanted if all(map(_is_swept, rule.rules))
    ]


def plan_windows(system: System, order: Names, even_if_narrow: bool) -> list[WindowStep] | None:
    """Return a step for each level, or None if the system does not suit the method."""
    parts = (as_stated(part) for rule in swept_rules(system) for part in rule.parts.values())
    rules = [rule for rule in parts if isinstance(rule, Windows)]
    if not rules or any(rule.rows * rule.columns > MOST_OPEN_WINDOWS for rule in rules):
        return None
    level_of = {name: level for level, name in enumerate(order)}
    opening_at: dict[int, list[_Window]] = {}
    for rule in rules:
        bits = min(rule.count - 1, rule.rows * rule.columns - rule.count + 1).bit_length()
        for names in rule.windows():
            levels = sorted(map(level_of.__getitem__, names))
            opening_at.setdefault(levels[0], []).append(_Window(levels, rule.count, bits))
    last_opening = max(opening_at, default=-1)
    steps = []
    windows: list[_Window] = []
    for level in range(len(order)):
        windows += opening_at.get(level, ())
        still_open = [window for window in windows if window.levels[-1] > level]
        steps.append(_step(windows, level, bool(still_open) or level < last_opening))
        if max(steps[-1].open, len(windows)) > MOST_OPEN_WINDOWS:
            return None
        windows = still_open
    wide = max(step.open for step in steps) >= FEWEST_OPEN_WINDOWS
    return steps if wide or even_if_narrow else None


def _is_swept(rule: Rule) -> bool:
    if not isinstance(rule, Windows) or not (isinstance(rule, Block) or rule.rows > 1):
        return False
    # A level is a processor, and not a subsystem or a defined name.
    states = ((name, rule.works[name]) for name in rule.names)
    return all(isinstance(state, Var) and state.name == name for name, state in states)


def _step(windows: Sequence[_Window], level: int, more_to_come: bool) -> WindowStep:
    place = opening = holding = ending = closing = 0
    counters = []
    for levels, limit, bits in windows:
        unit, mask = 1 << place, (1 << bits) - 1 << place
        place += bits
        if level not in levels:
            continue
        unread = len(levels) - levels.index(level)
        if unread == 1:
            closing |= mask
        if limit < len(levels) or not bits:
            last = min(limit - 1, unread)
            counters.append(WindowCounter(unit, mask, unread >= limit, last * unit))
        elif unread == limit:
            opening |= unit
        else:
            holding |= unit
            ending |= unit * (unread == 1)
    return WindowStep(place, opening, holding, ending, closing, tuple(counters), more_to_come)
