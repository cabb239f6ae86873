"""Put expressions into clauses, with counts over hundreds of processors kept easy for a solver.

Inputs that the same counts read form a cell, which is counted once for them all. If nothing else
reads a cell's processors, only their number matters, so the first are taken to be those that fail.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise

from gl_bdd.logic.expr import TRUE, Alias, And, AtLeastZeros, Const, Expr, Not, Or, Var
from gl_bdd.logic.walk import post_order

_ALWAYS = 1
# Its literal at position i says that more than i are 0.
_Unary = tuple[int, ...]


class CountingClauses:
    """Calls `add` with each clause. `outputs` are the functions' literals, `works` the names'.

    Each solution is a real vector, and any values that the functions can take together have one.
    """

    def __init__(self, functions: Sequence[Expr], add: Callable[[list[int]], object]) -> None:
        self.works: dict[str, int] = {}
        self._add, self._last = add, _ALWAYS
        self._ands: dict[frozenset[int], int] = {}
        self._counts: defaultdict[tuple[int, ...], dict[int, int]] = defaultdict(dict)
        self._sums: dict[tuple[_Unary, _Unary], _Unary] = {}
        add([_ALWAYS])
        literals: dict[Expr, int] = {}
        for node in post_order(functions):
            literals[node] = self._literal(node, [literals[arg] for arg in node.args])
        self.outputs = [literals[function] for function in functions]
        self._width = max((max(counts) for counts in self._counts.values()), default=0)
        self._tie_counts()

    def all_of(self, literals: Sequence[int]) -> int:
        members = frozenset(literals)
        if len(members) == 1:
            return literals[0]
        if members not in self._ands:
            gate = self._ands[members] = self._fresh()
            self._add([gate, *(-member for member in members)])
            for member in members:
                self._add([-gate, member])
        return self._ands[members]

    def _fresh(self) -> int:
        self._last += 1
        return self._last

    def _literal(self, node: Expr, args: list[int]) -> int:
        match node:
            case Var():
                return self.works.setdefault(node.name, self._fresh())
            case And():
                return self.all_of(args)
            case Or():
                return -self.all_of([-arg for arg in args])
            case Not():
                return -args[0]
            case Alias():
                return args[0]
            case Const():
                return _ALWAYS if node is TRUE else -_ALWAYS
            case AtLeastZeros() if 0 < node.count <= len(args):
                return self._counts[tuple(sorted(args))].setdefault(node.count, self._fresh())
            case AtLeastZeros():
                return _ALWAYS if node.count <= 0 else -_ALWAYS
        raise TypeError(f"cannot encode {type(node).__name__}")

    def _tie_counts(self) -> None:
        readers: defaultdict[int, list[tuple[int, bool]]] = defaultdict(list)
        for number, members in enumerate(self._counts):
            for member in members:
                readers[abs(member)].append((number, member > 0))
        in_gates = {abs(each) for members in (self.outputs, *self._ands) for each in members}
        only_counted = set(self.works.values()) - in_gates
        cells: defaultdict[tuple[bool, tuple[tuple[int, bool], ...]], list[int]] = defaultdict(list)
        for member in sorted(readers):
            cells[member in only_counted, tuple(readers[member])].append(member)
        terms: list[list[_Unary]] = [[] for _ in self._counts]
        for (in_order, places), cell in cells.items():
            for earlier, later in pairwise(cell) if in_order else ():
                self._add([-earlier, later])
            for number, upright in places:
                zeros = tuple(-each for each in cell) if upright else tuple(reversed(cell))
                terms[number].append(zeros if in_order else self._total([(z,) for z in zeros]))
        for counts, own in zip(self._counts.values(), terms, strict=True):
            total = self._total(own)
            for count, literal in counts.items():
                self._add([-literal, total[count - 1]])
                self._add([literal, -total[count - 1]])

    def _total(self, terms: list[_Unary]) -> _Unary:
        while len(terms) > 1:
            pairs = zip(terms[::2], terms[1::2], strict=False)
            terms = [*(self._sum(*pair) for pair in pairs), *terms[len(terms) // 2 * 2 :]]
        return terms[0]

    def _sum(self, one: _Unary, other: _Unary) -> _Unary:
        """Add two counts, as far as the greatest that any function asks about."""
        if (one, other) not in self._sums:
            size = min(len(one) + len(other), self._width)
            total = self._sums[one, other] = tuple(self._fresh() for _ in range(size))
            first, second = ((_ALWAYS, *each[:size], -_ALWAYS) for each in (one, other))
            for i in range(len(first) - 1):
                for j in range(min(len(second) - 1, size - i + 1)):
                    if i + j:
                        self._add([-first[i], -second[j], total[i + j - 1]])
                    if i + j < size:
                        self._add([first[i + 1], second[j + 1], -total[i + j]])
            for fewer, more in pairwise(total):
                self._add([-more, fewer])
        return self._sums[one, other]
