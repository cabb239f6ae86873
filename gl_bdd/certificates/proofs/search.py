"""Prove a clause with the SAT solver, from the gates under it and from facts about those.

A count starts as a free variable, and is opened only if the solver finds a solution without it.
A fact is proved only once the solver has used it.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

from gl_bdd.certificates.proofs.counts import CountGroup, Counts
from gl_bdd.certificates.proofs.gates import Lemma
from gl_bdd.certificates.proofs.solver import SolverProof, refute
from gl_bdd.certificates.proofs.steps import UnprovedError, open_literals

USUAL_CONFLICTS, MOST_CONFLICTS = 20_000, 400_000
# In members times width. The first costs too little to be worth a round of its own.
_CHEAP_COUNT, _DEAREST_BEFORE_INPUTS, _DEAREST_COUNT = 24, 4000, 200_000


class RefutedError(UnprovedError):
    """The clause is false on some state of the inputs."""


@dataclass(eq=False)
class _Fact:
    """It is not `on_offer` while it is being proved, nor after that has failed."""

    clause: list[int]
    prove: Callable[[], Lemma]
    lemma: Lemma | None = None
    on_offer: bool = True

    def proved(self) -> Lemma:
        if self.lemma is None:
            self.on_offer = False
            self.lemma = self.prove()
            self.on_offer = True
        return self.lemma


class LemmaSearch:
    """It takes the variables of `inputs` for free, and looks under them only if it must."""

    def __init__(self, counts: Counts) -> None:
        self.counts, self.derivation = counts, counts.derivation
        self.formula = counts.derivation.formula
        self.inputs: Collection[int] = ()
        self._facts: defaultdict[int, list[_Fact]] = defaultdict(list)

    def offer(
        self, about: Iterable[int], clause: Iterable[int], prove: Callable[[], Lemma]
    ) -> None:
        """Give the solver this clause whenever it meets a literal that it is `about`."""
        if (literals := open_literals(clause)) is not None:
            fact = _Fact(sorted(literals), prove)
            for literal in about:
                self._facts[abs(literal)].append(fact)

    def prove(
        self,
        clause: Sequence[int],
        conflicts: int = USUAL_CONFLICTS,
        opened: Collection[int] = (),
        free: Collection[int] = (),
    ) -> Lemma:
        """The counts in `opened` are open from the start, and `free` stands in for `inputs`."""
        if (literals := open_literals(clause)) is None:
            return 0
        dearest, inputs = _CHEAP_COUNT, free or self.inputs
        while literals:
            premises, closed = self._premises(literals, dearest, opened, inputs)
            clauses = [
                each.clause if isinstance(each, _Fact) else self.formula.clauses[each]
                for each in premises
            ]
            if proof := refute([*clauses, *([-each] for each in literals)], conflicts):
                if (lemma := self._replayed(literals, premises, proof)) is not None:
                    return lemma
                continue
            cheapest = min(map(self._cost, closed), default=None)
            if inputs and (cheapest is None or cheapest > _DEAREST_BEFORE_INPUTS):
                dearest, inputs = _CHEAP_COUNT, ()
            elif cheapest is None:
                break
            elif (dearest := max(2 * dearest, cheapest)) > _DEAREST_COUNT:
                raise UnprovedError
        raise RefutedError

    def prove_all(self, clauses: Sequence[Sequence[int]], case: int) -> list[Lemma]:
        """Prove many easy clauses that hold while `case` is true, in one run of the solver."""
        formula = self.formula
        gates = [formula.any_of(clause) for clause in clauses]
        whole = formula.all_of(gates)
        lemma = self.prove([-case, whole], USUAL_CONFLICTS + 100 * len(clauses))
        return [
            self.derivation.derive(
                [-case, *clause], [lemma, formula.to_input(whole, gate), formula.from_inputs(-gate)]
            )
            for clause, gate in zip(clauses, gates, strict=True)
        ]

    def _premises(
        self,
        literals: Iterable[int],
        dearest: int,
        opened: Collection[int],
        inputs: Collection[int],
    ) -> tuple[list[Lemma | _Fact], list[int]]:
        """Return what is known of all that they depend on, and the counts that stay closed."""
        formula, premises, closed = self.formula, list[Lemma | _Fact](), []
        limits: defaultdict[CountGroup, set[int]] = defaultdict(set)
        seen, taken, pending = set(inputs), set[_Fact](), list(map(abs, literals))
        while pending:
            if (variable := pending.pop()) in seen:
                continue
            seen.add(variable)
            for fact in self._facts.get(variable, ()):
                if fact.on_offer and fact not in taken:
                    taken.add(fact)
                    premises.append(fact)
                    pending += map(abs, fact.clause)
            if variable in formula.counted:
                limit, members = formula.counted[variable]
                limits[self.counts.group(members)].add(limit)
                if self._cost(variable) > dearest and variable not in opened:
                    closed.append(variable)
                    continue
            premises += formula.definition(variable)
            pending += map(abs, formula.inputs.get(variable, ()))
        for group, known in limits.items():
            # A count of all or of none is a plain gate, which no table lists.
            ends = [k for k in (1, group.size) if (k, group.members) in formula.counts]
            known.update(k for k in ends if abs(group.kappa(k)) in seen)
            for limit, higher in pairwise(sorted(known)):
                if clause := open_literals([-group.kappa(limit), group.kappa(higher)]):
                    premises.append(_Fact(list(clause), partial(group.rises, limit, higher)))
        return premises, closed

    def _cost(self, count: int) -> int:
        limit, members = self.formula.counted[count]
        return len(members) * min(limit, len(members) - limit + 1)

    def _replayed(
        self, literals: set[int], premises: Sequence[Lemma | _Fact], proof: SolverProof
    ) -> Lemma | None:
        """The solver took the clause for false, so each of its steps holds or else the clause does.

        Return None if it used a fact that cannot be proved, and is now withdrawn.
        """
        lemmas = {}
        for number, place in proof.given.items():
            premise = premises[place] if place < len(premises) else 0
            try:
                lemmas[number] = premise.proved() if isinstance(premise, _Fact) else premise
            except UnprovedError:
                return None
        for number, clause, reasons in proof.steps:
            candidates = [lemmas[reason] for reason in reasons]
            lemmas[number] = self.derivation.derive([*literals, *clause], candidates)
        return lemmas[proof.steps[-1].number]
