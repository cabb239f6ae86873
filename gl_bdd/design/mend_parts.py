"""Look for a repair inside one part of a join, which keeps the parts' conditions."""

from collections.abc import Callable, Iterator, Sequence

from gl_bdd.design.choose_edges import Witness
from gl_bdd.design.restructure import one_step_away
from gl_bdd.design.steps import Step, passes
from gl_bdd.logic.evaluate import holds
from gl_bdd.logic.expr import And
from gl_bdd.logic.walk import names_read
from gl_bdd.models.composition import Joined
from gl_bdd.models.model import Model
from gl_bdd.models.ring import Ring


def in_parts(
    model: Joined,
    witnesses: Sequence[Witness],
    steps: Callable[[Model, list[Witness]], Iterator[Step]],
) -> Iterator[Step]:
    """Yield the `steps` of each part that is wrong on a witness, as steps of the whole."""
    before, parts = 0, [part for part, _ in model.stated]
    for at, (part, when) in enumerate(model.stated):
        met = [each for each in witnesses if when is None or holds(when.holds, each.failed)]
        states = [each.failed.intersection(part.processors) for each in met]
        seen = zip(states, map(frozenset, part.losses(states)), met, strict=True)
        own = [Witness(failed, lost, each.works) for failed, lost, each in seen]
        own = [each for each in own if each.failed and part.survives(each.lost) != each.works]
        for step in steps(part, own[:1]) if own else ():
            if set(names_read(And(*step.model.edge_row.functions))) <= set(part.processors):
                whole = model.with_parts([*parts[:at], step.model, *parts[at + 1 :]])
                yield step.within(whole, before)
        before += part.edge_count


def guesses(part: Model, witnesses: list[Witness]) -> Iterator[Step]:
    """Yield the changes to a ring's own keys that set the witnesses right."""
    if isinstance(part, Ring):
        # A witness does not show how far a tolerance is out, so only one off is tried.
        tolerates = part.overall_tolerance + (1 if witnesses[0].works else -1)
        for other in one_step_away(part, witnesses, tolerates):
            if passes(other, witnesses):
                yield Step.restructuring(part, other)
