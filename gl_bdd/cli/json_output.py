"""Write JSON, and the parts of it that several commands share."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any, TypeAlias

from gl_bdd.presentation.numbers import digits, significant

if TYPE_CHECKING:
    from gl_bdd import VectorSet
    from gl_bdd.models.operations import Operations

Document: TypeAlias = dict[str, Any]

_DIGITS_OF_A_DOUBLE = 17


def dumps(document: Document) -> str:
    """Write a document. Its `Decimal` values become JSON numbers, however small.

    JSON has no number for infinity, so that becomes a string which Python and JavaScript both read.
    """
    entries = [f"  {json.dumps(key)}: {_value(value)}" for key, value in document.items()]
    return "{\n" + ",\n".join(entries) + "\n}"


def _value(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(k)}: {_value(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_value, value)) + "]"
    if not isinstance(value, Decimal):
        return json.dumps(value, allow_nan=False)
    if value.is_infinite():
        return '"Infinity"'
    text = significant(value, _DIGITS_OF_A_DOUBLE)
    return f"{text}.0" if text.isdigit() else text  # so that every parser gives one type


def operations(counts: Operations) -> Document:
    return {"and": counts.ands, "or": counts.ors}


def underflows(values: Mapping[str, Decimal]) -> Iterator[str]:
    for key, value in values.items():
        if value and float(value) < sys.float_info.min:
            yield f"{key} is too small for a double; read the text in decimal.{key} instead"


def vector_set(vectors: VectorSet, listed: Sequence[str], partial: bool = False) -> Document:
    by_failures = {str(failures): digits(n) for failures, n in vectors.by_failures.items()}
    document: Document = {
        "count": digits(vectors.count),
        "by_failures": by_failures,
        "vectors": listed,
    }
    return document | ({"partial": True} if partial else {})


def listed_set(vectors: VectorSet, limit: int, partial: bool = False) -> Document:
    return vector_set(vectors, vectors.first(limit), partial)
