"""Time `verify`, `diff` and `repair` on models too large for one diagram, as a ratio to the floor.

Usage: `python3 scripts/run.py python scripts/benchmark_structure.py [--runs N] [--only WORD]`.
Each run is a whole process, on a problem shuffled and damaged afresh. The floor is
`threshold_floor.py` for K(100,1000). The exit status is 1 if an answer is wrong or a target is
missed.
"""

import json
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from random import Random

import large_models as large
from timing import FLOOR, Run, chosen_cases, run, typical, verdict_on

MOST_MEGABYTES = 2000
Write = Callable[[Random], large.Problem]


@dataclass(frozen=True)
class Case:
    """Its target is `most` floors, or seconds. With `built`, it is what `build` writes."""

    title: str
    write: Write
    adequate: bool = True
    most: int = 10
    unit: str = "floors"
    built: bool = False
    command: str = "verify"
    counted: bool = False


def ring(m: int, n: int, fault: Callable[[large.Problem, Random], large.Problem]) -> Write:
    return lambda random: fault(large.typed_ring(m, n, random), random)


typed_grid = partial(large.typed_mixed_grid, 24, 24)
racks = partial(large.racks_and_types, 12, 10, 3)
CASES = [
    Case("Mixed 8 × 20 grid", lambda _: large.mixed_grid(8, 20)),
    Case("Mixed 24 × 24 grid", lambda _: large.mixed_grid(24, 24)),
    Case("Mixed 24 × 24 grid, as built", lambda _: large.mixed_grid(24, 24), built=True),
    Case("Mixed 24 × 24 grid, typed", typed_grid),
    Case("48 × 48 lattice", lambda _: large.lattice(48, 48), most=25),
    Case("100 × 100 lattice", lambda _: large.lattice(100, 100), most=120, unit="s"),
    Case("Ten conditions of pairs", partial(large.conditions, 100, pairs=True)),
    Case("Ten conditions, as built", partial(large.conditions, 300), built=True),
    Case("12 racks crossed with 10 types", racks),
    Case("Typed K(10,300)", partial(large.typed_ring, 10, 300)),
    Case("Typed K(100,1000)", partial(large.typed_ring, 100, 1000), most=25),
    *(
        Case(f"Mixed 24 × 24 grid, wrong: {fault}", partial(typed_grid, fault=fault), False)
        for fault in ("window missing", "window too many", "one edge", "tolerance")
    ),
    Case("48 × 48 lattice, wrong", lambda _: large.weakened_lattice(48, 48, -1), False, 25),
    Case("Racks and types, wrong", partial(racks, excess=1), False),
    Case("K(5,300) with 30 chords", partial(large.chorded, 5, 300, 30), False),
    Case("Typed K(10,300), a typo", ring(10, 300, large.with_a_typo), False),
    Case("Typed K(10,300), a piece dropped", ring(10, 300, large.without_a_piece), False),
    Case("Typed K(10,300), a wrong name", ring(10, 300, large.with_a_wrong_name), False),
    Case("Typed K(100,1000), a typo", ring(100, 1000, large.with_a_typo), False, 25),
    Case("Typed K(100,1000), a piece dropped", ring(100, 1000, large.without_a_piece), False, 25),
    Case(
        "K(50,1000), 50 edges raised",
        partial(large.raised, 50, 1000, 50),
        False,
        10,
        "s",
        counted=True,
    ),
    Case(
        "`repair` of K(8,200), a typo",
        ring(8, 200, large.with_a_typo),
        True,
        5,
        "s",
        command="repair",
    ),
    Case(
        "`diff --edges` of the mixed 24 × 24 grid and its build",
        lambda _: large.mixed_grid(24, 24),
        built=True,
        command="diff",
    ),
]


def attempt(case: Case, seed: int, folder: str) -> tuple[Run, bool]:
    """Return the run, and whether its answer is right."""
    path, output = Path(folder, f"{seed}.toml"), Path(folder, f"{seed}-output.toml")
    path.write_text(large.to_text(case.write(Random(seed))))
    if case.built:
        run("-m", "gl_bdd", "build", path, "--output", output)
        if case.command == "diff":
            timed = run("-m", "gl_bdd", "diff", path, output, "--edges", "--json")
            return timed, json.loads(timed.output)["identical"] == case.adequate
        path = output
    if case.command == "repair":
        timed = run("-m", "gl_bdd", "repair", path, "--output", output)
        checked = run("-m", "gl_bdd", "verify", output, "--json")
    else:
        timed = checked = run("-m", "gl_bdd", "verify", path, "--json")
    answer = json.loads(checked.output)
    right = (answer["adequate"], answer["method"]) == (case.adequate, "exact")
    return timed, right and not (case.counted and "partial" in answer["false_up"])


def measure(case: Case, runs: int) -> bool:
    """Print one row of the table, and say whether the case met its targets."""
    with tempfile.TemporaryDirectory() as folder:
        # In turns, so that a busy spell of the machine slows both sides.
        turns = [(run(FLOOR, 100, 1000), *attempt(case, seed, folder)) for seed in range(runs)]
    floors, ours, right = zip(*turns, strict=True)
    (floor, _), (seconds, megabytes) = typical(floors), typical(ours)
    spent = seconds / floor if case.unit == "floors" else seconds
    verdict = verdict_on(all(right), spent <= case.most and megabytes <= MOST_MEGABYTES)
    print(
        f"| {case.title} | {seconds:.1f} s | {max(each.seconds for each in ours):.1f} s "
        f"| {seconds / floor:.1f} | {megabytes:.0f} MB | {case.most} {case.unit}: {verdict} |",
        flush=True,
    )
    return verdict == "met"


def main() -> int:
    titles, runs = chosen_cases(__doc__, (case.title for case in CASES))
    print("| Problem | Median | Slowest | Floors | Peak memory | Target |")
    print("|---|---|---|---|---|---|")
    met = [measure(case, runs) for case in CASES if case.title in titles]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
