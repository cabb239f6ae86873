"""Read a problem file's `[define]`: names for expressions, which other expressions may use."""

from typing import Any

from gl_bdd.checks import quote
from gl_bdd.errors import InputError, at
from gl_bdd.logic.expr import Expr, Var, variables
from gl_bdd.logic.names import Scoped
from gl_bdd.logic.parser import parse
from gl_bdd.logic.walk import post_order
from gl_bdd.processors import Names, is_name
from gl_bdd.spelling import Vocabulary, likeness

Definitions = Vocabulary[Expr | None]

# Any other text under these keys, such as a vertex, is none the worse for being scoped.
_HOLD_EXPRESSIONS = {"when", "expression", "function", "ring", "edges", "chords"}


def read_definitions(value: object, processors: Names) -> Definitions:
    """Each definition may use those above it, so there can be no cycle."""
    if not isinstance(value, dict):
        raise InputError(f"expected a table of expressions, got {quote(value)}")
    names, defined = variables(processors), Definitions(dict.fromkeys(value))
    for name, text in value.items():
        with at(name if name.isidentifier() else quote(name)):
            if not is_name(name) or name in names:
                raise InputError("expected a name that no processor has")
            defined[name] = parse(scoped(text, defined, "expression"), names)
    return defined


def scoped(value: Any, defined: Definitions, key: str = "") -> Any:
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
        defined = _within(defined, {likeness(str(name)) for name in value["of"]})
    return {inner: scoped(item, defined, inner) for inner, item in value.items()}


def _within(defined: Definitions, processors: set[str]) -> Definitions:
    """Put out of reach the definitions that read other processors."""
    outside: set[Expr] = set()
    for node in post_order(filter(None, defined.values())):
        stray = isinstance(node, Var) and likeness(node.name) not in processors
        if stray or outside & set(node.args):
            outside.add(node)
    return Definitions((name, None if f in outside else f) for name, f in defined.items())
