"""Immutable nodes of a Boolean expression graph.

Nodes are shared by reference and compared by identity, so no comparison walks a graph.
The classes keep a formula as written; `all_of`, `any_of` and `negation` also fold constants.
"""

from collections.abc import Iterable

from gl_bdd.base.spelling import Vocabulary


class Expr:
    """A Boolean function of the processors' states."""

    __slots__ = ("_args",)

    def __init__(self, *args: "Expr") -> None:
        self._args = args

    @property
    def args(self) -> tuple["Expr", ...]:
        return self._args

    @property
    def reads(self) -> tuple["Expr", ...]:
        """What its value depends on. A node that expands lazily can say so without expanding."""
        return self._args


class Const(Expr):
    """`TRUE` or `FALSE`; there are no other instances."""

    __slots__ = ()

    def __reduce__(self) -> str:
        return "TRUE" if self is TRUE else "FALSE"


TRUE = Const()
FALSE = Const()


class Named(Expr):
    """A node that is written as its name."""

    __slots__ = ("name",)

    def __init__(self, name: str, *args: Expr) -> None:
        super().__init__(*args)
        self.name = name


class Var(Named):
    """True while the named processor works."""

    __slots__ = ()


class Alias(Named):
    """A name for its one argument, such as an input of a cascade's later stage."""

    __slots__ = ()


class Not(Expr):
    __slots__ = ()


class And(Expr):
    __slots__ = ()


class Or(Expr):
    __slots__ = ()


class AtLeastZeros(Expr):
    """True while at least `count` of its arguments are 0."""

    __slots__ = ("count",)

    def __init__(self, count: int, args: Iterable[Expr]) -> None:
        super().__init__(*args)
        self.count = count


def all_of(parts: Iterable[Expr]) -> Expr:
    return _folded(And, parts, neutral=TRUE, absorbing=FALSE)


def any_of(parts: Iterable[Expr]) -> Expr:
    return _folded(Or, parts, neutral=FALSE, absorbing=TRUE)


def negation(function: Expr) -> Expr:
    if isinstance(function, Const):
        return FALSE if function is TRUE else TRUE
    return function.args[0] if isinstance(function, Not) else Not(function)


def differing(one: Expr, other: Expr) -> Expr:
    return Or(And(one, Not(other)), And(other, Not(one)))


def _folded(gate: type[Expr], parts: Iterable[Expr], neutral: Const, absorbing: Const) -> Expr:
    kept = [part for part in parts if part is not neutral]
    if absorbing in kept:
        return absorbing
    if len(kept) < 2:
        return kept[0] if kept else neutral
    return gate(*kept)


def variables(names: Iterable[str]) -> Vocabulary[Expr]:
    return Vocabulary((name, Var(name)) for name in names)
