"""Is the model adequate to the system?"""

from dataclasses import dataclass, field

from gl_bdd.analysis.doubts import doubts
from gl_bdd.errors import InputError
from gl_bdd.formats.target import Target, load, load_pair
from gl_bdd.models.model import Model
from gl_bdd.processors import Names, failed_in
from gl_bdd.symbolic.connectivity import up
from gl_bdd.symbolic.direct import Compiler
from gl_bdd.symbolic.engine import with_compiler
from gl_bdd.symbolic.vector_set import VectorSet, vector_set
from gl_bdd.systems.system import System

DEFAULT_LIMIT = 10


@dataclass(frozen=True)
class Counterexample:
    """A vector on which the model is wrong, and the system's `reason` for saying otherwise."""

    vector: str
    model_up: bool
    failed: Names
    lost_edges: tuple[int, ...]
    reason: str


@dataclass(frozen=True)
class Verification:
    """The wrong vectors among all 2^n. The result is true if the model is adequate."""

    false_up: VectorSet
    false_down: VectorSet
    warnings: tuple[str, ...] = field(compare=False)
    method: str
    route: str
    backend: str
    model: Model = field(compare=False)
    system: System = field(compare=False)

    @property
    def adequate(self) -> bool:
        return not (self.false_up or self.false_down)

    def __bool__(self) -> bool:
        return self.adequate

    def counterexamples(self, limit: int = DEFAULT_LIMIT) -> tuple[Counterexample, ...]:
        """Explain up to `limit` vectors of `false_up`, then as many of `false_down`."""
        wrong = [
            (vector, model_up)
            for model_up, vectors in ((True, self.false_up), (False, self.false_down))
            for vector in vectors.first(limit)
        ]
        if not wrong:
            return ()
        states = [failed_in(vector, self.model.processors) for vector, _ in wrong]
        return tuple(
            Counterexample(vector, model_up, failed, lost, self.system.explain(failed))
            for (vector, model_up), failed, lost in zip(
                wrong, states, self.model.losses(states), strict=True
            )
        )


def verify(
    target: Target, spec: Target | None = None, *, backend: str | None = None, route: str = "auto"
) -> Verification:
    """Compare the target's model with its system, or with `spec`'s, on every vector."""
    problem, specification = (load(target),) * 2 if spec is None else load_pair(target, spec)
    system = specification.system
    if system is None:
        advice = "add one, or name a SPEC" if spec is None else "to compare two models, use diff"
        raise InputError(
            f"there is no [system] to verify against; {advice}", source=specification.name
        )
    model = problem.built_model()

    def work(compiler: Compiler) -> Verification:
        model_up, system_up = up(compiler, model), up(compiler, system)
        return Verification(
            false_up=vector_set(compiler, model_up & ~system_up, model.processors),
            false_down=vector_set(compiler, system_up & ~model_up, model.processors),
            warnings=tuple(doubts(specification.name, system, compiler.store, system_up)),
            method="exact",
            route=compiler.route,
            backend=compiler.store.name,
            model=model,
            system=system,
        )

    return with_compiler([model, system], backend, route, work)
