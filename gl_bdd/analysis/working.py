"""On which vectors does it work?"""

from gl_bdd.formats.target import Target, load
from gl_bdd.symbolic.connectivity import up
from gl_bdd.symbolic.engine import with_compiler
from gl_bdd.symbolic.vector_set import VectorSet, vector_set


def working(target: Target, *, backend: str | None = None, route: str = "auto") -> VectorSet:
    """Return the vectors on which the target's model is up, or else its system works."""
    subject = load(target).subject
    return with_compiler(
        [subject],
        backend,
        route,
        lambda compiler: vector_set(compiler, up(compiler, subject), subject.processors),
    )
