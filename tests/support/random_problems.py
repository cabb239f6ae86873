"""Seeded generators of small problems of every family, as dictionaries and as TOML."""

import json
from math import prod

from brute_force import all_vectors, basic_edges, ring_size, shape


def to_toml(problem):
    return "\n".join(f"{key} = {_inline(entry)}" for key, entry in problem.items())


def _inline(entry):
    if isinstance(entry, dict):
        return "{" + ", ".join(f"{key} = {_inline(each)}" for key, each in entry.items()) + "}"
    if isinstance(entry, list):
        return "[" + ", ".join(map(_inline, entry)) + "]"
    return json.dumps(entry)


def names(size, prefix="x"):
    return [f"{prefix}{number}" for number in range(1, size + 1)]


def expression(random, known, depth=2):
    if depth == 0 or random.random() < 0.2:
        if random.random() < 0.05:
            return random.choice("01")
        return "!" * (random.random() < 0.2) + random.choice(known)
    parts = [expression(random, known, depth - 1) for _ in range(random.randint(2, 3))]
    text = random.choice([" & ", " | "]).join(parts)
    return random.choice(["{}", "({})", "({})", "!({})"]).format(text)


def _change(random, ring, number, side, known):
    edge = basic_edges(*ring)[number - 1]
    if side is None or not isinstance(edge, tuple):
        return {"edge": number, "function": expression(random, known)}
    term = i, start, stop = edge[side == "right"]
    change = {"edge": number, "raise": side}
    kind = random.choice(["all", "only", "via"])
    if kind == "only":
        exact = [bits for bits in all_vectors(stop - start) if bits.count("0") == i]
        change["only"] = random.sample(exact, random.randint(1, len(exact)))
    if kind == "via":
        inner = random.randint(1, len(basic_edges(*term)))
        change["via"] = _change(random, term, inner, random.choice(["left", "right"]), known)
    return change


def _changes(random, ring, count, known):
    edges = basic_edges(*ring)
    changes = []
    for number in random.sample(range(1, len(edges) + 1), min(count, len(edges))):
        sides = random.choice([["left"], ["right"], ["left"], ["right"], ["right", "left"], [None]])
        if not isinstance(edges[number - 1], tuple):
            sides = [None]
        changes += [_change(random, ring, number, side, known) for side in sides]
    return changes


def _against_basic(size, tolerates, model):
    return {"processors": size, "system": {"tolerates": tolerates}, "model": model}


def basic(random):
    size = random.randint(1, 9)
    system = random.randint(0, size)
    return _against_basic(size, system, {"tolerates": random.randint(0, size)})


def changed(random):
    size = random.randint(2, 9)
    m = random.randint(0, size) if random.random() < 0.3 else random.randint(2, min(size, 4))
    modify = _changes(random, (m, 0, size), random.randint(1, 3), names(size))
    return _against_basic(size, m, {"tolerates": m, "modify": modify})


def cascade(random):
    size = inputs = random.randint(3, 9)
    stages, modify = [], []
    for stage in range(1, random.randint(2, 4) + 1):
        m = random.randint(1, min(3, inputs))
        known = names(size) + (names(inputs, "y") if stages else [])
        changes = _changes(random, (m, 0, inputs), random.choice([0, 0, 1, 2]), known)
        modify += [change | {"stage": stage} for change in changes]
        stages.append(m)
        inputs -= m - 1
    return _against_basic(size, size - inputs + 1, {"tolerates": stages, "modify": modify})


def typed_ring(random):
    size = random.randint(1, 8)
    model = {"ring": [expression(random, names(size)) for _ in range(random.randint(1, 6))]}
    if random.random() < 0.3:
        model["modify"] = [{"edge": 1, "function": expression(random, names(size))}]
    return _against_basic(size, random.randint(0, size), model)


def graph(random):
    """Loops, parallel edges and separate parts all occur."""
    size, vertices = random.randint(1, 8), "abcdef"[: random.randint(1, 6)]
    edges = [
        [*random.choices(vertices, k=2), expression(random, names(size), random.randint(0, 1))]
        for _ in range(random.randint(1, 12))
    ]
    model = {"edges": edges}
    used = sorted({end for edge in edges for end in edge[:2]})
    if len(used) > 1 and random.random() < 0.5:
        model["terminals"] = random.sample(used, random.randint(2, len(used)))
    return _against_basic(size, random.randint(0, size), model)


def chorded(random):
    problem = random.choice([basic, changed, cascade, typed_ring])(random)
    size, model = problem["processors"], problem["model"]
    vertices = range(1, ring_size(model, size) + 1)
    if len(vertices) > 1:
        model["chords"] = [
            [*random.sample(vertices, 2), expression(random, names(size), 1)]
            for _ in range(random.randint(1, 3))
        ]
    return problem


