"""Write a problem as a problem file.

The tables are first made with expressions in them, since what to define depends on them all.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from gl_bdd.base.processors import Names, processor_names
from gl_bdd.formats.expression_writer import ExpressionWriter, long_among
from gl_bdd.formats.problem_file import toml_writer
from gl_bdd.formats.problem_file.change_writer import change_table
from gl_bdd.formats.problem_file.components_writer import components_table, unwritable
from gl_bdd.formats.problem_file.reader import FORMAT
from gl_bdd.formats.problem_file.shapes import TomlTable
from gl_bdd.logic.expr import And, Expr
from gl_bdd.logic.names import Scoped
from gl_bdd.logic.printer import unmistakable
from gl_bdd.models.basic import Row
from gl_bdd.models.changes import Change, Raise
from gl_bdd.models.composition import Chorded, Joined, simple_parts
from gl_bdd.models.graph import Graph
from gl_bdd.models.model import Model
from gl_bdd.models.operations import count_operations
from gl_bdd.models.plain import plain
from gl_bdd.models.ring import Ring
from gl_bdd.models.vertices import vertex_names
from gl_bdd.problem import Problem
from gl_bdd.systems.rules.fault_tree import FaultTree
from gl_bdd.systems.system import System

# Past this many operations in all, functions are written briefly.
_MOST_IN_FULL = 100_000


def write_problem(
    problem: Problem, comments: Sequence[str], expand: bool
) -> tuple[str, tuple[str, ...]]:
    """Return the file's text, and warnings. With `expand`, a ring that is small is typed out."""
    problem = replace(problem, model=problem.built_model())
    table, logic = problem_tables(problem, expand)
    definitions, logic = as_text(logic, problem, expand)
    if definitions:
        table["define"] = definitions
        if problem.fault_tree is not None:
            comments = [*comments, "A gate or an event is true here while it has not occurred."]
    components, warnings = components_section(problem)
    return toml_writer.document(comments, table | logic | components), warnings


def written_order(problem: Problem) -> Names:
    system = problem.system
    if system is not None and any(rule.by_place for rule in system.rules):
        return system.processors
    return problem.processors


def problem_tables(problem: Problem, expand: bool) -> tuple[TomlTable, TomlTable]:
    """Return the keys at the top of the file, and `[system]` and `[model]` with expressions."""
    model, system, names = problem.built_model(), problem.system, written_order(problem)
    top: TomlTable = {"format": FORMAT, "processors": names}
    if names == processor_names(len(names)):
        top["processors"] = len(names)
    if system is not None and system.layout.rows > 1 and names == system.processors:
        top["grid"] = [system.layout.rows, system.layout.columns]
    logic = {} if system is None else {"system": _system(system)}
    logic["model"] = model_table(model, names, system, expand)
    if (tree := problem.fault_tree) and isinstance(model, Ring) and model.source is system:
        copies = dict.fromkeys(model.edge_row.guards, tree.intact)
        logic["model"] = _with_expressions(logic["model"], lambda edge: _put(edge, copies))
    return top, logic


def as_text(
    logic: TomlTable,
    problem: Problem,
    expand: bool,
    defined: Collection[str] = (),
    known: Mapping[Expr, str] | None = None,
) -> tuple[dict[str, str], TomlTable]:
    """Write out the expressions. Return also what they need defined, beside what is `defined`.

    The `known` nodes are written by their names among those.
    """
    model = problem.built_model()
    writer = _writer_for(logic, model, problem.fault_tree, expand, defined, known or {})
    definitions = writer.definitions
    clashing = {"0", "1"} & {*model.processors, *definitions, *defined}
    return (
        {name: unmistakable(text, clashing) for name, text in definitions.items()},
        _with_expressions(logic, lambda each: unmistakable(writer.text(each), clashing)),
    )


def components_section(problem: Problem) -> tuple[TomlTable, tuple[str, ...]]:
    """Return a table with `components` in it, or an empty one and any warning why."""
    if problem.components is None:
        return {}, ()
    names = written_order(problem)
    if (reason := unwritable(problem.components, names)) is not None:
        return {}, (f"the file has no [components], since {reason}",)
    table = components_table(problem.components, names)
    return ({"components": table} if table else {}), ()


def _writer_for(
    logic: TomlTable,
    model: Model,
    tree: FaultTree | None,
    expand: bool,
    defined: Collection[str],
    known: Mapping[Expr, str],
) -> ExpressionWriter:
    stated: list[Expr] = []
    edges: list[Expr] = []
    _with_expressions(logic.get("system"), stated.append)
    _with_expressions(logic["model"], edges.append)
    gates = {} if tree is None else {function: name for name, function in tree.gates.items()}
    if not gates:
        in_full = expand and count_operations(edges).total <= _MOST_IN_FULL
        edges = [] if in_full else long_among(edges)
    inputs = [
        f"{part.input_prefix}{number}"
        for part in simple_parts(model)
        if isinstance(part, Ring) and len(part.tolerances) > 1
        for number in range(1, len(part.processors) + 1)
    ]
    return ExpressionWriter([*stated, *edges], gates, [*model.processors, *inputs, *defined], known)


