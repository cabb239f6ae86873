"""Parse expressions: `!`, `&`, `|` in falling precedence, brackets, names, `0`, `1`, `kappa`."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from gl_bdd.checks import quote, suggestion
from gl_bdd.errors import InputError
from gl_bdd.logic.expr import FALSE, TRUE, And, AtLeastZeros, Expr, Not, Or
from gl_bdd.processors import unabridge

PLAIN_NAME = re.compile(r"[^\W\d][\w.\-]*")
_TOKEN = re.compile(
    r"(?P<kappa>kappa\s*\((?:\s*(?P<count>[0-9]{1,9})\s*,)?)|"
    rf"""(?P<name>{PLAIN_NAME.pattern})|(?P<quoted>'(?:[^']|'')*+'|"(?:[^"]|"")*+")|\w+|\S"""
)
_OPERATOR = re.compile(r"\s*[&|]")
_CONSTANTS = {"0": FALSE, "1": TRUE}
_OPERAND = "a name, 0, 1, '!' or '('"


class Scoped(str):
    """The text of an expression that may also use the names in `defined`."""

    defined: Mapping[str, Expr]


@dataclass
class _Bracket:
    """What has been read so far inside one pair of brackets. Those of kappa have a `count`."""

    opened_at: int
    count: int | None = None
    arguments: list[Expr] = field(default_factory=list)
    terms: list[Expr] = field(default_factory=list)
    factors: list[Expr] = field(default_factory=list)
    negate_next: bool = False

    def add(self, factor: Expr) -> None:
        self.factors.append(Not(factor) if self.negate_next else factor)
        self.negate_next = False

    def end_term(self) -> None:
        self.terms.append(And(*self.factors) if len(self.factors) > 1 else self.factors[0])
        self.factors = []

    def end_argument(self) -> None:
        self.end_term()
        self.arguments.append(Or(*self.terms) if len(self.terms) > 1 else self.terms[0])
        self.terms = []

    def close(self, text: str) -> Expr:
        self.end_argument()
        if self.count is None:
            return self.arguments[0]
        if not 1 <= self.count <= len(self.arguments):
            cause = f"this kappa's count must be from 1 to its {len(self.arguments)} arguments"
            raise _error(text, self.opened_at, cause)
        return Not(AtLeastZeros(self.count, self.arguments))


def parse(text: object, names: Mapping[str, Expr]) -> Expr:
    """Read `text`, in which each of `names` stands for its function."""
    if isinstance(text, Expr):
        return text
    if not isinstance(text, str):
        raise InputError(f"expected an expression in quotes, got {quote(text)}")
    brackets = [_Bracket(0)]
    wants_operand = True
    for token in _TOKEN.finditer(text):
        word, inside = token.group(), brackets[-1]
        if not wants_operand:
            if word == ")" and len(brackets) > 1:
                brackets.pop()
                brackets[-1].add(inside.close(text))
                continue
            if word == ")":
                raise _error(text, token.start(), "this ')' closes nothing")
            if word == "," and inside.count is not None:
                inside.end_argument()
            elif word == "|":
                inside.end_term()
            elif word != "&":
                raise _error(text, token.start(), f"expected '&' or '|', got {quote(word)}")
            wants_operand = True
        elif word == "!":
            inside.negate_next = not inside.negate_next
        elif word == "(":
            brackets.append(_Bracket(token.start()))
        elif token["kappa"]:
            if not token["count"]:
                raise _error(text, token.end(), "expected a count, as in kappa(2, x1, x2, x3)")
            brackets.append(_Bracket(token.start(), int(token["count"])))
        elif inside.count is not None and token["name"] and ".." in word:
            *others, last = _stretch(text, token, inside, names)
            inside.arguments += others
            inside.add(last)
            wants_operand = False
        else:
            inside.add(_operand(text, token, names))
            wants_operand = False
    if wants_operand:
        raise _error(text, len(text.rstrip()), f"expected {_OPERAND}, but the expression ends")
    if len(brackets) > 1:
        raise _error(text, brackets[-1].opened_at, "this '(' is never closed")
    return brackets[0].close(text)


def _operand(text: str, token: re.Match[str], names: Mapping[str, Expr]) -> Expr:
    word = token.group()
    if word in _CONSTANTS:
        return _CONSTANTS[word]
    if token.lastgroup is None:
        raise _error(text, token.start(), f"expected {_OPERAND}, got {quote(word)}")
    name = word if token.lastgroup == "name" else word[1:-1].replace(word[0] * 2, word[0])
    return _named(text, token.start(), name, names)


def _stretch(
    text: str, token: re.Match[str], inside: _Bracket, names: Mapping[str, Expr]
) -> list[Expr]:
    listed = unabridge(token.group())
    if listed is None:
        raise _error(text, token.start(), "expected a rising stretch of names, as in x3..x9")
    if inside.terms or inside.factors or inside.negate_next or _OPERATOR.match(text, token.end()):
        raise _error(text, token.start(), "a stretch of names stands alone between commas")
    return [_named(text, token.start(), name, names) for name in listed]


def _named(text: str, offset: int, name: str, names: Mapping[str, Expr]) -> Expr:
    if name in names:
        return names[name]
    defined = text.defined if isinstance(text, Scoped) else {}
    if name in defined:
        return defined[name]
    hint = suggestion(name, [*names, *defined])
    raise _error(text, offset, f"unknown processor {quote(name)}{hint}")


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
