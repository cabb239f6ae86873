"""What a printed formula has beside its logic: LaTeX's layout, and a label in front."""

import re
from typing import NamedTuple

# A name set as text, such as \mbox{\itshape main bus}.
TEXT_COMMAND = r"\\(?:mbox|text(?:it|rm|tt)?|math(?:it|rm|sf|tt|bf)|operatorname)\s*+"
TEXT_CONTENT = r"(?:[^{}\\]|\\[a-z]++(?:\{\})?|\\.|\{\d++\})*+"
_AS_TEXT = rf"{TEXT_COMMAND}\{{{TEXT_CONTENT}\}}"
# After a letter or a brace, a straight quote is a prime.
_QUOTED = r"""(?<![\w}'^])'(?:[^']|'')*+'|"(?:[^"]|"")*+\""""
_LENGTH = r"-?[\d.]++ ?(?:pt|em|ex|mm|cm|mu)"
_LAYOUT = (
    r"\\left\\\{(?=\s*+\\begin)|\\eqno\s*+\{?\([^()]*+\)\}?|"
    rf"\$|\\[,;:!> \n()\[]|\\(?:leftskip|parindent)=?{_LENGTH}|{TEXT_COMMAND}\{{[\s.,;]*+\}}|"
    r"\\begin\{(?:array|alignat\*?|alignedat)\}\s*+\{[^{}]*+\}|"
    r"\\(?:begin|label|tag\*?|[hv]space\*?|[hv]?phantom|documentclass|usepackage)"
    r"(?:\[[^\]]*+\])?\{(?:[^{}]|\{[^{}]*+\})*+\}|(?<!\\overline)(?<!\\bar)\{\}|"
    r"\\(?:left|right)\s*+\.|\\(?:left|right|[bB]igg?[lr]?|q?quad|allowbreak|nonumber|notag|"
    r"(?:display|text)style|(?:begin|end)group|raggedright|noindent)(?![A-Za-z])|\\(?=[{}&])|%.*"
)
_BREAK = rf"\\\\\*?(?:\[{_LENGTH}\])?|\\(?:newline|cr|linebreak)(?![A-Za-z])"
_DISPLAY_END = r"\\\]|\\end\{[^{}]*+\}|\\par(?![A-Za-z])|\$(?=\$|[ \t]*+\n)"
END_OF_DISPLAY = "\f"
# These stay text until they are needed, since compiling them would slow every start.
_PIECE = (
    rf"(?P<plain>{_QUOTED}|/\\|\\/)|(?P<break>{_BREAK})|(?P<end>{_DISPLAY_END})|"
    rf"(?P<layout>{_LAYOUT})|"
    rf"{_AS_TEXT}|\\[A-Za-z]++|_\{{|&="
)
_MARK = r"\s?['′’″]|_\{(?:[^{}=]|\{[^{}=]*+\})*+\}|\^(?:\{[^{}=]*+\}|\\prime|[\w*'])|\*|\w"
_LABEL = (
    rf"(?<![\w\\'′}}^])(?P<label>(?:{_AS_TEXT}|\\(?:hat|tilde|widetilde) ?\{{?\w\}}?|"
    rf"\{{{{1,3}}[^\W\d_](?:{_MARK}|\}})*+|"
    rf"[^\W\d_] ?['′’″]?(?: ?\d++)(?![\w])|\\(?:var)?(?:phi|psi|kappa|sigma)(?![a-z])|[^\W\d_])"
    rf"(?:{_MARK})*+)\s*+(?P<arguments>\((?:[\w\s,.…{{}}]|\\(?:[lc]?dots|mathbf|vec|bar))*+\))?"
    r"[\s&]*+(?::?=|≡)(?![=>])"
)


class Printed(NamedTuple):
    """`logic` is `text` with blanks for its layout, so that a place in one is that in the other."""

    text: str
    logic: str
    is_latex: bool


class Label(NamedTuple):
    """It runs from `start` to `end`, which is past its equals sign."""

    text: str
    arguments: str | None
    start: int
    end: int


def without_layout(text: str) -> Printed:
    """LaTeX's line breaks become real ones, and the end of a display a form feed."""
    if not any(sign in text for sign in ("\\", "$", "_{", "&=")):
        return Printed(text, text, False)
    is_latex = False

    def blank(found: re.Match[str]) -> str:
        nonlocal is_latex
        is_latex = is_latex or not (found["plain"] or found[0].startswith("%"))
        if found["break"] or found["end"]:
            return ("\n" if found["break"] else END_OF_DISPLAY).ljust(len(found[0]))
        return blanked(found[0]) if found["layout"] else found[0]

    logic = re.sub(_PIECE, blank, text)
    return Printed(text, logic if is_latex else text, is_latex)


def blanked(text: str) -> str:
    return re.sub(".", " ", text)


def labels_in(logic: str) -> list[Label]:
    if "=" not in logic and "≡" not in logic:
        return []
    return [
        Label(found["label"], found["arguments"], *found.span())
        for found in re.finditer(rf"{_LABEL}|{_QUOTED}|{_AS_TEXT}", logic)
        if found["label"]
    ]


def name_in_text(content: str) -> str:
    r"""Undo the escapes in what a command such as \mbox holds."""
    signs = {"backslash": "\\", "asciitilde": "~", "asciicircum": "^", "less": "<", "greater": ">"}

    def plain(found: re.Match[str]) -> str:
        return found[2] or (signs | {"bar": "|"}).get(found[1], found[0])

    content = re.sub(r"^\s*+\\(?:itshape|it|rm)\b", "", content)
    return re.sub(r"\\text([a-z]++)\{\}|\\([&%$#_{} ])", plain, content).strip()
