"""Restate a diagram over processors as one over independent events."""

from gl_bdd.bdd.backends.protocol import Backend
from gl_bdd.bdd.backends.store import with_store
from gl_bdd.bdd.backends.transfer import export, restore
from gl_bdd.bdd.diagram import Diagram
from gl_bdd.components.common_cause import Causes, causes_by_member


def with_causes(
    diagram: Diagram, causes: Causes, backend: str | None = None, memory: int | None = None
) -> Diagram:
    """A processor's name then stands for its own failure, and it works if no cause struck it."""
    if not causes:
        return diagram
    tested = diagram.support()
    striking = {name: each for name, each in causes_by_member(causes).items() if name in tested}
    placed = (event for name in diagram.order for event in (*striking.get(name, ()), name))
    order = tuple(dict.fromkeys([*placed, *causes]))

    def work(store: Backend) -> Diagram:
        return export(store, order, restore(store, order, diagram, striking))

    return with_store(len(order), backend, work, memory)
