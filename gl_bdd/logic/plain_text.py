"""Read the plain expressions that programs write, several times faster than the parser does.

It takes only known names, `&`, `|`, `!` and round brackets. It leaves all else, and every error,
to the parser, which makes the same nodes of such a text.
"""

import re

from gl_bdd.base.limits import MAX_NESTING
from gl_bdd.logic.expr import And, Expr, Not, Or
from gl_bdd.logic.names import Lookup

_WORD = re.compile(r"[A-Za-z_]\w*+|[^ ]", re.ASCII)


def read_plain(text: str, lookup: Lookup) -> Expr | None:
    outer: list[tuple[list[Expr], list[Expr], bool]] = []
    terms: list[Expr] = []
    factors: list[Expr] = []
    negated, wants_operand = False, True
    for word in _WORD.findall(text):
        if not wants_operand:
            if word == ")" and outer:
                inside = _joined(terms, factors)
                terms, factors, inside_negated = outer.pop()
                factors.append(Not(inside) if inside_negated else inside)
                continue
            if word == "|":
                terms.append(And(*factors) if len(factors) > 1 else factors[0])
                factors = []
            elif word != "&":
                return None
            wants_operand = True
        elif word == "(" and len(outer) < MAX_NESTING:
            outer.append((terms, factors, negated))
            terms, factors, negated = [], [], False
        elif word == "!":
            negated = not negated
        elif word.isascii() and word.isidentifier() and (named := lookup.as_spelt(word)):
            factors.append(Not(named) if negated else named)
            negated = wants_operand = False
        else:
            return None
    return None if wants_operand or outer else _joined(terms, factors)


def _joined(terms: list[Expr], factors: list[Expr]) -> Expr:
    last = And(*factors) if len(factors) > 1 else factors[0]
    return Or(*terms, last) if terms else last
