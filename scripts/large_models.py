"""Write models as another program would, at any size, and plant faults in them.

Nothing here uses gl_bdd. A problem is the dictionary that its file would be read as.
"""

import json
import re
from collections.abc import Sequence
from functools import cache
from random import Random
from typing import Any

Problem = dict[str, Any]
Names = tuple[str, ...]


def to_text(problem: Problem) -> str:
    sections = {key: value for key, value in problem.items() if isinstance(value, dict)}
    lines = [f"{key} = {_inline(value)}" for key, value in problem.items() if key not in sections]
    for name, section in sections.items():
        lines += [f"[{name}]", *(f"{key} = {_inline(value)}" for key, value in section.items())]
    return "\n".join(lines) + "\n"


def _inline(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_inline(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_inline, value)) + "]"
    return json.dumps(value)


def numbered(size: int) -> Names:
    return tuple(f"x{number}" for number in range(1, size + 1))


class RingWriter:
    """Writes basic rings in ands and ors, with a name under `defined` for each term.

    With `random`, it splits unevenly and shuffles every list. A `flat` ring has no names, and
    no brackets that it can do without.
    """

    def __init__(self, random: Random | None = None, flat: bool = False) -> None:
        self.defined: dict[str, str] = {}
        self._random, self._flat = random, flat
        self._term, self._halves = cache(self._new_term), cache(self._new_halves)

    def edges(self, tolerates: int, names: Names) -> list[str]:
        return self._shuffled(self._pieces(tolerates, names, spread=True))

    def _pieces(self, k: int, names: Names, spread: bool) -> list[str]:
        if k > len(names):
            return []
        if len(names) == 1:
            return [names[0]]
        left, right = self._halves(names)
        crossing = [
            " | ".join(self._shuffled([self._term(i, left), self._term(k - i, right)]))
            for i in range(min(k - 1, len(left)), max(1, k - len(right)) - 1, -1)
        ]
        before, after = (
            self._pieces(k, half, True) if spread or k > len(half) else [self._term(k, half)]
            for half in (left, right)
        )
        return [*before, *crossing, *after]

    def _new_term(self, k: int, names: Names) -> str:
        pieces = self._shuffled(self._pieces(k, names, spread=self._flat))
        text = " & ".join(f"({each})" if "|" in each and pieces[1:] else each for each in pieces)
        if self._flat or len(names) == 1:
            return text
        name = f"t{len(self.defined)}"
        self.defined[name] = text
        return name

    def _new_halves(self, names: Names) -> tuple[Names, Names]:
        size, middle = len(names), (len(names) + 1) // 2
        if self._random:
            middle = self._random.randint(max(1, size // 4), max(1, 3 * size // 4))
        return names[:middle], names[middle:]

    def _shuffled(self, listed: list[str]) -> list[str]:
        return self._random.sample(listed, len(listed)) if self._random else listed

    def problem(self, size: int, system: Problem, edges: Sequence[str]) -> Problem:
        defined = {"define": self.defined} if self.defined else {}
        return {"processors": size, **defined, "system": system, "model": {"ring": list(edges)}}


def typed_ring(m: int, n: int, random: Random | None = None, flat: bool = False) -> Problem:
    names = tuple(random.sample(numbered(n), n)) if random else numbered(n)
    writer = RingWriter(random, flat)
    return writer.problem(n, {"tolerates": m}, writer.edges(m, names))


def without_a_piece(problem: Problem, random: Random, depth: float = 0.5) -> Problem:
    """Drop one piece of a term. A `depth` near 0 picks a term of few pieces, and near 1 of many."""
    defined = dict(problem["define"])
    terms = sorted((n for n in defined if ") & " in defined[n]), key=lambda n: len(defined[n]))
    near = int(depth * (len(terms) - 1))
    name = random.choice(terms[max(near - 5, 0) : near + 5])
    pieces = defined[name].split(" & ")
    del pieces[random.randrange(len(pieces))]
    return problem | {"define": defined | {name: " & ".join(pieces)}}


def with_a_typo(problem: Problem, random: Random) -> Problem:
    """Put an and for an or in one edge."""
    edges = list(problem["model"]["ring"])
    at = random.randrange(len(edges))
    edges[at] = edges[at].replace(" | ", " & ", 1)
    return problem | {"model": {"ring": edges}}


def with_a_wrong_name(problem: Problem, random: Random) -> Problem:
    """Put one processor for another in a definition."""
    defined = dict(problem["define"])
    name = random.choice([name for name, text in defined.items() if "x" in text])
    old = random.choice(re.findall(r"x\d+", defined[name]))
    new = random.choice([each for each in numbered(problem["processors"]) if each != old])
    defined[name] = re.sub(rf"\b{old}\b", new, defined[name], count=1)
    return problem | {"define": defined}


def mixed_grid(rows: int, columns: int) -> Problem:
    """It fails with a tenth of its processors, a run of 4, or a block of 2 × 2."""
    rules = [{"any": rows * columns // 10}, {"consecutive": 4}, {"block": [2, 2]}]
    return {"grid": [rows, columns], "system": {"fails_when": rules}}


def lattice(rows: int, columns: int) -> Problem:
    return {"grid": [rows, columns], "system": {"fails_when": [{"block": [2, 2]}]}}


def windows(rows: int, columns: int, height: int, width: int) -> list[str]:
    """Return, for each window of the grid, the function that one of its processors works."""
    cells = [row * columns + column + 1 for row in range(height) for column in range(width)]
    return [
        "(" + " | ".join(f"x{top * columns + left + cell}" for cell in cells) + ")"
        for top in range(rows - height + 1)
        for left in range(columns - width + 1)
    ]


def typed_mixed_grid(rows: int, columns: int, random: Random, fault: str = "") -> Problem:
    """The `fault` is one of "window missing", "window too many", "one edge" and "tolerance"."""
    size, writer = rows * columns, RingWriter(random)
    names = tuple(random.sample(numbered(size), size))
    edges = writer.edges(size // 10 - 1 + (fault == "tolerance") * random.choice([-1, 1]), names)
    runs, blocks = windows(rows, columns, 1, 4), windows(rows, columns, 2, 2)
    if fault == "window missing":
        del blocks[random.randrange(len(blocks))]
    if fault == "window too many":
        runs.append(random.choice(windows(rows, columns, 4, 1)))
    for rule, count in ((runs, 2), (blocks, 1 if fault == "one edge" else 2)):
        for at in random.sample(range(len(edges)), count):
            edges[at] = " & ".join([f"({edges[at]})", *random.sample(rule, len(rule))])
    grid = mixed_grid(rows, columns)
    return grid | writer.problem(size, grid["system"], edges)


def weakened_lattice(rows: int, columns: int, excess: int) -> Problem:
    """Return a lattice with a model that tolerates `excess` more than its bound."""
    size, intact = rows * columns, " & ".join(windows(rows, columns, 2, 2))
    ring = {"tolerates": size - (rows // 2) * (columns // 2) + excess}
    model = {"join": [ring, {"ring": ["intact", "intact"]}]}
    return lattice(rows, columns) | {"define": {"intact": intact}, "model": model}


def conditions(size: int, random: Random, pairs: bool = False) -> Problem:
    """Ten conditions over scattered processors: two products of three, or six sums of two."""
    parts, each, inner, outer = (6, 2, " | ", " & ") if pairs else (2, 3, " & ", " | ")
    listed = []
    for tolerates in range(4, 14):
        names = random.sample(numbered(size), parts * each)
        when = outer.join(f"({inner.join(names[at::parts])})" for at in range(parts))
        listed.append({"when": when, "tolerates": tolerates})
    return {"processors": size, "system": {"tolerates": 3, "conditions": listed}}


def racks_and_types(racks: int, types: int, each: int, random: Random, excess: int = 0) -> Problem:
    """Each rack has `each` processors of each type. One part tolerates `excess` too many."""
    size, rack = racks * types * each, types * each
    names = random.sample(numbered(size), size)
    groups = [(3, names[at : at + rack]) for at in range(0, size, rack)]
    groups += [(4, names[at::types]) for at in range(types)]
    rules = [{"any": tolerates + 1, "of": members} for tolerates, members in groups]
    parts: list[Problem] = [
        {"tolerates": tolerates, "of": random.sample(members, len(members))}
        for tolerates, members in random.sample(groups, len(groups))
    ]
    parts[0]["tolerates"] += excess
    return {"processors": size, "system": {"fails_when": rules}, "model": {"join": parts}}


def chorded(m: int, n: int, chords: int, random: Random) -> Problem:
    listed = [
        [*sorted(random.sample(range(1, n - m + 2), 2)), " & ".join(random.sample(numbered(n), 2))]
        for _ in range(chords)
    ]
    model = {"tolerates": m, "chords": listed}
    return {"processors": n, "system": {"tolerates": m}, "model": model}


def raised(m: int, n: int, raises: int, random: Random) -> Problem:
    edges = sorted(random.sample(range(1, n - m + 2), raises))
    modify = [{"edge": edge, "raise": random.choice(["left", "right"])} for edge in edges]
    model = {"tolerates": m, "modify": modify}
    return {"processors": n, "system": {"tolerates": m}, "model": model}
