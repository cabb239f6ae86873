"""On which vectors does it work?"""

from functools import partial

from gl_bdd.arithmetic import Number
from gl_bdd.formats.target import Target, load
from gl_bdd.models.model import Model
from gl_bdd.symbolic.connectivity import up_diagram
from gl_bdd.symbolic.direct import Compiler
from gl_bdd.symbolic.engine import Engine
from gl_bdd.symbolic.vector_set import VectorSet
from gl_bdd.systems.system import System


def working(
    target: Target,
    *,
    backend: str | None = None,
    route: str = "auto",
    max_memory: int | str | None = None,
    timeout: Number | None = None,
) -> VectorSet:
    """Return the vectors on which the target's model is up, or else its system works."""
    engine = Engine.checked(backend, route, max_memory, timeout)
    subject = load(target).subject
    return engine.run([subject], partial(_up_set, subject))


def _up_set(subject: Model | System, compiler: Compiler) -> VectorSet:
    return VectorSet(subject.processors, up_diagram(compiler, subject))
