"""Read a problem file's `[define]`, and say which names each of its expressions can reach."""

from typing import Any

from gl_bdd.checks import quote
from gl_bdd.errors import InputError, at
from gl_bdd.logic.expr import Expr, Var, variables
from gl_bdd.logic.names import Scoped
from gl_bdd.logic.parser import parse
from gl_bdd.logic.walk import post_order
from gl_bdd.processors import Names, is_name
from gl_bdd.spelling import Vocabulary, vocabulary_of

Definitions = Vocabulary[Expr | None]

# Any other text under these keys, such as a vertex, is none the worse for being scoped.
_HOLD_EXPRESSIONS = {"when", "expression", "function", "ring", "edges", "chords"}
_HOLD_PROCESSORS = {"of", "weights"}


def read_definitions(value: object, processors: Names) -> Definitions:
    """Each definition may use those above it, so there can be no cycle."""
    if not isinstance(value, dict):
        raise InputError(f"expected a table of expressions, got {quote(value)}")
    names, defined = variables(processors), Definitions(dict.fromkeys(value))
    declared = vocabulary_of(processors)
    for name, text in value.items():
        with at(name if name.isidentifier() else quote(name)):
            if not is_name(name) or name in names:
                raise InputError("expected a name that no processor has")
            defined[name] = parse(scoped(text, defined, declared, "expression"), names)
    return defined


def scoped(
    value: Any,
    defined: Definitions,
    declared: Vocabulary[None],
    key: str = "",
    own: set[str] | None = None,
) -> Any:
    """Return a section whose expressions know these names. `own` are a part's processors."""
    if isinstance(value, str) and key in _HOLD_EXPRESSIONS:
        text = Scoped(value)
        text.defined, text.declared = defined, declared
        return text
    if not isinstance(value, list | dict):
        return value
    if own is not None and key in _HOLD_PROCESSORS:
        # Now, since inside the part an outsider could pass for one of its own that looks alike.
        for name in sorted(_processors_in(value, declared) - own):
            raise InputError(f"{quote(name)} is not a processor of its part of the join", key)
    if isinstance(value, list):
        return [scoped(item, defined, declared, key, own) for item in value]
    if key == "join" and isinstance(value.get("of"), list):
        scoped(value["of"], defined, declared, "of", own)
        own = _processors_in(value["of"], declared)
        defined = _within(defined, own)
    return {inner: scoped(item, defined, declared, inner, own) for inner, item in value.items()}


def _processors_in(written: list[Any] | dict[str, Any], declared: Vocabulary[None]) -> set[str]:
    return {name for each in written if isinstance(each, str) for name in declared.like(each)}


def _within(defined: Definitions, processors: set[str]) -> Definitions:
    """Put out of reach the definitions that read other processors."""
    outside: set[Expr] = set()
    for node in post_order(filter(None, defined.values())):
        if (isinstance(node, Var) and node.name not in processors) or outside & set(node.args):
            outside.add(node)
    return Definitions((name, None if f in outside else f) for name, f in defined.items())
