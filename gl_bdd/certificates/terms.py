"""Write functions gate for gate, in shared `[define]` terms.

Every gate keeps its own brackets, so the checker reads the very circuit that was written.
"""

from collections import Counter
from collections.abc import Iterable, Mapping

from gl_bdd.base.processors import Names
from gl_bdd.certificates.check import BARE_NAME
from gl_bdd.logic.expr import TRUE, Alias, And, AtLeastZeros, Const, Expr, Not, Or, Var
from gl_bdd.logic.names import needs_quotes
from gl_bdd.logic.printer import in_quotes
from gl_bdd.logic.walk import post_order
from gl_bdd.models.basic import Kappa, Row

# How tightly a text binds.
_OR, _AND, _NAME = range(3)
# In characters. A longer gate gets a name.
_LONGEST_REPEATED, _LONGEST_INSIDE = 30, 400


def write_name(name: str) -> str:
    is_bare = BARE_NAME.fullmatch(name) and not needs_quotes(name)
    return name if is_bare else in_quotes(name)


class DefineSection:
    """`texts` are the definitions in order. No new name is one that is in use."""

    def __init__(self, processors: Names, others: Iterable[str]) -> None:
        self.texts: dict[str, str] = {}
        self._taken = {*processors, *others}
        self._by_text: dict[str, str] = {}
        self._numbers: Counter[str] = Counter()
        self.constants = "0", "1"
        if not self._taken.isdisjoint(self.constants):  # the digits would be taken for names
            any_name = write_name(processors[0])
            self.constants = f"({any_name} & !{any_name})", f"({any_name} | !{any_name})"

    def fresh(self, wanted: str) -> str:
        name = f"n{wanted}" if wanted in ("0", "1") else wanted
        while name in self._taken:
            name = self.numbered(f"{wanted}_")
        self._taken.add(name)
        return name

    def numbered(self, stem: str) -> str:
        self._numbers[stem] += 1
        return f"{stem}{self._numbers[stem]}"

    def define(self, text: str, wanted: str | None = None) -> str:
        """Return its name, which is the earlier one if the same text has one."""
        if text not in self._by_text:
            name = self._by_text[text] = self.fresh(wanted or self.numbered("part"))
            self.texts[name] = text
        return self._by_text[text]


class TermWriter:
    """Writes the `roots` of one side. `names` has what each node that has a name is called.

    The `known` nodes keep the user's names. An input that is `renamed` is written so.
    """

    def __init__(
        self, section: DefineSection, roots: Iterable[Expr], known: Mapping[Expr, str]
    ) -> None:
        self.names: dict[Expr, str] = {}
        self.renamed: dict[str, str] = {}
        self._section, self._known = section, known
        self._roots = Counter(roots)
        self._uses = self._roots + Counter(arg for n in post_order(self._roots) for arg in n.args)
        self._written: dict[Expr, tuple[str, int]] = {}
        self._rows: dict[Row, str] = {}

    def text(self, function: Expr) -> str:
        written = self._written
        for node in post_order([function], lambda each: () if each in written else each.args):
            if node not in written:
                text, binding = self._in_full(node)
                if name := self._name(node, text, binding):
                    self.names[node], text, binding = name, write_name(name), _NAME
                written[node] = text, binding
        return written[function][0]

    def _name(self, node: Expr, text: str, binding: int) -> str | None:
        if isinstance(node, Var):
            return self.renamed.get(node.name, node.name)
        if isinstance(node, Alias):
            return self._section.define(text, node.name)
        if binding == _NAME and not isinstance(node, AtLeastZeros):
            return None
        if node in self._known and not self._known[node].startswith("split_"):
            return self._section.define(text, self._known[node])
        if isinstance(node, Kappa):
            row = self._rows.setdefault(node.row, f"r{len(self._rows) + 1}_" if self._rows else "")
            wanted = f"{row}k{node.tolerance}_{node.start + 1}_{node.stop}"
            return self._section.define(text, wanted)
        if self._uses[node] > 1 and len(text) > _LONGEST_REPEATED:
            return self._section.define(text)
        is_long = len(text) > _LONGEST_INSIDE and node not in self._roots
        return self._section.define(text) if is_long else None

    def _in_full(self, node: Expr) -> tuple[str, int]:
        constants = self._section.constants
        match node:
            case Var():
                return node.name, _NAME
            case Const():
                return constants[node is TRUE], _NAME
            case Not():
                inner = self._inside(node.args[0], _AND)
                return inner[1:] if inner.startswith("!") else f"!{inner}", _NAME
            case AtLeastZeros() if not 0 < node.count <= len(node.args):
                return constants[node.count <= 0], _NAME
            case AtLeastZeros():
                listed = ", ".join(self._written[arg][0] for arg in node.args)
                return f"!kappa({node.count}, {listed})", _NAME
        if len(node.args) < 2:
            return (
                self._written[node.args[0]]
                if node.args
                else (constants[isinstance(node, And)], _NAME)
            )
        sign, binding = (" | ", _OR) if isinstance(node, Or) else (" & ", _AND)
        return sign.join([self._inside(arg, binding) for arg in node.args]), binding

    def _inside(self, node: Expr, around: int) -> str:
        text, binding = self._written[node]
        return text if binding > around else f"({text})"
