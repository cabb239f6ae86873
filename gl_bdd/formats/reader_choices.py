"""What a reader is told beside the file."""

from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import NamedTuple

from gl_bdd.errors import InputError

FAULT_TREE, GRAPH, LEVELS = "a fault tree", "a model given as a graph", "a problem with subsystems"
_MEANT_FOR = {
    "top": (FAULT_TREE, LEVELS),
    "data": (FAULT_TREE,),
    "terminals": (GRAPH,),
    "undirected": (GRAPH,),
}


class Choices(NamedTuple):
    top: str | None = None
    data: tuple[Path, ...] = ()
    terminals: Iterable[Hashable] | None = None
    undirected: bool = False

    def refuse_unless_for(self, *kinds: str | None) -> None:
        for key, meant_for in _MEANT_FOR.items():
            if getattr(self, key) not in (None, (), False) and {*kinds}.isdisjoint(meant_for):
                raise InputError(f"this goes only with {' or '.join(meant_for)}", key)
