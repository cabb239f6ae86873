"""What is its model, as a problem file?"""

from dataclasses import dataclass, field
from functools import partial
from random import Random

from gl_bdd.base.checks import boolean
from gl_bdd.base.displayed import Displayed
from gl_bdd.base.progress import begin, stepping
from gl_bdd.bdd.backends.protocol import Backend
from gl_bdd.bdd.backends.store import with_store
from gl_bdd.design.edge_order import reordered
from gl_bdd.design.simplify import MOST_ATOMS, Simplifier
from gl_bdd.errors import DiagramTooLargeError, ProofError
from gl_bdd.exact.claims import Agreement
from gl_bdd.exact.engine import Engine
from gl_bdd.formats.expression_writer import is_long
from gl_bdd.formats.load import Target, load, loads
from gl_bdd.formats.one_subsystem import subsystems_in
from gl_bdd.formats.problem_file.rewriter import rewrite_problem
from gl_bdd.formats.problem_file.ring_writer import MOST_IN_FULL
from gl_bdd.logic.expr import Expr
from gl_bdd.models.composition import Chorded, Joined
from gl_bdd.models.model import Model
from gl_bdd.models.multi_level import MultiLevel
from gl_bdd.models.operations import Operations
from gl_bdd.models.ring import Ring
from gl_bdd.models.splits import HALVING
from gl_bdd.questions.input_warnings import problem_doubts
from gl_bdd.questions.problem_text import ProblemText
from gl_bdd.questions.settle import settle

_VECTORS_TO_CHECK = 32
_KEPT = "The edge functions are simplified, and proved equal to the originals."
_REORDERED = (
    "The auxiliary rings' edges are reordered and simplified. The verdict is proved the same."
)


@dataclass(frozen=True)
class Build(ProblemText, Displayed):
    """`operations` are the written model's, and `operations_before` those before simplifying.

    If it is `reordered`, it has the original's verdict on every vector, but not its edges.
    """

    title: str
    edge_count: int
    operations: Operations
    operations_before: Operations
    reordered: bool = False
    has_levels: bool = field(default=False, repr=False)

    @property
    def operations_saved(self) -> int:
        return self.operations_before.total - self.operations.total


def build(
    target: Target, *, simplify: bool = False, keep_order: bool = False, backend: str | None = None
) -> Build:
    """Write the target with its model, which is built from its system if it has none.

    With `simplify`, edge functions are shortened, and proved equal to the originals. Unless
    `keep_order` is set, the auxiliary rings of a conditional ring may first be reordered. Then it
    is the verdict that is proved the same.
    """
    problem = load(target)
    model = arranged = original = problem.built_model()
    comments = [f"{original.description}, from {problem.name}."]
    keep_order = boolean(keep_order, "keep_order")
    if boolean(simplify, "simplify"):
        begin("Simplifying")
        arranged, model = with_store(
            MOST_ATOMS, backend, partial(_simplified_in, original, keep_order)
        )
        comments.append(_KEPT if arranged is original else _REORDERED)
    begin("Writing the model")
    text, warnings = rewrite_problem(problem, model, comments, expand=True)
    written = loads(text).built_model()
    _check_read_back(arranged, written)
    starts_up = problem.subject.is_up("1" * len(problem.processors))
    return Build(
        text,
        (*problem_doubts(problem, starts_up), *warnings),
        problem.files,
        original.description,
        written.edge_count,
        written.operations,
        original.operations,
        arranged is not original,
        bool(subsystems_in(problem)),
    )


def _simplified_in(model: Model, keep_order: bool, store: Backend) -> tuple[Model, Model]:
    """Return the model with its edges in their best order, and that one simplified."""
    simplifier = Simplifier(store, model.processors)
    in_order = _simplified(model, simplifier)
    if not keep_order and (arranged := _arranged(model, simplifier)) is not model:
        shorter = _simplified(arranged, simplifier)
        if shorter.operations.total < in_order.operations.total:
            return arranged, shorter
    return model, in_order


def _arranged(model: Model, simplifier: Simplifier) -> Model:
    """A ring with chords stays as it is, since they join it at certain edges."""
    if isinstance(model, Joined):
        stated = [part for part, _ in model.stated]
        parts = [_arranged(part, simplifier) for part in stated]
        return model if parts == stated else model.with_parts(parts)
    if isinstance(model, MultiLevel):
        levels = {name: _arranged(each, simplifier) for name, each in model.levels.items()}
        return model if levels == {**model.levels} else model.with_levels(levels)
    if not isinstance(model, Ring) or (ring := reordered(model, simplifier)) is None:
        return model
    try:
        settled = settle(Engine.checked(None, "auto", None, None), Agreement(model, ring), "auto")
    except DiagramTooLargeError:
        return model
    if any(settled.sets):
        raise ProofError("reordering the auxiliary rings' edges has changed the verdict")
    return ring


def _simplified(model: Model, simplifier: Simplifier) -> Model:
    # A long edge would be written with kappa(…), which reads back halved and not as it was split.
    keeps_long = (
        isinstance(model, Ring)
        and model.choices.split != HALVING
        and model.operations.total > MOST_IN_FULL
    )

    def shorter(functions: tuple[Expr, ...]) -> dict[int, Expr]:
        shortened = (
            each if keeps_long and is_long(each) else simplifier.shortened(each)
            for each in stepping("edge", functions)
        )
        pairs = enumerate(zip(functions, shortened, strict=True), 1)
        return {number: new for number, (old, new) in pairs if new is not old}

    if isinstance(model, Joined):
        return model.with_parts([_simplified(part, simplifier) for part, _ in model.stated])
    if isinstance(model, MultiLevel):
        levels = model.levels.items()
        return model.with_levels({name: _simplified(each, simplifier) for name, each in levels})
    if isinstance(model, Chorded):
        ring = _simplified(model.ring, simplifier)
        assert isinstance(ring, Ring)
        chords = zip(
            model.chord_ends, map(simplifier.shortened, model.chord_functions), strict=True
        )
        return Chorded(ring, [(*ends, function) for ends, function in chords])
    if not isinstance(model, Ring):
        return model.with_edges(shorter(model.edge_row.functions))
    for stage, row in enumerate(model.stages, 1):
        model = model.with_edges(shorter(row.functions), stage)
    return model


def _check_read_back(original: Model, written: Model) -> None:
    """Guard against a fault in the writer, on vectors from few failures to nearly all."""
    pairs, random = [(original, written, original.processors)], Random(0)
    if isinstance(original, MultiLevel) and isinstance(written, MultiLevel):
        levels = original.levels
        # A definition that stands in no `of` reads back as a short form, and is no input then.
        gone = levels.defined.keys() - written.levels.defined.keys()
        alike = (name for name in levels.subsystems if gone.isdisjoint(levels.reads[name]))
        pairs += ((levels[n], written.levels[n], levels.reads[n]) for n in alike)
    for ours, theirs, names in pairs:
        shares = ((n / _VECTORS_TO_CHECK) ** 2 for n in range(_VECTORS_TO_CHECK + 1))
        states = [random.sample(names, round(len(names) * share)) for share in shares]
        if ours.losses(states) != theirs.losses(states):
            raise ProofError("the file does not read back to the model that was written")
