"""Pickle expressions of any depth."""

import pickle
from collections.abc import Iterable
from typing import IO, Any

from gl_bdd.logic.expr import Const, Expr
from gl_bdd.logic.walk import post_order
from gl_bdd.models.basic import Kappa


class FlatPickler(pickle.Pickler):
    """Writes all that lies under an expression first, bottom up, so that nothing nests deeply."""

    def __init__(self, file: IO[bytes]) -> None:
        super().__init__(file)
        self._queued: set[Expr] = set()

    def reducer_override(self, obj: object) -> Any:
        if not isinstance(obj, Expr) or isinstance(obj, Const) or obj in self._queued:
            return NotImplemented
        *below, _ = post_order([obj], self._new_args)
        self._queued.update(below)
        return _blank, (type(obj), below), obj.__getstate__()

    def _new_args(self, node: Expr) -> Iterable[Expr]:
        # A ring is shallow, and reading its arguments would expand it.
        args = () if isinstance(node, Kappa) else node.args
        return (arg for arg in args if arg not in self._queued and not isinstance(arg, Kappa))


def _blank(kind: type[Expr], _below: list[Expr]) -> Expr:
    return kind.__new__(kind)
