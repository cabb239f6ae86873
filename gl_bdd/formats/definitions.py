"""Read a problem file's `[define]`: names for expressions, which other expressions may use."""

from collections.abc import Mapping
from typing import Any

from gl_bdd.checks import quote
from gl_bdd.errors import InputError, at
from gl_bdd.logic.expr import Expr, Var, variables
from gl_bdd.logic.parser import Scoped, parse
from gl_bdd.logic.walk import post_order
from gl_bdd.processors import Names, is_name

# Any other text under these keys, such as a vertex, is none the worse for being scoped.
_HOLD_EXPRESSIONS = {"when", "expression", "function", "ring", "edges", "chords"}


def read_definitions(value: object, processors: Names) -> dict[str, Expr]:
    """Each definition may use those above it, so there can be no cycle."""
    if not isinstance(value, dict):
        raise InputError(f"expected a table of expressions, got {quote(value)}")
    names = variables(processors)
    for name, text in value.items():
        with at(name if name.isidentifier() else quote(name)):
            if not is_name(name) or name in names:
                raise InputError("expected a name that no processor has")
            try:
                names[name] = parse(text, names)
            except InputError:
                parse(text, names | variables(value))  # raises if it is wrong in another way
                raise InputError("a definition can use only those above it") from None
    return {name: names[name] for name in value}


def scoped(value: Any, defined: Mapping[str, Expr], key: str = "") -> Any:
    """Return a section in which every expression may use the `defined` names."""
    if isinstance(value, str) and key in _HOLD_EXPRESSIONS:
        text = Scoped(value)
        text.defined = defined
        return text
    if isinstance(value, list):
        return [scoped(item, defined, key) for item in value]
    if not isinstance(value, dict):
        return value
    if key == "join" and isinstance(value.get("of"), list):
        defined = _within(defined, set(map(str, value["of"])))
    return {inner: scoped(item, defined, inner) for inner, item in value.items()}


def _within(defined: Mapping[str, Expr], processors: set[str]) -> dict[str, Expr]:
    """Keep the definitions that read no other processors."""
    outside: set[Expr] = set()
    for node in post_order(defined.values()):
        if (isinstance(node, Var) and node.name not in processors) or outside & set(node.args):
            outside.add(node)
    return {name: function for name, function in defined.items() if function not in outside}
