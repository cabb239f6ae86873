"""Prove that two gates are equal, where they differ mostly in their brackets."""

from contextlib import suppress
from heapq import heapify, heappop, heappush

from gl_bdd.certificates.proofs.gates import Lemma, RecordedFormula
from gl_bdd.certificates.proofs.search import LemmaSearch
from gl_bdd.certificates.proofs.steps import UnprovedError


def equal(search: LemmaSearch, one: int, other: int) -> list[Lemma]:
    """Return the lemmas by which each implies the other."""
    if one == other:
        return []
    formula, lemmas = search.formula, []
    sign = 1 if max(one, other, key=abs) > 0 else -1
    ours, theirs = opened = _opened_to_meet(formula, sign * one, sign * other)
    for start, end, down, up in ((one, other, ours, theirs), (other, one, theirs, ours)):
        clause = [-sign * start, sign * end]
        candidates = [lemma for gate in down for lemma in formula.definition(gate)[1:]]
        candidates += map(formula.from_inputs, reversed(up))
        with suppress(UnprovedError):
            lemmas.append(search.derivation.derive(clause, candidates))
            continue
        lemmas.append(search.prove(clause, opened={*opened[0], *opened[1]}))
    return lemmas


def _opened_to_meet(formula: RecordedFormula, one: int, other: int) -> tuple[list[int], list[int]]:
    """Open the conjunctions on each side, the latest first, but none that the other side has."""
    reached, opened = ({one}, {other}), (list[int](), list[int]())
    pending = [(-one, 0), (-other, 1)]
    heapify(pending)
    while pending:
        negated, side = heappop(pending)
        if -negated in formula.inputs and -negated not in reached[1 - side]:
            opened[side].append(-negated)
            for member in formula.inputs[-negated]:
                if member not in reached[side]:
                    reached[side].add(member)
                    heappush(pending, (-member, side))
    return opened
