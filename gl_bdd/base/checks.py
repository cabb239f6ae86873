"""Checks on single values from users, with messages that say what was expected."""

import math
import re
import sys
from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal
from itertools import islice
from typing import Any, TypeVar

from gl_bdd.errors import InputError

Item = TypeVar("Item")

_LONGEST_QUOTE = 60
_NOT_LISTS = (str, bytes, Mapping, set, frozenset)
_SIZE = re.compile(r"\s*(\d{1,20}(?:\.\d{1,20})?)\s*(?:([KMGT])I?)?B?\s*", re.IGNORECASE)


def quote(value: object) -> str:
    """Show a user's value in a message, briefly."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Mapping):
        return "a table"
    if isinstance(value, list | tuple):
        return f"a list of {len(value)}"
    if isinstance(value, int):
        value = Decimal(value)  # str() refuses very long integers
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "..."


def printable(text: str) -> str:
    """Spell out what a terminal would act on or hide, such as an escape character."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def printable_lines(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))


def suggestion(word: object, known: Iterable[str]) -> str:
    """Return a hint naming the closest known word, or nothing."""
    from difflib import get_close_matches

    by_folded = {name.casefold(): name for name in known}
    close = get_close_matches(str(word).casefold(), by_folded, n=1)
    return f" (did you mean {by_folded[close[0]]!r}?)" if close else ""


def whole_number(value: Any, key: str, least: int, most: int | None = None, why: str = "") -> int:
    """Return `value` as an integer within bounds; `why` explains the upper bound."""
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise InputError(f"expected a whole number, got {quote(value)}", key)
    number = int(value)
    if number < least:
        raise InputError(f"must be at least {least}, got {quote(number)}", key)
    if most is not None and number > most:
        reason = f" ({why})" if why else ""
        raise InputError(f"must be at most {most}{reason}, got {quote(number)}", key)
    return number


def first_few(values: Iterable[Item], limit: object) -> tuple[Item, ...]:
    return tuple(islice(values, min(whole_number(limit, "limit", 0), sys.maxsize)))


def boolean(value: object, key: str) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"expected true or false, got {quote(value)}", key)
    return value


def positive_number(value: Any, key: str, kind: str = "a number") -> float:
    try:
        number = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not 0 < number < math.inf:
        raise InputError(f"expected {kind} above 0, got {quote(value)}", key)
    return number


def byte_size(value: object, key: str, least: int) -> int:
    """Read a number of bytes, or text such as 500M or 2G. Each unit is 1024 of the one before."""
    if not isinstance(value, str):
        size = whole_number(value, key, 0)
    elif written := _SIZE.fullmatch(value):
        size = int(Decimal(written[1]) * 1024 ** " KMGT".index((written[2] or " ").upper()))
    else:
        raise InputError(f"expected a size such as 500M or 2G, got {quote(value)}", key)
    if size < least:
        raise InputError(
            f"must be at least {least // 2**20}M, got {quote(value)}; a bare number is bytes", key
        )
    return min(size, sys.maxsize)


def items(value: object, key: str, expected: str = "a list") -> tuple[Any, ...]:
    """Return the items of an ordered collection. A string is not taken for its characters."""
    if isinstance(value, _NOT_LISTS) or not isinstance(value, Iterable):
        raise InputError(f"expected {expected}, got {quote(value)}", key)
    return tuple(value)


def members(value: object, key: str, expected: str = "a list") -> tuple[Any, ...]:
    """Like `items`, where order means nothing and so a set will do too."""
    if isinstance(value, set | frozenset):
        return tuple(sorted(value, key=str))
    return items(value, key, expected)


def pair(value: object, key: str) -> tuple[Any, Any]:
    """Return the two items of `[rows, columns]`."""
    found = items(value, key, "[rows, columns]")
    if len(found) != 2:
        raise InputError(f"expected [rows, columns], got {quote(found)}", key)
    return found[0], found[1]


def chosen_parts(only: str | Iterable[str], parts: Collection[str]) -> list[str]:
    """Read a list of parts, or text with commas, and put them in their usual order."""
    named = only.split(",") if isinstance(only, str) else members(only, "only")
    asked = {one_of(str(part).strip(), "only", parts) for part in named}
    if not asked:
        raise InputError(f"name at least one of {', '.join(parts)}", "only")
    return [part for part in parts if part in asked]


def one_of(value: object, key: str, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        listed = ", ".join(map(repr, choices))
        raise InputError(f"expected one of {listed}; got {quote(value)}", key)
    return value
