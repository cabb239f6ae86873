"""The table of a ring, with expressions in it."""

from gl_bdd.base.processors import Names
from gl_bdd.formats.problem_file.change_writer import change_table
from gl_bdd.formats.problem_file.shapes import TomlTable
from gl_bdd.logic.expr import Expr
from gl_bdd.logic.names import Scoped
from gl_bdd.models.basic import Row
from gl_bdd.models.changes import Change, Raise
from gl_bdd.models.choices import AS_USUAL, RingChoices, Stages
from gl_bdd.models.plain import plain
from gl_bdd.models.ring import Ring
from gl_bdd.models.splits import HALVING
from gl_bdd.models.synthesis import weakening_rules
from gl_bdd.systems.system import System

# Past this many operations in all, functions are written briefly.
MOST_IN_FULL = 100_000


def ring_table(ring: Ring, names: Names, system: System | None, expand: bool) -> TomlTable:
    row = ring.edge_row
    small = len(ring.stages) == 1 and ring.operations.total <= MOST_IN_FULL
    modify = {"modify": _changes(ring)} if ring.changes else {}
    choices, split = ring.choices, ring.choices.split
    if expand and small:
        return {"ring": list(row.functions)}
    if not split.fits_a_file:
        return {"ring": plain(row.functions)}
    stated_split = {} if split == HALVING else {"split": split.stated()}
    if ring.tolerances:
        return {"tolerates": _stages(ring.tolerances), **stated_split, **modify}
    if isinstance(ring.source, Row):
        return {"ring": list(ring.source.functions), **modify}
    # Large edges are written with kappa(…), which has no place for a split or a stage.
    if system is not None and ring.source is system and not (expand and choices == AS_USUAL):
        return (_choices(choices, system) | stated_split or {"modify": []}) | modify
    if len(ring.stages) > 1:
        return {"ring": plain(row.functions)}
    own = row.origins[0].edges()
    counts_all = ring.source is not None and ring.source.layout.names == names
    if len(row.origins) > 1 or len(own) != ring.edge_count or not counts_all:
        return {"ring": list(row.functions)}
    pairs = enumerate(zip(row.functions, own, strict=True), 1)
    others = [
        {"edge": number, "function": real} for number, (real, its) in pairs if real is not its
    ]
    return {"tolerates": row.origins[0].tolerance, **stated_split, "modify": others}


def _stages(stages: Stages) -> int | list[int]:
    return list(stages) if len(stages) > 1 else stages[0]


def _choices(choices: RingChoices, system: System) -> TomlTable:
    table: TomlTable = {}
    if choices.tolerates:  # which in a file takes the rules only with weaken beside it
        usual = [[1, 2]] * len(weakening_rules(system))
        table |= {"tolerates": _stages(choices.tolerates), "weaken": usual}
    if choices.cascades:
        table["cascades"] = list(map(list, choices.cascades))
    if choices.weaken is not None:
        table["weaken"] = list(map(list, choices.weaken))
    return table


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
