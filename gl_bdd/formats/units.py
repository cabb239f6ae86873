"""Tell numbers and units from other text, so that none goes unused without a word."""

import re

TIMES = {
    word: unit
    for unit, words in {
        "h": "h hr hrs hour hours ч час часов std stunde stunden",
        "d": "d day days",
        "y": "y yr yrs year years",
        "s": "s sec second seconds",
        "min": "min minute minutes",
        "week": "wk week weeks",
        "month": "month months",
    }.items()
    for word in words.split()
}
_NUMBER = r"[-+−]?(?:\d[\d.,'’ ]*+|[.,]\d++)(?:[eE][-+−]?\d++)?"
# A number may have a bound or a unit, but a date or a part's code is none.
_MEASURE = re.compile(
    rf"[<>≤≥~≈±×x*]? ?{_NUMBER}(?:(?:\.\.|[–/])\d[\d.,]*+|(?<= )[^\W\d].*|[^\W\d]{{1,5}}|/\D+)?",
    re.DOTALL,
)
_DATE = re.compile(r"\d\d?\.\d\d?\.\d{4}|\d\d? [^\W\d]{3,9} \d{4}")
_LONGER_TIMES = "|".join(word for word in TIMES if len(word) > 1 and word.isalpha())
_IN_PROSE = re.compile(
    r"[%‰]|\d(?:e[-−+]?\d|[ ]?[×x*·][ ]?10)|\be-\d|\b10[ ]?(?:[\^⁻³⁶⁹]|\*\*)|[x×] ?10|"
    r"(?:/ ?|\bper )(?:\d+ ?)?(?:[hdysaч]|demand|cycle|km|1[\d,. ]*0)s?\b|[^\W\d](?:\^-1|⁻¹)|"
    r"\bunits? ?(?:[:=]|(?:of|is|are)\b)|"
    r"\b(?:per ?cent\w*|per mille|(?-i:FITs?)|in fits?|fpmh|fpmk|pp[mb]|uom|milli\w+|billion\w*|"
    rf"thousand\w*|hourly|daily|yearly|annu\w+|млн|млрд|года?|рік|лет|jahre?|{_LONGER_TIMES})\b",
    re.IGNORECASE,
)
_ALONE = re.compile(
    r"(?:1 ?/ ?|per )?(?:[hdysч]|[kM]h|fits?|demands?|cycles?|km)(?:-1)?", re.IGNORECASE
)


def is_measure(text: str) -> bool:
    """Say whether it is a number, with or without a unit."""
    return bool(_MEASURE.fullmatch(text)) and not _DATE.fullmatch(text)


def units_in(text: str) -> list[str]:
    """Return the words of `text` that speak of a unit or a scale."""
    return [text] if _ALONE.fullmatch(text) else _IN_PROSE.findall(text)
