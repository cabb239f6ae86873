"""Read TOML within the limits, forgiving what word processors and habit do to it."""

import json
import re
import tomllib
from collections.abc import Collection
from decimal import Decimal, InvalidOperation
from typing import Any

from gl_bdd.base.checks import quote
from gl_bdd.base.limits import MAX_DIGITS, MAX_SECTION_NESTING
from gl_bdd.errors import InputError

_TEXT = (
    r'''"""(?:[^"\\]|\\[\s\S]|"(?!""))*+(?:"{3,5})?|"(?:[^"\\\n]|\\.)*+"?|'''
    r"""'''(?:[^']|'(?!''))*+(?:'{3,5})?|'[^'\n]*+'?|#.*+"""
)
_STRING_OR_COMMENT = re.compile(_TEXT)
_LONG_KEY = re.compile(rf"(?<![\w .\t-])(?:[\w \t-]*+\.){{{MAX_SECTION_NESTING}}}")
_LONG_WORD = re.compile(rf"(?<!\w)\w{{{MAX_DIGITS + 1}}}")
_SLIP = (
    rf"(?m){_TEXT}|"
    r'[“„«](?P<double>[^“”„«»"\n]*+)[”“»]|‘(?P<single>[^‘’\'\n]*+)’|'
    r"(?<==)[ \t]*+(?P<truth>True|TRUE|False|FALSE)\b|"
    r"(?<==)[ \t]*+(?P<comma>\d++,\d++(?:[eE][-+−]?\d++)?(?: ?%)?)(?=[ \t]*+(?:[#}]|$))|"
    r"(?<![\w.-])(?P<range>[\w-]++\.\.[\w-]++)|"
    r"(?<![\w.-])(?P<number>[\d.]++(?:(?:[eE][-−]\d++)? ?%|[eE]−\d++)|"
    r"(?<=[=\[, ])\.\d++(?:[eE][-+]?\d++)?)"
)
_LINE = re.compile(r"at line (\d+)")
_TOO_DEEP = f"lists or tables are nested too deeply: the limit is {MAX_SECTION_NESTING}"


def read_toml(text: str, holding_names: Collection[str]) -> dict[str, Any]:
    """Keys come back in lower case, except subsystems' names and all within `holding_names`."""
    _refuse_past_limits(text)
    folded: dict[str, Any] = _folded(_forgiving(text)[0], holding_names, 0, 0)
    return folded


def as_valid_toml(text: str) -> str:
    """Return a text that `read_toml` takes, with any slips that it forgave put right."""
    return _forgiving(text)[1]


def _forgiving(text: str) -> tuple[dict[str, Any], str]:
    """Return the document, and the text that it was read from in the end."""
    try:
        return _parse(text), text
    except tomllib.TOMLDecodeError:
        # Only now, so that valid TOML always means what it says.
        mended = re.sub(_SLIP, _mend, text)
    try:
        return _parse(mended), mended
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"not valid TOML: {error}{_hint(str(error), mended)}") from None


def comments_in(text: str) -> list[str]:
    found = (match[0] for match in _STRING_OR_COMMENT.finditer(text))
    return [each.rstrip() for each in found if each.startswith("#")]


def _refuse_past_limits(text: str) -> None:
    bare = _STRING_OR_COMMENT.sub(lambda found: "\n" * found[0].count("\n"), text)
    too_long = f"a number or key is longer than the limit of {MAX_DIGITS} characters"
    for pattern, cause in ((_LONG_KEY, _TOO_DEEP), (_LONG_WORD, too_long)):
        if found := pattern.search(bare):
            raise InputError(cause, f"line {bare.count(chr(10), 0, found.start()) + 1}")


def _parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except tomllib.TOMLDecodeError:
        raise
    except (ValueError, InvalidOperation):
        raise InputError("a number has too many digits or too large an exponent") from None


def _mend(slip: re.Match[str]) -> str:
    if slip.lastgroup is None:
        return slip[0]
    return (
        slip[0].lower() if slip["truth"] else json.dumps(slip[slip.lastgroup], ensure_ascii=False)
    )


def _hint(error: str, text: str) -> str:
    number = _LINE.search(error)
    line = text.split("\n")[int(number[1]) - 1] if number else ""
    bare = _STRING_OR_COMMENT.sub("", line)
    if re.search(r"\d,0\d|\d;", bare):
        return "; write decimals with a point, and put commas between a list's items"
    if re.search(r"\d ?[/*^×·]|\d \d|= *\d+,\d", bare):
        return '; a number such as 1/3, 10 000 or 0,5 goes in "quotes"'
    if "\\" in line and ("scape" in error or "hex" in error):
        return "; text with a backslash goes in 'single quotes'"
    if "=" not in bare and "key/value pair" in error:
        return "; a title or remark needs a # before it"
    if not bare.isascii() or ("Invalid value" in error and re.search(r"[=\[,] *[A-Za-z!(<]", bare)):
        return '; names and expressions go in "quotes"'
    if "inline table" in error or "for a key part" in error:
        return "; note that a { table } can break lines only inside a [ list ]"
    return ""


def _folded(value: Any, holding_names: Collection[str], of_names: int, depth: int) -> Any:
    """The keys are names for so many levels of tables as `of_names` says."""
    if not isinstance(value, list | dict):
        return value
    if depth > MAX_SECTION_NESTING:
        raise InputError(_TOO_DEEP)
    if isinstance(value, list):
        return [_folded(item, holding_names, of_names, depth + 1) for item in value]
    table = {}
    for written, item in value.items():
        key = written.strip() if of_names else written.strip().lower()
        if key in table:
            raise InputError(f"the key {quote(key)} is given twice, once as {quote(written)}")
        own = MAX_SECTION_NESTING if key in holding_names else int(key == "subsystems")
        table[key] = _folded(item, holding_names, of_names - 1 if of_names else own, depth + 1)
    return table
