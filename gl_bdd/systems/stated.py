"""What a user states of a system, before it is checked."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass

from gl_bdd.logic.expr import Expr
from gl_bdd.systems.rules.rule import Rule


@dataclass(frozen=True)
class Condition:
    """The system survives `tolerates` failures while the expression `when` holds."""

    when: str
    tolerates: int


@dataclass(frozen=True)
class Subsystem:
    """A system over the processors, subsystems and definitions named in `of`.

    The other arguments are those of a `System`.
    """

    of: str | Iterable[str] | None = None
    _: KW_ONLY
    grid: Sequence[int] | None = None
    tolerates: int | None = None
    conditions: Iterable[Condition] = ()
    fails_when: Iterable[Rule] = ()
    works_when: Iterable[Rule] = ()
    needs: str | Expr | None = None
