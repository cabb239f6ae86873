"""Search among diagrams for the change of fewest words that makes a model adequate."""

from collections.abc import Iterator
from typing import NamedTuple

from gl_bdd.base.progress import begin
from gl_bdd.bdd.backends.protocol import Node
from gl_bdd.bdd.backends.transfer import export
from gl_bdd.design.choose_edges import Patch, Patcher
from gl_bdd.design.mend_parts import guesses, in_parts
from gl_bdd.design.restructure import one_step_away, with_only_raises
from gl_bdd.design.steps import Fix, Step, passes
from gl_bdd.exact.compiler import Compiler
from gl_bdd.exact.connectivity import up, up_with_edges
from gl_bdd.formats.expression_writer import write_contrasted
from gl_bdd.logic.expr import FALSE, Expr
from gl_bdd.measures.extremes import fewest_failures_outside
from gl_bdd.models.changes import Raise
from gl_bdd.models.composition import Chorded, Joined
from gl_bdd.models.model import Model
from gl_bdd.models.ring import Ring
from gl_bdd.systems.system import System

# In words changed. A slip is a name or an operator, or a name with its operator.
_COST_OF_A_SLIP = 2
_COST_OF_AN_ENTRY = 3


class _Option(NamedTuple):
    cost: int
    step: Step


def least_change(compiler: Compiler, model: Model, system: System) -> Step:
    """Try a slip in one edge, then one step in the ring's keys, and then the least of the rest."""
    if (works := up(compiler, system)) == up(compiler, model):
        return Step(model, [])
    begin("Finding where the model is wrong")
    reference = Ring.from_system(system)
    patcher = Patcher(compiler, model, system, works, reference)

    def adequate(other: Model) -> bool:
        return passes(other, patcher.witnesses) and up(compiler, other) == works

    def patched(patch: Patch) -> _Option:
        cost = patch.cost + _COST_OF_AN_ENTRY * (len(patch.functions) - 1)
        return _Option(
            cost, Step(model.with_edges(patch.functions), _edits(compiler, model, patch))
        )

    options: list[_Option] = []
    if isinstance(model, Ring):
        begin("Trying another tolerance or one raise")
        fewest = fewest_failures_outside(export(compiler.store, compiler.order, works))
        tolerates = len(system.processors) if fewest is None else fewest - 1
        step = next(filter(adequate, one_step_away(model, patcher.witnesses, tolerates)), None)
        if step is not None:
            options.append(_restructured(model, step))
            if all(isinstance(change, Raise) for change in model.changes):  # so nothing was typed
                return options[0].step
    if isinstance(model, Joined):
        begin("Trying another tolerance or one raise in each part")
        for guess in in_parts(model, patcher.witnesses, guesses):
            if adequate(guess.model):
                return guess
    if isinstance(model, Chorded):
        begin("Trying without some chords")
        options += _without_chords(compiler, model, works)
    begin("Trying to mend one edge")
    if (patch := patcher.one_edge()) is not None:
        kind = options[0].step.fixes[0].kind if options else None
        if kind == "drop" and compiler.store.false in map(
            compiler.function, patch.functions.values()
        ):
            return options[0].step  # which says the same more plainly
        if patch.cost <= _COST_OF_A_SLIP and kind != "undo":
            return patched(patch).step
        options.append(patched(patch))
    if isinstance(model, Ring):
        begin("Trying several raises")
        raised = with_only_raises(compiler, model, works)
        if raised is not None and adequate(raised):
            options.insert(0, _restructured(model, raised))
    if patch is None or patch.cost > _COST_OF_A_SLIP * 2 + _COST_OF_AN_ENTRY:
        begin("Trying to mend several edges")
        most = max(2, (model.edge_count - 1) // 2) if isinstance(model, Ring) else model.edge_count
        options += (
            patched(each) for each in patcher.several_edges() if len(each.functions) <= most
        )
    if not options:
        return Step.rebuilding(model, system)
    return min(options, key=lambda option: option.cost).step


def _edits(compiler: Compiler, model: Model, patch: Patch) -> list[Fix]:
    fixes = []
    stage = len(model.stages) if len(model.stages) > 1 else None
    for edge, new in sorted(patch.functions.items()):
        old = model.edge_row.functions[edge - 1]
        was, now = compiler.function(old), compiler.function(new)
        kind = "weaken" if was & now == now else "strengthen" if was & now == was else "edit"
        if patch.cost <= _COST_OF_A_SLIP * len(patch.functions):
            kind = "edit"
        fixes.append(Fix(kind, stage, edge, *write_contrasted(old, new)))
    return fixes


def _restructured(old: Ring, new: Ring) -> _Option:
    step = Step.restructuring(old, new)
    entries = _COST_OF_AN_ENTRY * len(step.fixes)
    return _Option(entries if old.tolerances == new.tolerances else 1, step)


def _without_chords(compiler: Compiler, model: Chorded, works: Node) -> Iterator[_Option]:
    """Drop those that bring it up where the system is down, if that leaves it adequate."""
    dropped: dict[int, Expr] = dict.fromkeys(
        range(model.ring.edge_count + 1, model.edge_count + 1), FALSE
    )
    for chord in list(dropped):
        others = {other: FALSE for other in dropped if other != chord}
        if up_with_edges(compiler, model, others) & ~works == compiler.store.false:
            dropped = dict(others)
    if up_with_edges(compiler, model, dropped) == works:
        yield _Option(_COST_OF_A_SLIP * len(dropped), Step.dropping_chords(model, dropped))
