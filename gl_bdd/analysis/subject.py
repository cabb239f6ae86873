"""The diagram of what a problem stands for, and what the user should know about it."""

from gl_bdd.analysis.doubts import doubts
from gl_bdd.problem import Problem
from gl_bdd.symbolic.connectivity import up_diagram
from gl_bdd.symbolic.diagram import Diagram
from gl_bdd.symbolic.direct import Compiler


def subject_diagram(problem: Problem, compiler: Compiler) -> tuple[Diagram, tuple[str, ...]]:
    diagram = up_diagram(compiler, problem.subject)
    return diagram, (*problem.notes, *doubts(problem.name, problem.subject, diagram.contains(())))
