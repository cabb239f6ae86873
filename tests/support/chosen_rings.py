"""Random rings with a designer's choices, and an evaluator of them that shares no code with gl_bdd.

A tree is an input's name or a pair of trees. Nothing here relies on the loss law.
"""

from fractions import Fraction
from functools import cache
from itertools import combinations
from math import ceil

import brute_force as brute
from random_problems import names as names_of, to_toml


def at_ratio(parts, ratio=Fraction(1, 2)):
    if len(parts) == 1:
        return parts[0]
    left = min(ceil(len(parts) * ratio), len(parts) - 1)
    return at_ratio(parts[:left], ratio), at_ratio(parts[left:], ratio)


def tree_of(split, names):
    return nested(split) if isinstance(split, list) else at_ratio(names, Fraction(split))


def nested(part):
    if not isinstance(part, str):
        return at_ratio([nested(each) for each in part])
    first, _, last = part.partition("..")
    return at_ratio(names_of(int((last or first)[1:]))[int(first[1:]) - 1 :])


@cache
def leaves(tree):
    return (tree,) if isinstance(tree, str) else leaves(tree[0]) + leaves(tree[1])


def every_nesting(names):
    if len(names) == 1:
        yield names[0]
    for size in range(1, len(names)):
        for right in combinations(names[1:], size):
            for left in every_nesting([name for name in names if name not in right]):
                yield from ([left, each] for each in every_nesting(right))


@cache
def edges_of(m, tree):
    """Each edge is an input's name, None for 0, or two terms (i, tree)."""
    if m <= 1:
        return [*leaves(tree), *[None] * (1 - m)]
    if m > len(leaves(tree)):
        return []
    left, right = tree
    fitting = [
        i for i in range(m - 1, 0, -1) if i <= len(leaves(left)) and m - i <= len(leaves(right))
    ]
    return edges_of(m, left) + [((i, left), (m - i, right)) for i in fitting] + edges_of(m, right)


def values(m, tree, state, changes=()):
    found = []
    for number, edge in enumerate(edges_of(m, tree), 1):
        own = {each["raise"]: each for each in changes if each["edge"] == number}
        if isinstance(edge, tuple):
            found.append(
                _term(*edge[0], state, own.get("left")) or _term(*edge[1], state, own.get("right"))
            )
        else:
            found.append(edge is not None and state[edge])
    return found


def _term(i, tree, state, change):
    if change is None:
        return all(values(i, tree, state))
    if "via" in change:
        return all(values(i, tree, state, [change["via"]]))
    if "only" in change:
        allowed = "".join("01"[state[name]] for name in leaves(tree)) in change["only"]
    else:
        allowed = brute.value(change.get("when", "1"), state)
    return all(values(i + allowed, tree, state))


def stage_trees(stages, split, names):
    for m in stages:
        yield m, tree_of(split, names)
        names = names_of(len(names) - m + 1, "y")
        split = "1/2" if isinstance(split, list) else split


def _rings(problem):
    """Return each ring's tolerance with its stages. No rule here caps a condition."""
    model, system = problem["model"], problem["system"]
    if "tolerates" in model:
        stages = (
            model["tolerates"] if isinstance(model["tolerates"], list) else [model["tolerates"]]
        )
        return {sum(stages) - len(stages) + 1: stages}
    rings = {
        m: [m]
        for m in sorted(
            [system["tolerates"], *(c["tolerates"] for c in system.get("conditions", []))]
        )
    }
    return rings | {sum(each) - len(each) + 1: each for each in model.get("cascades", [])}


def _tolerated(system, state):
    holding = [
        c["tolerates"] for c in system.get("conditions", []) if brute.value(c["when"], state)
    ]
    return max([system["tolerates"], *holding])


def lost_edges(problem, vector):
    """Raises are in the last stage, and name their auxiliary ring if there are several."""
    model, system, state = problem["model"], problem["system"], brute.named("x", vector)
    rings, counted = _rings(problem), system.get("of", list(state))
    level = min(rings) if "tolerates" in model else _tolerated(system, state)
    *earlier, last = stage_trees(rings[level], model.get("split", "1/2"), counted)
    for m, tree in earlier:
        edges = values(m, tree, state)
        state |= dict(zip(names_of(len(edges), "y"), edges, strict=True))
    raises = [each for each in model.get("modify", []) if each.get("auxiliary", level) == level]
    lost = {number for number, kept in enumerate(values(*last, state, raises), 1) if not kept}
    if "tolerates" not in model or "weaken" in model:
        fired = [brute.value(rule["expression"], state) for rule in system.get("fails_when", [])]
        fired += [not brute.value(system["needs"], state)] if "needs" in system else []
        for fires, pair in zip(fired, model.get("weaken", [[1, 2]] * len(fired)), strict=True):
            lost.update(pair if fires else ())
    return tuple(sorted(lost))


