"""Mend a model by its structure, one counterexample after another, with no diagram."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple

from gl_bdd.base.progress import advance
from gl_bdd.design.choose_edges import Witness
from gl_bdd.design.mend_parts import guesses, in_parts
from gl_bdd.design.mend_ring import RingMender
from gl_bdd.design.steps import Fix, Step, as_first_numbered
from gl_bdd.exact.claims import Agreement
from gl_bdd.exact.structure.search import Search
from gl_bdd.exact.structure.translation import Translation
from gl_bdd.logic.expr import Expr
from gl_bdd.models.composition import Chorded, Joined
from gl_bdd.models.model import Model
from gl_bdd.models.ring import Ring
from gl_bdd.systems.system import System

_MOST_CHECKS = 60
_CONFLICTS, _WITNESSES_AT_ONCE = 10_000, 3


class Mended(NamedTuple):
    """`replaced` gives the new node for each one that was changed."""

    model: Model
    fixes: Sequence[Fix]
    replaced: dict[Expr, Expr]


def mend_by_structure(
    translation: Translation, model: Model, system: System, names: Mapping[Expr, str]
) -> Mended | None:
    """Return it with no fix if it is adequate. This raises `UndecidedError` if a search does."""
    rings = RingMender(translation, system, names)
    steps: list[Step] = []
    witnesses, checks = _witnesses(translation, model, system), 0
    while witnesses:
        for step in _steps(rings, model, witnesses):
            advance("change", checks := checks + 1)
            if checks > _MOST_CHECKS:
                return None
            left = _witnesses(translation, step.model, system)
            if not (left and step.is_a_guess):
                model, witnesses = step.model, left
                steps.append(step)
                break
        else:
            return None
    return Mended(model, as_first_numbered(steps), rings.terms.replaced)


def _witnesses(translation: Translation, model: Model, system: System) -> list[Witness]:
    """Return some of one kind, or none if it is adequate."""
    goals = Agreement(model, system).literals(translation)
    search = Search(translation.circuit, translation.families)
    for goal, works in zip(goals, (False, True), strict=True):
        if states := list(islice(search.vectors(goal, _CONFLICTS), _WITNESSES_AT_ONCE)):
            losses = map(frozenset, model.losses(states))
            return [Witness(*each, works) for each in zip(states, losses, strict=True)]
    return []


def _steps(rings: RingMender, model: Model, witnesses: list[Witness]) -> Iterator[Step]:
    if isinstance(model, Ring):
        yield from _in_a_ring(rings, model, witnesses)
    elif isinstance(model, Chorded):
        yield from _without_chords(model, witnesses)
        chords = zip(model.chord_ends, model.chord_functions, strict=True)
        listed = [(*ends, function) for ends, function in chords]
        own = range(1, model.ring.edge_count + 1)
        seen = [Witness(each.failed, each.lost.intersection(own), each.works) for each in witnesses]
        for step in _in_a_ring(rings, model.ring, seen):
            if isinstance(step.model, Ring) and step.model.edge_count == model.ring.edge_count:
                yield step.within(Chorded(step.model, listed), 0)
    elif isinstance(model, Joined):
        # Another tolerance in one part is a smaller change than a rule put on another.
        steps = in_parts(model, witnesses, partial(_steps, rings))
        yield from sorted(steps, key=lambda step: not step.is_a_guess)


def _in_a_ring(rings: RingMender, ring: Ring, witnesses: list[Witness]) -> Iterator[Step]:
    yield from guesses(ring, witnesses)
    yield from rings.steps(ring, witnesses)


def _without_chords(model: Chorded, witnesses: Sequence[Witness]) -> Iterator[Step]:
    """Drop no more chords than it takes to bring it down on the witnesses."""
    chords, dropped = range(model.ring.edge_count + 1, model.edge_count + 1), set[int]()
    for witness in witnesses:
        if not (witness.works or model.survives(witness.lost.union(chords))):
            needed = set(chords)
            for chord in chords:
                if not model.survives(witness.lost | dropped | needed - {chord}):
                    needed.remove(chord)
            dropped |= needed
    if dropped:
        yield Step.dropping_chords(model, dropped)
