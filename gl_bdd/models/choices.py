"""What the constructions leave to the designer of a ring, and the checks on it."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from gl_bdd.base.checks import items, quote, whole_number
from gl_bdd.errors import InputError
from gl_bdd.models.splits import HALVING, Split

# The m of each stage of a cascade. A basic ring has one.
Stages: TypeAlias = tuple[int, ...]


@dataclass(frozen=True)
class RingChoices:
    """All but `split` are for a ring that is built from a system.

    `tolerates` is the ring to weaken, in place of those that the system's tolerances call for.
    """

    split: Split = HALVING
    tolerates: Stages = ()
    cascades: tuple[Stages, ...] = ()
    weaken: tuple[tuple[int, ...], ...] | None = None


AS_USUAL = RingChoices()


def overall(stages: Stages) -> int:
    return sum(stages) - len(stages) + 1


def notation(stages: Stages, size: int) -> str:
    listed = ",".join(map(str, stages))
    return f"K([{listed}],{size})" if len(stages) > 1 else f"K({listed},{size})"


def read_stages(stated: object, inputs: int, key: str) -> Stages:
    listed = items(
        stated, key, "a list of each stage's tolerance" if key != "tolerates" else "a list"
    )
    if not listed:
        raise InputError("a cascade needs at least one stage", key)
    if len(listed) == 1:
        return (whole_number(listed[0], key, 0, inputs, "the number of processors"),)
    stages = []
    for number, given in enumerate(listed, 1):
        stages.append(
            whole_number(given, f"{key}[{number}]", 1, inputs, "the inputs of that stage")
        )
        inputs -= stages[-1] - 1
    return tuple(stages)


def read_cascades(stated: object, inputs: int, levels: Collection[int]) -> tuple[Stages, ...]:
    """`levels` are the tolerances of the auxiliary rings."""
    found: dict[int, Stages] = {}
    for number, each in enumerate(items(stated, "cascades", "a list such as [[2, 2]]"), 1):
        stages = read_stages(each, inputs, key := f"cascades[{number}]")
        if (level := overall(stages)) not in levels:
            raise InputError(
                f"{notation(stages, inputs)} tolerates {level}, so it stands in for none of the "
                f"auxiliary rings, which tolerate {', '.join(map(str, levels))}",
                key,
            )
        if level in found:
            raise InputError(f"an earlier cascade already tolerates {level}", key)
        found[level] = stages
    return tuple(found.values())


def read_weaken(
    stated: Iterable[Iterable[int]], rules: Collection[str], needing: Sequence[str], edges: int
) -> tuple[tuple[int, ...], ...]:
    """`rules` are the places of the system's rules, and `needing` of those that need edges."""
    pairs = []
    given = items(stated, "weaken", "a list such as [[1, 7], [2, 6]]")
    is_one_pair = len(given) == 2 and all(isinstance(each, int) for each in given)
    for number, each in enumerate([given] if is_one_pair else given, 1):
        listed = items(each, key := f"weaken[{number}]", "a pair of edges such as [1, 7]")
        if len(listed) != 2:
            raise InputError(f"expected a pair of edges such as [1, 7], got {quote(listed)}", key)
        one, other = (
            whole_number(edge, f"{key}[{place}]", 1, edges, "the number of edges")
            for place, edge in enumerate(listed, 1)
        )
        if one == other:
            cause = f"both are edge {one}, but a ring is down only once it has lost two edges"
            raise InputError(cause, key)
        pairs.append((one, other))
    if len(pairs) not in (len(rules), len(needing)):
        if not rules:
            raise InputError("the system has no rule to weaken the ring with", "weaken")
        expected = f"a pair of edges for each of the system's rules ({', '.join(rules)})"
        if len(needing) < len(rules):
            expected += f", or for each that needs edges ({', '.join(needing) or 'none does'})"
        raise InputError(f"expected {expected}; got {len(pairs)}", "weaken")
    return tuple(pairs)