def joined(random):
    """A part over all the processors, and parts over some of them, which may overlap."""
    problem = random.choice([chorded, graph, cascade])(random)
    size, parts = problem["processors"], [problem["model"]]
    for _ in range(random.randint(1, 2)):
        read = random.sample(names(size), random.randint(1, size))
        parts.append({"tolerates": random.randint(len(read) // 2, len(read)), "of": read})
    return problem | {"model": {"join": random.sample(parts, len(parts))}}


def _conditions(random, size):
    conditions = [
        {"when": expression(random, names(size)), "tolerates": random.randint(0, size)}
        for _ in range(random.randint(1, 4))
    ]
    base = {"tolerates": random.randint(0, size // 2)} if random.random() < 0.8 else {}
    return {"conditions": conditions} | base


def _rule(random, rows, columns):
    known = names(rows * columns)
    subset = random.sample(known, random.randint(1, len(known)))
    return random.choice(
        [
            {"any": random.randint(1, len(known))},
            {"any": random.randint(1, len(subset)), "of": subset},
            {"consecutive": random.randint(1, columns)},
            {"consecutive": random.randint(1, columns), "circular": True},
            {"block": [random.randint(1, rows), random.randint(1, columns)]},
            {"expression": expression(random, known)},
        ]
    )


def conditional(random):
    size = random.randint(1, 9)
    return {"processors": size, "system": _conditions(random, size)}


def failure_rules(random):
    grid = random.choice([[1, 1], [1, 7], [1, 9], [2, 2], [2, 4], [2, 5], [3, 3], [4, 2], [5, 1]])
    rules = [_rule(random, *grid) for _ in range(random.randint(1, 3))]
    return {"grid": grid, "system": {"fails_when": rules}}


def _further_rule(random, rows, columns):
    known, width = names(rows * columns), random.randint(1, columns)
    run = random.randint(1, min(columns, 3))
    weights = [random.choice([0, 0.5, 1, 2, 3.25, 7]) for _ in known]
    weights[0] += 1
    table = dict(random.sample(list(zip(known, weights, strict=True))[1:], len(known) // 2))
    circular, limit = {"circular": random.random() < 0.5}, random.choice([0.1, 0.5, 0.75, 1])
    return random.choice(
        [
            {"any": random.randint(1, width), "within": width} | circular,
            {"consecutive": run, "runs": random.randint(1, rows * (columns // run))} | circular,
            {"consecutive": run, "runs": min(2, rows * (columns // run))} | circular,
            {"weight": round(limit * sum(weights), 4), "weights": weights},
            {"weight": random.randint(1, 4), "weights": table | {"x1": 4}},
            {"block": [random.randint(1, rows), width], random.choice(["torus", "circular"]): True},
        ]
    )


def _neighbour_rule(random, rows, columns):
    """Runs that overlap, or a window of several rows. Either may follow a list instead."""
    known, rule = names(rows * columns), {"circular": random.random() < 0.5}
    if random.random() < 0.4:
        rule["along"] = random.sample(known, random.randint((len(known) + 1) // 2, len(known)))
        rows, columns = 1, len(rule["along"])
    if random.random() < 0.5:
        run = random.randint(1, min(columns, random.choice([3, 4, 9])))
        overlap = random.randrange(run)
        room = rows * ((columns - overlap * (not rule["circular"])) // (run - overlap))
        runs = random.randint(1, min(room, random.choice([3, 9])))
        return rule | {"consecutive": run, "overlap": overlap, "runs": runs}
    size = [random.randint(min(rows, 2), rows), random.randint(1, min(columns, 4))]
    torus = {"torus": True} if rule["circular"] and random.random() < 0.6 else {}
    return rule | torus | {"any": random.randint(1, prod(size)), "within": size}


def any_rule(random, grid, depth=2):
    if depth and random.random() < 0.25:
        return {"all": [any_rule(random, grid, depth - 1) for _ in range(random.randint(1, 3))]}
    return random.choice([_rule, _further_rule, _neighbour_rule, _neighbour_rule])(random, *grid)


def further_rules(random):
    """Every kind of rule, of the processors that have failed and of those that work."""
    grid = random.choice([[1, 2], [1, 7], [1, 8], [2, 3], [2, 4], [3, 3], [4, 2]])
    keys = random.choice([["fails_when"], ["works_when"]] * 2 + [["fails_when", "works_when"]])
    system = {
        key: [any_rule(random, grid) for _ in range(random.choice([1, 1, 2]))] for key in keys
    }
    if random.random() < 0.2:
        system |= _conditions(random, prod(grid))
    return {"grid": grid, "system": system}


def conditions_and_rules(random):
    problem = failure_rules(random)
    problem["system"] |= _conditions(random, prod(shape(problem)))
    return problem


BUILT_ON_BASIC_RINGS = [basic, changed, cascade]
GIVEN_EDGE_BY_EDGE = [typed_ring, graph]
SYSTEMS_ALONE = [conditional, failure_rules, further_rules, conditions_and_rules]
COMPOSED = [chorded, joined]
