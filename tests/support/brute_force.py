"""An evaluator of problem files, one vector at a time, that shares no code with gl_bdd.

A problem is the dictionary that `tomllib` reads. Nothing here relies on the loss law.
"""

from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import product
from math import prod


def all_vectors(size):
    return ["".join(bits) for bits in product("01", repeat=size)]


def by_failures(vectors):
    return dict(Counter(vector.count("0") for vector in vectors))


def in_listing_order(vectors):
    return sorted(vectors, key=lambda vector: (vector.count("0"), vector))


def probability(vectors, failing):
    def of_one(vector):
        return prod(1 - q if bit == "1" else q for bit, q in zip(vector, failing, strict=True))

    return sum(map(of_one, vectors), Fraction(0))


def shape(problem):
    return problem.get("grid") or (1, problem["processors"])


def value(expression, names):
    return bool(eval(_compiled(expression), {}, names))


def named(prefix, bits):
    return {f"{prefix}{number}": bit == "1" for number, bit in enumerate(bits, 1)}


@cache
def _compiled(expression):
    python = expression.replace("!", " not ").replace("&", " and ").replace("|", " or ")
    return compile(python.strip(), "expression", "eval")


def system_works(problem, vector):
    system, names = problem["system"], named("x", vector)
    conditions = system.get("conditions", [])
    allowed = [system.get("tolerates", 0 if conditions else len(vector))]
    allowed += [each["tolerates"] for each in conditions if value(each["when"], names)]
    columns = shape(problem)[1]
    fired = any(_holds(rule, "0", vector, columns) for rule in system.get("fails_when", []))
    if "works_when" in system:
        fired |= not any(_holds(rule, "1", vector, columns) for rule in system["works_when"])
    return vector.count("0") <= max(allowed) and not fired


def _holds(rule, bit, vector, columns):
    """Say whether the rule holds of the processors whose state is `bit`."""
    if "all" in rule:
        return all(_holds(each, bit, vector, columns) for each in rule["all"])
    if "expression" in rule:
        return value(rule["expression"], named("x", vector))
    marked = {f"x{number}": each == bit for number, each in enumerate(vector, 1)}
    if "weight" in rule:
        weights = rule["weights"]
        weights = (
            weights.items() if isinstance(weights, dict) else zip(marked, weights, strict=True)
        )
        total = sum(Fraction(str(weight)) for name, weight in weights if marked[name])
        return total >= Fraction(str(rule["weight"]))
    if "any" in rule and "within" not in rule:
        return sum(marked[name] for name in rule.get("of", marked)) >= rule["any"]
    line = [marked[name] for name in rule.get("along", marked)]
    columns = len(line) if "along" in rule else columns
    rows = [line[start : start + columns] for start in range(0, len(line), columns)]
    if "consecutive" in rule:
        return sum(_runs_in(row, rule) for row in rows) >= rule.get("runs", 1)
    size = rule.get("block") or rule["within"]
    height, width = size if isinstance(size, list) else (1, size)
    rows = [row * (1 + (rule.get("circular") or rule.get("torus", False))) for row in rows]
    rows *= 1 + rule.get("torus", False)
    return any(
        sum(sum(row[left : left + width]) for row in rows[top : top + height])
        >= rule.get("any", height * width)
        for top in range(len(rows) - height + 1)
        for left in range(len(rows[0]) - width + 1)
    )


def _runs_in(row, rule):
    length, overlap = rule["consecutive"], rule.get("overlap", 0)
    if rule.get("circular"):
        if all(row):
            return len(row) // (length - overlap)
        row = row[row.index(False) :] + row[: row.index(False)]
    found = so_far = 0
    for marked in row:
        so_far = so_far + 1 if marked else 0
        if so_far == length:
            found, so_far = found + 1, overlap
    return found


@cache
def basic_edges(m, start, stop):
    """Each edge of K(m, ·): an input's position, None for 0, or two terms (i, start, stop)."""
    if m <= 1:
        return [*range(start, stop), *[None] * (1 - m)]
    if m > stop - start:
        return []
    middle = stop - (stop - start) // 2
    crossing = [
        ((i, start, middle), (m - i, middle, stop))
        for i in reversed(range(1, m))
        if i <= middle - start and m - i <= stop - middle
    ]
    return basic_edges(m, start, middle) + crossing + basic_edges(m, middle, stop)


