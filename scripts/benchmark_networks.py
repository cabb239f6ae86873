"""Time the all-terminal reliability of a square grid, as a ratio to Graphillion in the same run.

Usage: `python3 scripts/run.py pip install graphillion`, and then
`python3 scripts/run.py python scripts/benchmark_networks.py [--side N] [--runs N]`.
Graphillion is given the two edge orders that suit it. The exit status is 1 if the answers differ.
"""

import argparse
import sys
from importlib.util import find_spec
from statistics import median

from timing import run

TARGET = 3
GRID = """
import sys, time
side = int(sys.argv[1])
vertices = list(range(side * side))
edges = [
    (vertex, vertex + step)
    for vertex in vertices
    for step, fits in ((1, (vertex + 1) % side), (side, vertex + side < side * side))
    if fits
]
"""
OURS = """
import numpy, gl_bdd
started = time.perf_counter()
answer = gl_bdd.reliability(gl_bdd.Graph(edges), p=0.9, method="exact").reliability
print(answer, time.perf_counter() - started)
"""
PEER = """
from graphillion import GraphSet
started = time.perf_counter()
GraphSet.set_universe(edges, traversal=sys.argv[2])
answer = GraphSet.reliability(dict.fromkeys(edges, 0.9), vertices)
print(answer, time.perf_counter() - started)
"""
SIDES = {
    "gl_bdd": (OURS, ""),
    "Graphillion, row by row": (PEER, "as-is"),
    "Graphillion, breadth first": (PEER, "bfs"),
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--side", type=int, default=10)
    parser.add_argument("--runs", type=int, default=7)
    args = parser.parse_args()
    if find_spec("graphillion") is None:
        parser.error("this needs `pip install graphillion`")
    rounds = [
        [run("-c", GRID + script, args.side, order) for script, order in SIDES.values()]
        for _ in range(args.runs)
    ]
    print(f"{'':28}{'process':>9}{'ratio':>7}{'call':>9}{'ratio':>7}{'memory':>9}")
    answers, ours = [], None
    for name, runs in zip(SIDES, zip(*rounds, strict=True), strict=True):
        whole = median(each.seconds for each in runs)
        call = median(float(each.output.split()[1]) for each in runs)
        ours = ours or (whole, call)
        answers.append(float(runs[0].output.split()[0]))
        print(
            f"{name:28}{whole:7.2f} s{ours[0] / whole:7.1f}{call:7.2f} s{ours[1] / call:7.1f}"
            f"{max(each.megabytes for each in runs):6.0f} MB"
        )
    agree = max(answers) - min(answers) < 1e-13
    print(f"A ratio is gl_bdd's time over that line's; the target is {TARGET} or less.")
    print(f"P = {answers[0]}" if agree else f"The answers differ: {answers}")
    return int(not agree)


if __name__ == "__main__":
    sys.exit(main())
