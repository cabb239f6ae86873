"""The sides of a comparison with a peer, each a whole process, and the line that reports one."""

import json
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import isclose
from pathlib import Path
from statistics import median
from typing import TypeAlias
from xml.etree import ElementTree

import peers
from timing import FLOOR, Run, run, run_program
from workloads import Workload

SIDES, D4_SIDE = (Path(__file__).with_name(name) for name in ("sides.py", "d4_side.py"))
PEER_SECONDS, TREE_SECONDS, WORTH_REPEATING = 25, 300, 5
GREEDY_SECONDS = 5  # Graphillion's default order takes half a gigabyte a second on the grid


@dataclass(frozen=True)
class Result:
    """`q` is its answers, to so many `digits`. It has none if it was `stopped` at its limit."""

    seconds: float
    megabytes: float
    q: Sequence[float] = ()
    digits: int = 10
    call_seconds: float = 0
    case_seconds: float = 0
    stopped: bool = False

    def agrees_with(self, ours: "Result") -> bool:
        pairs = zip(self.q, ours.q, strict=bool(self.q))
        return all(isclose(one, other, rel_tol=10 ** (1 - self.digits)) for one, other in pairs)


Side: TypeAlias = Callable[[], Result]


@dataclass(frozen=True)
class Line:
    work: str
    peer: str
    theirs: Result | None
    ours: Result
    unit: str = "s"

    @property
    def agrees(self) -> bool:
        return self.theirs is None or self.theirs.agrees_with(self.ours)

    def __str__(self) -> str:
        cells = [self.work, self._cost(self.ours), self.peer, "", ""]
        if (theirs := self.theirs) is not None:
            over = "over " if theirs.stopped else ""
            ratio = f"{over}{theirs.seconds / self.ours.seconds:.1f}"
            cells[3:] = over + self._cost(theirs), ratio if self.agrees else "ANSWERS DIFFER"
        return f"| {' | '.join(cells)} |"

    def _cost(self, result: Result) -> str:
        return f"{result.seconds:.2f} {self.unit}, {result.megabytes:.0f} MB"


def command(path: Path, *options: object) -> Side:
    """`reliability`, with no option but those given. An estimate would not count."""

    def side() -> Result:
        done = run("-m", "gl_bdd", "reliability", path, *options, "--json")
        answer = json.loads(done.output)
        if answer["method"] != "exact":
            sys.exit(f"gl_bdd gave only an estimate for {path.name}")
        return Result(done.seconds, done.megabytes, [answer["unreliability"]], answer["digits"])

    return side


def script(name: str, work: Workload, cases: int = 1) -> Side:
    def side() -> Result:
        python = sys.executable if name == "gl_bdd" else peers.PYTHON
        limit = PEER_SECONDS if cases == 1 else TREE_SECONDS
        if name == "Graphillion":
            limit = GREEDY_SECONDS
        done = run_program([python, SIDES, name, work, cases], limit)
        if not done.output:
            return _bare(done)
        told = json.loads(done.output)
        return replace(
            _bare(done), q=told["q"], call_seconds=told["call"], case_seconds=told["cases"]
        )

    return side


def cut_sets(path: Path) -> Side:
    def side() -> Result:
        done = run("-m", "gl_bdd", "analyze", path, "--only=cuts", "--limit=0", "--json")
        return replace(_bare(done), q=[float(json.loads(done.output)["minimal_cuts"]["count"])])

    return side


def timed(*words: object) -> Side:
    """Any other command, of which only the cost is wanted."""
    return lambda: _bare(run("-m", "gl_bdd", *words, "--json"))


def floor() -> Result:
    return _bare(run(FLOOR, 100, 1000))


def d4(path: Path, limit: float) -> Side:
    def side() -> Result:
        done = run_program([peers.PYTHON, D4_SIDE, path], limit)
        return replace(_bare(done), q=list(map(float, done.output.split()[-1:])), digits=6)

    return side


def scram_cut_sets(path: Path, limit: float) -> Side:
    """It gives the count at the head of its list, and is stopped there."""
    words = [*peers.scram_command(), "--bdd", "-l", "1000", path]
    script = f'timeout {limit} "$@" | grep -m 1 -o \' products="[0-9]*"\''

    def side() -> Result:
        done = run_program(["sh", "-c", script, "sh", *words], limit)
        return replace(_bare(done), q=[float(n) for n in done.output.split('"')[1:2]], digits=15)

    return side


def scram(path: Path, limit: float) -> Side:
    words = [*peers.scram_command(), "--bdd", "--probability", "true", "--ccf", "true", "-l", "1"]

    def side() -> Result:
        done = run_program([*words, path], limit)
        if not done.output:
            return _bare(done)
        [products] = ElementTree.fromstring(done.output).iter("sum-of-products")
        return replace(_bare(done), q=[float(products.attrib["probability"])], digits=6)

    return side


def _bare(done: Run) -> Result:
    return Result(done.seconds, done.megabytes, stopped=not done.output)


def in_turns(sides: Sequence[Side], runs: int) -> list[Result]:
    """Return each side's median run. Turns share out any busy spell of the machine."""
    results: list[list[Result]] = [[] for _ in sides]
    for _ in range(runs):
        for side, so_far in zip(sides, results, strict=True):
            if not so_far or so_far[0].seconds < WORTH_REPEATING:
                so_far.append(side())
    return [
        replace(
            each[0],
            seconds=median(result.seconds for result in each),
            call_seconds=median(result.call_seconds for result in each),
            case_seconds=median(result.case_seconds for result in each),
        )
        for each in results
    ]


def total(results: Sequence[Result]) -> Result:
    answers = [q for each in results for q in each.q] if all(each.q for each in results) else []
    seconds = sum(result.seconds for result in results)
    megabytes, stopped = (
        max(each.megabytes for each in results),
        any(each.stopped for each in results),
    )
    return Result(seconds, megabytes, answers, results[0].digits, stopped=stopped)
