"""Write the expressions of a problem file, naming under `[define]` what would repeat at length."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from itertools import count

from gl_bdd.logic.expr import Alias, AtLeastZeros, Expr, Named, Not
from gl_bdd.logic.printer import write, write_kappa, write_name
from gl_bdd.logic.walk import post_order
from gl_bdd.models.basic import Kappa
from gl_bdd.models.operations import OperationCounter

_LONGEST_REPEAT = 12
_MOST_OPERATIONS_TO_READ = 60
_LONGEST_ABRIDGED, _LONGEST_CONTRASTED, _CONTEXT = 300, 10**6, 40
_MOST_NAMES_IN_A_TERM = 8


class ExpressionWriter:
    """`brief` functions use kappa and defined names, and any others are written in full.

    `gates` are nodes with names of their own, and `known` those that the file defines already.
    No new name is one of those `taken`.
    """

    def __init__(
        self,
        brief: Iterable[Expr],
        gates: Mapping[Expr, str],
        taken: Iterable[str],
        known: Mapping[Expr, str],
    ) -> None:
        self._brief = dict.fromkeys(brief)
        self._taken = set(taken)
        self._known = known
        self._names: dict[Expr, str] = {}
        self._define(gates)

    @property
    def definitions(self) -> dict[str, str]:
        return {name: self._briefly(node, defining=node) for node, name in self._names.items()}

    def text(self, function: Expr) -> str:
        if function in self._brief:
            return self._briefly(function)
        return write(function, shorthand=self._known_name)

    def _known_name(self, node: Expr) -> str | None:
        return write_name(self._known[node]) if node in self._known else None

    def _written_args(self, node: Expr) -> tuple[Expr, ...]:
        return () if node in self._known else _written_args(node)

    def _briefly(self, function: Expr, defining: Expr | None = None) -> str:
        def shorthand(node: Expr) -> str | None:
            if node in self._names and node is not defining:
                return write_name(self._names[node])
            return self._known_name(node) or kappa_shorthand(node)

        return write(function, shorthand=shorthand)

    def _define(self, gates: Mapping[Expr, str]) -> None:
        nodes = list(post_order(self._brief, self._written_args))
        uses = Counter([*self._brief, *(arg for node in nodes for arg in self._written_args(node))])
        own_names = set(gates.values())
        fresh = (name for n in count(1) if (name := f"part{n}") not in own_names)
        lengths: dict[Expr, int] = {}
        # A definition cannot see the inputs of a cascade's stage.
        staged: set[Expr] = set()
        for node in nodes:
            args = self._written_args(node)
            lengths[node] = sum(map(lengths.__getitem__, args)) or 1
            if isinstance(node, Alias) or staged & {*args} or _counts_aliases(node):
                staged.add(node)
            elif args and (node in gates or (uses[node] > 1 and lengths[node] > _LONGEST_REPEAT)):
                name = gates.get(node) or next(fresh)
                while name in self._taken:
                    name += "_"
                self._taken.add(name)
                self._names[node], lengths[node] = name, 1


def is_long(function: Expr) -> bool:
    return bool(long_among([function]))


def long_among(functions: Iterable[Expr], most: int = _MOST_OPERATIONS_TO_READ) -> list[Expr]:
    counter = OperationCounter()
    return [each for each in functions if counter.total(each) > most]


def write_abridged(function: Expr) -> str:
    """Write a function for people, which may leave some of it out."""
    shorthand = partial(kappa_shorthand, most_names=_MOST_NAMES_IN_A_TERM)
    return write(function, _LONGEST_ABRIDGED, shorthand)


def write_readably(function: Expr, known: Mapping[Expr, str] | None = None) -> str:
    if known:
        return write_with_names(function, known, _LONGEST_ABRIDGED)
    return write_abridged(function) if is_long(function) else write(function)


def write_contrasted(
    old: Expr, new: Expr, known: Mapping[Expr, str] | None = None
) -> tuple[str, str]:
    """Write two functions for people, keeping in view the place where they first differ."""
    if not (known or is_long(old) or is_long(new)):
        return write(old), write(new)
    one = write_with_names(old, known or {}, _LONGEST_CONTRASTED)
    other = write_with_names(new, known or {}, len(one) + 2 * _LONGEST_ABRIDGED)
    start = one.rfind(" ", 0, max(shared_start(one, other) - _CONTEXT, 0))
    lead, start = ("...", start) if start > _LONGEST_ABRIDGED - 2 * _CONTEXT else ("", 0)

    def excerpt(text: str) -> str:
        stop = text.find(" ", start + _LONGEST_ABRIDGED)
        return lead + (text[start:] if stop < 0 else text[start:stop] + " ...")

    return excerpt(one), excerpt(other)


def write_with_names(function: Expr, known: Mapping[Expr, str], longest: int | None = None) -> str:
    def shorthand(node: Expr) -> str | None:
        return write_name(known[node]) if node in known else kappa_shorthand(node)

    return write(function, longest, shorthand)


def shared_start(one: Sequence[str], other: Sequence[str]) -> int:
    differing = (at for at, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    return next(differing, min(len(one), len(other)))


def kappa_shorthand(node: Expr, most_names: int | None = None) -> str | None:
    """Write a κ term as `kappa(…)`, unless it is hardly longer in full."""
    if not isinstance(node, Kappa) or node.size <= 2:
        return None
    return write_kappa(node.tolerance, node.reads, most_names)


def _written_args(node: Expr) -> tuple[Expr, ...]:
    if isinstance(node, Not) and isinstance(node.args[0], AtLeastZeros):
        return node.args[0].args
    leaf = isinstance(node, Named) or (isinstance(node, Kappa) and isinstance(node.reads[0], Named))
    return () if leaf else node.args


def _counts_aliases(node: Expr) -> bool:
    return isinstance(node, Kappa) and any(isinstance(each, Alias) for each in node.reads)