def random_split(random, names):
    if random.random() < 0.4:
        return random.choice(["1/3", "2/3", "1/100", "99/100", "0.4"])
    parts = random.sample(names, len(names))
    while len(parts) > 2:
        at, size = random.randrange(len(parts) - 1), random.choice([2, 2, 2, 3, 4])
        parts[at : at + size] = [parts[at : at + size]]
    return parts


def random_stages(random, level):
    stages = []
    while level > 2 and random.random() < 0.7:
        stages.append(random.randint(2, level - 1))
        level -= stages[-1] - 1
    return [*stages, level]


def random_raise(random, m, tree, names):
    number, edge = random.choice(list(enumerate(edges_of(m, tree), 1)))
    side = random.randrange(2)
    (i, part), kind = edge[side], random.randrange(4)
    change = {"edge": number, "raise": ["left", "right"][side]}
    if kind == 1:
        fitting = [v for v in brute.all_vectors(len(leaves(part))) if v.count("0") == i]
        change["only"] = random.sample(fitting, random.randint(1, min(3, len(fitting))))
    elif kind == 2:
        change["when"] = "{} | !{}".format(*random.sample(names, 2))
    elif kind == 3 and i > 1:
        change["via"] = random_raise(random, i, part, names)
    return change


def _with_raises(random, problem, counted):
    model, rings = problem["model"], _rings(problem)
    names, raises = names_of(problem["processors"]), {}
    for _ in range(random.choice([0, 1, 1, 3])):
        level = random.choice(list(rings))
        *_, (m, tree) = stage_trees(rings[level], model.get("split", "1/2"), counted)
        if m > 1:
            change = random_raise(random, m, tree, names) | {"stage": max(map(len, rings.values()))}
            change |= {"auxiliary": level} if len(rings) > 1 else {}
            raises[level, change["edge"], change["raise"]] = change
    return problem | {"model": model | {"modify": list(raises.values())}}


def split_ring(random):
    size = random.randint(3, 7)
    level = random.randint(0, size) if random.random() < 0.2 else random.randint(2, size - 1)
    stages = random_stages(random, level) if random.random() < 0.4 else level
    model = {"tolerates": stages, "split": random_split(random, names_of(size))}
    problem = {"processors": size, "system": {"tolerates": level}, "model": model}
    return _with_raises(random, problem, names_of(size))


def built_ring(random):
    size = random.randint(5, 7)
    names = counted = names_of(size)
    system, model = {}, {}
    if random.random() < 0.3:
        counted = system["of"] = random.sample(names, size - random.randrange(2))
    levels = sorted(random.sample(range(len(counted) + 1), random.randint(1, 3)))
    system["tolerates"] = levels[0]
    system["conditions"] = [
        {"when": "{} & {} | !{}".format(*random.sample(names, 3)), "tolerates": level}
        for level in levels[1:]
    ]
    rules = ("!{} & !{}".format(*random.sample(names, 2)) for _ in range(random.randrange(3)))
    system["fails_when"] = [{"expression": rule} for rule in rules]
    if random.random() < 0.3:
        system["needs"] = "{} | {}".format(*random.sample(names, 2))
    if random.random() < 0.7:
        model["split"] = random_split(random, counted)
    if random.random() < 0.2:
        levels = [random.randint(1, len(counted))]
        model["tolerates"] = random_stages(random, levels[0])
    elif random.random() < 0.6:
        model["cascades"] = [random_stages(random, level) for level in levels if level > 2]
    if "tolerates" in model or random.random() < 0.7:
        edges = range(1, max(len(counted) - levels[0] + 1, 2) + 1)
        rule_count = len(system["fails_when"]) + ("needs" in system)
        model["weaken"] = [random.sample(edges, 2) for _ in range(rule_count)]
    return _with_raises(random, {"processors": size, "system": system, "model": model}, counted)


def works(problem, vector):
    system, state = problem["system"], brute.named("x", vector)
    failures = sum(not state[name] for name in system.get("of", state))
    fired = any(brute.value(rule["expression"], state) for rule in system.get("fails_when", []))
    needed = brute.value(system.get("needs", "1"), state)
    return failures <= _tolerated(system, state) and needed and not fired


def in_sections(problem):
    sections = (f"[{name}]\n{to_toml(problem[name])}" for name in ("system", "model"))
    return "\n".join([f"processors = {problem['processors']}", *sections])
