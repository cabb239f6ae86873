"""Cut an expression into tokens, in a programmer's notation or a paper's."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from gl_bdd.errors import InputError

PLAIN_NAME = re.compile(r"[^\W\d][\w.\-]*")
WORDS = {"and": "&", "or": "|", "not": "!", "true": "1", "false": "0"}
CLOSERS = {"(": ")", "[": "]", "{": "}"}

_SIGNS = {
    sign: meaning
    for meaning, signs in {
        "&": r"& && ∧ ⋀ ˄ * ∗ · ⋅ ∙ • × /\ \wedge \land \cdot \times",
        "|": r"| || ∨ ⋁ ˅ + \/ \vee \lor",
        "!": r"! ¬ ￢ ~ \neg \lnot \overline \bar",
    }.items()
    for sign in signs.split()
}
_TOKEN = re.compile(
    r"(?P<typesetting>\$|\\(?:left|right|allowbreak)\b|\\[,;! ])|"
    r"(?P<barred>\\(?:bar|overline) ?\{(?P<letter>\w)\}(?P<index>_\{\d++\}|_\d++))|"
    r"(?P<kappa>(?i:kappa|κ)\s*+\((?:\s*+(?P<count>[0-9]{1,9})\s*+,)?)|"
    r"(?P<name>[^\W\d˄˅](?:_\{\d++\}|[\w.\-\u0304\u0305])*+)|"
    r"""(?P<quoted>'(?:[^']|'')*+'|"(?:[^"]|"")*+")|"""
    r"&&|\|\||/\\|\\/|\\[a-z]++|\w++|\S"
)


class Token(NamedTuple):
    """`kind` is name, quoted, kappa, or else the sign in the programmer's notation."""

    kind: str
    text: str
    start: int
    end: int


def tokens(text: str) -> Iterator[Token]:
    # A formula in a paper ends with its sentence's punctuation.
    for found in _TOKEN.finditer(text.rstrip().rstrip(".,;")):
        word, kind = found[0], found.lastgroup
        if kind == "barred":
            word, kind = f"{found['letter']}\u0304{found['index']}", "name"
        if kind != "typesetting":
            yield Token(kind or _SIGNS.get(word, word), word, *found.span())


def error_at(text: str, offset: int, cause: str) -> InputError:
    """Name the column, and point at it in an excerpt."""
    if re.search(r"[\b\t\n](ar|imes|eg)\b", text):  # what is left of \bar, \times or \neg
        cause += "; text with a backslash goes in 'single quotes'"
    line_start = text.rfind("\n", 0, offset) + 1
    place = f"column {offset - line_start + 1}"
    if line_start:
        place = f"line {text.count(chr(10), 0, offset) + 1}, {place}"
    start = max(line_start, offset - 40)
    shown = text[start : offset + 30].partition("\n")[0]
    excerpt = "".join(char if char.isprintable() else " " for char in shown)
    return InputError(f"{place}: {cause}\n    {excerpt}\n    {' ' * (offset - start)}^")
