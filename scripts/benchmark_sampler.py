"""Time crude sampling of K(10,1000), as a ratio to plain NumPy and to networkx in the same run.

Usage: `python3 scripts/run.py python scripts/benchmark_sampler.py [--runs N]`.
It also runs the command for its peak memory, and on the 100 × 100 grid. It needs a Unix.
The exit status is 1 if an answer is wrong or a target is missed.
"""

import argparse
import json
import sys
import time
from collections.abc import Callable
from functools import partial
from math import comb
from statistics import median

import networkx as nx
import numpy as np
from timing import run

import gl_bdd

TOLERATES, PROCESSORS, Q = 10, 1000, 0.005
RING = f"K({TOLERATES},{PROCESSORS})"
EXACT = 1 - sum(
    comb(PROCESSORS, k) * Q**k * (1 - Q) ** (PROCESSORS - k) for k in range(TOLERATES + 1)
)
SAMPLES = 20_000_000
LEAST_TIMES_NUMPY = 10
MOST_MEMORY_GROWTH = 1.1
GRID_Q = 9.80098e-9


def by_gl_bdd(jobs: int | None, samples: int = SAMPLES) -> int:
    """Make the whole library call, which also builds the ring and wires its gates."""
    result = gl_bdd.reliability(
        RING, q=Q, method="sample", estimator="crude", samples=samples, seed=1, jobs=jobs
    )
    assert result.interval is not None
    if not result.interval[0] <= EXACT <= result.interval[1]:
        sys.exit(f"WRONG ANSWER: {result.interval} does not hold {EXACT}")
    return samples


def by_numpy() -> int:
    """Only draw the vectors and count their zeros."""
    random, batches = np.random.default_rng(1), 100
    for _ in range(batches):
        (random.random((2000, PROCESSORS)) < Q).sum(1)
    return 2000 * batches


def by_networkx(model: gl_bdd.Model) -> int:
    """Take one vector at a time: find its lost edges, and ask if the rest are connected."""
    random, vectors = np.random.default_rng(1), 100
    ring = nx.cycle_graph(model.edge_count)
    for _ in range(vectors):
        vector = "".join(np.where(random.random(PROCESSORS) < Q, "0", "1"))
        lost = [(edge - 1, edge % model.edge_count) for edge in model.lost_edges(vector)]
        ring.remove_edges_from(lost)
        if nx.is_connected(ring) != (vector.count("0") <= TOLERATES):
            sys.exit(f"WRONG ANSWER on {vector}")
        ring.add_edges_from(lost)
    return vectors


def rate(draw: Callable[[], int]) -> float:
    started = time.perf_counter()
    return draw() / (time.perf_counter() - started)


def speed(runs: int) -> bool:
    sides: dict[str, Callable[[], int]] = {
        "gl_bdd, all cores": partial(by_gl_bdd, None),
        "gl_bdd, one core": partial(by_gl_bdd, 1),
        "NumPy, drawing and counting": by_numpy,
        "networkx, one vector at a time": partial(by_networkx, gl_bdd.load(RING).built_model()),
    }
    by_gl_bdd(None, 1)  # loads the kernels, or compiles them
    # In turns, so that a busy spell of the machine slows every side.
    rounds = [[rate(draw) for draw in sides.values()] for _ in range(runs)]
    rates = [median(side) for side in zip(*rounds, strict=True)]
    ours, _, numpy, networkx = rates
    print("| Sampler | Vectors a second | Times NumPy | Times networkx |\n|---|---|---|---|")
    for name, each in zip(sides, rates, strict=True):
        print(f"| {name} | {each:,.0f} | {each / numpy:.3g} | {each / networkx:,.0f} |")
    return verdict(f"{LEAST_TIMES_NUMPY} times NumPy", ours >= LEAST_TIMES_NUMPY * numpy)


def memory() -> bool:
    command = ("-m", "gl_bdd", "reliability", RING, "--q", Q, "--method", "sample")
    peaks = []
    print("| Samples | Whole process | Peak memory |\n|---|---|---|")
    for samples in (10**6, 10**7, 10**8):
        process = run(*command, "--estimator", "crude", "--samples", samples)
        peaks.append(process.megabytes)
        print(f"| {samples:,} | {process.seconds:.1f} s | {process.megabytes:.0f} MB |")
    return verdict("memory that does not grow", peaks[-1] <= MOST_MEMORY_GROWTH * peaks[0])


def wide_grid() -> bool:
    process = run("-m", "gl_bdd", "reliability", "example:lattice-100x100", "--json")
    answer = json.loads(process.output)
    print(
        f"The 100 × 100 grid: Q = {answer['unreliability']:.6g} by {answer['estimator']}, "
        f"in {process.seconds:.1f} s and {process.megabytes:.0f} MB"
    )
    return verdict(f"within 1% of {GRID_Q}", abs(answer["unreliability"] / GRID_Q - 1) <= 0.01)


def verdict(target: str, met: bool) -> bool:
    print(f"\nTarget, {target}: {'met' if met else 'MISSED'}\n", flush=True)
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5, help="take the median of so many runs")
    args = parser.parse_args()
    if args.runs < 1:
        parser.error("--runs must be at least 1")
    # This fills the cache of compiled kernels.
    run("-m", "gl_bdd", "estimators", "example:mixed-3x4", "--q", 0.1, "--seconds", 0.01)
    # A child's peak memory starts at this process's, so `speed` loads the sampler last.
    return 0 if all([memory(), wide_grid(), speed(args.runs)]) else 1


if __name__ == "__main__":
    sys.exit(main())
