"""Time the writing and the checking of certificates, and weigh their folders.

Usage: `python3 scripts/run.py python scripts/benchmark_certificates.py [--runs N] [--only WORD]`.
Each run is a whole process. Writing includes the verdict, and one check by gl_bdd itself. The floor
is `threshold_floor.py` for K(100,1000). The exit status is 1 if a certificate is refused or a
target is missed.
"""

import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from random import Random
from statistics import median

import large_models as large
from large_levels import hierarchy
from timing import FLOOR, Run, chosen_cases, run, typical, verdict_on

MOST_SECONDS_TO_WRITE, MOST_SECONDS_TO_CHECK, MOST_MEGABYTES = 30, 60, 50


def ring(size: int, m: int, **model: object) -> large.Problem:
    own = {"tolerates": m} | model
    return {"processors": size, "system": {"tolerates": m}, "model": own}


def joined_under_conditions(random: Random) -> large.Problem:
    when = " & ".join(random.sample(large.numbered(500), 3))
    system = {"tolerates": 20, "conditions": [{"when": when, "tolerates": 30}]}
    parts = [{"tolerates": 20, "when": f"!({when})"}, {"tolerates": 30, "when": when}]
    return {"processors": 500, "system": system, "model": {"join": parts}}


CASES: dict[str, Callable[[Random], large.Problem]] = {
    "K(100,1000)": lambda _: ring(1000, 100),
    "Mixed 20 × 20 grid": lambda _: large.mixed_grid(20, 20),
    "K([4,4,4],500)": lambda _: ring(500, 10, tolerates=[4, 4, 4]),
    "K(100,1000) split at 1/3": lambda _: ring(1000, 100, split="1/3"),
    "K(100,1000) typed, shuffled and split at random": partial(large.typed_ring, 100, 1000),
    "Mixed 20 × 20 grid, typed": partial(large.typed_mixed_grid, 20, 20),
    "20 × 20 lattice": lambda _: large.lattice(20, 20),
    "Ten conditions on 300 processors": partial(large.conditions, 300),
    "12 racks crossed with 10 types, joined": partial(large.racks_and_types, 12, 10, 3),
    "K(20,500) and K(30,500), joined under conditions": joined_under_conditions,
    "40 racks on 8 buses, in three levels": hierarchy,
}


def write(title: str, seed: int, folder: Path) -> Run:
    """The certificate goes into `folder`, and the problem beside it."""
    problem = folder.with_suffix(".toml")
    problem.write_text(large.to_text(CASES[title](Random(seed))))
    return run("-m", "gl_bdd", "verify", problem, "--certificate", folder)


def attempt(title: str, seed: int) -> tuple[Run, Run, Run, float]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "certificate")
        floor, written = run(FLOOR, 100, 1000), write(title, seed, folder)
        size = sum(file.stat().st_size for file in folder.iterdir()) / 1e6
        return floor, written, run("-I", folder / "check.py", folder), size


def measure(title: str, runs: int) -> bool:
    """Print one row of the table, and say whether the case met its targets."""
    floors, writes, checks, sizes = zip(
        *(attempt(title, seed) for seed in range(runs)), strict=True
    )
    (floor, _), (writing, memory), (checking, _) = map(typical, (floors, writes, checks))
    in_time = writing <= MOST_SECONDS_TO_WRITE and checking <= MOST_SECONDS_TO_CHECK
    accepted = all(each.output.startswith("Adequate") for each in checks)
    verdict = verdict_on(accepted, in_time and max(sizes) <= MOST_MEGABYTES)
    print(
        f"| {title} | {writing:.1f} s | {writing / floor:.0f} | {memory:.0f} MB "
        f"| {median(sizes):.1f} MB | {checking:.1f} s | {checking / floor:.0f} | {verdict} |",
        flush=True,
    )
    return verdict == "met"


def main() -> int:
    titles, runs = chosen_cases(__doc__, CASES)
    print("| Problem | Writing | Floors | Peak memory | Folder | `check.py` | Floors | Targets |")
    print("|---|---|---|---|---|---|---|---|")
    met = [measure(title, runs) for title in titles]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
