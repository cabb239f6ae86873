"""Traversals that keep their own stack, so that no input is too deep for them."""

from collections.abc import Callable, Generator, Hashable, Iterable, Iterator
from operator import attrgetter
from typing import TypeVar

from gl_bdd.logic.expr import Expr, Var

Item = TypeVar("Item", bound=Hashable)
Value = TypeVar("Value")
Goal = TypeVar("Goal", bound=Hashable)


def post_order(
    roots: Iterable[Item], inputs: Callable[[Item], Iterable[Item]] = attrgetter("args")
) -> Iterator[Item]:
    """Yield every node under `roots` once, after all of its `inputs`."""
    seen: set[Item] = set()
    path: list[Item] = []
    pending = [iter(roots)]
    while pending:
        for node in pending[-1]:
            if node not in seen:
                seen.add(node)
                path.append(node)
                pending.append(iter(inputs(node)))
                break
        else:
            pending.pop()
            if path:
                yield path.pop()


def names_read(function: Expr) -> list[str]:
    """Return the processors that `function` reads, in the order in which it first does."""
    nodes = post_order([function], attrgetter("reads"))
    return [node.name for node in nodes if isinstance(node, Var)]


def solve(
    goal: Goal, steps: Callable[[Goal], Generator[Goal, Value, Value]], solved: dict[Goal, Value]
) -> Value:
    """Run a memoised recursion written as a generator.

    `steps(goal)` yields each subgoal, is sent its value, and returns the goal's own value.
    """
    if goal in solved:
        return solved[goal]
    stack = [(goal, steps(goal))]
    reply: Value | None = None
    while stack:
        current, running = stack[-1]
        try:
            subgoal = running.send(reply)  # type: ignore[arg-type]  # None starts a generator
        except StopIteration as finished:
            reply = solved[current] = finished.value
            stack.pop()
        else:
            reply = solved.get(subgoal)
            if reply is None:
                stack.append((subgoal, steps(subgoal)))
    return solved[goal]
