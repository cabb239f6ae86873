"""Make a typed function say what a literal does, keeping every part of it that is right."""

from collections import Counter
from collections.abc import Generator, Sequence
from functools import cache
from typing import TypeAlias

from gl_bdd.exact.structure.circuit import Seam
from gl_bdd.exact.structure.gates import ALWAYS, Group, KappaTerm, Literal
from gl_bdd.exact.structure.translation import Translation
from gl_bdd.logic.expr import FALSE, TRUE, And, Expr, Not, Or, Var, all_of, any_of, negation
from gl_bdd.logic.walk import post_order, solve
from gl_bdd.models.basic import Row
from gl_bdd.models.plain import plain

# A function, and the literal that it should be.
_Goal: TypeAlias = tuple[Expr, Literal]

_MOST_CULPRITS_TRIED = 12


class TermMender:
    """It mends a shared term once, so what was shared stays so. `replaced` has each new node."""

    def __init__(self, translation: Translation) -> None:
        self._translation, self._circuit = translation, translation.circuit
        self._names = {number: name for name, number in self._circuit.variables.items()}
        self.replaced: dict[Expr, Expr] = {}
        self._mended: dict[_Goal, Expr] = {}
        self._support = cache(self._processors_read)

    def mended(self, wanted: Sequence[_Goal]) -> list[Expr]:
        """Return a function for each. If one wrong term is behind them all, change just that."""
        functions, tries = [old for old, _ in wanted], _MOST_CULPRITS_TRIED
        for goal in wanted if len(wanted) > 1 else ():
            known = len(self._mended)
            solve(goal, self._steps, self._mended)
            # The deepest change is the first to be finished.
            changes = ((old, new) for (old, _), new in list(self._mended.items())[known:])
            if (
                change := next(((old, new) for old, new in changes if new is not old), None)
            ) is None:
                continue
            nodes = substituted(functions, *change)
            news = [nodes.get(old, old) for old in functions]
            if self._translation.functions(news) == [literal for _, literal in wanted]:
                self.replaced |= nodes
                return news
            if not (tries := tries - 1):
                break
        news = [solve(goal, self._steps, self._mended) for goal in wanted]
        self.replaced |= {old: new for (old, _), new in self._mended.items() if new is not old}
        return news

    def written(self, literal: Literal) -> Expr:
        """Return a function for it. A count is the one that the user wrote, if there is one."""
        translation, term = self._translation, self._circuit.terms.get(literal)
        if abs(literal) == ALWAYS:
            return TRUE if literal > 0 else FALSE
        if abs(literal) in self._names:
            state = Var(self._names[abs(literal)])
            return state if literal > 0 else Not(state)
        known = translation.first_written.get(abs(literal))
        if known is not None and not (term and term.width == 1):
            return plain([known if translation.literals[known] == literal else negation(known)])[0]
        assert term is not None
        parts = [self.written(each) for each in sorted(term.members, key=self._first_processor)]
        if term.width > 1:
            return plain([Row(parts).ring(term.limit)])[0]
        return And(*parts) if term.is_and else Or(*parts)

    def likest(self, wanted: Literal, literals: Sequence[Literal]) -> int:
        """Return the position of the one that is most likely a slip for it."""
        members = self._members(wanted)
        shared = [len(members & self._members(each)) for each in literals]
        if any(shared) and shared.count(max(shared)) == 1:
            return shared.index(max(shared))
        ours, theirs = self._support(wanted), map(self._support, literals)
        overlaps = [len(ours & each) / max(len(ours | each), 1) for each in theirs]
        return max(range(len(literals)), key=lambda at: (overlaps[at], shared[at]))

    def _steps(self, goal: _Goal) -> Generator[_Goal, Expr, Expr]:
        (old, wanted), literal_of = goal, self._translation.function
        if literal_of(old) == wanted:
            return old
        if isinstance(old, Not):
            return negation((yield old.args[0], -wanted))
        if type(old) not in (And, Or):
            return self.written(wanted)
        if literal_of(swapped := (Or if isinstance(old, And) else And)(*old.args)) == wanted:
            return swapped
        # A disjunction is mended as the conjunction that its negation is.
        sign, gate = (1, all_of) if isinstance(old, And) else (-1, any_of)
        have = [sign * literal_of(arg) for arg in old.args]
        wrong, lacking = self._compared(have, sign * wanted)
        if lacking == [sign * wanted] and len(wrong) == len(have):
            return self.written(wanted)
        duties: dict[int, list[Literal]] = {at: [] for at in wrong}
        for piece in lacking if wrong else ():
            duties[wrong[self.likest(piece, [have[at] for at in wrong])]].append(piece)
        args = []
        for at, arg in enumerate(old.args):
            args.append(
                (yield arg, sign * self._circuit.all_of(duties[at])) if at in duties else arg
            )
        new = gate([*args, *(self.written(sign * piece) for piece in lacking if not wrong)])
        return new if literal_of(new) == wanted else self.written(wanted)

    def _compared(self, have: list[Literal], wanted: Literal) -> tuple[list[int], list[Literal]]:
        """Return the positions of those that are no part of `wanted`, and what they all lack."""
        circuit, term = self._circuit, self._circuit.terms.get(wanted)
        if term is not None and term.width > 1:
            pieces = self._pieces(term, have)
            wrong = [at for at, each in enumerate(have) if each not in pieces]
            return wrong, [piece for piece in pieces if piece not in have]
        pieces = dict.fromkeys(circuit.conjuncts(wanted))
        right = {each for each in have if pieces.keys() >= set(circuit.conjuncts(each))}
        covered = {ALWAYS, *(piece for each in right for piece in circuit.conjuncts(each))}
        wrong = [at for at, each in enumerate(have) if each not in right]
        return wrong, [piece for piece in pieces if piece not in covered]

    def _pieces(self, term: KappaTerm, have: Sequence[Literal]) -> dict[Literal, None]:
        """Take it apart into conjuncts, as far as those that we have show a split."""
        circuit, limit = self._circuit, term.limit
        places = filter(None, map(circuit.place, have))
        seams = Counter(seam for seam, _ in places if seam.tolerance == limit)
        split: dict[Group, Seam | None] = {
            seam.whole: seam for seam, _ in seams.most_common()[::-1]
        }
        if term.members not in split and term.members in circuit.halves:
            split[term.members] = circuit.seam(limit, *circuit.halves[term.members])
        pieces, groups = [], [term.members]
        for group in groups:
            if (seam := split.get(group)) is None:
                pieces.append(circuit.kappa(limit, group))
            else:
                pieces += (circuit.edge(seam, share) for share in seam.shares)
                groups += (half for half in (seam.left, seam.right) if len(half) >= limit)
        return dict.fromkeys(pieces)

    def _members(self, literal: Literal) -> Group:
        term = self._circuit.terms.get(literal)
        return frozenset(map(abs, term.members if term and term.width == 1 else [literal]))

    def _processors_read(self, literal: Literal) -> frozenset[int]:
        return frozenset(self._names.keys() & self._circuit.cone([literal]))

    def _first_processor(self, literal: Literal) -> int:
        return min(self._support(literal), default=0)


def typed_inputs(node: Expr) -> tuple[Expr, ...]:
    return node.args if type(node) in (And, Or) else ()


def substituted(functions: Sequence[Expr], old: Expr, new: Expr) -> dict[Expr, Expr]:
    """Return the new node for `old`, and for each typed gate above it."""

    def opened(node: Expr) -> tuple[Expr, ...]:
        return node.args if type(node) in (And, Or, Not) and node is not old else ()

    nodes = {old: new}
    for node in post_order(functions, opened):
        if not nodes.keys().isdisjoint(opened(node)):
            nodes[node] = type(node)(*(nodes.get(arg, arg) for arg in node.args))
    return nodes
