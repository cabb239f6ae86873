"""Write an entry of a ring's `modify`."""

from gl_bdd.formats.problem_file.shapes import TomlTable
from gl_bdd.models.changes import Change, Raise


def change_table(change: Change) -> TomlTable:
    table: TomlTable = {"stage": change.stage} if change.stage > 1 else {}
    table["edge"] = change.edge
    if not isinstance(change, Raise):
        return table | {"function": change.function}
    via = change.via and change_table(change.via)
    further = {
        "raise": change.side,
        "auxiliary": change.auxiliary,
        "only": change.only,
        "when": change.when,
        "via": via,
    }
    return table | {key: value for key, value in further.items() if value is not None}


def changed_edge(entry: TomlTable) -> tuple[object, object]:
    return entry.get("stage", 1), entry.get("edge")
