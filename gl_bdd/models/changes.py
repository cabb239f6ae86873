"""Changes to a ring's edges."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal, TypeAlias

from gl_bdd.base.checks import members, one_of, quote, whole_number
from gl_bdd.base.limits import MAX_SECTION_NESTING
from gl_bdd.base.processors import check_vector
from gl_bdd.errors import InputError, at
from gl_bdd.logic.expr import Expr, Not, Or, all_of
from gl_bdd.logic.parser import parse
from gl_bdd.models.basic import AllEdges, Kappa, Row, terms_of
from gl_bdd.models.plain import plain

SIDES: tuple[Literal["left", "right"], ...] = ("left", "right")


@dataclass(frozen=True)
class Raise:
    """Make one term κ(i, V) of an edge true on sub-vectors of V with exactly i zeros.

    That is on all of them, on `only` those listed, on those where the expression `when` holds, or
    on those that the change `via` lets through in the auxiliary ring K(i, V).

    In a conditional ring, `auxiliary` is the tolerance of the ring whose edge is meant. By default
    that is the least tolerant one that has terms.
    """

    edge: int
    side: Literal["left", "right"]
    _: KW_ONLY
    only: Collection[str] | None = None
    when: str | None = None
    via: "Change | None" = None
    stage: int = 1
    auxiliary: int | None = None

    def __post_init__(self) -> None:
        # Rings expand lazily, so a list that the caller still holds must not be kept.
        if self.only is not None:
            object.__setattr__(self, "only", members(self.only, "only", "a list of sub-vectors"))


@dataclass(frozen=True)
class Replace:
    """Give an edge a new function."""

    edge: int
    function: str | Expr
    _: KW_ONLY
    stage: int = 1


Change: TypeAlias = Raise | Replace


def check_stage(change: Change, stages: int, why: str) -> int:
    if not isinstance(change, Raise | Replace):
        raise InputError(f"expected a Raise or a Replace, got {quote(change)}")
    return whole_number(change.stage, "stage", 1, stages, why)


def check_auxiliary(change: Change, levels: Collection[int], why: str) -> int | None:
    """Return the one of `levels` that `change` names, if it names any."""
    if not isinstance(change, Raise) or change.auxiliary is None:
        return None
    if (level := whole_number(change.auxiliary, "auxiliary", 0)) not in levels:
        raise InputError(f"{why}; got {quote(level)}", "auxiliary")
    return level


def changed_terms(ring: Kappa, change: Change) -> tuple[Kappa, Kappa] | None:
    """Return the terms that `change`'s edge has in `ring`, the raised one first."""
    terms = terms_of(ring.edges()[change.edge - 1])
    if terms is not None and isinstance(change, Raise) and change.side == "right":
        return terms[1], terms[0]
    return terms


def apply_changes(
    edges: Sequence[Expr], changes: Iterable[tuple[str, Change]], names: Mapping[str, Expr]
) -> list[Expr]:
    """Return `edges` after `changes`, each given with the key that its errors should name."""
    changed = list(edges)
    touched: dict[int, set[str]] = {}
    for key, change in changes:
        with at(key):
            index = whole_number(change.edge, "edge", 1, len(edges), "the number of edges") - 1
            sides = {one_of(change.side, "raise", SIDES)} if isinstance(change, Raise) else {*SIDES}
            if sides & touched.setdefault(index, set()):
                raise changed_twice(index + 1)
            touched[index] |= sides
            if isinstance(change, Replace):
                with at("function"):
                    changed[index] = _read(change.function, names)
                continue
            original = terms_of(edges[index])
            if original is None:
                raise InputError(
                    f"edge {index + 1} has no terms to raise: only the edges of a basic ring that "
                    "tolerates 2 or more have them; give it a new function instead",
                    "raise",
                )
            side = SIDES.index(change.side)
            terms = list(changed[index].args)
            terms[side] = _raised(original[side], change, names)
            changed[index] = Or(*terms)
    return changed


def changed_twice(edge: int) -> InputError:
    return InputError(f"an earlier entry already changes that part of edge {edge}")


def _raised(term: Kappa, change: Raise, names: Mapping[str, Expr]) -> Expr:
    given = [key for key in ("only", "when", "via") if getattr(change, key) is not None]
    if len(given) > 1:
        raise InputError(f"give either {given[0]} or {given[1]}, not both")
    if change.only is not None:
        return Or(term, *_minterms(term, change.only))
    if change.via is not None:
        with at("via"):
            check_stage(change.via, 1, "an auxiliary ring has one stage")
            check_auxiliary(change.via, (), "the ring of a via is its term, and cannot be chosen")
        _refuse_if_deep(change)
        return AllEdges(Row(apply_changes(term.edges(), [("via", change.via)], names), [term]))
    raised = term.row.ring(term.tolerance + 1, term.start, term.stop)
    if change.when is None:
        return raised
    with at("when"):
        return Or(term, all_of([raised, _read(change.when, names)]))


def _refuse_if_deep(change: Change) -> None:
    """A lopsided ring has room for a chain of `via` that no file could hold, nor a recursion."""
    for _ in range(MAX_SECTION_NESTING):
        if not isinstance(change, Raise) or change.via is None:
            return
        change = change.via
    raise InputError(f"nested too deeply: the limit is {MAX_SECTION_NESTING}", "via")


def _read(function: str | Expr, names: Mapping[str, Expr]) -> Expr:
    return plain([parse(function, names)], keep_aliases=True)[0]


def _minterms(term: Kappa, sub_vectors: Iterable[str]) -> list[Expr]:
    minterms: dict[str, Expr] = {}
    for number, listed in enumerate(sub_vectors, 1):
        key = f"only[{number}]"
        bits = check_vector(listed, term.size, key)
        if bits.count("0") != term.tolerance:
            raise InputError(
                f"{quote(bits)} has {bits.count('0')} zeros; a sub-vector for this term "
                f"needs exactly {term.tolerance}",
                key,
            )
        if bits in minterms:
            raise InputError(f"{quote(bits)} is listed twice", key)
        minterms[bits] = all_of(
            state if bit == "1" else Not(state) for state, bit in zip(term.reads, bits, strict=True)
        )
    return list(minterms.values())
