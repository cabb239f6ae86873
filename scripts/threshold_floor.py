"""The benchmark's floor: build only "at most M of N processors failed", in plain dd.

Usage: `python scripts/threshold_floor.py M N`. It prints the number of nodes.
"""

import sys

from dd import cudd


def main(tolerates: int, processors: int) -> None:
    bdd = cudd.BDD()
    bdd.configure(reordering=False)
    names = [f"x{number}" for number in range(processors)]
    bdd.declare(*names)
    # at_most[k]: no more than k of the processors seen so far have failed.
    at_most = [bdd.true] * (tolerates + 1)
    for name in reversed(names):
        works = bdd.var(name)
        one_fewer = [bdd.false, *at_most[:-1]]
        at_most = [
            bdd.ite(works, same, less) for same, less in zip(at_most, one_fewer, strict=True)
        ]
    print(len(at_most[-1]))


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]))
