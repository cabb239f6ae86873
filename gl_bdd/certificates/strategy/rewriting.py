"""Prove each gate of the claim equal to its canonical gate, from the inputs up."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from gl_bdd.certificates.check import FALSE, TRUE, Side
from gl_bdd.certificates.proofs.equality import equal
from gl_bdd.certificates.proofs.gates import Lemma
from gl_bdd.certificates.proofs.search import LemmaSearch
from gl_bdd.certificates.proofs.substitution import Substitution
from gl_bdd.certificates.strategy.canonical import CanonicalGates
from gl_bdd.certificates.terms import TermWriter
from gl_bdd.logic.expr import TRUE as ALWAYS_TRUE, AtLeastZeros, Const, Expr, Not, Or, Var
from gl_bdd.logic.walk import post_order
from gl_bdd.models.basic import Kappa


class Rewritten(NamedTuple):
    """The literal that is `stated` in the claim equals `literal`, by these `lemmas`."""

    stated: int
    literal: int
    lemmas: Sequence[Lemma] = ()

    def negated(self) -> "Rewritten":
        return Rewritten(-self.stated, -self.literal, self.lemmas)


def unchanged(literal: int) -> Rewritten:
    return Rewritten(literal, literal)


def rewritten(search: LemmaSearch, stated: int, literal: int, why: Sequence[Lemma]) -> Rewritten:
    if stated == literal:
        return Rewritten(stated, literal)
    clauses = [-stated, literal], [stated, -literal]
    return Rewritten(stated, literal, [search.derivation.derive(each, why) for each in clauses])


def conjunction(search: LemmaSearch, parts: Sequence[Rewritten]) -> Rewritten:
    formula = search.formula
    stated = formula.all_of([part.stated for part in parts])
    literal = formula.all_of([part.literal for part in parts])
    why = [*formula.definition(stated), *(lemma for part in parts for lemma in part.lemmas)]
    return rewritten(search, stated, literal, [*why, *formula.definition(literal)])


def counted(
    search: LemmaSearch, limit: int, parts: Sequence[Rewritten]
) -> tuple[Rewritten, Substitution]:
    by_stated = {part.stated: part for part in parts}
    images = {stated: part.literal for stated, part in by_stated.items()}
    group = search.counts.group(part.stated for part in parts)
    change = Substitution(search.counts, group, images, lambda stated: by_stated[stated].lemmas)
    lemmas = [change.lemma(limit, forwards) for forwards in (True, False)]
    return Rewritten(group.kappa(limit), change.image.kappa(limit), lemmas), change


def over_parts(search: LemmaSearch, stated: int, parts: Iterable[Rewritten]) -> Rewritten:
    """Rewrite a gate that the checker has put together from these parts."""
    done = {TRUE: unchanged(TRUE)}
    done |= {abs(part.stated): part if part.stated > 0 else part.negated() for part in parts}

    def signed(literal: int) -> Rewritten:
        return done[literal] if literal > 0 else done[-literal].negated()

    inputs = search.formula.inputs
    for gate in post_order([abs(stated)], lambda n: () if n in done else map(abs, inputs[n])):
        if gate not in done:
            done[gate] = conjunction(search, list(map(signed, inputs[gate])))
    return signed(stated)


class ExpressionRewriter:
    """For the expressions of one `side` in one level, whose `inputs` are rewritten already."""

    def __init__(
        self, gates: CanonicalGates, side: Side, terms: TermWriter, inputs: Mapping[str, Rewritten]
    ) -> None:
        self._gates, self._search, self._side, self._names = gates, gates.search, side, terms.names
        self._inputs = inputs
        self._done: dict[Expr, Rewritten] = {}

    def functions(self, functions: Sequence[Expr]) -> list[Rewritten]:
        for node in post_order(functions, self._needed_first):
            if node not in self._done:
                self._done[node] = self._from_args(node)
        return [self._done[function] for function in functions]

    def _needed_first(self, node: Expr) -> Sequence[Expr]:
        """A term of the builder's is often the very gate that the checker counts with."""
        if node not in self._done and isinstance(node, Kappa) and node in self._names:
            stated = self._side.value(self._names[node])
            if stated == self._canonical(node):
                self._done[node] = unchanged(stated)
        return () if node in self._done else node.args

    def _canonical(self, node: Expr) -> int:
        translation = self._gates.outline.translation
        return self._gates.gate(translation.literals.get(node) or translation.function(node))

    def _from_args(self, node: Expr) -> Rewritten:
        search, args = self._search, [self._done[arg] for arg in node.args]
        match node:
            case Var():
                return self._inputs[node.name]
            case Const():
                return unchanged(TRUE if node is ALWAYS_TRUE else FALSE)
            case Not():
                return args[0].negated()
            case AtLeastZeros():
                found = counted(search, node.count, args)[0].negated()
            case Or():
                found = conjunction(search, [arg.negated() for arg in args]).negated()
            case _:
                found = conjunction(search, args)
        if (wanted := self._canonical(node)) == found.literal:
            return found
        why = [*found.lemmas, *equal(search, found.literal, wanted)]
        return rewritten(search, found.stated, wanted, why)
