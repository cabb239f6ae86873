"""Warnings about levels that are valid, but probably not what their author meant."""

from collections.abc import Iterator
from typing import Any

from gl_bdd.base.processors import Names, abridge
from gl_bdd.systems.levels import Levels
from gl_bdd.systems.system import System


def level_doubts(name: str, levels: Levels[Any], processors: Names) -> Iterator[str]:
    if unused := [each for each in levels.subsystems if each not in levels.used]:
        yield (
            f"{name}: the top level does not depend on {abridge(unused)}; name each subsystem in "
            "the `of` of a level above it"
        )
    read = levels.all_read
    if levels.subsystems and (idle := [each for each in processors if each not in read]):
        yield f"{name}: no level has {abridge(idle)}"
    for each in levels.subsystems:
        if isinstance(level := levels[each], System) and level.counts_unasked:
            yield f"{name}: the subsystem {each} has no `of`, so it counts all the processors"
