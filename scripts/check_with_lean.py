"""Give certificates to the formally verified LRAT checker in Lean's standard library.

Usage: `python3 scripts/run.py python scripts/check_with_lean.py [FOLDER ...]`, with `lean` on the
PATH. Without a folder, it writes the certificates of `benchmark_certificates.py` first. Lean must
accept each proof, and refuse it once a step is damaged; otherwise the exit status is 1.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmark_certificates import CASES, write
from timing import run_program

PROGRAM = Path(__file__).with_name("CheckLrat.lean")


def benchmark_folders(scratch: Path) -> Iterator[tuple[str, Path]]:
    for number, title in enumerate(CASES):
        write(title, 0, folder := scratch / str(number))
        yield title, folder


def damaged(steps: list[str]) -> str:
    """Take the last reason from the step in the middle, so that it ends in no conflict."""
    middle = len(steps) // 2
    shortened = " ".join([*steps[middle].split()[:-2], "0\n"])
    return "".join([*steps[:middle], shortened, *steps[middle + 1 :]])


def examine(title: str, folder: Path, scratch: Path) -> bool:
    command = ["lean", "--run", PROGRAM, folder / "claim.cnf"]
    steps = (folder / "proof.lrat").read_text().splitlines(keepends=True)
    (scratch / "damaged.lrat").write_text(damaged(steps))
    whole = run_program([*command, folder / "proof.lrat"])
    verdicts = (
        whole.output.strip(),
        run_program([*command, scratch / "damaged.lrat"]).output.strip(),
    )
    print(
        f"| {title} | {len(steps):,} | {whole.seconds:.1f} s | {' | '.join(verdicts)} |", flush=True
    )
    return verdicts == ("accepted", "refused")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, metavar="FOLDER")
    folders = parser.parse_args().folders
    if shutil.which("lean") is None:
        parser.error("lean is not on the PATH; conda-forge has it as lean4")
    for folder in folders:
        if not (folder / "proof.lrat").is_file():
            parser.error(f"{folder} has no proof.lrat")
    subprocess.run(["lean", "--version"], check=True)
    print("| Problem | Steps | Lean | The proof | With one step damaged |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        cases = [(str(folder), folder) for folder in folders] or benchmark_folders(scratch)
        good = [examine(title, folder, scratch) for title, folder in cases]
    return 0 if all(good) else 1


if __name__ == "__main__":
    sys.exit(main())
