"""Measure how time and memory grow with the diagram, at ten times the usual size.

Usage: `python3 scripts/run.py python scripts/benchmark_growth.py`.
Each problem is read, built and summed in a process of its own. Imports are left out of both.
"""

import json
import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from timing import run
from workloads import Workload

MEASURE = """
import json, resource, sys, time, numpy, oxidd, gl_bdd
peak = lambda: resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
before, started = peak(), time.perf_counter()
model = gl_bdd.compile(sys.argv[1])
model.reliability()
seconds = time.perf_counter() - started
nodes = sum(part.diagram.size for part in model._built.up.parts.values())
print(json.dumps([nodes, seconds, peak() - before]))
"""
RUNS = 3


def trains(count: int) -> str:
    """A fault tree of redundant trains, each of which shares a supply with the next."""

    def events(*names: str) -> str:
        return "".join(f'<event name="{name}"/>' for name in names)

    sides = [f"<or>{events(f'a{n}', f'b{n}', f's{n}', f's{n + 1}')}</or>" for n in range(count)]
    gates = [f'<define-gate name="t{n}">{side}</define-gate>' for n, side in enumerate(sides)]
    threes = (events(f"t{n}", f"t{n + 1}", f"t{n + 2}") for n in range(count - 2))
    votes = (f'<atleast min="2">{three}</atleast>' for three in threes)
    names = [*(f"{kind}{n}" for kind in "abs" for n in range(count)), f"s{count}"]
    values = (
        f'<define-basic-event name="{n}"><float value="1e-6"/></define-basic-event>' for n in names
    )
    top = f'<define-gate name="top"><or>{"".join(votes)}</or></define-gate>'
    body = "".join([top, *gates, *values])
    return f'<opsa-mef><define-fault-tree name="trains">{body}</define-fault-tree></opsa-mef>'


FAMILIES: dict[str, tuple[Callable[[int], str], int]] = {
    "Ring K(10,n)": (lambda n: Workload("ring", 10, n, 1e-4).problem_file(), 1000),
    "Ring K(100,n)": (lambda n: Workload("ring", 100, n, 0.005).problem_file(), 1000),
    "n × 14 grid, 2 × 2 blocks": (lambda n: Workload("grid", n, 14, 0.05).problem_file(), 70),
    "n × 8 grid graph": (lambda n: Workload("graph", n, 8, 0.05).problem_file(), 60),
    "Fault tree of n trains": (trains, 500),
}


def measure(text: str) -> list[float]:
    with TemporaryDirectory() as folder:
        path = Path(folder, "problem")
        path.write_text(text)
        runs = [json.loads(run("-c", MEASURE, path).output) for _ in range(RUNS)]
    return list(map(min, zip(*runs, strict=True)))


def main() -> int:
    print("| Family | n | Nodes | Time | Memory |\n|---|---|---|---|---|")
    for title, (write, usual) in FAMILIES.items():
        small, large = measure(write(usual)), measure(write(10 * usual))
        nodes, time, memory = (
            big / max(little, 0.01) for little, big in zip(small, large, strict=True)
        )
        print(
            f"| {title} | {usual} to {10 * usual} | × {nodes:.1f}, to {large[0]:,} "
            f"| × {time:.1f}, to {large[1]:.1f} s | × {memory:.1f}, to {large[2]:.0f} MB |",
            flush=True,
        )
    return 0


if __name__ == "__main__":
    sys.exit(main())
