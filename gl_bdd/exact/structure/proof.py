"""Settle by structure whether some sets of vectors are empty."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from gl_bdd.base.progress import begin
from gl_bdd.bdd.backends.protocol import Node
from gl_bdd.errors import ProofError
from gl_bdd.exact.compiler import Compiler
from gl_bdd.exact.structure.bounds import rule_bounds
from gl_bdd.exact.structure.clauses import UndecidedError
from gl_bdd.exact.structure.gates import Literal
from gl_bdd.exact.structure.own_edges import match_own_edges
from gl_bdd.exact.structure.search import Search
from gl_bdd.exact.structure.translation import Translation
from gl_bdd.models.model import Model
from gl_bdd.systems.system import System

# In conflicts of the solver, so that no clock decides. The last is for when no diagram can help.
_EFFORTS = (1200, 10_000, 60_000)
_MOST_EXAMPLES = 5


class Claim(ABC):
    """It says that some sets of vectors are empty, and states them in three independent ways."""

    subjects: Sequence[Model | System]

    def through(self, stand_ins: Sequence[Model | System]) -> "Claim":
        """Return it over subjects that are up just where its own are, and easier to prove."""
        return self

    @abstractmethod
    def literals(self, translation: Translation) -> list[Literal]: ...

    @abstractmethod
    def nodes(self, compiler: Compiler) -> list[Node]: ...

    @abstractmethod
    def memberships(self, states: Sequence[Collection[str]]) -> list[list[bool]]:
        """Say for each set which of these states are in it, by evaluating the subjects."""


class Finding(NamedTuple):
    """Some states in one set, given by their failures. With none, it may be proved `empty`."""

    states: tuple[frozenset[str], ...] = ()
    empty: bool = False


def examine(claim: Claim, translation: Translation, persist: Callable[[], bool]) -> list[Finding]:
    """Stop at the first refutation. `persist` says whether the greatest effort is called for."""
    begin("Recognising the structure")
    match_own_edges(translation, claim.subjects)
    goals = claim.literals(translation)
    begin("Proving by structure")
    search, findings = Search(translation.circuit, translation.families), [Finding()] * len(goals)
    for effort in _EFFORTS:
        if effort == _EFFORTS[-1] and not persist():
            break
        if effort == _EFFORTS[1]:
            for system in (each for each in claim.subjects if isinstance(each, System)):
                translation.circuit.facts += rule_bounds(translation, system)
        for at, goal in enumerate(goals):
            if not findings[at].empty:
                with suppress(UndecidedError):
                    states = tuple(islice(search.vectors(goal, effort), _MOST_EXAMPLES))
                    findings[at] = Finding(states, not states)
        if is_settled(findings):
            break
    for at, finding in enumerate(findings):
        if finding.states and not all(claim.memberships(finding.states)[at]):
            raise ProofError(
                "a vector found by structure is no counterexample. This is a fault in gl_bdd, not "
                "in your input; the direct route does not use structure"
            )
    return findings


def is_refuted(findings: Sequence[Finding]) -> bool:
    return any(finding.states for finding in findings)


def is_settled(findings: Sequence[Finding]) -> bool:
    return bool(findings) and (is_refuted(findings) or all(each.empty for each in findings))
