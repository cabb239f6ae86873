"""Run gl_bdd and its peers on the same problems, check that they agree, and print the ratios.

Usage: `python3 scripts/run.py python scripts/benchmark_peers.py --help`.
The peers are installed on first use. The exit status is 1 if any answers differ.
"""

import argparse
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf
from pathlib import Path
from tempfile import TemporaryDirectory

import peers
from comparison import (
    PEER_SECONDS,
    TREE_SECONDS,
    Line,
    command,
    cut_sets,
    d4,
    floor,
    in_turns,
    scram,
    scram_cut_sets,
    script,
    timed,
    total,
)
from workloads import Workload, disguise, revise

BATCH = 1000
BEYOND_SCRAM, LARGEST_FOR_SCRAM, WITH_CAUSES = "nus9601", "das9701", "synthetic-500-ccf"
NETWORKS = ("Kdl.graphml", "south_america.graphml")
FEWER_DIGITS = 12
WORK = {
    "18 × 18 grid, 2 × 2 blocks": (Workload("grid", 18, 18, 0.05), ["relibmss"]),
    "22 × 22 grid, 2 × 2 blocks": (Workload("grid", 22, 22, 0.05), []),
    "Ring K(30,500)": (Workload("ring", 30, 500, 0.03), ["relibmss", "RePyability", "SCRAM"]),
    "Ring K(100,1000)": (Workload("ring", 100, 1000, 0.06), ["RePyability", "relibmss", "SCRAM"]),
    "All-terminal, 10 × 10 grid": (
        Workload("graph", 10, 10, 0.1),
        ["Graphillion", "Graphillion, row by row", "Graphillion, breadth first"],
    ),
}
BATCHES = {
    "K(3,30)": Workload("ring", 3, 30, 0.03),
    "K(30,500)": Workload("ring", 30, 500, 0.03),
    "10 × 10 grid": Workload("grid", 10, 10, 0.05),
}


def single_answers(args: argparse.Namespace, folder: Path) -> Iterator[Line]:
    problem, tree = folder / "problem.toml", folder / "tree.xml"
    for title, (work, names) in WORK.items():
        problem.write_text(work.problem_file())
        tree.write_text(work.ring_as_fault_tree())
        sides = [scram(tree, PEER_SECONDS) if n == "SCRAM" else script(n, work) for n in names]
        ours, short, *others = in_turns(
            [command(problem), command(problem, f"--digits={FEWER_DIGITS}"), *sides], args.runs
        )
        if not others:
            yield Line(title, "", None, ours)
        for name, theirs in zip(names, others, strict=True):
            yield Line(title, name, theirs, ours)
            if name == "RePyability" and theirs.q:
                without_import = replace(theirs, seconds=theirs.call_seconds)
                yield Line(title, f"{name}, without its import", without_import, ours)
        if work.kind != "ring":
            rivals = [Line(f"{title}, to {FEWER_DIGITS} digits", "", None, short)]
            rivals += (
                replace(rivals[0], peer=n, theirs=r) for n, r in zip(names, others, strict=True)
            )
            yield min(rivals, key=lambda line: line.theirs.seconds if line.theirs else inf)


def batches(args: argparse.Namespace, _: Path) -> Iterator[Line]:
    for title, work in BATCHES.items():
        sides = [script(name, work, BATCH) for name in ("gl_bdd", "relibmss")]
        ours, theirs = (
            replace(each, seconds=1e6 * each.case_seconds / BATCH)
            for each in in_turns(sides, args.runs)
        )
        yield Line(f"One more vector of {BATCH}, {title}", "relibmss", theirs, ours, "µs")


def aralia(args: argparse.Namespace, folder: Path) -> Iterator[Line]:
    lines = []
    for path in _trees(args.aralia, args.shuffle, folder):
        if path.stem == BEYOND_SCRAM:
            [ours] = in_turns([command(path)], 1)
            yield Line(f"{path.stem}, to {ours.digits} digits", "", None, ours)
            continue
        ours, theirs = in_turns([command(path), scram(path, TREE_SECONDS)], args.runs)
        line = Line(path.stem, "SCRAM", theirs, ours)
        if path.stem != LARGEST_FOR_SCRAM:
            lines.append(line)
        if args.every_tree or theirs.seconds > 1 or not line.agrees:
            yield line
    yield from _summed_up(lines, "other trees")


def plants(args: argparse.Namespace, folder: Path) -> Iterator[Line]:
    lines: dict[str, list[Line]] = {"SCRAM": [], "d4": [], "A floor": []}
    for path in _trees(args.plants, args.shuffle, folder):
        sides = {"SCRAM": scram(path, PEER_SECONDS), "d4": d4(path, PEER_SECONDS), "A floor": floor}
        if path.stem == WITH_CAUSES:  # which d4 knows nothing of
            ours, theirs = in_turns([command(path), sides["SCRAM"]], args.runs)
            yield Line(path.stem, "SCRAM", theirs, ours)
            continue
        ours, *others = in_turns([command(path), *sides.values()], args.runs)
        for peer, theirs in zip(sides, others, strict=True):
            lines[peer].append(line := Line(path.stem, peer, theirs, ours))
            if args.every_tree or not line.agrees:
                yield line
    for of_one_peer in lines.values():
        yield from _summed_up(of_one_peer, "trees")


