"""Q of a plain fault tree by d4's weighted model counting: `d4_side.py TREE`.

It reads and, or, not, xor and atleast, over events with constant probabilities.
"""

import sys
from functools import cache
from itertools import count
from xml.etree import ElementTree

import py_d4


def main(path: str) -> None:
    root, numbers, clauses = ElementTree.parse(path).getroot(), count(1), []
    formulas = {gate.attrib["name"]: gate[-1] for gate in root.iter("define-gate")}
    failing = {e.attrib["name"]: e[-1].attrib["value"] for e in root.iter("define-basic-event")}
    weights = {}

    def all_of(*args: int) -> int:
        if len(args) == 1:
            return args[0]
        gate = next(numbers)
        clauses.extend([[gate, *(-arg for arg in args)], *([-gate, arg] for arg in args)])
        return gate

    def any_of(*args: int) -> int:
        return -all_of(*(-arg for arg in args))

    @cache
    def at_least(least: int, args: tuple[int, ...]) -> int:
        if least in (1, len(args)):
            return any_of(*args) if least == 1 else all_of(*args)
        return any_of(at_least(least, args[1:]), all_of(args[0], at_least(least - 1, args[1:])))

    @cache
    def named(name: str) -> int:
        if name in formulas:
            return literal(formulas[name])
        event = next(numbers)
        weights.update({event: failing[name], -event: repr(1 - float(failing[name]))})
        return event

    def literal(formula: ElementTree.Element) -> int:
        if "name" in formula.attrib:
            return named(formula.attrib["name"])
        args = tuple(map(literal, formula))
        if formula.tag == "not":
            return -args[0]
        if formula.tag == "xor":
            one, other = args
            return any_of(all_of(one, -other), all_of(-one, other))
        least = {"and": len(args), "or": 1}.get(formula.tag) or int(formula.attrib["min"])
        return at_least(least, args)

    read = {each.get("name") for formula in formulas.values() for each in formula.iter()}
    [top] = formulas.keys() - read
    clauses.append([named(top)])
    solver = py_d4.Solver(clauses, next(numbers) - 1)
    solver.setWeights(weights, py_d4.WeightType.FLOAT)
    print(f"\n{solver.count().getResult()}")


if __name__ == "__main__":
    sys.setrecursionlimit(10_000)
    main(sys.argv[1])
