"""The changes that repair a model, and how each is told to the user."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

from gl_bdd.design.choose_edges import Witness
from gl_bdd.formats.expression_writer import write_contrasted, write_readably
from gl_bdd.models.changes import Change
from gl_bdd.models.composition import Chorded
from gl_bdd.models.model import Model
from gl_bdd.models.ring import Ring
from gl_bdd.systems.system import System


@dataclass(frozen=True)
class Fix:
    """One thing that was changed, and what it was `before` and is `after`, as text for people.

    `kind` is "edit", "weaken" or "strengthen" for an edge's function, "add" or "drop" for a whole
    edge, and "raise" or "undo" for an entry of modify. It is "define" for a definition, and
    "tolerance" or "rebuild" for the model as a whole, and those have no `edge`. In a
    multi-level model, a change below the top names its `subsystem`.
    """

    kind: str
    stage: int | None
    edge: int | None
    before: str
    after: str
    subsystem: str | None = field(default=None, repr=False)

    @property
    def summary(self) -> str:
        place = f"edge {self.edge}" + ("" if self.stage is None else f" of stage {self.stage}")
        what = {
            "edit": f"Changed {place}",
            "weaken": f"Weakened {place}",
            "strengthen": f"Strengthened {place}",
            "add": f"Put back the missing {place}",
            "drop": f"Dropped {place}",
            "raise": f"Raised a term of {place}",
            "undo": f"Undid the change to {place}",
            "define": "Changed a definition",
            "tolerance": "Changed the tolerance",
            "rebuild": "Built the model afresh from the system, as no smaller repair was found",
        }[self.kind]
        return f"{self.subsystem}: {what}" if self.subsystem else what


@dataclass(frozen=True)
class Step:
    """A model after its `fixes`. A guess counts only if it leaves nothing else to mend."""

    model: Model
    fixes: Sequence[Fix]
    is_a_guess: bool = False

    @classmethod
    def restructuring(cls, old: Ring, new: Ring) -> "Step":
        """Tell how a ring's tolerance or its entries of modify have changed."""

        def fixes(kind: str, changes: Sequence[Change], others: Sequence[Change]) -> Iterator[Fix]:
            for change in changes:
                if change not in others:
                    stage, edge = change.stage, change.edge
                    was, now = (ring.stages[stage - 1].functions[edge - 1] for ring in (old, new))
                    shown = stage if len(old.stages) > 1 else None
                    yield Fix(kind, shown, edge, *write_contrasted(was, now))

        found = [Fix("tolerance", None, None, old.description, new.description)]
        if old.tolerances == new.tolerances:
            undone = fixes("undo", old.changes, new.changes)
            found = [*undone, *fixes("raise", new.changes, old.changes)]
        return cls(new, found, is_a_guess=True)

    @classmethod
    def dropping_chords(cls, model: Chorded, numbers: Collection[int]) -> "Step":
        kept, fixes = [], []
        chords = zip(model.chord_ends, model.chord_functions, strict=True)
        for number, ((one, other), function) in enumerate(chords, model.ring.edge_count + 1):
            if number in numbers:
                chord = f"a chord from {one} to {other}: {write_readably(function)}"
                fixes.append(Fix("drop", None, number, chord, "none"))
            else:
                kept.append((one, other, function))
        return cls(Chorded(model.ring, kept) if kept else model.ring, fixes)

    @classmethod
    def rebuilding(cls, model: Model, system: System) -> "Step":
        ring = Ring.from_system(system)
        return cls(ring, [Fix("rebuild", None, None, model.description, ring.description)])

    def within(self, whole: Model, edges_before: int) -> "Step":
        """Return it as a step of a model that its own is a part of."""
        fixes = [replace(fix, edge=fix.edge and fix.edge + edges_before) for fix in self.fixes]
        return Step(whole, fixes, self.is_a_guess)


def passes(model: Model, witnesses: Sequence[Witness]) -> bool:
    losses = model.losses([witness.failed for witness in witnesses])
    return [model.survives(lost) for lost in losses] == [witness.works for witness in witnesses]


def as_first_numbered(steps: Sequence[Step]) -> list[Fix]:
    """Give each edge the number that it had before an earlier step dropped any."""
    fixes: list[Fix] = []
    for step in steps:
        gone = sorted(fix.edge for fix in fixes if fix.kind == "drop" and fix.edge)
        for fix in step.fixes:
            edge = fix.edge
            for number in gone if fix.kind != "add" else ():
                edge = edge and edge + (edge >= number)
            fixes.append(replace(fix, edge=edge))
    return sorted(fixes, key=lambda fix: fix.edge or 0)
