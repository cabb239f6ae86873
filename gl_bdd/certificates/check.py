"""Check a certificate of gl_bdd. Usage: python3 -I check.py FOLDER

It needs Python 3.11 or later, and nothing else. FOLDER has claim.toml, which states a model and a
system over the same processors, and one of two kinds of evidence:

- claim.cnf and proof.lrat, to show that model and system agree on every state of the processors;
- counterexample.txt, with one state on which they differ.

The exit status is 0 if the evidence holds, and the output says of which kind it is. Otherwise the
status is 1. Without -I, Python would also run any module that has been put beside this file.
"""

import re
import sys
import tomllib
from collections.abc import Iterable
from fractions import Fraction
from hashlib import sha256
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple

# A literal is the number of a variable, or minus that for its negation. Variable 1 is always true.
TRUE, FALSE = 1, -1
Literals = tuple[int, ...]
Table = dict[str, Any]
Rows = list[list[int]]

# A claim's definitions can form a very long chain, and are followed by recursion.
RECURSION_LIMIT = 2_000_000


class RefusedError(Exception):
    """The certificate does not hold."""


def require(holds: object, complaint: str) -> None:
    if not holds:
        raise RefusedError(complaint)


# 1. Gates as clauses. Each gate gets a new variable, which its clauses force to the gate's value.


class Formula:
    def __init__(self) -> None:
        self.variables = 1
        self.clauses: list[Literals] = [(TRUE,)]
        self.conjunctions: dict[Literals, int] = {}
        self.counts: dict[tuple[int, Literals], int] = {}
        self.splits: dict[Literals, tuple[Literals, Literals]] = {}

    def variable(self) -> int:
        self.variables += 1
        return self.variables

    def and_gate(self, inputs: Literals) -> int:
        gate = self.variable()
        self.clauses.append((gate, *[-each for each in inputs]))
        self.clauses += [(-gate, each) for each in inputs]
        return gate

    def if_gate(self, test: int, then: int, otherwise: int) -> int:
        gate = self.variable()
        self.clauses += [(-gate, -test, then), (-gate, test, otherwise)]
        self.clauses += [(gate, -test, -then), (gate, test, -otherwise)]
        return gate

    def all_of(self, literals: Iterable[int]) -> int:
        """Constants are worked out, and the same inputs give the same gate."""
        members = set(literals) - {TRUE}
        if FALSE in members or not members.isdisjoint([-each for each in members]):
            return FALSE
        if len(members) < 2:
            return members.pop() if members else TRUE
        inputs = tuple(sorted(members))
        if inputs not in self.conjunctions:
            self.conjunctions[inputs] = self.and_gate(inputs)
        return self.conjunctions[inputs]

    def any_of(self, literals: Iterable[int]) -> int:
        return -self.all_of([-each for each in literals])

    def fewer(self, limit: int, group: Literals) -> int:
        """True while fewer than `limit` of the sorted `group` are false."""
        if not 0 < limit <= len(group):
            return TRUE if limit > 0 else FALSE
        if len(group) == 1:
            return group[0]
        if (limit, group) not in self.counts:
            # The limit is reached just if, for some i, the left has i and the right has the rest.
            left, right = self.halves(group)
            shares = range(max(0, limit - len(right)), min(limit, len(left)) + 1)
            self.counts[limit, group] = self.all_of(
                [self.any_of([self.fewer(i, left), self.fewer(limit - i, right)]) for i in shares]
            )
        return self.counts[limit, group]

    def halves(self, group: Literals) -> tuple[Literals, Literals]:
        middle = (len(group) + 1) // 2
        return self.splits.setdefault(group, (group[:middle], group[middle:]))

    def split_as(self, left: Literals, right: Literals) -> Literals:
        """Let the two together be counted in these halves. Any split gives the same count."""
        group = ordered(left + right)
        self.splits.setdefault(group, (left, right))
        return group

    def lighter(self, limit: Fraction, weighed: list[tuple[int, Fraction]]) -> int:
        """True while the false literals together weigh less than `limit`."""
        known: dict[tuple[int, Fraction], int] = {}

        def rest(place: int, spare: Fraction, total: Fraction) -> int:
            if not 0 < spare <= total:
                return TRUE if spare > 0 else FALSE
            if (place, spare) not in known:
                literal, weight = weighed[place]
                if_true = rest(place + 1, spare, total - weight)
                if_false = rest(place + 1, spare - weight, total - weight)
                # What is light enough with this literal false is also so with it true.
                known[place, spare] = self.any_of([self.all_of([literal, if_true]), if_false])
            return known[place, spare]

        require(all(weight >= 0 for _, weight in weighed), "a weight is negative")
        return rest(0, limit, sum([weight for _, weight in weighed], Fraction(0)))

    def connected(self, edges: list[tuple[Any, Any, int]], lone: list[Any], terminals: Any) -> int:
        """True while true edges connect the terminals, or all vertices if that is None.

        Vertices are removed one at a time, terminals last, and paths through them become edges.
        A terminal must still have an edge when its turn comes.
        """
        ends = [end for edge in edges for end in edge[:2]]
        links: dict[Any, dict[Any, int]] = {vertex: {} for vertex in ends + lone}
        terminals = set(links if terminals is None else terminals)
        require(terminals <= links.keys(), "a terminal is no vertex")
        needed = []
        while len(links) > 1:
            for one, other, literal in edges:
                if one != other:
                    either = self.any_of([links[one].get(other, FALSE), literal])
                    links[one][other] = links[other][one] = either
            vertex = min(links, key=lambda each: (each in terminals, len(links[each])))
            near = links.pop(vertex)
            for other in near:
                del links[other][vertex]
            if vertex in terminals:
                needed.append(self.any_of(near.values()))
            edges = [(a, b, self.all_of([near[a], near[b]])) for a, b in combinations(near, 2)]
        return self.all_of(needed)


