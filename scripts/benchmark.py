"""Time `gl-bdd verify` on large rings, as a ratio to `threshold_floor.py` in the same run.

Usage: `python3 scripts/run.py python scripts/benchmark.py [--runs N] [--backend NAME]`.
Each figure is for a whole process, imports included. It needs dd.cudd, and so Linux x86-64.
The exit status is 1 if an answer is wrong or a target is missed.
"""

import argparse
import json
import sys
import tempfile
from dataclasses import dataclass
from math import comb
from pathlib import Path

from timing import FLOOR, run, typical, verdict_on

MOST_MEGABYTES = 1000


@dataclass(frozen=True)
class Case:
    """A problem, the threshold (m, n) that is its floor, and the right count of false ups."""

    title: str
    problem: str
    floor: tuple[int, int]
    most_times_floor: int
    false_up: int = 0


def raised(m: int, n: int, edge: int, i: int, n1: int, n2: int) -> Case:
    """Raise the left term of an edge κ(i, n1 processors) ∨ κ(m − i, n2 processors)."""
    problem = (
        f"processors = {n}\nsystem.tolerates = {m}\nmodel.tolerates = {m}\n"
        f'model.modify = [{{ edge = {edge}, raise = "left" }}]\n'
    )
    blocked = comb(n1, i) * (comb(n2, m - i) * (n - n1 - n2) + comb(n2, m - i + 1))
    return Case(f"K({m},{n}), edge {edge} raised", problem, (m, n), 6, blocked)


CONDITIONAL = """
processors = 500
system.tolerates = 5
system.conditions = [
  { when = "x1 & x250 | x499", tolerates = 8 },
  { when = "x17 & x333 & !x500", tolerates = 10 },
]
"""
CASCADE = "processors = 500\nsystem.tolerates = 10\nmodel.tolerates = [4, 4, 4]\n"
# For each large ring: an edge in the first part, in the middle of the top split, and further on.
CASES = [
    raised(100, 1000, edge=1, i=63, n1=63, n2=62),
    raised(100, 1000, edge=451, i=50, n1=500, n2=500),
    raised(100, 1000, edge=701, i=50, n1=250, n2=250),
    raised(10, 10000, edge=1, i=5, n1=5, n2=5),
    raised(10, 10000, edge=4996, i=5, n1=5000, n2=5000),
    raised(10, 10000, edge=7496, i=5, n1=2500, n2=2500),
    Case("conditional, tolerating 5, 8 or 10 of 500", CONDITIONAL, (10, 500), 20),
    Case("K([4,4,4],500)", CASCADE, (10, 500), 20),
]


def measure(case: Case, runs: int, backend: str) -> bool:
    """Print one row of the table, and say whether the case met its targets."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "problem.toml")
        path.write_text(case.problem)
        verify = ("-m", "gl_bdd", "verify", path, "--json", "--backend", backend)
        # In turns, so that a busy spell of the machine slows both sides.
        floors, ours = zip(
            *((run(FLOOR, *case.floor), run(*verify)) for _ in range(runs)), strict=True
        )
    answer = json.loads(ours[0].output)
    counts = int(answer["false_up"]["count"]), int(answer["false_down"]["count"])
    (floor, _), (seconds, megabytes) = typical(floors), typical(ours)
    within_targets = seconds <= case.most_times_floor * floor and megabytes <= MOST_MEGABYTES
    verdict = verdict_on(counts == (case.false_up, 0), within_targets)
    print(
        f"| {case.title} | {seconds:.2f} s | {floor:.2f} s | {seconds / floor:.1f} "
        f"| {megabytes:.0f} MB | {case.most_times_floor}: {verdict} |",
        flush=True,
    )
    return verdict == "met"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5, help="take the median of so many runs")
    parser.add_argument("--backend", choices=("cudd", "oxidd"), default="cudd")
    args = parser.parse_args()
    if args.runs < 1:
        parser.error("--runs must be at least 1")
    print("| Problem | `verify` | Floor | Ratio | Peak memory | Target ratio |")
    print("|---|---|---|---|---|---|")
    met = [measure(case, args.runs, args.backend) for case in CASES]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
