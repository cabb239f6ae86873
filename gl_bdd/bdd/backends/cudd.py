"""The CUDD back end, through `dd.cudd`."""

import ctypes
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from gl_bdd.base.lean_imports import hiding
from gl_bdd.bdd.backends.protocol import Level, Node, cube

with hiding("networkx"):  # which dd loads only to draw with
    from dd import cudd

# CUDD grows its cache only along with its nodes, so an operation that makes few nodes can thrash
# in a small one. But setting up a large one takes longer than solving a small problem does.
_LARGEST_FIRST_CACHE = 2**22
_BYTES_PER_CACHE_ENTRY = 32
_MOST_GROWTH_IN_SIFTING = 1.1
_SIGNS_OF_NO_MEMORY = ("`NULL` pointer", "out of memory", "failed to add", "failed to initialize")


def _survive_failed_allocations() -> None:
    """Make CUDD report them. By default it exits with status 1, which reads as a verdict."""
    with suppress(OSError, AttributeError):  # a build that hides its symbols keeps the default
        library = ctypes.CDLL(cudd.__file__)
        library.Cudd_InstallOutOfMemoryHandler(library.Cudd_OutOfMemSilent)


_survive_failed_allocations()


class CuddBackend:
    name = "cudd"

    def __init__(self, levels: int, memory: int) -> None:
        self._levels = levels
        cache = min(128 * levels**2, _LARGEST_FIRST_CACHE, memory // 4 // _BYTES_PER_CACHE_ENTRY)
        self._manager = cudd.BDD(min(memory, cudd.DEFAULT_MEMORY), initial_cache_size=cache)
        self._manager.configure(reordering=False, max_memory=memory)
        # Last first: CUDD then sizes its tables once, where growing them is quadratic.
        for level in reversed(range(levels)):
            self._manager.add_var(str(level), level)
        self.true: Node = self._manager.true
        self.false: Node = self._manager.false

    def variable(self, level: Level) -> Node:
        node: Node = self._manager.var(str(level))
        return node

    def ite(self, condition: Node, then: Node, otherwise: Node) -> Node:
        node: Node = self._manager.ite(condition, then, otherwise)
        return node

    def exists(self, levels: Iterable[Level], node: Node) -> Node:
        found: Node = self._manager.apply("exists", cube(self, levels), node)
        return found

    def level(self, node: Any) -> Level:
        level: Level = node.level
        return level if level < self._levels else self._levels

    def branches(self, node: Any) -> tuple[Node, Node]:
        return (~node.low, ~node.high) if node.negated else (node.low, node.high)

    def size(self, node: Any) -> int:
        return len(node)

    def nodes_held(self) -> int:
        return len(self._manager)

    def sift(self) -> None:
        """Move the variables to where the live nodes are fewer. Nothing may be exported after."""
        self._manager.configure(max_growth=_MOST_GROWTH_IN_SIFTING)
        self._manager.reorder()

    def first_levels(self) -> list[Level]:
        """Return, from the top down, the level at which each variable started."""
        return [int(self._manager.var_at_level(level)) for level in range(self._levels)]

    def dump(self, node: Node, path: Path) -> None:
        path.touch()  # dd does not check that it could open the file
        try:
            self._manager.dump(str(path), [node], filetype="dddmp")
        except RuntimeError as error:
            raise OSError(error) from None

    @staticmethod
    def means_out_of_memory(error: BaseException) -> bool:
        return isinstance(error, ValueError | RuntimeError) and any(
            sign in str(error) for sign in _SIGNS_OF_NO_MEMORY
        )
