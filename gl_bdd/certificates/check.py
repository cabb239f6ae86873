"""Check a certificate of gl_bdd. Usage: python3 -I check.py FOLDER

It needs only Python 3.11 or later. FOLDER has claim.toml, which states a model and a system, and
either claim.cnf and proof.lrat, to show that they always agree, or else counterexample.txt.

The exit status is 0 if the evidence holds, and the output says of which kind it is. Otherwise the
status is 1. Without -I, Python would also run any module that has been put beside this file.
"""

import re
import sys
import tomllib
from collections.abc import Callable, Iterable
from fractions import Fraction
from hashlib import sha256
from itertools import combinations
from pathlib import Path
from typing import Any
from unicodedata import is_normalized

# A literal is the number of a variable, or minus that for its negation. Variable 1 is always true.
TRUE, FALSE = 1, -1
Literals = tuple[int, ...]
Table = dict[str, Any]
Rows = list[list[int]]
Edge = tuple[Any, Any, int]


class RefusedError(Exception):
    """The certificate does not hold."""


def require(holds: object, complaint: str) -> None:
    if not holds:
        raise RefusedError(complaint)


# 1. Gates as clauses. Each gate gets a new variable, which its clauses force to the gate's value.


class Cnf:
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
            # For no i may the left have i false ones while the right has the rest.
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

    def connected(self, edges: list[Edge], vertices: list[Any], terminals: list[Any]) -> int:
        """True while the edges that are true connect the terminals.

        Vertices are removed one at a time, terminals last, and paths through them become edges.
        A terminal must still have an edge when its turn comes.
        """
        links: dict[Any, dict[Any, int]] = {vertex: {} for vertex in vertices}
        wanted, new, needed = set(terminals), edges, []
        require(wanted <= links.keys(), "a terminal is no vertex")
        while len(links) > 1:
            for one, other, literal in new:
                if one != other:
                    either = self.any_of([links[one].get(other, FALSE), literal])
                    links[one][other] = links[other][one] = either
            vertex = min(links, key=lambda each: (each in wanted, len(links[each])))
            near = links.pop(vertex)
            for other in near:
                del links[other][vertex]
            if vertex in wanted:
                needed.append(self.any_of(near.values()))
            new = [(a, b, self.all_of([near[a], near[b]])) for a, b in combinations(near, 2)]
        return self.all_of(needed)


def ordered(literals: Iterable[int]) -> Literals:
    return tuple(sorted(literals))


# 2. What a claim means. A name is true while it works. Only the plainest forms are read.

TOKEN = re.compile(r"'(?:[^']|'')*'|\w+|\S")
# Any other name goes in 'quotes', so that no reader takes it for a range, a number or a word.
BARE_NAME = re.compile(r"(?!(?:and|or|not|true|false)$)[a-z_]\w*", re.ASCII | re.IGNORECASE)
CONSTANTS = {"1": TRUE, "0": FALSE}


def allow(table: Table, keys: str) -> None:
    unknown = table.keys() - keys.split()
    require(not unknown, f"claim.toml has a key that does not belong: {sorted(unknown)}")


def whole(value: Any, least: int) -> int:
    require(type(value) is int and value >= least, f"{value!r} is no whole number from {least}")
    return int(value)


def distinct(names: Any) -> list[str]:
    is_plain = type(names) is list and all(name == str(name).strip() for name in names)
    require(is_plain and len(set(names)) == len(names), "expected a list of distinct names")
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

    verdict: Callable[[Table], int]
    up: int  # the verdict of its top level

    def __init__(self, formula: Cnf, claim: Table, states: dict[str, int], subsystems: Table):
        self.formula, self.claim, self.subsystems = formula, claim, subsystems
        self.define = claim.get("define", {})
        self.values = dict(states)
        distinct([*states, *subsystems, *self.define])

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
        elif token.startswith("'"):
            return self.value(token[1:-1].replace("''", "'"))
        else:
            require(token in CONSTANTS or BARE_NAME.fullmatch(token), f"cannot read {token!r}")
            return CONSTANTS.get(token) or self.value(token)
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
            ends = [end for edge in edges for end in edge[:2]]
            vertices = distinct([*dict.fromkeys(ends + table.get("vertices", []))])
            return formula.connected(edges, vertices, distinct(table.get("terminals", vertices)))
        allow(table, "of ring chords")
        require(type(table["ring"]) is list, "a ring is a list of edges")
        ring = [self.expression(text) for text in table["ring"]]
        if "chords" not in table:  # a cycle is connected while it has lost at most one edge
            return formula.fewer(2, ordered(ring))
        corners = list(range(1, len(ring) + 1))
        edges = [(i, i % len(ring) + 1, ring[i - 1]) for i in corners]
        edges += [(one, other, self.expression(text)) for one, other, text in table["chords"]]
        return formula.connected(edges, corners, corners)


