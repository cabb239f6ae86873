"""Random joins under conditions, and their brute force. It shares no code with gl_bdd.

The join is put together as one graph with the edges f ∨ ¬c, and that graph is searched.
"""

import re

import brute_force
import random_problems as families
from brute_force import named, ring_size
from random_problems import expression, names


def holds(condition, vector):
    def counted(term):
        zeros = sum(not value(each) for each in term[2].split(","))
        return str(int(zeros < int(term[1])))

    def value(text):
        return brute_force.value(text, named("x", vector))

    return value(re.sub(r"kappa\((\d+),([^()]*)\)", counted, condition))


def condition(random, known):
    def count():
        read = random.sample(known, random.randint(1, len(known)))
        read += random.choices(known, k=random.random() < 0.2)
        listed = ", ".join("!" * (random.random() < 0.15) + name for name in read)
        return f"kappa({random.randint(1, len(read))}, {listed})"

    shape = random.choice(["{0}", "{0}", "{2}", "{0} & !{1}", "{0} | {2}"])
    return shape.format(count(), count(), f"({expression(random, known, 1)})")


def exclusive(random, known):
    first, second = (f"({condition(random, known)})" for _ in range(2))
    if random.random() < 0.5:
        return [first, f"!{first}"]
    return [first, f"!{first} & {second}", f"!({second} | {first})"]


def join(random, size, depth=1):
    parts = [_part(random, size, depth) | {"when": c} for c in exclusive(random, names(size))]
    parts += [_part(random, size, 0)] * (random.random() < 0.3)
    return {"join": random.sample(parts, len(parts))}


def _part(random, size, depth):
    read = random.sample(names(size), random.randint(2, size))
    kind = random.random()
    if kind < 0.15 and depth:
        return join(random, size, depth - 1)
    if kind < 0.3:
        return {"of": read, "tolerates": random.randint(0, len(read))}
    if kind < 0.4:
        return {"of": read, "system": {"tolerates": random.randint(1, len(read))}}
    shapes = [families.changed, families.cascade, families.graph, families.chorded]
    while True:
        problem = random.choice(shapes)(random)
        if problem["processors"] == size:
            edges, terminals = _graph(problem["model"], "1" * size)
            if _connected([ends for ends, _ in edges], terminals):
                return problem["model"]


def _graph(model, vector):
    """Return each edge's ends and whether it is alive, and the terminals."""
    if "join" in model:
        edges, terminals = [], []
        for number, part in enumerate(model["join"]):
            own, needed = _graph(part, vector)
            spared = not holds(part.get("when", "1"), vector)
            for ends, alive in own:
                edges.append(
                    ({0 if v == needed[0] else (number, v) for v in ends}, alive or spared)
                )
            terminals += [0, *((number, v) for v in needed if v != needed[0])]
        return edges, terminals
    if "of" in model:
        vector = "".join(vector[int(name[1:]) - 1] for name in model["of"])
    model = model.get("system", model)
    lost, size = brute_force.lost_edges({"model": model}, vector), ring_size(model, len(vector))
    listed = model.get("edges") or [[n, n % size + 1] for n in range(1, size + 1)]
    listed = [edge[:2] for edge in listed + model.get("chords", [])]
    edges = [(set(ends), number not in lost) for number, ends in enumerate(listed, 1)]
    return edges, model.get("terminals") or [end for ends in listed for end in ends]


def _connected(links, terminals):
    reached, before = {terminals[0]}, None
    while reached != before:
        before, reached = reached, reached.union(*(ends for ends in links if ends & reached))
    return reached >= set(terminals)


def outcome(model, vector):
    """Return the lost edges, and whether it is up."""
    edges, terminals = _graph(model, vector)
    lost = tuple(number for number, (_, alive) in enumerate(edges, 1) if not alive)
    return lost, _connected([ends for ends, alive in edges if alive], terminals)
