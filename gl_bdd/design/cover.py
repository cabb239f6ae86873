"""Raise terms of a basic ring so as to bring up a wanted set of vectors, and nothing else.

The choice is greedy: each step takes the raise that brings up most of what is still wanted.
"""

from collections.abc import Iterator
from dataclasses import replace
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from gl_bdd.bdd.backends.protocol import Node
from gl_bdd.design.raises import Term, terms
from gl_bdd.design.resynthesis import Interval, resynthesised, with_repairs
from gl_bdd.exact.compiler import Compiler
from gl_bdd.logic.expr import Expr
from gl_bdd.logic.printer import write
from gl_bdd.models.changes import Raise
from gl_bdd.models.closed_form import whole_raise
from gl_bdd.models.operations import OperationCounter
from gl_bdd.models.ring import Ring
from gl_bdd.vector_set import vector_set

_MOST_BITS_LISTED, _MOST_BITS_EVER = 120, 10**6


class _Offer(NamedTuple):
    """Raising a term on the sub-vectors that `choice` allows would bring up `size` vectors."""

    size: int
    choice: Interval
    whole: bool


class CoverSearch:
    def __init__(self, compiler: Compiler, ring: Ring, wanted: Node) -> None:
        self._compiler, self._ring, self._wanted = compiler, ring, wanted
        self._whole = ring.edge_row.origins[0]
        # Where each step brought an edge back, and where each edge is back.
        self._steps: list[Node] = []
        self._back: dict[int, Node] = {}
        self._losing: dict[tuple[int, int], Node] = {}

    def changes(self) -> Iterator[tuple[Raise, int]]:
        """Yield each change with the vectors that it adds, until none adds any."""
        unused = dict(enumerate(terms(self._whole)))
        steps = None
        while steps != (steps := len(self._steps)):
            # The closed form bounds each offer, and an offer seldom grows. So one that still leads
            # when it is renewed needs no others worked out.
            queue = [
                (-whole_raise(self._whole, own, other).blocked, number)
                for number, (_, own, other) in unused.items()
            ]
            heapify(queue)
            while queue and self._losing_exactly_two() & self._wanted != self._compiler.store.false:
                _, number = heappop(queue)
                if (offer := self._offer(unused[number])) is None:
                    continue
                if queue and -offer.size > queue[0][0]:
                    heappush(queue, (-offer.size, number))
                elif (change := self._take(unused.pop(number), offer)) is not None:
                    yield change, offer.size

    def _offer(self, term: Term) -> _Offer | None:
        compiler, false = self._compiler, self._compiler.store.false
        on_the_brink = self._losing_exactly_two()
        hoped = self._within_reach(term, on_the_brink & self._wanted)
        if hoped == false or self._too_few(term, hoped):
            return None
        part = set(self._ring.order[term.own.start : term.own.stop])
        harmful = compiler.only_over(part, self._within_reach(term, on_the_brink & ~self._wanted))
        if (gained := hoped & ~harmful) == false:
            return None
        choice = Interval(compiler.only_over(part, gained), ~harmful)
        return _Offer(self._count(gained), choice, harmful == false)

    def _too_few(self, term: Term, hoped: Node) -> bool:
        """Say whether one sub-vector alone would block more than this, by the closed form."""
        shape = whole_raise(self._whole, term.own, term.other)
        return not self._steps and self._count(hoped) < shape._replace(b=1).blocked

    def _within_reach(self, term: Term, vectors: Node) -> Node:
        """Return those of `vectors` on which raising the term brings its edge back."""
        own, false = term.own, self._compiler.store.false
        raised = own.row.ring(own.tolerance + 1, own.start, own.stop)
        for function, holds in ((own, False), (term.other, False), (raised, True)):
            if vectors == false:
                return false
            node = self._compiler.function(function)
            vectors &= node if holds else ~node
        return vectors & ~self._back.get(term.change.edge, false)

    def _take(self, term: Term, offer: _Offer) -> Raise | None:
        change, chosen = term.change, self._compiler.store.true
        if not offer.whole:
            if (partial := self._in_part(term, offer.choice)) is None:
                return None
            change, chosen = partial
        back = self._within_reach(term, chosen)
        self._steps.append(back)
        self._back[change.edge] = self._back.get(change.edge, back) | back
        return change

    def _in_part(self, term: Term, choice: Interval) -> tuple[Raise, Node] | None:
        """State the sub-vectors by a list if that is short, or else by an expression."""
        compiler, own = self._compiler, term.own
        others = own.row.inputs[: own.start] + own.row.inputs[own.stop :]
        rest_working = compiler.conjunction(map(compiler.function, others))
        listed = vector_set(compiler, choice.least & rest_working, self._ring.order)
        bits = listed.count * own.size
        when: Expr | None = None
        if bits > _MOST_BITS_LISTED:
            # With fewer failures the term holds anyway, and saying so leads to plainer expressions.
            plainer = Interval(with_repairs(compiler.store, choice.least), choice.most)
            forms = (form for each in (plainer, choice) for form in resynthesised(compiler, each))
            when = min(forms, key=OperationCounter().total, default=None)
        if when is not None:
            return replace(term.change, when=write(when)), compiler.function(when)
        if bits > _MOST_BITS_EVER:
            return None
        only = [vector[own.start : own.stop] for vector in listed]
        return replace(term.change, only=only), choice.least

    def _losing_exactly_two(self) -> Node:
        return self._losing_at_least(2) & ~self._losing_at_least(3)

    def _losing_at_least(self, count: int) -> Node:
        compiler, losing, steps = self._compiler, self._losing, len(self._steps)
        for step in range(steps + 1) if (steps, count) not in losing else ():
            for edges in range(count, count + steps - step + 1):
                if (step, edges) in losing:
                    continue
                if step:
                    one_more, as_many = losing[step - 1, edges + 1], losing[step - 1, edges]
                    losing[step, edges] = compiler.store.ite(
                        self._steps[step - 1], one_more, as_many
                    )
                else:
                    losing[step, edges] = compiler.lost_at_least(self._ring.edge_row, edges)
        return losing[steps, count]

    def _count(self, vectors: Node) -> int:
        return vector_set(self._compiler, vectors, self._ring.processors).count