class SystemSide(Side):
    def read_splits(self) -> None:
        """A definition split_N = "a & b" says to count a and b apart. Each may be such a split."""
        groups: dict[str, Literals] = {}
        for name, text in self.define.items():
            match TOKEN.findall(text) if name.startswith("split_") else None:
                case [a, "&", b]:
                    left, right = [groups.get(each) or (self.expression(each),) for each in (a, b)]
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
        high, wide = table.get("grid", (1, len(states)))
        require(whole(high, 1) * whole(wide, 1) == len(states), "a grid does not fit its names")
        return [states[row * wide : (row + 1) * wide] for row in range(high)]

    def states(self, names: Any) -> list[int]:
        return [self.value(name) for name in distinct(names)]

    def holds(self, rule: Table, rows: Rows, working: bool) -> int:
        """True while the rule holds of those that have failed, or of those that are `working`."""
        formula = self.formula
        sign = 1 if working else -1  # times a state, it is true of those that the rule speaks of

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
        circular, torus = "circular" in rule, "torus" in rule
        require(
            rule.get("circular", True) is rule.get("torus", True) is True, "a wrap must be true"
        )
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
        found = windows(hit, rule.get("block", [1, rule.get("consecutive")]), circular, torus)
        return formula.any_of([formula.all_of(window) for window in found])

    def runs(self, row: list[int], length: int, step: int, circular: bool) -> list[int]:
        """Return literals of which as many are true as the row has runs of true ones.

        A stretch has a run at its start, and another every `step` places for as long as one fits.
        """
        formula, row = self.formula, row[::-1]  # either way will do, and this has shorter proofs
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
    is_visible = all(line.isprintable() for line in re.split("\r?\n", text))
    require(is_visible and is_normalized("NFC", text), "claim.toml has hidden characters")
    claim = tomllib.loads(text, parse_float=str)  # which Fraction then reads exactly
    allow(claim, "format processors grid define subsystems system model")
    require(claim.get("format") == 1, "this checker reads only claims of format 1")
    if type(claim["processors"]) is int:
        require(0 < claim["processors"] <= 10**6, "that is no number of processors")
        claim["processors"] = [f"x{number}" for number in range(1, claim["processors"] + 1)]
    if "grid" in claim and "of" not in claim["system"]:
        claim["system"].setdefault("grid", claim["grid"])
    return claim


def encode(formula: Cnf, claim: Table, vector: Literals = ()) -> tuple[ModelSide, SystemSide]:
    """Add both verdicts, and the clause that they differ. A `vector` makes them constants."""
    names = distinct(claim["processors"])
    states = dict(zip(names, vector or [formula.variable() for _ in names], strict=True))
    top = dict(claim["model"])
    model = ModelSide(formula, claim, states, top.pop("subsystems", {}))
    system = SystemSide(formula, claim, states, claim.get("subsystems", {}))
    usual = sys.getrecursionlimit()
    sys.setrecursionlimit(2_000_000)  # definitions can form a very long chain
    try:
        system.read_splits()
        system.up, model.up = system.verdict(claim["system"]), model.verdict(top)
    finally:
        sys.setrecursionlimit(usual)
    ways = [formula.all_of([model.up, -system.up]), formula.all_of([-model.up, system.up])]
    formula.clauses.append((formula.any_of(ways),))
    return model, system


# 3. Proofs.


