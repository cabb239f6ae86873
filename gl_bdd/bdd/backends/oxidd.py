"""The OxiDD back end."""

import os
import threading
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from gl_bdd.base.lean_imports import skipping_init
from gl_bdd.bdd.backends.protocol import Level, Node, cube, stack_bytes

with skipping_init("oxidd"):  # which looks up its version, for ten times as long as the rest takes
    from oxidd.bcdd import BCDDManager
    from oxidd.util import DDMemoryError

_BYTES_PER_NODE = 48
_MOST_NODES = 2**30
# The cache cannot grow and takes time to clear, so small problems get a small one.
_CACHE_PER_LEVEL = 2**13
_LARGEST_CACHE = 2**22
_STACK_SETTING = "OXIDD_STACK_SIZE"
_setting_lock = threading.Lock()


def _manager(levels: int, nodes: int, cache: int) -> BCDDManager:
    """Left alone, OxiDD reserves 1 GB for its thread's stack, and aborts if that is refused."""
    with _setting_lock:
        ours = _STACK_SETTING not in os.environ
        os.environ.setdefault(_STACK_SETTING, str(4 * stack_bytes(levels)))
        try:
            return BCDDManager(nodes, cache, 1)  # a second thread is slower on this work
        finally:
            if ours:
                del os.environ[_STACK_SETTING]


class OxiddBackend:
    name = "oxidd"

    def __init__(self, levels: int, memory: int) -> None:
        self._levels = levels
        nodes = min(memory // _BYTES_PER_NODE, _MOST_NODES)
        cache = min(levels * _CACHE_PER_LEVEL, _LARGEST_CACHE, nodes)
        self._manager = _manager(levels, nodes, cache)
        self._manager.add_vars(levels)
        self.true: Node = self._manager.true()
        self.false: Node = self._manager.false()

    def variable(self, level: Level) -> Node:
        return self._manager.var(level)

    def ite(self, condition: Any, then: Node, otherwise: Node) -> Node:
        node: Node = condition.ite(then, otherwise)
        return node

    def exists(self, levels: Iterable[Level], node: Any) -> Node:
        found: Node = node.exists(cube(self, levels))
        return found

    def level(self, node: Any) -> Level:
        level: Level | None = node.node_level()
        return self._levels if level is None else level

    def branches(self, node: Any) -> tuple[Node, Node]:
        high, low = node.cofactors()
        return low, high

    def size(self, node: Any) -> int:
        return int(node.node_count())

    def nodes_held(self) -> int:
        return self._manager.approx_num_inner_nodes()

    def dump(self, node: Any, path: Path) -> None:
        self._manager.export_dddmp(path, [node], ascii=True)

    @staticmethod
    def means_out_of_memory(error: BaseException) -> bool:
        return isinstance(error, DDMemoryError)
