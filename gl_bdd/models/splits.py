"""Where a ring splits its inputs: at a ratio, or as a nesting of their names says."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias

from gl_bdd.base.arithmetic import Number, exact_number
from gl_bdd.base.checks import items, quote
from gl_bdd.base.limits import MAX_NESTING, MAX_SECTION_NESTING
from gl_bdd.base.processors import Names, abridge, names_meant
from gl_bdd.base.ranges import unabridge
from gl_bdd.base.spelling import vocabulary_of
from gl_bdd.errors import InputError
from gl_bdd.logic.walk import post_order

# The start and the stop of some inputs that stand side by side.
Span: TypeAlias = tuple[int, int]
StatedSplit: TypeAlias = Number | Iterable[Any]

_MOST_DIGITS = 30
# The tables around a nesting count towards a file's limit too.
_DEEPEST_IN_A_FILE = MAX_SECTION_NESTING - 10


class Ratio(NamedTuple):
    """The left part's share at every split. It is rounded up, and neither part is left empty."""

    numerator: int
    denominator: int

    def middle(self, start: int, stop: int) -> int:
        return min(start - (start - stop) * self.numerator // self.denominator, stop - 1)

    def shape(self, start: int, stop: int) -> Hashable:
        """Spans of one shape are split alike all the way down, even under different splits."""
        return self, stop - start

    def arranged(self, names: Names) -> Names:
        return names

    def stated(self) -> str:
        return f"{self.numerator}/{self.denominator}"

    @property
    def fits_a_file(self) -> bool:
        return True

    @property
    def in_later_stages(self) -> "Ratio":
        return self

    @property
    def remark(self) -> str:
        """What a ring's title says of it."""
        return "" if self == HALVING else f" split at {self.stated()}"


HALVING = Ratio(1, 2)


class Nesting:
    """Puts the inputs in an `order` of its own. A span that is not in `middles` is halved."""

    in_later_stages = HALVING
    remark = " split as nested"

    def __init__(self, order: Names, middles: Mapping[Span, int]) -> None:
        self.order = order
        # Only the spans that have some uneven split in them, each after those inside it.
        self._middles: dict[Span, int] = {}
        for start, stop in sorted(middles, key=lambda span: span[1] - span[0]):
            middle = middles[start, stop]
            inside = (start, middle) in self._middles or (middle, stop) in self._middles
            if inside or middle != HALVING.middle(start, stop):
                self._middles[start, stop] = middle

    def middle(self, start: int, stop: int) -> int:
        return self._middles.get((start, stop)) or HALVING.middle(start, stop)

    def shape(self, start: int, stop: int) -> Hashable:
        return (self, start, stop) if (start, stop) in self._middles else HALVING.shape(start, stop)

    def arranged(self, names: Names) -> Names:
        return self.order

    def stated(self) -> tuple[Any, ...]:
        """Return it as nested tuples, with ranges where they save words."""
        known, lists = set(self.order), dict[Span, tuple[Any, ...]]()

        def part(start: int, stop: int) -> Any:
            if (start, stop) in lists:
                return lists[start, stop]
            names = list(self.order[start:stop])
            text = f"{names[0]}..{names[-1]}"
            plain = len(names) > 2 and text not in known and not {",", ";"} & {*text}
            if plain and unabridge(text) == names:
                return text
            return tuple(names) if len(names) > 1 else names[0]

        for (start, stop), middle in self._middles.items():
            lists[start, stop] = part(start, middle), part(middle, stop)
        whole = part(0, len(self.order))
        return whole if isinstance(whole, tuple) else (whole,)

    @property
    def fits_a_file(self) -> bool:
        depths: dict[Span, int] = {}
        for (start, stop), middle in self._middles.items():
            parts = (start, middle), (middle, stop)
            depths[start, stop] = 1 + max(depths.get(part, 1) for part in parts)
        return max(depths.values(), default=1) <= _DEEPEST_IN_A_FILE


Split: TypeAlias = Ratio | Nesting


def parts_of(split: Split, span: Span) -> tuple[Span, ...]:
    """Return the two spans that it falls into, or none if it has only one input."""
    start, stop = span
    if stop - start < 2:
        return ()
    middle = split.middle(start, stop)
    return (start, middle), (middle, stop)


def new_spans(
    split: Split, whole: Span, is_known: Callable[[Span], bool]
) -> Iterator[tuple[Span, tuple[Span, ...]]]:
    """Yield each span of `whole` that is not yet known, with its parts, and after those parts."""
    if is_known(whole):
        return
    for span in post_order([whole], lambda each: () if is_known(each) else parts_of(split, each)):
        if not is_known(span):
            yield span, parts_of(split, span)


def read_split(stated: StatedSplit | None, names: Names) -> Split:
    if stated is None:
        return HALVING
    if isinstance(stated, Iterable) and not isinstance(stated, str):
        nesting = _read_nesting(stated, names)
        whole = 0, len(names)
        as_usual = nesting.order == names and nesting.shape(*whole) == HALVING.shape(*whole)
        return HALVING if as_usual else nesting
    try:
        share = exact_number(stated, "split", share=True)
    except InputError:
        expected = 'a share such as "1/3", or nested lists of processors'
        raise InputError(f"expected {expected}, got {quote(stated)}", "split") from None
    # Python's 5/6 is a little more than five sixths, and would be rounded up from there.
    if isinstance(stated, float) and float(simple := share.limit_denominator()) == stated:
        share = simple
    if not 0 < share < 1:
        cause = f"the left part's share must be above 0 and below 1, got {quote(stated)}"
        raise InputError(cause, "split")
    if share.denominator > 10**_MOST_DIGITS:
        raise InputError(f"give it to at most {_MOST_DIGITS} places, got {quote(stated)}", "split")
    return Ratio(share.numerator, share.denominator)


def _read_nesting(stated: Iterable[Any], names: Names) -> Nesting:
    """Each item of a list is one part, and a list of more than two is halved by its items."""
    known, order, middles = vocabulary_of(names), dict[str, None](), dict[Span, int]()
    # Each open list, with where its items so far start and stop.
    path: list[tuple[tuple[Any, ...], list[int]]] = []
    try:
        path.append((_items_of(stated), [0]))
        while path:
            listed, bounds = path[-1]
            if len(bounds) > len(listed):
                middles.update(_halved_by_items(path.pop()[1]))
            elif isinstance(item := listed[len(bounds) - 1], str):
                for name in names_meant(known, item, ""):
                    if name in order:
                        raise InputError(f"processor {quote(name)} is named twice")
                    order[name] = None
            elif len(path) < MAX_NESTING:
                path.append((_items_of(item), [len(order)]))
                continue
            else:
                path.clear()
                raise InputError(f"lists are nested too deeply: the limit is {MAX_NESTING}")
            if path:
                path[-1][1].append(len(order))
    except InputError as error:
        place = "".join(f"[{len(bounds)}]" for _, bounds in path)
        raise InputError(error.cause, f"split{place}") from None
    if missing := [name for name in names if name not in order]:
        cause = f"a nesting names each of the ring's processors, and this lacks {abridge(missing)}"
        raise InputError(cause, "split")
    return Nesting(tuple(order), middles)


def _items_of(value: object) -> tuple[Any, ...]:
    if not (listed := items(value, "", "a name, a range or a list of them")):
        raise InputError("a part cannot be empty")
    return listed


def _halved_by_items(bounds: list[int]) -> dict[Span, int]:
    middles, pending = {}, [(0, len(bounds) - 1)]
    for span in pending:
        if parts := parts_of(HALVING, span):
            middles[bounds[span[0]], bounds[span[1]]] = bounds[parts[0][1]]
            pending += parts
    return middles
