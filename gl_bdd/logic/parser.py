"""Parse expressions: not, and, or in falling precedence, brackets, names, `0`, `1`, `kappa`."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

from gl_bdd.base.checks import quote
from gl_bdd.base.limits import MAX_NESTING
from gl_bdd.base.ranges import unabridge
from gl_bdd.base.spelling import plainly
from gl_bdd.errors import InputError
from gl_bdd.logic.expr import FALSE, TRUE, And, AtLeastZeros, Expr, Not, Or
from gl_bdd.logic.names import AnyName, Lookup
from gl_bdd.logic.plain_text import SharedGates, read_plain
from gl_bdd.logic.tokens import (
    CLOSERS,
    OPERAND_ENDS,
    OPERAND_STARTS,
    WORDS,
    Token,
    error_at,
    latex_tokens,
    tokens,
)
from gl_bdd.logic.typesetting import END_OF_DISPLAY, Printed, labels_in, without_layout

Found = TypeVar("Found")

_CONSTANTS = {"0": FALSE, "1": TRUE}
_OPERAND = "a name, 0, 1, '!' or '('"
_PAPER_NAME = re.compile(r"(?:[^\W\d_][\u0304\u0305]?_?\d+)+")
_PUNCTUATION = ".,; \t\n\r\f\v\xa0"
_EQUATION_NUMBER = re.compile(
    r"(?<=[\s,.;])\((?!1\))[1-9][\d.]{0,7}[a-z]?\)$|(?<=[\d)}\],.;])\s++\(1\)$"
)
_NOT_BY_PRIME = "; write not as ! or ¬ before the name"
_ADVICE = {
    "^": "; ^ can mean and, or exclusive or, so write & or spell it out",
    **dict.fromkeys("'′’", _NOT_BY_PRIME),
}


@dataclass
class _Bracket:
    """What has been read so far inside one pair of brackets. Those of kappa have a `count`."""

    opened_at: int
    opener: str = "("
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
            raise error_at(text, self.opened_at, cause)
        return Not(AtLeastZeros(self.count, self.arguments))


def parse(text: object, names: Mapping[str, Expr], shared: SharedGates | None = None) -> Expr:
    """Read `text`, in which each of `names` stands for its function."""
    if isinstance(text, Expr):
        return text
    if not isinstance(text, str):
        raise InputError(f"expected an expression in quotes, got {quote(text)}")
    if (
        text.isidentifier() and text in names and not isinstance(names, AnyName)
    ):  # as most edges of a graph are
        return names[text]
    lookup = Lookup(text, names)
    if (function := read_plain(text, lookup, shared)) is not None:
        return function
    printed = without_layout(text)
    labels = labels_in(printed.logic)
    if not labels or printed.logic[: labels[0].start].strip("& \t\n"):
        return parse_span(printed, 0, len(text), lookup)
    label, *others = labels
    if not label.arguments and lookup.could_be_an_operand(label.text):
        cause = f"{quote(label.text)} could be a label or one side of an equation; leave it out"
        raise error_at(text, label.start, cause)
    if others:
        raise error_at(text, others[0].start, "a second formula starts here, where one is expected")
    return parse_span(printed, label.end, len(text), lookup)


def parse_span(printed: Printed, start: int, stop: int, lookup: Lookup) -> Expr:
    """Read the one formula that lies there. `start` is past its label, or 0 if it has none."""
    # A formula in a paper ends with its sentence's punctuation, and perhaps with its number.
    trailing = f"{_PUNCTUATION}&" if printed.is_latex else _PUNCTUATION
    formula = printed.logic[start:stop].rstrip(trailing)
    if start and (number := _EQUATION_NUMBER.search(formula)) and formula[: number.start()].strip():
        formula = formula[: number.start()].rstrip(trailing)
    return _Parser(printed, start, start + len(formula), lookup).read()


class _Parser:
    def __init__(self, printed: Printed, start: int, stop: int, lookup: Lookup) -> None:
        self._text, self._logic, self._is_latex = printed
        self._start, self._stop, self._lookup = start, stop, lookup
        self._brackets = [_Bracket(start)]
        self._after_stretch = False

    def read(self) -> Expr:
        text, wants_operand = self._text, True
        previous = Token("", "", self._start, self._start)
        for token in self._tokens():
            if not wants_operand:
                wants_operand = self._operator(token, previous)
            elif token.kind != previous.kind or not self._repeats_after_a_break(previous, token):
                wants_operand = self._operand(token)
            previous = token
        if wants_operand:
            raise error_at(text, previous.end, f"expected {_OPERAND}, but the expression ends")
        inside = self._brackets[-1]
        if len(self._brackets) > 1:
            raise error_at(text, inside.opened_at, f"this {inside.opener!r} is never closed")
        return inside.close(text)

    def _tokens(self) -> Iterator[Token]:
        return (latex_tokens if self._is_latex else tokens)(self._logic, self._start, self._stop)

    def _repeats_after_a_break(self, first: Token, second: Token) -> bool:
        """Printers end a line with an operator, and start the next with it again."""
        is_operator = first.kind in ("&", "|") or first.text.lower() in ("and", "or", "v")
        same = first.kind != "name" or (
            first.text == second.text and first.text not in self._lookup
        )
        return (
            is_operator
            and same
            and bool({"\n", END_OF_DISPLAY} & {*self._logic[first.end : second.start]})
        )

    def _operand(self, token: Token) -> bool:
        """Take a token, and say whether an operand must follow. So does `_operator`."""
        inside, word = self._brackets[-1], token.text
        kind = token.kind
        if kind == "name" and word not in self._lookup:
            kind = WORDS.get(word.lower(), kind)
        if word == "~" and self._is_latex:
            raise error_at(
                self._text, token.start, "in LaTeX ~ is a space; leave it out or write ¬"
            )
        if kind == "!":
            inside.negate_next = not inside.negate_next
            return True
        if kind in CLOSERS or kind == "kappa":
            self._open(token)
            return True
        if kind in _CONSTANTS:
            if word in self._lookup:
                constant = "true" if word == "1" else "false"
                cause = f"write '{word}' for the processor, or {constant} for the constant"
                raise error_at(self._text, token.start, cause)
            inside.add(_CONSTANTS[kind])
        elif kind == "quoted":
            name = word[1:-1].replace(word[0] * 2, word[0])
            inside.add(self._placed(token, lambda: self._lookup.one(name, quoted=True)))
        elif kind != "name":
            raise error_at(self._text, token.start, f"expected {_OPERAND}, got {quote(word)}")
        elif inside.count is not None and ".." in word:
            self._stretch(token)
        else:
            for factor in self._placed(token, lambda: self._lookup.factors(word)):
                inside.add(factor)
        return False

    def _operator(self, token: Token, previous: Token) -> bool:
        inside, kind = self._brackets[-1], token.kind
        if kind == "name":
            word = token.text.lower()
            kind = "|" if word == "v" and token.text not in self._lookup else WORDS.get(word, kind)
        after_stretch, self._after_stretch = self._after_stretch, False
        if kind in CLOSERS.values():
            self._close(token)
            return False
        if kind == "," and inside.count is not None:
            inside.end_argument()
        elif after_stretch:
            raise self._stretch_not_alone(previous)
        elif kind == "|":
            inside.end_term()
        elif self._is_product(previous, token):
            return self._operand(token)
        elif kind != "&":
            cause = f"expected '&' or '|', got {quote(token.text)}"
            attached = token.start == previous.end or kind == "^"
            advice = _ADVICE.get(token.text[0], "") if attached else ""
            raise error_at(self._text, token.start, cause + advice)
        return True

    def _is_product(self, left: Token, right: Token) -> bool:
        """Say whether two operands side by side are a product, and not a forgotten operator."""
        if left.kind not in OPERAND_ENDS or right.kind not in OPERAND_STARTS:
            return False
        if right.text.lower() in WORDS or right.text == "~":
            return False
        if END_OF_DISPLAY in self._logic[left.end : right.start]:
            return False
        touching = left.end == right.start
        if {left.kind, right.kind} & {"0", "1", "quoted"}:
            return self._is_typeset and not (touching and right.kind in _CONSTANTS)
        if touching or self._is_typeset:
            return True
        names = (plainly(each.text) for each in (left, right) if each.kind == "name")
        return (
            "\n" not in self._logic[left.end : right.start]
            and all(map(_PAPER_NAME.fullmatch, names))
            and self._omits_every_and
        )

    @cached_property
    def _is_typeset(self) -> bool:
        """In LaTeX a space means nothing. But a programmer's "or" shows that it is no LaTeX."""
        return self._is_latex and not any(each.text in ("|", "||") for each in self._tokens())

    @cached_property
    def _omits_every_and(self) -> bool:
        return not any(
            each.kind == "&" or each.text.lower() in ("|", "||", "and", "or")
            for each in self._tokens()
        )

    def _open(self, token: Token) -> None:
        if len(self._brackets) > MAX_NESTING:
            cause = f"brackets are nested too deeply: the limit is {MAX_NESTING}"
            raise error_at(self._text, token.start, cause)
        if token.kind != "kappa":
            self._brackets.append(_Bracket(token.start, token.kind))
        elif count := re.search("[0-9]+", token.text):
            self._brackets.append(_Bracket(token.start, count=int(count[0])))
        else:
            raise error_at(self._text, token.end, "expected a count, as in kappa(2, x1, x2, x3)")

    def _close(self, token: Token) -> None:
        inside = self._brackets.pop()
        if not self._brackets:
            raise error_at(self._text, token.start, f"this {token.text!r} closes nothing")
        if token.kind != CLOSERS[inside.opener]:
            cause = f"expected {CLOSERS[inside.opener]!r}, got {token.text!r}"
            raise error_at(self._text, token.start, cause)
        self._brackets[-1].add(inside.close(self._text))

    def _stretch(self, token: Token) -> None:
        inside, listed = self._brackets[-1], unabridge(token.text) or unabridge(plainly(token.text))
        if listed is None:
            cause = "expected a rising stretch of names, as in x3..x9"
            raise error_at(self._text, token.start, cause)
        if inside.terms or inside.factors or inside.negate_next:
            raise self._stretch_not_alone(token)
        *others, last = self._placed(token, lambda: list(map(self._lookup.one, listed)))
        inside.arguments += others
        inside.add(last)
        self._after_stretch = True

    def _stretch_not_alone(self, token: Token) -> InputError:
        return error_at(self._text, token.start, "a stretch of names stands alone between commas")

    def _placed(self, token: Token, find: Callable[[], Found]) -> Found:
        try:
            return find()
        except InputError as error:
            raise error_at(self._text, token.start, error.cause) from None
