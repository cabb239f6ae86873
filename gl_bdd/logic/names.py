"""What the words of an expression stand for."""

import re
import unicodedata
from collections.abc import Mapping

from gl_bdd.checks import quote
from gl_bdd.errors import InputError
from gl_bdd.logic.expr import Expr, Not, Var
from gl_bdd.logic.tokens import PLAIN_NAME, WORDS
from gl_bdd.spelling import Vocabulary, likeness, plainly, why_unknown

_BAR = re.compile(r"(?<=[^\W\d_])[\u0304\u0305](?=_?\{?\d)")
_BARRED = "\0"
_INDEXED = re.compile(rf"[^\W\d_]++{_BARRED}?\d++")
_ONE_LETTER_PRODUCT = re.compile(r"([^\W\d_])\d++(?:\1\d++)++")


class Scoped(str):
    """The text of an expression that may also use `defined` names. None is out of its reach."""

    defined: Vocabulary[Expr | None]


class AnyName(Vocabulary[Expr]):
    """Makes a processor of every name that it has not met."""

    def __init__(self) -> None:
        super().__init__()
        self._first_alike: dict[str, str] = {}

    def meet(self, written: str, quoted: bool) -> Expr:
        first = self._first_alike.setdefault(likeness(written), written)
        if quoted or written in self:
            first = written
        elif plainly(first) != plainly(written):
            raise InputError(
                f"{quote(written)} differs from {quote(first)} only in case or alphabet; spell "
                "them alike, or put it in quotes if it is another processor"
            )
        return self.setdefault(first, Var(first))


class Lookup:
    def __init__(self, text: str, names: Mapping[str, Expr]) -> None:
        self._names = names if isinstance(names, Vocabulary) else Vocabulary(names)
        self._defined = text.defined if isinstance(text, Scoped) else Vocabulary()

    def __contains__(self, name: str) -> bool:
        return name in self._names or name in self._defined

    def one(self, written: str, quoted: bool = False) -> Expr:
        if isinstance(self._names, AnyName):
            return self._names.meet(written, quoted)
        found = self._like(written)
        if len(found) != 1:
            raise InputError(why_unknown(written, found, [*self._names, *self._defined]))
        meaning = self._names.get(found[0]) or self._defined[found[0]]
        if meaning is None:
            raise InputError(
                f"{quote(found[0])} cannot be used here: a definition can use only those above "
                "it, and a part only those over its own processors"
            )
        return meaning

    def factors(self, word: str) -> list[Expr]:
        """Read one name, or else several run together, as in x1x2."""
        pieces = [] if word in self else self._pieces(word)
        if not pieces:
            return [self.one(word)]
        factors = [self.one(piece.replace(_BARRED, "")) for piece in pieces]
        return [Not(f) if _BARRED in p else f for f, p in zip(factors, pieces, strict=True)]

    def _like(self, written: str) -> list[str]:
        if written in self:
            return [written]
        return self._names.like(written) + self._defined.like(written)

    def _pieces(self, word: str) -> list[str]:
        open_ended = isinstance(self._names, AnyName)
        if not open_ended and self._like(word):
            return []
        marked = _BAR.sub(_BARRED, unicodedata.normalize("NFD", plainly(word)))
        marked = re.sub(rf"{_BARRED}_\{{?(\d+)\}}?", rf"{_BARRED}\1", marked)
        pieces = _INDEXED.findall(marked := unicodedata.normalize("NFC", marked))
        if open_ended:
            product = _ONE_LETTER_PRODUCT.fullmatch(marked.replace(_BARRED, ""))
            return pieces if "".join(pieces) == marked and (product or _BARRED in marked) else []
        if "".join(pieces) == marked and (len(pieces) > 1 or _BARRED in marked):
            return pieces
        # Only where every name is one letter can a longer word be no slip of the pen.
        letters = all(len(name) == 1 for name in (*self._names, *self._defined))
        return list(word) if letters and all(char in self for char in word) else []


def needs_quotes(name: str) -> bool:
    """Say whether `name`, written bare, could be read as something else."""
    if not PLAIN_NAME.fullmatch(name) or ".." in name or name.lower() in WORDS:
        return True
    return _ONE_LETTER_PRODUCT.fullmatch(plainly(name)) is not None
