"""Read the plain expressions that programs write, several times faster than the parser does.

It takes only known names, `&`, `|`, `!` and round brackets. It leaves all else, and every error,
to the parser, which makes the same nodes of such a text.
"""

import re
from typing import Any

from gl_bdd.base.limits import MAX_NESTING
from gl_bdd.logic.expr import And, Expr, Not, Or
from gl_bdd.logic.names import Lookup

_WORD = re.compile(r"[A-Za-z_]\w*+|[^ ]", re.ASCII)


class SharedGates(dict[tuple[object, ...], Expr]):
    """Makes one node of gates that are written alike. A ring typed in full is mostly repeats."""

    def __missing__(self, key: tuple[Any, ...]) -> Expr:
        gate: Expr = key[0](*key[1:])
        self[key] = gate
        return gate


def read_plain(text: str, lookup: Lookup, shared: SharedGates | None = None) -> Expr | None:
    def gate(kind: type[Expr], args: list[Expr]) -> Expr:
        if len(args) == 1 and kind is not Not:
            return args[0]
        return kind(*args) if shared is None else shared[kind, *args]

    outer: list[tuple[list[Expr], list[Expr], bool]] = []
    known: dict[str, Expr | None] = {}
    terms: list[Expr] = []
    factors: list[Expr] = []
    negated, wants_operand = False, True
    for word in _WORD.findall(text):
        if not wants_operand:
            if word == ")" and outer:
                inside = gate(Or, [*terms, gate(And, factors)])
                terms, factors, inside_negated = outer.pop()
                factors.append(gate(Not, [inside]) if inside_negated else inside)
                continue
            if word == "|":
                terms.append(gate(And, factors))
                factors = []
            elif word != "&":
                return None
            wants_operand = True
        elif word == "(" and len(outer) < MAX_NESTING:
            outer.append((terms, factors, negated))
            terms, factors, negated = [], [], False
        elif word == "!":
            negated = not negated
        elif named := known.get(word) or known.setdefault(word, _named(word, lookup)):
            factors.append(gate(Not, [named]) if negated else named)
            negated = wants_operand = False
        else:
            return None
    return None if wants_operand or outer else gate(Or, [*terms, gate(And, factors)])


def _named(word: str, lookup: Lookup) -> Expr | None:
    return lookup.as_spelt(word) if word.isascii() and word.isidentifier() else None
