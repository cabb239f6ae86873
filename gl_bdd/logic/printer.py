"""Write expressions in the syntax that the parser reads."""

from collections.abc import Callable, Container, Iterator, Sequence

from gl_bdd.base.processors import abridge
from gl_bdd.logic.expr import FALSE, TRUE, Alias, And, AtLeastZeros, Expr, Named, Not, Or
from gl_bdd.logic.names import needs_quotes
from gl_bdd.logic.tokens import tokens

# How tightly the surroundings of a node bind; a looser node needs brackets there.
_OR, _AND, _NOT = range(3)


def write(
    function: Expr,
    longest: int | None = None,
    shorthand: Callable[[Expr], str | None] = lambda node: None,
    open_aliases: bool = False,
) -> str:
    """Write `function`, ending in `...` if it passes `longest` characters.

    A node for which `shorthand` gives a text is written as that text.
    """
    words: list[str] = []
    length = 0
    for word in _words(function, shorthand, open_aliases):
        length += len(word)
        if longest is not None and length > longest:
            return "".join(words).rstrip() + " ..."
        words.append(word)
    return "".join(words)


def unmistakable(text: str, names: Container[str]) -> str:
    """Put the constants in words if a processor is called 0 or 1."""
    if "0" not in names and "1" not in names:
        return text
    pieces, done = [], 0
    for token in tokens(text):
        if token.kind in ("0", "1"):
            pieces += [text[done : token.start], "true" if token.kind == "1" else "false"]
            done = token.end
    return "".join(pieces) + text[done:]


def write_name(name: str) -> str:
    return in_quotes(name) if needs_quotes(name) else name


def in_quotes(name: str) -> str:
    return "'" + name.replace("'", "''") + "'"


def write_kappa(count: int, inputs: Sequence[Expr], most_names: int | None = None) -> str | None:
    """Write "fewer than `count` of `inputs` are 0", if each of them has a name."""
    if not 1 <= count <= len(inputs):
        return "1" if count else "0"
    names = [write_name(each.name) for each in inputs if isinstance(each, Named)]
    return f"kappa({count}, {abridge(names, most_names)})" if len(names) == len(inputs) else None


def _words(
    function: Expr, shorthand: Callable[[Expr], str | None], open_aliases: bool
) -> Iterator[str]:
    stack: list[str | tuple[Expr, int]] = [(function, _OR)]
    while stack:
        entry = stack.pop()
        if isinstance(entry, str):
            yield entry
            continue
        node, around = entry
        if (short := shorthand(node)) is not None:
            yield short
        elif open_aliases and isinstance(node, Alias):
            stack.append((node.args[0], around))
        elif isinstance(node, Named):
            yield write_name(node.name)
        elif isinstance(node, AtLeastZeros):
            stack.extend(reversed(["!", *_kappa_layout(node, open_aliases)]))
        elif isinstance(node, Not) and isinstance(counted := node.args[0], AtLeastZeros):
            stack.extend(reversed(_kappa_layout(counted, open_aliases)))
        elif isinstance(node, Not):
            yield "!"
            stack.append((node.args[0], _NOT))
        elif node is TRUE or node is FALSE:
            yield "1" if node is TRUE else "0"
        elif isinstance(node, And | Or):
            stack.extend(reversed(_gate_layout(node, around)))
        else:
            raise TypeError(f"{type(node).__name__} has no written form")


def _kappa_layout(node: AtLeastZeros, open_aliases: bool) -> list[str | tuple[Expr, int]]:
    opens = open_aliases and any(isinstance(arg, Alias) for arg in node.args)
    if not opens and (text := write_kappa(node.count, node.args)) is not None:
        return [text]
    layout: list[str | tuple[Expr, int]] = [f"kappa({node.count}"]
    for arg in node.args:
        layout += [", ", (arg, _OR)]
    return [*layout, ")"]


def _gate_layout(gate: And | Or, around: int) -> list[str | tuple[Expr, int]]:
    sign, binding, neutral = (" & ", _AND, TRUE) if isinstance(gate, And) else (" | ", _OR, FALSE)
    if len(gate.args) < 2:
        return [(gate.args[0] if gate.args else neutral, around)]
    layout: list[str | tuple[Expr, int]] = []
    for arg in gate.args:
        layout += [sign, (arg, binding)]
    return ["(", *layout[1:], ")"] if binding < around else layout[1:]
