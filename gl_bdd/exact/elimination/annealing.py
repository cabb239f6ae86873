"""Improve a join tree by simulated annealing over its rotations.

The method is that of Kalachev, Panteleev and Yung, "Multi-tensor contraction for XEB verification
of quantum circuits" (2021). Here it also chooses how each gate's count is chained along the tree.
"""

from random import Random

from gl_bdd.base.progress import stepping
from gl_bdd.exact.elimination.join_tree import JoinTree

WARM, COLD = 2.5, 15.0


def anneal(tree: JoinTree, sweeps: int, random: Random, entry_cost: int, start: float) -> None:
    """Try ((a, b), c) as ((a, c), b) at each join, in every sweep.

    A change that makes the work r times as large is taken with probability r^−β, where β rises
    from `start` to `COLD`.
    """
    scopes, parts, counters, draw = tree.scopes, tree.parts, tree.factors.counters, random.random
    joins = [table for table, each in enumerate(parts) if each]
    for sweep in stepping("sweep", range(sweeps)):
        beta = start + (COLD - start) * sweep / sweeps
        for table in joins:
            inner, c = parts[table]
            if not parts[inner] or (parts[c] and draw() < 0.5):
                inner, c = c, inner
                if not parts[inner]:
                    continue
            a, b = parts[inner] if draw() < 0.5 else parts[inner][::-1]
            of_a, of_b, of_c, old, outer = (
                scopes[a],
                scopes[b],
                scopes[c],
                scopes[inner],
                scopes[table],
            )
            new = (of_a | of_c) & (of_b | outer)
            # `JoinTree.costs` in whole bits, and written out, since this loop is most of the work.
            in_a, in_outer = of_a & counters, outer & counters
            before = (
                (1 << (of_a | of_b).bit_count() + (in_a & of_b & old).bit_count())
                + (1 << (old | of_c).bit_count() + (in_outer & of_c & old).bit_count())
                + (entry_cost << old.bit_count())
            )
            after = (
                (1 << (of_a | of_c).bit_count() + (in_a & of_c & new).bit_count())
                + (1 << (new | of_b).bit_count() + (in_outer & of_b & new).bit_count())
                + (entry_cost << new.bit_count())
            )
            if after <= before or draw() < (before / after) ** beta:
                parts[inner], parts[table], scopes[inner] = (a, c), (inner, b), new