def ordered(literals: Iterable[int]) -> Literals:
    return tuple(sorted(literals))


# 2. What a claim means. A name is true while it works. A key that is not known here is refused.

TOKEN = re.compile(r"'(?:[^']|'')*'|\w[\w.\-]*|\S")
CONSTANTS = {"1": TRUE, "true": TRUE, "0": FALSE, "false": FALSE}


def allow(table: Table, keys: str) -> None:
    unknown = table.keys() - keys.split()
    require(not unknown, f"claim.toml has a key that does not belong: {sorted(unknown)}")


def whole(value: Any, least: int) -> int:
    require(type(value) is int and value >= least, f"{value!r} is no whole number from {least}")
    return int(value)


def distinct(names: Any) -> list[str]:
    require(type(names) is list and len(set(names)) == len(names), "expected distinct names")
    return list(names)


def windows(rows: Rows, size: list[Any], circular: bool, torus: bool) -> Rows:
    """Return every rectangle. `circular` joins each row's ends, and `torus` each column's."""
    height, width = (whole(side, 1) for side in size)
    high, wide = len(rows), len(rows[0])
    require(height <= high and width <= wide, "a window is larger than its grid")
    return [
        [rows[(top + r) % high][(left + c) % wide] for r in range(height) for c in range(width)]
        for top in range(high if torus else high - height + 1)
        for left in range(wide if circular or torus else wide - width + 1)
    ]


class Side:
    """The model or the system. Each has its own `subsystems`, and reads `define` with those."""

    def __init__(self, formula: Formula, claim: Table, states: dict[str, int], subsystems: Table):
        self.formula, self.claim, self.subsystems = formula, claim, subsystems
        self.define = claim.get("define", {})
        self.values = dict(states)
        distinct([*states, *subsystems, *self.define])

    def verdict(self, table: Table) -> int:
        raise NotImplementedError

    def value(self, name: str) -> int:
        if name not in self.values:
            require(name in self.define or name in self.subsystems, f"{name!r} is not defined")
            self.values[name] = 0  # not a literal: it marks a name that is being worked out
            if name in self.define:
                self.values[name] = self.expression(self.define[name])
            else:
                self.values[name] = self.verdict(self.subsystems[name])
        require(self.values[name], f"{name!r} depends on itself")
        return self.values[name]

    def expression(self, text: str) -> int:
        """From the tightest, the operators are ! (not), & (and) and | (or)."""
        tokens = ["", *reversed(TOKEN.findall(text))]
        literal = self.disjunction(tokens)
        require(tokens == [""], f"cannot read the expression {text[:60]!r}")
        return literal

    def disjunction(self, tokens: list[str]) -> int:
        products = [[self.operand(tokens)]]
        while tokens[-1] in ("&", "|"):
            if tokens.pop() == "|":
                products.append([])
            products[-1].append(self.operand(tokens))
        return self.formula.any_of([self.formula.all_of(product) for product in products])

    def operand(self, tokens: list[str]) -> int:
        token = tokens.pop()
        if token == "!":
            return -self.operand(tokens)
        if token == "(":
            literal = self.disjunction(tokens)
        elif token == "kappa" and tokens[-1] == "(":  # kappa(k, a, b, ...): fewer than k are false
            _, limit, inputs = tokens.pop(), int(tokens.pop()), []
            while tokens[-1] == ",":
                tokens.pop()
                inputs.append(self.disjunction(tokens))
            literal = self.formula.fewer(limit, ordered(inputs))
        else:
            name = token[1:-1].replace("''", "'") if token.startswith("'") else token
            return CONSTANTS[token] if token in CONSTANTS else self.value(name)
        require(tokens.pop() == ")", "a bracket is not closed")
        return literal


