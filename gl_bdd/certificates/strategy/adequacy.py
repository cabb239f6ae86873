"""Write the claim that a model is adequate, and refute its denial level by level."""

from collections.abc import Iterator, Mapping

from gl_bdd.base.progress import begin
from gl_bdd.certificates.check import FALSE, encode, read_claim
from gl_bdd.certificates.claim import Pairing, WrittenClaim, model_levels
from gl_bdd.certificates.proofs.counts import Counts
from gl_bdd.certificates.proofs.gates import RecordedFormula
from gl_bdd.certificates.proofs.lrat import Refutation
from gl_bdd.certificates.proofs.search import LemmaSearch
from gl_bdd.certificates.proofs.steps import Derivation
from gl_bdd.certificates.strategy.level import LevelProver, Sides
from gl_bdd.certificates.strategy.outline import LevelOutline
from gl_bdd.certificates.strategy.rewriting import unchanged
from gl_bdd.logic.expr import Expr
from gl_bdd.models.model import Model
from gl_bdd.systems.levels import TOP
from gl_bdd.systems.rules.any_of import AnyOf
from gl_bdd.systems.rules.mirrored import as_stated
from gl_bdd.systems.rules.within import Within
from gl_bdd.systems.system import System


def prove_adequate(model: Model, system: System, claim: WrittenClaim) -> tuple[str, Refutation]:
    """Return the text of the claim too, since that has to say how the model splits its counts."""
    stated: dict[str, System | Expr] = dict(system.by_level)
    stated |= system.levels.defined if system.levels else {}
    outlines = {
        name: LevelOutline(own, stated.get(name)) for name, own in model_levels(model).items()
    }
    text = claim.text(_pairings(outlines, system))

    begin("Writing the formula")
    formula = RecordedFormula()
    sides = Sides(*encode(formula, read_claim(text)))
    own, goal = formula.variables, len(formula.clauses) - 1
    derivation, (differ,) = Derivation(formula), formula.clauses[goal]
    if differ == FALSE:
        return text, Refutation(derivation, own, goal, [0, goal])

    begin("Writing the proof")
    search = LemmaSearch(Counts(derivation))
    known = {name: unchanged(sides.model.value(name)) for name in system.processors}
    for name, outline in outlines.items():
        known[name] = LevelProver(name, outline, claim, sides, search, known).verdict()
    gates = (differ, *formula.inputs.get(-differ, ()))
    agreement = [*known[TOP].lemmas, *(at for gate in gates for at in formula.definition(gate))]
    last = derivation.by_cases([-differ], sides.system.up, agreement, agreement)
    return text, Refutation(derivation, own, goal, [goal, last])


def _pairings(outlines: Mapping[str, LevelOutline], system: System) -> Iterator[Pairing]:
    counted: set[frozenset[str]] = set()
    for level in system.by_level.values():
        for part in (as_stated(part) for rule in level.rules for part in rule.parts.values()):
            if isinstance(part, AnyOf | Within):
                counted.update(
                    map(frozenset, part.windows() if isinstance(part, Within) else [part.among])
                )
        counted.add(frozenset(level.layout.names))
    places = {name: place for place, name in enumerate(system.processors)}
    for outline in outlines.values():
        yield from outline.pairings(counted, places)
