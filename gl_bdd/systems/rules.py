"""The rules a system is made of, as users state them."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import TypeAlias


@dataclass(frozen=True)
class Condition:
    """The system survives `tolerates` failures while the expression `when` holds."""

    when: str
    tolerates: int


@dataclass(frozen=True)
class AnyOf:
    """The system fails when `count` processors have failed, among `of` if that is given."""

    count: int
    of: Collection[str] | None = None


@dataclass(frozen=True)
class Consecutive:
    """The system fails when `count` neighbours in one row have failed."""

    count: int
    circular: bool = False


@dataclass(frozen=True)
class Block:
    """The system fails when a whole block of `rows` × `columns` processors has failed."""

    rows: int
    columns: int


@dataclass(frozen=True)
class Expression:
    """The system fails when the expression `text` is true."""

    text: str


Rule: TypeAlias = AnyOf | Consecutive | Block | Expression
