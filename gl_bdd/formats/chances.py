"""Take the processors' probabilities from whichever source a caller names."""

import os
from pathlib import Path
from typing import TypeAlias

from gl_bdd.checks import quote
from gl_bdd.components import (
    Chance,
    Components,
    Number,
    Numbers,
    read_components,
    require_each_processor,
)
from gl_bdd.errors import InputError
from gl_bdd.formats.components_csv import read_components_csv
from gl_bdd.problem import Problem
from gl_bdd.processors import Names

ComponentSource: TypeAlias = str | os.PathLike[str] | Components


def given_components(
    processors: Names, source: ComponentSource | None, **given: Numbers | None
) -> Components | None:
    """Read `source`, or else one of `p`, `q` and `rate`. Return None if all are None."""
    direct = read_components(processors, **given)
    if source is None:
        return direct
    if direct is not None:
        raise InputError(f"give either this or {direct.quantity}, not both", "components")
    if isinstance(source, Components):
        require_each_processor(processors, source.values, "components")
        return source
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"expected the path of a CSV file or a problem's components, got {quote(source)}; "
            "values by name go in p, q or rate",
            "components",
        )
    return read_components_csv(Path(source), processors)


def chances_for(
    problem: Problem, source: ComponentSource | None, time: Number | None, **given: Numbers | None
) -> dict[str, Chance]:
    """Return the probabilities given, or else the problem's own."""
    chosen = given_components(problem.processors, source, **given) or problem.components
    if chosen is None:
        raise InputError(
            "no probabilities: give --p, --q, --rate or --components, or a [components] section",
            source=problem.name,
        )
    return chosen.chances(time)
