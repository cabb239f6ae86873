"""Time `verify` and `reliability` on 1,000 processors in three levels, as a ratio to the floor.

Usage: `python3 scripts/run.py python scripts/benchmark_levels.py [--runs N] [--only WORD]`.
Each run is a whole process, on a problem drawn and shuffled afresh. The floor is
`threshold_floor.py` for K(100,1000). The exit status is 1 if an answer is wrong or a target is
missed.
"""

import json
import sys
import tempfile
from pathlib import Path
from random import Random

from large_levels import HIERARCHIES, with_a_wrong_rack
from large_models import to_text
from timing import FLOOR, Run, chosen_cases, run, typical, verdict_on

MOST_FLOORS = 10
COLUMNS = ("`verify`", "As built", "A wrong rack", "`reliability`", "As built")


def attempt(title: str, seed: int, folder: str) -> tuple[list[Run], bool]:
    """Return the floor's run and one for each column, and whether all answers are right."""
    stated, built, wrong = (Path(folder, f"{name}.toml") for name in ("stated", "built", "wrong"))
    problem = HIERARCHIES[title](random := Random(seed))
    stated.write_text(to_text(problem))
    wrong.write_text(to_text(with_a_wrong_rack(problem, random)))
    run("-m", "gl_bdd", "build", stated, "--output", built)
    floor = run(FLOOR, 100, 1000)
    proofs = [run("-m", "gl_bdd", "verify", each, "--json") for each in (stated, built, wrong)]
    sums = [run("-m", "gl_bdd", "reliability", each, "--json") for each in (stated, built)]
    verdicts = [json.loads(each.output)["adequate"] for each in proofs]
    ours, models = (json.loads(each.output) for each in sums)
    is_exact = ours["method"] == "exact" and ours["unreliability"] == models["unreliability"]
    return [floor, *proofs, *sums], is_exact and verdicts == [True, True, False]


def measure(title: str, runs: int) -> bool:
    """Print one row of the table, and say whether it met the target."""
    with tempfile.TemporaryDirectory() as folder:
        turns, right = zip(*(attempt(title, seed, folder) for seed in range(runs)), strict=True)
    floor, *seconds = (typical(column)[0] for column in zip(*turns, strict=True))
    verdict = verdict_on(all(right), max(seconds) <= MOST_FLOORS * floor)
    cells = " | ".join(f"{each / floor:.1f}" for each in seconds)
    print(f"| {title} | {floor:.2f} s | {cells} | {verdict} |", flush=True)
    return verdict == "met"


def main() -> int:
    titles, runs = chosen_cases(__doc__, HIERARCHIES)
    print(f"| System | Floor | {' | '.join(COLUMNS)} | {MOST_FLOORS} floors |")
    print("|---" * (len(COLUMNS) + 3) + "|")
    met = [measure(title, runs) for title in titles]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
