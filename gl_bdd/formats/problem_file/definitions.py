"""Read a problem file's `[define]`, and say which names each of its expressions can reach."""

from contextlib import suppress
from typing import Any

from gl_bdd.base.checks import quote
from gl_bdd.base.processors import Names, is_name
from gl_bdd.base.ranges import names_in
from gl_bdd.base.spelling import Vocabulary, vocabulary_of
from gl_bdd.errors import InputError, at
from gl_bdd.logic.expr import Expr, Var, variables
from gl_bdd.logic.names import Scoped
from gl_bdd.logic.parser import parse
from gl_bdd.logic.walk import post_order
from gl_bdd.systems.rules.registry import keys_holding
from gl_bdd.systems.rules.rule import Holds

DefinedNames = Vocabulary[Expr | None]

# Any other text under these keys, such as a vertex, is none the worse for being scoped.
_HOLD_EXPRESSIONS = {
    *("when", "needs", "function", "ring", "edges", "chords"),
    *keys_holding(Holds.EXPRESSION),
}
_LIST_PROCESSORS = {"of"} | keys_holding(Holds.PROCESSORS)
HOLD_PROCESSORS = _LIST_PROCESSORS | keys_holding(Holds.VALUES_BY_PROCESSOR)


def read_definitions(value: object, processors: Names) -> DefinedNames:
    """Each definition may use those above it, so there can be no cycle."""
    if not isinstance(value, dict):
        raise InputError(f"expected a table of expressions, got {quote(value)}")
    names, defined = variables(processors), DefinedNames(dict.fromkeys(value))
    declared = vocabulary_of(processors)
    for name, text in value.items():
        with at(name if name.isidentifier() else quote(name)):
            if not is_name(name) or name in names:
                raise InputError("expected a name that no processor has")
            defined[name] = parse(scoped(text, defined, declared, "expression"), names)
    return defined


def scoped(
    value: Any,
    defined: DefinedNames,
    declared: Vocabulary[None],
    key: str = "",
    own: set[str] | None = None,
) -> Any:
    """Return a section whose expressions know these names. `own` are a part's processors."""
    if isinstance(value, str) and key in _HOLD_EXPRESSIONS:
        text = Scoped(value)
        text.defined, text.declared = defined, declared
        return text
    if own is not None and key in HOLD_PROCESSORS:
        # Now, since inside the part an outsider could pass for one of its own that looks alike.
        for name in sorted(processors_in(value, declared, key) - own):
            raise InputError(f"{quote(name)} is not a processor of its part of the join", key)
    if not isinstance(value, list | dict) or key in HOLD_PROCESSORS:
        return value
    if isinstance(value, list):
        return [scoped(item, defined, declared, key, own) for item in value]
    # A part's condition belongs to the join, and so reaches past the part's own processors.
    outer = {"when": defined} if key == "join" else {}
    if key == "join" and isinstance(value.get("of"), list | str):
        scoped(value["of"], defined, declared, "of", own)
        own = processors_in(value["of"], declared, "of")
        defined = _within(defined, own)
    return {
        inner: scoped(item, outer.get(inner, defined), declared, inner, own)
        for inner, item in value.items()
    }


def processors_in(written: object, declared: Vocabulary[None], key: str) -> set[str]:
    """Pass over what names none, which the reader of that key refuses in its proper place."""
    if isinstance(written, dict) or (key in _LIST_PROCESSORS and isinstance(written, list)):
        texts = [each for each in written if isinstance(each, str)]
    else:
        texts = [written] if key in _LIST_PROCESSORS and isinstance(written, str) else []
    found = set()
    for text in texts:
        with suppress(InputError):
            for name in names_in(text, key, declared.like):
                found.update(declared.like(name))
    return found


def _within(defined: DefinedNames, processors: set[str]) -> DefinedNames:
    """Put out of reach the definitions that read other processors."""
    outside: set[Expr] = set()
    for node in post_order(filter(None, defined.values())):
        if (isinstance(node, Var) and node.name not in processors) or outside & set(node.args):
            outside.add(node)
    return DefinedNames((name, None if f in outside else f) for name, f in defined.items())
