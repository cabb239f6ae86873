"""Check the Aralia fault trees against their published figures.

The data set is openpra-org/aralia-fault-tree-dataset (DOI 10.5281/zenodo.20160659, CC BY-SA 4.0).
Give the folder that holds its trees and an `expected.csv` with the columns `tree`, `unreliability`
and `minimal_cut_sets`. A tree with no published probability is only solved.
"""

import argparse
import csv
import json
import sys
from decimal import Decimal
from pathlib import Path
from typing import Any

from timing import run

# Its cut sets are out of reach.
WITHOUT_A_DIAGRAM = "nus9601"


def ask(*arguments: object) -> tuple[dict[str, Any], float]:
    done = run("-m", "gl_bdd", *arguments, "--json")
    return json.loads(done.output, parse_float=Decimal), done.seconds


def check(tree: Path, expected: dict[str, str], options: list[str]) -> tuple[bool, float]:
    """Print one line. Return whether all agrees, and the time that the probability took."""
    answer, seconds = ask("reliability", tree, "--method=exact", *options)
    if not expected["unreliability"]:
        print(f"{tree.stem:10} {answer['decimal']['unreliability']} {seconds:5.1f} s; unpublished")
        return True, 0.0
    found, published = answer["unreliability"], Decimal(expected["unreliability"])
    # Half a unit of the sixth digit either way, since the published figure is rounded.
    same = abs(found - published) <= Decimal("0.5").scaleb(published.adjusted() - 5)
    remarks = [f"PUBLISHED Q IS {published}"] if not same else []
    if tree.stem == WITHOUT_A_DIAGRAM:
        print(f"{tree.stem:10} {found:12.5e} {seconds:5.1f} s", *remarks)
        return same, seconds
    analysis, cut_seconds = ask("analyze", tree, "--only=cuts", "--limit=0", *options)
    cuts, published_cuts = analysis["minimal_cuts"]["count"], expected["minimal_cut_sets"]
    if cuts != published_cuts:
        remarks.append(f"PUBLISHED COUNT IS {published_cuts}" if published_cuts else "unpublished")
    print(
        f"{tree.stem:10} {found:12.5e} {seconds:5.1f} s {cuts:>12} cuts {cut_seconds:5.1f} s",
        *remarks,
    )
    return same and published_cuts in ("", cuts), seconds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("trees", nargs="*", help="check only these")
    parser.add_argument("--backend", choices=("cudd", "oxidd"))
    args = parser.parse_args()
    try:
        with (args.folder / "expected.csv").open(encoding="utf-8", newline="") as file:
            rows = {row["tree"]: row for row in csv.DictReader(file)}
    except OSError as error:
        parser.error(f"cannot read {error.filename}: {error.strerror}")
    if unknown := set(args.trees) - rows.keys():
        parser.error(f"expected.csv has no {', '.join(sorted(unknown))}")
    options = [f"--backend={args.backend}"] if args.backend else []
    names = args.trees or list(rows)
    results = [check(args.folder / f"{name}.xml", rows[name], options) for name in names]
    known = sum(bool(rows[name]["unreliability"]) for name in names)
    wrong = sum(not agrees for agrees, _ in results)
    total = sum(seconds for _, seconds in results)
    print(f"{known - wrong} of {known} trees agree. Their probabilities took {total:.0f} s.")
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