class ModelSide(Side):
    def verdict(self, table: Table) -> int:
        """True while the model is up. Its `of` only says which names its edges may read."""
        formula = self.formula
        if "join" in table:  # up while every part is, but for those whose `when` is false
            allow(table, "of join")
            parts = []
            for part in map(dict, table["join"]):
                applies = self.expression(part.pop("when", "1"))
                parts.append(formula.any_of([-applies, self.verdict(part)]))
            return formula.all_of(parts)
        if "edges" in table:
            allow(table, "of edges vertices terminals")
            edges = [(one, other, self.expression(text)) for one, other, text in table["edges"]]
            terminals = distinct(table["terminals"]) if "terminals" in table else None
            return formula.connected(edges, table.get("vertices", []), terminals)
        allow(table, "of ring chords")
        require(type(table["ring"]) is list, "a ring is a list of edges")
        ring = [self.expression(text) for text in table["ring"]]
        if "chords" not in table:  # a cycle is connected while it has lost at most one edge
            return formula.fewer(2, ordered(ring))
        edges = [(i, i % len(ring) + 1, edge) for i, edge in enumerate(ring, 1)]
        edges += [(one, other, self.expression(text)) for one, other, text in table["chords"]]
        return formula.connected(edges, [], None)


class SystemSide(Side):
    def read_splits(self) -> None:
        """A definition split_N = "a & b" says in which halves to count. It changes no meaning."""
        groups: dict[str, Literals] = {}
        for name, text in self.define.items():
            if name.startswith("split_") and (tokens := TOKEN.findall(text))[1:-1] == ["&"]:
                left, right = [groups.get(each) or (self.expression(each),) for each in tokens[::2]]
                groups[name] = self.formula.split_as(left, right)

    def verdict(self, table: Table) -> int:
        """True while the system works."""
        allow(table, "of grid tolerates conditions fails_when works_when needs")
        formula, rows = self.formula, self.rows(table)
        counted = ordered(state for row in rows for state in row)
        conditions = table.get("conditions", [])
        base = {"when": "1", "tolerates": table.get("tolerates", 0 if conditions else len(counted))}
        tolerated = []
        for condition in [base, *conditions]:
            allow(condition, "when tolerates")
            few = formula.fewer(whole(condition["tolerates"], 0) + 1, counted)
            tolerated.append(formula.all_of([self.expression(condition["when"]), few]))
        needed = [formula.any_of(tolerated), self.expression(table.get("needs", "1"))]
        needed += [-self.holds(rule, rows, False) for rule in table.get("fails_when", [])]
        if "works_when" in table:
            needed.append(formula.any_of([self.holds(r, rows, True) for r in table["works_when"]]))
        return formula.all_of(needed)

    def rows(self, table: Table) -> Rows:
        """Return the states of what a system counts, as they stand in its grid."""
        states = self.states(table.get("of", self.claim["processors"]))
        on_top = table is self.claim["system"] and "of" not in table
        high, wide = table.get("grid") or (on_top and self.claim.get("grid")) or (1, len(states))
        require(whole(high, 1) * whole(wide, 1) == len(states), "a grid does not fit its names")
        return [states[row * wide : (row + 1) * wide] for row in range(high)]

    def states(self, names: Any) -> list[int]:
        return [self.value(name) for name in distinct(names)]

    def holds(self, rule: Table, rows: Rows, working: bool) -> int:
        """True while the rule holds of those that have failed, or of those that are `working`."""
        formula, sign = self.formula, 1 if working else -1

        def at_least(count: Any, states: list[int]) -> int:
            if working:
                return formula.fewer(len(states) - whole(count, 1) + 1, ordered(states))
            return -formula.fewer(whole(count, 1), ordered(states))

        if "all" in rule:
            allow(rule, "all")
            return formula.all_of([self.holds(each, rows, working) for each in rule["all"]])
        if "expression" in rule:
            allow(rule, "expression")
            return self.expression(rule["expression"])
        if "weight" in rule:
            allow(rule, "weight weights")
            weighed = [(-sign * self.value(n), Fraction(w)) for n, w in rule["weights"].items()]
            return -formula.lighter(Fraction(rule["weight"]), weighed)
        if "any" in rule and "within" not in rule:
            allow(rule, "any of")
            among = self.states(rule["of"]) if "of" in rule else [s for row in rows for s in row]
            return at_least(rule["any"], among)
        rows = [self.states(rule["along"])] if "along" in rule else rows
        circular, torus = rule.get("circular") is True, rule.get("torus") is True
        if "within" in rule:
            allow(rule, "any within along circular torus")
            size = rule["within"] if type(rule["within"]) is list else [1, rule["within"]]
            found = windows(rows, size, circular, torus)
            return formula.any_of([at_least(rule["any"], window) for window in found])
        hit = [[sign * state for state in row] for row in rows]
        if "runs" in rule:
            allow(rule, "consecutive runs overlap along circular")
            length = whole(rule["consecutive"], 1)
            step = whole(length - whole(rule.get("overlap", 0), 0), 1)
            runs = [run for row in hit for run in self.runs(row, length, step, circular)]
            return -formula.fewer(whole(rule["runs"], 1), ordered(-run for run in runs))
        allow(rule, "block circular torus" if "block" in rule else "consecutive along circular")
        found = windows(hit, rule.get("block") or [1, rule["consecutive"]], circular, torus)
        return formula.any_of([formula.all_of(window) for window in found])

    def runs(self, row: list[int], length: int, step: int, circular: bool) -> list[int]:
        """Return literals of which as many are true as the row has runs of true ones.

        A stretch has a run at its start, and another every `step` places for as long as one fits.
        """
        formula = self.formula
        whole_runs = [formula.all_of(each) for each in windows([row], [1, length], circular, False)]
        starts: dict[int, int] = {}
        # On a circle, go round once beforehand, to see the start of a stretch across the join.
        for place in range(-len(row) if circular else 0, len(whole_runs)):
            first = -row[(place - 1) % len(row)] if circular or place > 0 else TRUE
            in_step = formula.any_of([first, starts.get(place - step, FALSE)])
            starts[place] = formula.all_of([whole_runs[place], in_step])
        # A circle that is true all round has no start, and holds as many runs as steps fit.
        all_round = [formula.all_of(row)] * (len(row) // step) if circular else []
        return [starts[place] for place in range(len(whole_runs))] + all_round


def read_claim(text: str) -> Table:
    claim = tomllib.loads(text, parse_float=Fraction)
    allow(claim, "format processors grid define subsystems system model")
    require(claim.get("format") == 1, "this checker reads only claims of format 1")
    if type(claim["processors"]) is int:
        claim["processors"] = [f"x{number}" for number in range(1, claim["processors"] + 1)]
    return claim


class Sides(NamedTuple):
    model: ModelSide
    system: SystemSide
    model_up: int
    system_up: int


def encode(formula: Formula, claim: Table, vector: list[int] | None = None) -> Sides:
    """Add both verdicts to the formula, and last the clause that they differ.

    With a `vector` of constants for the processors, the verdicts come out as constants too.
    """
    names = distinct(claim["processors"])
    states = dict(zip(names, vector or [formula.variable() for _ in names], strict=True))
    top = dict(claim["model"])
    model = ModelSide(formula, claim, states, top.pop("subsystems", {}))
    system = SystemSide(formula, claim, states, claim.get("subsystems", {}))
    system.read_splits()
    works, up = system.verdict(claim["system"]), model.verdict(top)
    differ = formula.any_of([formula.all_of([up, -works]), formula.all_of([-up, works])])
    formula.clauses.append((differ,))
    return Sides(model, system, up, works)


# 3. Proofs.


def check_formula(formula: Formula, lines: Iterable[str]) -> None:
    """See that the DIMACS text is the formula, followed only by further gates.

    A proof may use such gates to name its own terms. Each sets a new variable from earlier ones,
    so it rules out no state of the processors. They are added to `formula`.
    """
    header, *rest = [line for line in lines if not line.startswith("c")]
    clauses = [tuple(map(int, line.split())) for line in rest]
    require(all(each[-1:] == (0,) for each in clauses), "a line of claim.cnf does not end in 0")
    for number, clause in enumerate(each[:-1] for each in clauses):
        if number == len(formula.clauses):
            if clause[0] > 0:
                inputs = tuple(-each for each in clause[1:])
                gate = formula.and_gate(inputs)
            else:
                inputs = (-clause[1], clause[2], clauses[number + 1][2])
                gate = formula.if_gate(*inputs)
            require(all(0 < abs(each) < gate for each in inputs), "a gate reads a later variable")
        if clause != formula.clauses[number]:
            raise RefusedError(f"clause {number + 1} of claim.cnf is not what claim.toml gives")
    size = ["p", "cnf", str(formula.variables), str(len(formula.clauses))]
    require(len(clauses) == len(formula.clauses), "claim.cnf lacks clauses that claim.toml gives")
    require(header.split() == size, "the header of claim.cnf is wrong")


def check_proof(formula: Formula, lines: Iterable[str]) -> None:
    """See that the LRAT text derives the empty clause, so that the formula has no solution.

    A line is: a number, a new clause, 0, the numbers of earlier clauses, 0. Suppose the new clause
    false. Each clause named then has one literal left, which must be true, and the last has none.
    """
    clauses = dict(enumerate(formula.clauses, 1))
    for place, line in enumerate(lines, 1):
        if line.split()[1:2] == ["d"]:  # leave to forget clauses, which there is no need to do
            continue
        where = f"line {place} of proof.lrat"
        number, *rest, last = map(int, line.split())
        clause, hints = rest[: rest.index(0)], rest[rest.index(0) + 1 :]
        require(last == 0 and number not in clauses, f"{where} is malformed")
        require(hints and all(hint in clauses for hint in hints), f"{where} lacks its reasons")
        false = set(clause)
        for hint in hints[:-1]:
            left = [literal for literal in clauses[hint] if literal not in false]
            if len(left) != 1:
                raise RefusedError(f"{where} does not follow")
            false.add(-left[0])
        require(false.issuperset(clauses[hints[-1]]), f"{where} does not follow")
        if not clause:
            return
        clauses[number] = tuple(clause)
    raise RefusedError("proof.lrat does not reach the empty clause")


# 4. The folder.


def read_files(folder: Path) -> dict[str, bytes]:
    refutes = (folder / "counterexample.txt").exists()
    require(not (refutes and (folder / "proof.lrat").exists()), "it has both kinds of evidence")
    names = ["claim.toml", *(["counterexample.txt"] if refutes else ["claim.cnf", "proof.lrat"])]
    try:
        return {name: (folder / name).read_bytes() for name in names}
    except OSError as error:
        raise RefusedError(f"cannot read {error.filename}: {error.strerror}") from None


def check(files: dict[str, bytes]) -> tuple[bool, str, str]:
    """Return whether the model is adequate, that in words, and the hash. Or refuse."""
    adequate, name = "counterexample.txt" not in files, "claim.toml"
    try:
        formula, claim = Formula(), read_claim(files[name].decode())
        size = len(claim["processors"])
        if adequate:
            encode(formula, claim)
            check_formula(formula, files[name := "claim.cnf"].decode().splitlines())
            check_proof(formula, files[name := "proof.lrat"].decode().splitlines())
            said = f"Adequate: model and system agree on all 2^{size} vectors."
        else:
            bits = files["counterexample.txt"].decode("latin-1").strip()
            require(re.fullmatch(f"[01]{{{size}}}", bits), f"the counterexample is not {size} bits")
            sides = encode(formula, claim, [CONSTANTS[bit] for bit in bits])
            require(sides.model_up == -sides.system_up, "the two agree on the counterexample")
            model, system = ("up", "down") if sides.model_up == TRUE else ("down", "up")
            said = f"Not adequate: the model is {model} and the system is {system} on {bits}."
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError) as error:
        raise RefusedError(f"{name} is malformed ({type(error).__name__}: {error})") from None
    # The hash is that of what sha256sum prints for the files.
    listing = "".join(f"{sha256(data).hexdigest()}  {name}\n" for name, data in files.items())
    return adequate, said, sha256(listing.encode()).hexdigest()


if __name__ == "__main__":
    sys.setrecursionlimit(RECURSION_LIMIT)
    try:
        _, said, digest = check(read_files(Path(sys.argv[1] if sys.argv[1:] else ".")))
    except RefusedError as refusal:
        sys.exit(f"Refused: {refusal}.")
    print(f"{said}\nThe certificate holds. SHA-256: {digest}")
