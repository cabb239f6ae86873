"""Processor names, and state vectors over them."""

import re
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from gl_bdd.checks import items, members, quote, suggestion, whole_number
from gl_bdd.errors import InputError
from gl_bdd.limits import MAX_PROCESSORS
from gl_bdd.spelling import vocabulary_of

Names: TypeAlias = tuple[str, ...]
Processors: TypeAlias = int | Iterable[str]

_SHORTEST_RANGE = 5
_BRACKETS = ("<>", "⟨⟩", "〈〉", "‹›", "()", "[]")
_NO_BIT = re.compile(r"[^01\s,]")


def processor_names(processors: Processors, key: str = "processors") -> Names:
    """Return the names given, or x1…xn for a number."""
    if hasattr(processors, "__index__") and not isinstance(processors, Iterable):
        count = whole_number(processors, key, 1, MAX_PROCESSORS, "the limit on processors")
        return tuple(f"x{number}" for number in range(1, count + 1))
    names = _distinct_names(items(processors, key, "a number or a list of names"), key)
    if len(names) > MAX_PROCESSORS:
        raise InputError(f"at most {MAX_PROCESSORS} processors are supported", key)
    return names


def subset_of(processors: Names, chosen: object, key: str) -> Names:
    """Return the processors that `chosen` names, in their own spelling."""
    known = vocabulary_of(processors)
    written = members(chosen, key, "a list of processor names")
    return _distinct_names(tuple(known.name_for(name, key) for name in written), key)


def require_known(processors: Names, names: Iterable[str], key: str) -> None:
    known = set(processors)
    for name in names:
        if not isinstance(name, str):
            raise InputError(f"expected a name such as {processors[0]!r}, got {quote(name)}", key)
        if name not in known:
            raise InputError(f"unknown processor {quote(name)}{suggestion(name, known)}", key)


def is_name(name: object) -> bool:
    return isinstance(name, str) and bool(name) and name == name.strip() and name.isprintable()


def _distinct_names(names: Names, key: str) -> Names:
    if not names:
        raise InputError("name at least one processor", key)
    seen = set()
    for number, name in enumerate(names, 1):
        if not is_name(name):
            raise InputError(
                f"expected a name (printable text, no spaces at its ends), got {quote(name)}",
                f"{key}[{number}]",
            )
        if name in seen:
            raise InputError(f"processor {quote(name)} is named twice", key)
        seen.add(name)
    return names


def require_same_processors(first: Names, second: Names) -> None:
    """Refuse to compare things over different processors. Their order may differ."""
    if first == second:
        return
    strays = [
        f"only the {which} has {abridge(extra)}"
        for which, names, other in (("first", first, set(second)), ("second", second, set(first)))
        if (extra := [name for name in names if name not in other])
    ]
    if strays:
        raise InputError(
            f"the two are over different processors ({len(first)} and {len(second)}): "
            + "; ".join(strays)
        )


def check_vector(vector: object, length: int, key: str = "vector") -> str:
    """Return the `length` zeros and ones of `vector`, which may be written as `<1, 0, 1>`."""
    if not isinstance(vector, str):
        raise InputError(f"expected a string of 0 and 1, got {quote(vector)}", key)
    text = vector.strip()
    if text[:1] + text[-1:] in _BRACKETS:
        text = f" {text[1:-1]}"
    if stray := _NO_BIT.search(text):
        raise InputError(f"column {stray.end()}: expected 0 or 1, got {stray[0]!r}", key)
    bits = "".join(text.replace(",", "").split())
    if len(bits) != length:
        raise InputError(f"expected {length} bits, got {len(bits)}", key)
    return bits


def failed_in(vector: str, processors: Names) -> Names:
    """Return the processors that are 0 in `vector`."""
    bits = check_vector(vector, len(processors))
    return tuple(name for name, bit in zip(processors, bits, strict=True) if bit == "0")


def vector_of(failed: Iterable[str], processors: Names) -> str:
    down = set(failed)
    return "".join("0" if name in down else "1" for name in processors)


def abridge(names: Sequence[str], most: int | None = 12) -> str:
    """List `names`, writing a long stretch of numbered ones as `x3..x90`."""
    stretches: list[list[str]] = []
    expected = None
    for name in names:
        if name != expected:
            stretches.append([])
        stretches[-1].append(name)
        expected = _successor(name)
    words = [
        word
        for stretch in stretches
        for word in (
            [f"{stretch[0]}..{stretch[-1]}"] if len(stretch) >= _SHORTEST_RANGE else stretch
        )
    ]
    if most is not None and len(words) > most:
        words[most:] = [f"... ({len(names)} in all)"]
    return ", ".join(words)


def unabridge(stretch: str) -> list[str] | None:
    """Return the names that `x3..x90` stands for, or None if it is no such stretch."""
    first, _, last = stretch.partition("..")
    stem = first.rstrip("0123456789")
    start, stop = first.removeprefix(stem), last.removeprefix(stem)
    if not all(re.fullmatch("[0-9]{1,19}", number) for number in (start, stop)):
        return None
    numbers = range(int(start), min(int(stop) + 1, int(start) + MAX_PROCESSORS))
    names = [f"{stem}{number:0{len(start)}}" for number in numbers]
    return names if names[1:] and names[-1] == last else None


def _successor(name: str) -> str | None:
    stem = name.rstrip("0123456789")
    number = name[len(stem) :]
    return f"{stem}{int(number) + 1:0{len(number)}}" if 0 < len(number) <= 18 else None