def plant_analyses(args: argparse.Namespace, folder: Path) -> Iterator[Line]:
    counts, others = [], {"Importance": list[Line](), "`diff` of a revision": list[Line]()}
    for path in _trees(args.plants, args.shuffle, folder):
        if path.stem == WITH_CAUSES:
            continue
        revise(path, revision := folder / "revision.xml", args.shuffle or 0)
        sides = [timed("analyze", path, "--only=importance"), timed("diff", path, revision)]
        sides += [cut_sets(path), scram_cut_sets(path, PEER_SECONDS)]
        *costs, ours, theirs = in_turns(sides, args.runs)
        counts.append(Line(f"Cut sets of {path.stem}", "SCRAM", theirs, ours))
        for (work, lines), cost in zip(others.items(), costs, strict=True):
            lines.append(Line(f"{work}, {path.stem}", "", None, cost))
    every = [*counts, *(line for lines in others.values() for line in lines)]
    yield from (line for line in every if args.every_tree or not line.agrees)
    yield from _summed_up(counts, "counts of cut sets")
    for lines in filter(None, others.values()):
        *_, slowest = by_time = sorted(lines, key=lambda line: line.ours.seconds)
        for title, line in (("The median", by_time[len(lines) // 2]), ("The slowest", slowest)):
            yield replace(line, work=f"{title}: {line.work}")


def networks(args: argparse.Namespace, _: Path) -> Iterator[Line]:
    for name in NETWORKS if args.networks else ():
        ours, theirs = in_turns([command(args.networks / name, "--p=0.99"), floor], args.runs)
        yield Line(f"All-terminal, {name}", "A floor", theirs, ours)


def _trees(source: Path | None, seed: int | None, folder: Path) -> Iterator[Path]:
    for path in sorted(source.glob("*.xml") if source else ()):
        if seed is not None:
            disguise(path, folder / path.name, seed)
        yield path if seed is None else folder / path.name


def _summed_up(lines: Sequence[Line], what: str) -> Iterator[Line]:
    pairs = [(line, line.theirs) for line in lines if line.theirs]
    if not pairs:
        return
    by_ratio = sorted(pairs, key=lambda pair: pair[1].seconds / pair[0].ours.seconds)
    behind = max(pairs, key=lambda pair: pair[0].ours.seconds - pair[1].seconds)
    for title, (line, _) in (("The median", by_ratio[len(pairs) // 2]), ("The worst", behind)):
        yield replace(line, work=f"{title}: {line.work}")
    theirs, ours = total([each for _, each in pairs]), total([line.ours for line in lines])
    yield Line(f"All {len(lines)} {what}", lines[0].peer, theirs, ours)


GROUPS = {
    "single": single_answers,
    "batch": batches,
    "networks": networks,
    "plants": plants,
    "analyses": plant_analyses,
    "aralia": aralia,
}
FOLDERS = {
    "aralia": "the Aralia fault trees",
    "plants": "the fault trees of plants",
    "networks": "the networks",
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    for name, holding in FOLDERS.items():
        parser.add_argument(f"--{name}", type=Path, metavar="FOLDER", help=holding)
    parser.add_argument("--shuffle", type=int, metavar="SEED", help="rename and shuffle the trees")
    parser.add_argument("--every-tree", action="store_true", help="print a line for each")
    parser.add_argument("--only", choices=GROUPS)
    parser.add_argument("--runs", type=int, default=3, help="take the median of so many runs")
    args = parser.parse_args()
    if args.runs < 1:
        parser.error("--runs must be at least 1")
    for name, holding in FOLDERS.items():
        if (folder := getattr(args, name)) is None:
            print(f"Without --{name} FOLDER, {holding} are left out.", file=sys.stderr)
        elif not any(folder.glob("*ml")):
            parser.error(f"{folder} does not hold {holding}")
    print(f"Peers: {peers.install_python_peers()}\n")
    print("| Work | gl_bdd | Peer | Its cost | Times faster |\n|---|---|---|---|---|")
    agree = True
    with TemporaryDirectory() as scratch:
        for group in [args.only] if args.only else GROUPS:
            for line in GROUPS[group](args, Path(scratch)):
                print(line, flush=True)
                agree &= line.agrees
    print("\nAll answers agree." if agree else "\nSome answers differ.")
    return int(not agree)


if __name__ == "__main__":
    sys.exit(main())