def check_formula(formula: Cnf, lines: Iterable[str]) -> None:
    """See that the DIMACS text is the formula, followed only by further and-gates.

    A proof may use such gates to name its own terms. Each sets a new variable from earlier ones,
    so it rules out no state of the processors. They are added to `formula`.
    """
    header, *rest = [line for line in lines if not line.startswith("c")]
    clauses = [tuple(map(int, line.split())) for line in rest]
    for at, clause in enumerate(clauses):
        if at == len(formula.clauses):  # a gate's first clause has all its inputs, negated
            inputs = tuple(-each for each in clause[1:-1])
            gate = formula.and_gate(inputs)
            require(all(0 < abs(each) < gate for each in inputs), "a gate reads a later variable")
        if clause != (*formula.clauses[at], 0):
            raise RefusedError(f"clause {at + 1} of claim.cnf is not what claim.toml gives")
    size = ["p", "cnf", str(formula.variables), str(len(formula.clauses))]
    require(len(clauses) == len(formula.clauses), "claim.cnf lacks clauses that claim.toml gives")
    require(header.split() == size, "the header of claim.cnf is wrong")


def check_proof(formula: Cnf, lines: Iterable[str]) -> None:
    """See that the LRAT text derives the empty clause, so that the formula has no solution.

    A line is: a number, a new clause, 0, the numbers of earlier clauses, 0. Suppose the new clause
    false. Each clause named then has one literal left, which must be true, and the last has none.
    """
    clauses = dict(enumerate(formula.clauses, 1))
    for place, line in enumerate(lines, 1):
        if re.fullmatch(r"c.*|\d+ d .*|", line):  # a comment, or leave to forget some clauses
            continue
        where = f"line {place} of proof.lrat"
        require(re.fullmatch(r"\d+( -?[1-9]\d*)* 0( [1-9]\d*)+ 0", line), f"{where} is malformed")
        number, *rest, _ = map(int, line.split())
        clause, hints = rest[: rest.index(0)], rest[rest.index(0) + 1 :]
        is_known = all(hint in clauses for hint in hints)
        require(is_known and number not in clauses, f"{where} has a wrong number")
        false = set(clause)
        for hint in hints[:-1]:
            left = [literal for literal in clauses[hint] if literal not in false]
            if len(left) != 1:
                raise RefusedError(f"{where} does not follow")
            false.add(-left[0])
        require(false.issuperset(clauses[hints[-1]]), f"{where} does not follow")
        clauses[number] = tuple(clause)
    require(() in clauses.values(), "proof.lrat does not reach the empty clause")


# 4. The folder.


def read_files(folder: Path) -> dict[str, bytes]:
    try:
        refutes = (folder / "counterexample.txt").exists()
        require(not (refutes and (folder / "proof.lrat").exists()), "it has both kinds of evidence")
        evidence = ["counterexample.txt"] if refutes else ["claim.cnf", "proof.lrat"]
        return {name: (folder / name).read_bytes() for name in ["claim.toml", *evidence]}
    except OSError as error:
        raise RefusedError(f"cannot read {error.filename}: {error.strerror}") from None


def check(files: dict[str, bytes]) -> tuple[bool, str, str]:
    """Return whether the model is adequate, that in words, and the hash. Or refuse."""
    adequate, name = "counterexample.txt" not in files, "claim.toml"
    try:
        formula, claim = Cnf(), read_claim(files[name].decode())
        size = len(claim["processors"])
        if adequate:
            encode(formula, claim)
            check_formula(formula, files[name := "claim.cnf"].decode().splitlines())
            check_proof(formula, files[name := "proof.lrat"].decode().splitlines())
            said = f"Adequate: model and system agree on all 2^{size} vectors."
        else:
            bits = files["counterexample.txt"].decode("latin-1").strip()
            require(re.fullmatch(f"[01]{{{size}}}", bits), f"the counterexample is not {size} bits")
            model, system = encode(formula, claim, tuple(CONSTANTS[bit] for bit in bits))
            require(model.up == -system.up, "the two agree on the counterexample")
            one, other = ("up", "down") if model.up == TRUE else ("down", "up")
            said = f"Not adequate: the model is {one} and the system is {other} on {bits}."
    except (RefusedError, MemoryError):
        raise
    except Exception as error:  # such as a number where a list belongs
        raise RefusedError(f"{name} is malformed ({type(error).__name__}: {error})") from None
    # The hash is that of what sha256sum prints for the files.
    listing = "".join(f"{sha256(data).hexdigest()}  {name}\n" for name, data in files.items())
    return adequate, said, sha256(listing.encode()).hexdigest()


if __name__ == "__main__":
    try:
        _, said, digest = check(read_files(Path(sys.argv[1] if sys.argv[1:] else ".")))
    except RefusedError as refusal:
        sys.exit(f"Refused: {refusal}.")
    print(f"{said}\nThe certificate holds. SHA-256: {digest}")
