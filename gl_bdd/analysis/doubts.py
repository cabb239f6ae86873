"""Warnings about input that is valid, but probably not what its author meant."""

from collections.abc import Iterator

from gl_bdd.models.model import Model
from gl_bdd.symbolic.backend import Backend, Node
from gl_bdd.systems.system import System


def doubts(name: str, subject: Model | System, store: Backend, up: Node) -> Iterator[str]:
    """Yield warnings about `subject`, which is up on the vectors of `up`."""
    if isinstance(subject, System):
        base, *conditional = subject.allowances
        for number, allowance in enumerate(conditional, 1):
            if allowance.tolerates <= base.tolerates:
                yield (
                    f"{name}: conditions[{number}] has no effect: the greatest tolerance that "
                    f"applies wins, and {base.tolerates} always applies. A condition can only add "
                    "tolerance"
                )
        if not subject.states_anything:
            yield f"{name}: the system has no tolerance, condition or rule, so it never fails"
    while up not in (store.true, store.false):
        up = store.branches(up)[1]
    if up == store.false:
        kind = "system" if isinstance(subject, System) else "model"
        yield (
            f"{name}: the {kind} is down even when every processor works. In an expression, "
            "a name is true while its processor works"
        )
