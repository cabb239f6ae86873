"""Small rings typed in full, most with a fault or two, as further families of random problems."""

import re

from large_models import RingWriter, numbered, windows, with_a_typo
from random_problems import expression


def _edges(random, m, size):
    return RingWriter(random, flat=True).edges(m, tuple(random.sample(numbered(size), size)))


def _with_faults(random, edges, size):
    edges, names = list(edges), numbered(size)
    for _ in range(random.choice([0, 1, 1, 1, 2])):
        at = random.randrange(len(edges))
        name = random.choice(list(re.finditer(r"x\d+", edges[at])) or [re.match(".*", edges[at])])
        before, after = edges[at][: name.start()], edges[at][name.end() :]
        edges[at : at + 1] = random.choice(
            [
                [] if edges[1:] else ["1"],
                [edges[at]] * 2,
                [edges[at], expression(random, names, 1)],
                with_a_typo({"model": {"ring": [edges[at]]}}, random)["model"]["ring"],
                [f"({edges[at]}) {random.choice('&|')} {random.choice(names)}"],
                [before + random.choice(names) + after],
                [f"{before}({random.choice(['0', '1', '!' + name[0]])}){after}"],
            ]
        )
    return edges


def shuffled(random):
    size = random.randint(3, 8)
    m = random.randint(1, min(4, size - 1))
    edges = _with_faults(random, _edges(random, m, size), size)
    system = {"tolerates": m + random.choice([0, 0, 0, 0, 1, -1])}
    return {"processors": size, "system": system, "model": {"ring": edges}}


def weakened(random):
    rows, columns = random.choice([(2, 3), (2, 4), (3, 3)])
    size, m = rows * columns, random.randint(2, 4)
    edges, blocks = _edges(random, m, size), windows(rows, columns, 2, 2)
    for at in random.sample(range(len(edges)), random.choice([2, 2, 2, 1, 3])):
        kept = random.sample(blocks, len(blocks) - (random.random() < 0.1))
        edges[at] = " & ".join([f"({edges[at]})", *kept])
    system = {"fails_when": [{"any": m + 1}, {"block": [2, 2]}]}
    ring = _with_faults(random, edges, size) if random.random() < 0.3 else edges
    return {"grid": [rows, columns], "system": system, "model": {"ring": ring}}


def conditional(random):
    size = random.randint(4, 8)
    low, high = sorted(random.sample(range(1, 4), 2))
    when = expression(random, numbered(size), 1)
    usual, special = _edges(random, low, size), _edges(random, high, size)
    pairs = zip(usual, special + ["1"] * (high - low), strict=True)
    edges = [f"!({when}) & ({one}) | ({when}) & ({other})" for one, other in pairs]
    system = {"tolerates": low, "conditions": [{"when": when, "tolerates": high}]}
    ring = _with_faults(random, edges, size)
    return {"processors": size, "system": system, "model": {"ring": ring}}


def as_a_graph(random):
    """A ring of a graph's edges, at times with a second ring or a bridge hung on it."""
    problem = shuffled(random)
    functions, names = problem["model"]["ring"], numbered(problem["processors"])
    edges = [[f"v{n}", f"v{(n + 1) % len(functions)}", f] for n, f in enumerate(functions)]
    edges += [["v0", "w", expression(random, names, 1)] for _ in range(random.randint(0, 2))]
    return problem | {"model": {"edges": random.sample(edges, len(edges))}}


TYPED_RINGS = [shuffled, weakened, conditional]