def _put(edge: Expr, instead: dict[Expr, Expr]) -> Expr:
    """Let an edge name the tree itself, in place of the copy that has its votes expanded."""
    if edge in instead or type(edge) is not And:
        return instead.get(edge, edge)
    return And(*(instead.get(arg, arg) for arg in edge.args))


def _with_expressions(value: Any, convert: Callable[[Expr], object]) -> Any:
    if isinstance(value, dict):
        return {key: _with_expressions(item, convert) for key, item in value.items()}
    if isinstance(value, list):
        return [_with_expressions(item, convert) for item in value]
    return convert(value) if isinstance(value, Expr) else value


def _system(system: System) -> TomlTable:
    base, *conditional = system.allowances
    table: TomlTable = {}
    if conditional or not system.rules or base.tolerates < len(system.processors):
        table["tolerates"] = base.tolerates
    if conditional:
        table["conditions"] = [{"when": when, "tolerates": m} for m, when in conditional]
    if system.rules:
        table["fails_when"] = [rule.to_table() for rule in system.rules]
    return table


def model_table(model: Model, names: Names, system: System | None, expand: bool) -> TomlTable:
    if isinstance(model, Ring) and model.tolerances and model.processors != names:
        # Its splits follow an order of its own, which only a part of a join can state.
        model = Ring.from_functions(plain(model.edge_row.functions), names)
    if isinstance(model, Chorded):
        chords = zip(model.chord_ends, model.chord_functions, strict=True)
        listed = [[*ends, function] for ends, function in chords]
        return model_table(model.ring, names, system, expand) | {"chords": listed}
    if isinstance(model, Joined):
        return {"join": [_part(part, names, expand) for part in model.parts]}
    if isinstance(model, Graph):
        return _graph(model)
    assert isinstance(model, Ring)
    return _ring(model, names, system, expand)


def _part(part: Model, names: Names, expand: bool) -> TomlTable:
    own = {} if part.processors == names else {"of": part.processors}
    return own | model_table(part, part.processors, None, expand)


def _ring(ring: Ring, names: Names, system: System | None, expand: bool) -> TomlTable:
    row = ring.edge_row
    small = len(ring.stages) == 1 and ring.operations.total <= _MOST_IN_FULL
    modify = {"modify": _changes(ring)} if ring.changes else {}
    if expand and small:
        return {"ring": list(row.functions)}
    if ring.tolerances:
        stages = list(ring.tolerances)
        return {"tolerates": stages if len(stages) > 1 else stages[0], **modify}
    if isinstance(ring.source, Row):
        return {"ring": list(ring.source.functions), **modify}
    if ring.source is system and not expand:
        return {"modify": [], **modify}
    own = row.origins[0].edges()
    if len(row.origins) > 1 or len(own) != ring.edge_count or ring.processors != names:
        return {"ring": list(row.functions)}
    pairs = enumerate(zip(row.functions, own, strict=True), 1)
    others = [
        {"edge": number, "function": real} for number, (real, its) in pairs if real is not its
    ]
    return {"tolerates": row.origins[0].tolerance, "modify": others}


def _changes(ring: Ring) -> list[TomlTable]:
    """A change that is not plain text is written as the function that its edge comes to."""
    whole = {(each.stage, each.edge) for each in ring.changes if not _is_plain_text(each)}
    tables = [change_table(each) for each in ring.changes if (each.stage, each.edge) not in whole]
    for stage, edge in sorted(whole):
        function = ring.stages[stage - 1].functions[edge - 1]
        tables.append(
            ({"stage": stage} if stage > 1 else {}) | {"edge": edge, "function": function}
        )
    return tables


def _is_plain_text(change: Change) -> bool:
    text = change.when if isinstance(change, Raise) else change.function
    if isinstance(text, Expr) or (isinstance(text, Scoped) and text.defined):
        return False
    return not isinstance(change, Raise) or not change.via or _is_plain_text(change.via)


def _graph(graph: Graph) -> TomlTable:
    name = vertex_names(graph.vertices).__getitem__
    edges = zip(graph.edge_ends, graph.edge_row.functions, strict=True)
    table: TomlTable = {"edges": [[*map(name, ends), function] for ends, function in edges]}
    if len(graph.terminals) < len(graph.vertices):
        table["terminals"] = list(map(name, graph.terminals))
    reached = {vertex for ends in graph.edge_ends for vertex in ends}
    if lone := [name(vertex) for vertex in graph.vertices if vertex not in reached]:
        table["vertices"] = lone
    return table