@cache
def _kappa(i, bits):
    return "0" not in _edge_bits((i, 0, len(bits)), bits, [], {})


def _edge_bits(ring, bits, changes, names):
    values = []
    for number, edge in enumerate(basic_edges(*ring), 1):
        own = {each.get("raise", "function"): each for each in changes if each["edge"] == number}
        if "function" in own:
            values.append(value(own["function"]["function"], names))
        elif isinstance(edge, tuple):
            sides = zip(edge, ("left", "right"), strict=True)
            values.append(any(_term(term, bits, own.get(side), names) for term, side in sides))
        else:
            values.append(edge is not None and bits[edge] == "1")
    return "".join("01"[each] for each in values)


def _term(term, bits, change, names):
    i, start, stop = term
    part = bits[start:stop]
    if change is None:
        return _kappa(i, part)
    if "via" in change:
        return "0" not in _edge_bits(term, bits, [change["via"]], names)
    if "only" in change:
        return _kappa(i, part) or part in change["only"]
    return _kappa(i + 1, part)


def _parts(problem, vector):
    """Yield each part of a join as a problem of its own, with the bits that it reads."""
    for part in problem["model"]["join"]:
        read = [int(name[1:]) - 1 for name in part.get("of", named("x", vector))]
        yield {"model": part}, "".join(vector[place] for place in read)


def ring_size(model, size):
    stages = model.get("tolerates", [])
    for m in stages if isinstance(stages, list) else [stages]:
        size = len(basic_edges(m, 0, size))
    return len(model.get("ring") or model.get("edges") or range(size))


def lost_edges(problem, vector):
    model, names = problem["model"], named("x", vector)
    if "join" in model:
        lost, before = [], 0
        for part, bits in _parts(problem, vector):
            lost += [before + number for number in lost_edges(part, bits)]
            before += ring_size(part["model"], len(bits)) + len(part["model"].get("chords", []))
        return tuple(lost)
    if "chords" in model:
        ring = {key: model[key] for key in model if key != "chords"}
        chords = enumerate(model["chords"], ring_size(ring, len(vector)) + 1)
        lost = (number for number, chord in chords if not value(chord[2], names))
        return (*lost_edges({"model": ring}, vector), *lost)
    if "tolerates" in model:
        stages = model["tolerates"]
        bits = vector
        for stage, m in enumerate(stages if isinstance(stages, list) else [stages], 1):
            changes = [each for each in model.get("modify", []) if each.get("stage", 1) == stage]
            bits = _edge_bits((m, 0, len(bits)), bits, changes, names | named("y", bits))
        return tuple(number for number, bit in enumerate(bits, 1) if bit == "0")
    functions = list(model.get("ring") or (edge[2] for edge in model["edges"]))
    for change in model.get("modify", []):
        functions[change["edge"] - 1] = change["function"]
    return tuple(number for number, text in enumerate(functions, 1) if not value(text, names))


def model_is_up(problem, vector):
    model, lost = problem["model"], lost_edges(problem, vector)
    if "join" in model:
        return all(model_is_up(*part) for part in _parts(problem, vector))
    if "chords" in model:
        size = ring_size(model, len(vector))
        model = {"edges": [[n, n % size + 1] for n in range(1, size + 1)] + model["chords"]}
    if "edges" not in model:
        return len(lost) <= 1
    terminals = model.get("terminals") or [end for edge in model["edges"] for end in edge[:2]]
    kept = [set(edge[:2]) for number, edge in enumerate(model["edges"], 1) if number not in lost]
    reached = {terminals[0]}
    for _ in kept:
        reached = reached.union(*(ends for ends in kept if ends & reached))
    return reached >= set(terminals)


def vectors_where(verdict, problem):
    return {vector for vector in all_vectors(prod(shape(problem))) if verdict(problem, vector)}
