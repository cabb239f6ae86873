"""What is it as a fault tree?"""

from dataclasses import dataclass

from gl_bdd.arithmetic import Number, exact_number
from gl_bdd.components import Numbers
from gl_bdd.formats.chances import ComponentSource, components_for, require_laws
from gl_bdd.formats.target import Target, load
from gl_bdd.laws import Unknown
from gl_bdd.logic.expr import FALSE, TRUE, AtLeastZeros, Expr, Not, all_of, any_of, negation
from gl_bdd.models.composition import Joined
from gl_bdd.models.elimination import Algebra, connected
from gl_bdd.models.graph import Graph
from gl_bdd.models.model import Model
from gl_bdd.models.sweep import vertex_sweep
from gl_bdd.processors import abridge
from gl_bdd.systems.system import System

_EXPRESSIONS = Algebra[Expr](
    TRUE, FALSE, lambda a, b: all_of([a, b]), lambda a, b: any_of([a, b]), negation
)


@dataclass(frozen=True)
class Export:
    text: str
    warnings: tuple[str, ...]


def export(
    target: Target,
    *,
    p: Numbers | None = None,
    q: Numbers | None = None,
    rate: Numbers | None = None,
    shape: Numbers | None = None,
    scale: Numbers | None = None,
    time: Number | None = None,
    components: ComponentSource | None = None,
) -> Export:
    """Write the target's model, or else its system, as Open-PSA. Its top event is "it is down".

    Lifetimes are written in terms of the mission time, or of `time` if that is given.
    """
    from gl_bdd.formats.open_psa.writer import TreeWriter

    problem = load(target)
    chosen = components_for(problem, components, p=p, q=q, rate=rate, shape=shape, scale=scale)
    notes = chosen.notes if time is None else require_laws(problem, chosen).chances(time).notes
    laws = chosen.event_laws
    if missing := [n for n in problem.processors if isinstance(laws.get(n), Unknown | None)]:
        notes += (f"no probability is written for {abridge(missing)}",)
    if chosen.causes:
        notes += (
            f"these common causes become events of their own: {abridge(list(chosen.causes))}",
        )
    writer = TreeWriter(
        problem.processors, chosen.causes, None if time is None else exact_number(time, "time")
    )
    title = "".join(char if char.isprintable() else " " for char in problem.name).strip() or "tree"
    if (tree := problem.fault_tree) is None:
        text = writer.document(title, "down", _up_function(problem.subject), {}, laws)
    else:
        gates = {function: name for name, function in tree.gates.items()}
        text = writer.document(title, tree.top, tree.gates[tree.top], gates, laws)
    return Export(text, (*problem.notes, *notes))


def _up_function(subject: Model | System) -> Expr:
    if isinstance(subject, System):
        return subject.function
    if isinstance(subject, Joined):
        return all_of(map(_up_function, subject.parts))
    if isinstance(subject, Graph):
        edges = zip(subject.edge_ends, subject.edge_row.functions, strict=True)
        return connected(_EXPRESSIONS, edges, vertex_sweep(subject), subject.terminals)
    return Not(AtLeastZeros(2, subject.edge_row.functions))
