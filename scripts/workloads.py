"""The benchmark's problems, written out for each side. It needs nothing but Python."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from random import Random
from typing import Self
from xml.etree import ElementTree


@dataclass(frozen=True)
class Workload:
    """A `ring` K(m,n), or an m × n `grid` of 2 × 2 blocks, or an m × n grid `graph`."""

    kind: str
    m: int
    n: int
    typical_q: float

    @classmethod
    def parse(cls, text: str) -> Self:
        return cls(**json.loads(text))

    def __str__(self) -> str:
        return json.dumps(asdict(self))

    @property
    def names(self) -> list[str]:
        size = {"ring": self.n, "grid": self.m * self.n, "graph": len(self.edges)}[self.kind]
        return [f"x{number}" for number in range(1, size + 1)]

    @property
    def edges(self) -> list[tuple[int, int]]:
        size, width = (self.m * self.n if self.kind == "graph" else 0), self.n
        pairs = ((one, one + step) for one in range(size) for step in (1, width))
        return [(one, two) for one, two in pairs if two < size and (two - one > 1 or two % width)]

    @property
    def blocks(self) -> list[list[str]]:
        names, width = self.names, self.n
        corners = (at for at in range(len(names) - width) if (at + 1) % width)
        return [[names[at + step] for step in (0, 1, width, width + 1)] for at in corners]

    def cases(self, count: int) -> list[dict[str, float]]:
        """Return unequal probabilities of failing, the same ones on every call."""
        random, names = Random(1), self.names
        return [
            {name: round(self.typical_q * random.uniform(0.5, 1.5), 8) for name in names}
            for _ in range(count)
        ]

    def problem_file(self) -> str:
        edges = [
            [str(a), str(b), name] for (a, b), name in zip(self.edges, self.names, strict=False)
        ]
        structure = {
            "ring": f"processors = {self.n}\nmodel.tolerates = {self.m}",
            "grid": f"grid = [{self.m}, {self.n}]\nsystem.fails_when = [{{ block = [2, 2] }}]",
            "graph": f"processors = {len(edges)}\nmodel.edges = {json.dumps(edges)}",
        }[self.kind]
        return f"{structure}\ncomponents.q = {list(self.cases(1)[0].values())}\n"

    def ring_as_fault_tree(self) -> str:
        [failing] = self.cases(1)
        events = "".join(f'<basic-event name="{name}"/>' for name in failing)
        definitions = "".join(
            f'<define-basic-event name="{name}"><float value="{q}"/></define-basic-event>'
            for name, q in failing.items()
        )
        gate = (
            f'<define-gate name="top"><atleast min="{self.m + 1}">{events}</atleast></define-gate>'
        )
        tree = f'<define-fault-tree name="ring">{gate}{definitions}</define-fault-tree>'
        return f"<opsa-mef>{tree}</opsa-mef>"


def disguise(tree: Path, copy: Path, seed: int) -> None:
    """Copy a fault tree with every name replaced, and every list shuffled."""
    random, document = Random(seed), ElementTree.parse(tree)
    elements = list(document.iter())
    names = sorted({name for element in elements if (name := element.get("name"))})
    numbers = dict(zip(names, random.sample(range(len(names)), len(names)), strict=True))
    for element in elements:
        if name := element.get("name"):
            element.set("name", f"n{numbers[name]}")
        if element.tag in ("and", "or", "xor", "atleast", "define-fault-tree", "model-data"):
            element[:] = random.sample(list(element), len(element))
    document.write(copy)


def revise(tree: Path, copy: Path, seed: int) -> None:
    """Copy a fault tree with one or-gate turned into an and-gate, which keeps all its events."""
    document = ElementTree.parse(tree)
    Random(seed).choice([gate for gate in document.iter("or") if len(gate) > 1]).tag = "and"
    document.write(copy)
