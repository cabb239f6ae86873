"""One side of a comparison, as its own documentation advises: `sides.py SIDE WORKLOAD [CASES]`.

It prints Q for each case, the seconds after its imports, and the seconds for the cases alone.
"""

import json
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import TypeAlias

from workloads import Workload

Cases: TypeAlias = list[dict[str, float]]
Answer: TypeAlias = Callable[[Cases], list[float]]
Build: TypeAlias = Callable[[Workload], Answer]


def gl_bdd_side() -> Build:
    import numpy as np

    import gl_bdd

    def build(work: Workload) -> Answer:
        model = gl_bdd.compile(gl_bdd.loads(work.problem_file()))
        # The same dictionaries as the peer gets, so turning them into an array is counted.
        return lambda cases: list(
            model.batch(q=np.array([list(case.values()) for case in cases])).unreliability
        )

    return build


def relibmss_side() -> Build:
    import relibmss

    sys.setrecursionlimit(10_000)  # its kofn recurses once a variable

    def build(work: Workload) -> Answer:
        system = relibmss.BSS(vars=work.names)
        failed = {name: system.defvar(name) for name in work.names}
        if work.kind == "ring":
            top = system.kofn(work.m + 1, list(failed.values()))
        else:
            top = system.Or([system.And([failed[name] for name in each]) for each in work.blocks])
        node = system.getbdd(top)
        return lambda cases: [node.prob(case) for case in cases]

    return build


def repyability_side() -> Build:
    from repyability import FaultTree

    def build(work: Workload) -> Answer:
        gates = {"top": ("vote", work.m + 1, work.names)}
        return lambda cases: [FaultTree(gates, case).top_event_probability() for case in cases]

    return build


def graphillion_side(traversal: str) -> Build:
    from graphillion import GraphSet, Universe

    def build(work: Workload) -> Answer:
        edges, vertices = work.edges, list(range(work.m * work.n))
        Universe.set_universe(edges, traversal=traversal)

        def fails(case: dict[str, float]) -> float:
            works = {edge: 1 - q for edge, q in zip(edges, case.values(), strict=True)}
            return 1 - float(GraphSet.reliability(works, vertices))

        return lambda cases: list(map(fails, cases))

    return build


SIDES: dict[str, Callable[[], Build]] = {
    "gl_bdd": gl_bdd_side,
    "relibmss": relibmss_side,
    "RePyability": repyability_side,
    "Graphillion": partial(graphillion_side, "greedy"),
    "Graphillion, row by row": partial(graphillion_side, "as-is"),
    "Graphillion, breadth first": partial(graphillion_side, "bfs"),
}


def main(side: str, workload: str, count: str = "1") -> None:
    work = Workload.parse(workload)
    cases, build = work.cases(int(count)), SIDES[side]()
    started = time.perf_counter()
    answer = build(work)
    built = time.perf_counter()
    found = list(map(float, answer(cases)))
    ended = time.perf_counter()
    print(json.dumps({"q": found, "call": ended - started, "cases": ended - built}))


if __name__ == "__main__":
    main(*sys.argv[1:])
