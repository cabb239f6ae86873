"""How likely is it to work?"""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from gl_bdd.analysis.doubts import doubts
from gl_bdd.components import WORKING_PRECISION, Number, Numbers
from gl_bdd.errors import InputError
from gl_bdd.formats.chances import ComponentSource, given_components
from gl_bdd.formats.target import Target, load
from gl_bdd.symbolic.connectivity import up
from gl_bdd.symbolic.diagram import export
from gl_bdd.symbolic.direct import Compiler
from gl_bdd.symbolic.engine import with_compiler
from gl_bdd.symbolic.probability import exact_probability, probabilities

# Below this Q = 1 − P rounds to 1, while log10(Q) = −P/ln 10 holds to a double's precision.
_NEGLIGIBLE = Decimal("1e-17")


@dataclass(frozen=True)
class ExactReliability:
    reliability: Fraction
    unreliability: Fraction


@dataclass(frozen=True)
class Reliability:
    """P(y) and Q to 30 significant digits, as decimals, which do not underflow.

    `system_unreliability` is the system's own Q where the target's model disagrees with it.
    """

    reliability: Decimal
    unreliability: Decimal
    exact: ExactReliability | None
    system_unreliability: Decimal | None
    warnings: tuple[str, ...]
    method: str
    route: str
    backend: str

    @property
    def log10_unreliability(self) -> float:
        """Minus infinity for a target that never fails."""
        if 0 < self.reliability < _NEGLIGIBLE:
            return -float(self.reliability) / float(WORKING_PRECISION.ln(10))
        return float(WORKING_PRECISION.log10(self.unreliability))


def reliability(
    target: Target,
    *,
    p: Numbers | None = None,
    q: Numbers | None = None,
    rate: Numbers | None = None,
    time: Number | None = None,
    components: ComponentSource | None = None,
    exact: bool = False,
    backend: str | None = None,
    route: str = "auto",
) -> Reliability:
    """Compute the reliability of the target's model, or else of its system.

    One of `p`, `q`, `rate` and `components` (such as a CSV file) replaces the target's own values.
    """
    problem = load(target)
    given = given_components(problem.processors, components, p=p, q=q, rate=rate)
    chosen = given or problem.components
    if chosen is None:
        raise InputError(
            "no probabilities: give --p, --q, --rate or --components, or a [components] section",
            source=problem.name,
        )
    chances = chosen.chances(time)
    subjects = [each for each in (problem.model, problem.system) if each is not None]

    def work(compiler: Compiler) -> Reliability:
        store, order = compiler.store, compiler.order
        subject_up, *others = (up(compiler, subject) for subject in subjects)
        diagram = export(store, order, subject_up)
        fractions = system_fails = None
        warnings = tuple(doubts(problem.name, subjects[0], store, subject_up))
        if exact:
            share = exact_probability(diagram, chances)
            fractions = ExactReliability(share, 1 - share)
        if others and others[0] != subject_up:
            system_fails = probabilities(export(store, order, others[0]), chances)[1]
            warnings += (
                f"{problem.name}: the model and the system disagree. This is the model's "
                f"reliability; the system has Q = {system_fails:.6g}. verify shows where they part",
            )
        works, fails = probabilities(diagram, chances)
        return Reliability(
            works, fails, fractions, system_fails, warnings, "exact", compiler.route, store.name
        )

    return with_compiler(subjects, backend, route, work)
