"""Parse expressions: `!`, `&`, `|` in falling precedence, brackets, names, `0` and `1`."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from gl_bdd.checks import quote, suggestion
from gl_bdd.errors import InputError
from gl_bdd.logic.expr import FALSE, TRUE, And, Expr, Not, Or

PLAIN_NAME = re.compile(r"[^\W\d][\w.\-]*")
_TOKEN = re.compile(
    rf"""(?P<name>{PLAIN_NAME.pattern})|(?P<quoted>'(?:[^']|'')*+'|"(?:[^"]|"")*+")|\w+|\S"""
)
_CONSTANTS = {"0": FALSE, "1": TRUE}
_OPERAND = "a name, 0, 1, '!' or '('"


@dataclass
class _Bracket:
    """What has been read so far inside one pair of brackets."""

    opened_at: int
    terms: list[Expr] = field(default_factory=list)
    factors: list[Expr] = field(default_factory=list)
    negate_next: bool = False

    def add(self, factor: Expr) -> None:
        self.factors.append(Not(factor) if self.negate_next else factor)
        self.negate_next = False

    def end_term(self) -> None:
        self.terms.append(And(*self.factors) if len(self.factors) > 1 else self.factors[0])
        self.factors = []

    def close(self) -> Expr:
        self.end_term()
        return Or(*self.terms) if len(self.terms) > 1 else self.terms[0]


def parse(text: object, names: Mapping[str, Expr]) -> Expr:
    """Read `text`, in which each of `names` stands for its function."""
    if not isinstance(text, str):
        raise InputError(f"expected an expression in quotes, got {quote(text)}")
    brackets = [_Bracket(0)]
    wants_operand = True
    for token in _TOKEN.finditer(text):
        word, inside = token.group(), brackets[-1]
        if not wants_operand:
            if word == ")" and len(brackets) > 1:
                brackets.pop()
                brackets[-1].add(inside.close())
                continue
            if word == ")":
                raise _error(text, token.start(), "this ')' closes nothing")
            if word not in ("&", "|"):
                raise _error(text, token.start(), f"expected '&' or '|', got {quote(word)}")
            if word == "|":
                inside.end_term()
            wants_operand = True
        elif word == "!":
            inside.negate_next = not inside.negate_next
        elif word == "(":
            brackets.append(_Bracket(token.start()))
        else:
            inside.add(_operand(token, names))
            wants_operand = False
    if wants_operand:
        raise _error(text, len(text.rstrip()), f"expected {_OPERAND}, but the expression ends")
    if len(brackets) > 1:
        raise _error(text, brackets[-1].opened_at, "this '(' is never closed")
    return brackets[0].close()


def _operand(token: re.Match[str], names: Mapping[str, Expr]) -> Expr:
    word = token.group()
    if word in _CONSTANTS:
        return _CONSTANTS[word]
    if token.lastgroup is None:
        raise _error(token.string, token.start(), f"expected {_OPERAND}, got {quote(word)}")
    name = word if token.lastgroup == "name" else word[1:-1].replace(word[0] * 2, word[0])
    if name not in names:
        cause = f"unknown processor {quote(name)}{suggestion(name, names)}"
        raise _error(token.string, token.start(), cause)
    return names[name]


def _error(text: str, offset: int, cause: str) -> InputError:
    """Name the column, and point at it in an excerpt."""
    line_start = text.rfind("\n", 0, offset) + 1
    place = f"column {offset - line_start + 1}"
    if line_start:
        place = f"line {text.count(chr(10), 0, offset) + 1}, {place}"
    start = max(line_start, offset - 40)
    shown = text[start : offset + 30].partition("\n")[0]
    excerpt = "".join(char if char.isprintable() else " " for char in shown)
    return InputError(f"{place}: {cause}\n    {excerpt}\n    {' ' * (offset - start)}^")
