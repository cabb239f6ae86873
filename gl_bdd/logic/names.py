"""What the words of an expression stand for."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache

from gl_bdd.base.checks import quote
from gl_bdd.base.spelling import Vocabulary, likeness, plainly, why_unknown
from gl_bdd.errors import InputError
from gl_bdd.logic.expr import Expr, Not, Var
from gl_bdd.logic.tokens import PLAIN_NAME, WORDS

_BARRED = "\0"
_BAR = r"(?<=[^\W\d_])[\u0304\u0305](?:_?(?=\d)|_\{(\d++)\})"
_INDEXED = rf"[^\W\d_]++{_BARRED}?\d++"
_ALL_X = rf"(?:[xх]{_BARRED}?\d++)++"
_LIKE_A_FORMULA = rf"[^\W\d_]{_BARRED}\d++|[^\W\d_]{_BARRED}?\d++(?:[v.]?[^\W\d_]{_BARRED}?\d++)++"
_NO_NAMES: Vocabulary[Expr | None] = Vocabulary()


class Scoped(str):
    """The text of an expression that may also use `defined` names, where they are not None.

    `declared` are all the file's processors, some of which may be out of its reach.
    """

    defined: Vocabulary[Expr | None]
    declared: Vocabulary[None]


class AnyName(Vocabulary[Expr]):
    """Makes a processor of every name that it has not met, unless that could be a slip."""

    def __init__(self) -> None:
        super().__init__()
        self._first_alike: dict[str, str] = {}
        self._bare: set[str] = set()

    def meet(self, written: str, quoted: bool) -> Expr:
        if not quoted:
            first = self._first_alike.setdefault(likeness(written), written)
            if first != written and written not in self:
                raise _doubtful(written, f"another spelling of {quote(first)}")
            if re.fullmatch(_LIKE_A_FORMULA, _marked(written)):
                raise _doubtful(written, "a formula")
            self._bare.add(written)
        return self.setdefault(written, Var(written))

    def refuse_products_of_letters(self) -> None:
        for name in sorted(self._bare):
            if len(name) > 1 and all(letter in self for letter in name):
                raise _doubtful(name, "a product")


def _doubtful(written: str, other: str) -> InputError:
    return InputError(
        f"{quote(written)} could be a processor of its own or {other}; put it in 'quotes' if it is "
        "one, and otherwise write the names alike and with their operators"
    )


class Lookup:
    """`local` are names that only this text has, each None until it is defined."""

    def __init__(
        self, text: str, names: Mapping[str, Expr], local: Mapping[str, Expr | None] | None = None
    ) -> None:
        self._names = names if isinstance(names, Vocabulary) else Vocabulary(names)
        self._defined = text.defined if isinstance(text, Scoped) else _NO_NAMES
        self._declared = text.declared if isinstance(text, Scoped) else _NO_NAMES
        self._local = local or {}
        if local:
            self._defined = Vocabulary({**self._defined, **local})

    def define(self, name: str, function: Expr) -> None:
        if name in self._local:
            self._defined[name] = function

    def could_be_an_operand(self, word: str) -> bool:
        """Say whether it is a name here, or is numbered like the processors."""
        if isinstance(self._names, AnyName):
            return re.fullmatch(r"[fc]\W*\d+\W*", likeness(word).replace("_", "")) is None
        if any(self._names.get(name) or self._defined.get(name) for name in self._like(word)):
            return True
        return bool(self._names.like(likeness(word).rstrip("0123456789") + "1"))

    def __contains__(self, name: str) -> bool:
        return name in self._names or name in self._defined or name in self._declared

    def as_spelt(self, word: str) -> Expr | None:
        """Return what it names, if it is written just as it was declared and is within reach."""
        if isinstance(self._names, AnyName):
            return None
        return self._names.get(word) or self._defined.get(word)

    def one(self, written: str, quoted: bool = False) -> Expr:
        if isinstance(self._names, AnyName):
            return self._names.meet(written, quoted)
        found = self._like(written)
        if len(found) != 1:
            raise InputError(why_unknown(written, found, [*self._names, *self._defined]))
        meaning = self._names.get(found[0]) or self._defined.get(found[0])
        if meaning is None:
            raise InputError(
                f"{quote(found[0])} cannot be used here: a definition can use only those above "
                "it, and a part of a join only its own processors"
            )
        return meaning

    def factors(self, word: str) -> list[Expr]:
        """Read one name, or else several run together, as in x1x2."""
        if word in self._names and not isinstance(self._names, AnyName):
            return [self._names[word]]
        pieces = self._pieces(word) or [word]
        factors = [self.one(piece.replace(_BARRED, "")) for piece in pieces]
        return [Not(f) if _BARRED in p else f for f, p in zip(factors, pieces, strict=True)]

    def _like(self, written: str) -> list[str]:
        if written in self:
            return [written]
        known = (self._names, self._defined, self._declared)
        found = list(dict.fromkeys(name for each in known for name in each.like(written)))
        in_that_case = [name for name in found if found[1:] and plainly(name) == plainly(written)]
        return in_that_case or found

    def _pieces(self, word: str) -> list[str]:
        marked = _marked(word)
        if isinstance(self._names, AnyName):
            return re.findall(_INDEXED, marked) if re.fullmatch(_ALL_X, marked) else []
        if self._like(word):
            return []
        if re.fullmatch(f"(?:{_INDEXED})++", marked):
            return re.findall(_INDEXED, marked)
        # Only where every processor is one letter can a longer word be no slip of the pen.
        letters = all(len(name) == 1 for name in self._names)
        return list(word) if letters and all(char in self._names for char in word) else []


def _marked(word: str) -> str:
    """Return it without typesetting, and with `_BARRED` for each bar on an indexed letter."""
    word = plainly(word)
    if word.isascii():
        return word
    marked = re.sub(_BAR, rf"{_BARRED}\1", unicodedata.normalize("NFD", word))
    return unicodedata.normalize("NFC", marked)


@lru_cache(maxsize=2**16)  # a large model writes each name many times
def needs_quotes(name: str) -> bool:
    """Say whether `name`, written bare, could be read as something else."""
    if not PLAIN_NAME.fullmatch(name) or ".." in name or name[-1] == "." or name.lower() in WORDS:
        return True
    marked = _marked(name)
    return bool(
        re.fullmatch(_LIKE_A_FORMULA, marked) or (marked != name and re.fullmatch(_ALL_X, marked))
    )
