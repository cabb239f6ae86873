"""Collect a model's definitions from all its files, and resolve names among them."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from gl_bdd.checks import quote, suggestion
from gl_bdd.errors import InputError, reading
from gl_bdd.formats.text import read_text
from gl_bdd.formats.xml_tree import Element, parse_xml
from gl_bdd.limits import MAX_SECTION_NESTING

EVENT_KINDS = ("gate", "basic-event", "house-event")
# The attribute in which an export keeps a name that is no valid identifier.
ORIGINAL_NAME = "gl_bdd-name"
_KINDS = {f"define-{kind}": kind for kind in (*EVENT_KINDS, "parameter", "CCF-group")}
_CONTAINERS = ("define-fault-tree", "define-component")
_DOCUMENTATION = ("label", "attributes")
# These matter only to an expression that calls them, and that is refused where it stands.
_HARMLESS = ("define-extern-library", "define-extern-function")
_EVENT_TREE_LAYER = (
    *("define-event-tree", "define-initiating-event", "define-initiating-event-group"),
    *("define-rule", "define-consequence", "define-consequence-group"),
)
_UNSUPPORTED = ("define-substitution", "define-alignment", "define-mission")


@dataclass(frozen=True)
class Scope:
    """The containers around a definition, outermost first, and the role that it inherits."""

    path: tuple[str, ...] = ()
    private: bool = False


@dataclass(eq=False)
class Definition:
    """`name` is unique in the model: the full path if the role is private."""

    kind: str
    name: str
    scope: Scope
    element: Element

    @property
    def body(self) -> list[Element]:
        return [child for child in self.element.children if child.tag not in _DOCUMENTATION]

    @property
    def shown_name(self) -> str:
        for child in self.element.children:
            for attribute in child.children if child.tag == "attributes" else ():
                if attribute.attributes.get("name") == ORIGINAL_NAME:
                    return attribute.required("value")
        return self.name


class Namespace:
    """Events share one; parameters have another."""

    def __init__(self) -> None:
        self.by_name: dict[str, Definition] = {}
        self._by_path: dict[str, Definition] = {}

    def define(self, kind: str, element: Element, scope: Scope) -> Definition:
        short = element.required("name")
        path = ".".join((*scope.path, short))
        new = Definition(kind, path if _is_private(element, scope) else short, scope, element)
        old = self.by_name.get(new.name) or self._by_path.get(path)
        if old is None:
            old = self.by_name[new.name] = new
        elif old.kind == kind == "basic-event" and not (old.body and new.body):
            if new.body:  # the tree declared it, and a data file gives its probability
                old.scope, old.element = scope, element
        else:
            where = f"{old.element.source}, " * (old.element.source != element.source)
            raise element.error(
                f"{quote(new.name)} is already defined at {where}{old.element.place}"
            )
        self._by_path[path] = old
        return old

    def find(self, reference: str, scope: Scope) -> Definition | None:
        """Look in the innermost container first, then among public names, then outwards."""
        nearest, *outer = (
            self._by_path.get(".".join((*scope.path[:depth], reference)))
            for depth in reversed(range(len(scope.path) + 1))
        )
        return nearest or self.by_name.get(reference) or next(filter(None, outer), None)

    def resolve(self, reference: Element, scope: Scope) -> Definition | None:
        """Like `find`, but refuse a name that tools would resolve in different ways."""
        name = reference.required("name")
        found = self.find(name, scope)
        if found is None or found is self._by_path.get(".".join((*scope.path, name))):
            return found
        for depth in range(1, len(scope.path)):
            other = self._by_path.get(".".join((*scope.path[:depth], name)), found)
            if other is not found and found.name == name:
                raise reference.error(
                    f"{quote(name)} could be the public one or the private {quote(other.name)}; "
                    "write the private one's whole path, or rename either"
                )
        return found

    def private_namesakes(self, reference: str) -> list[str]:
        return [name for name in self.by_name if name.endswith(f".{reference}")]

    def undefined(self, kind: str, reference: Element) -> InputError:
        name = reference.attributes["name"]
        hint = suggestion(name, (each.name for each in self.by_name.values() if each.kind == kind))
        if hidden := self.private_namesakes(name):
            hint = f" here; it is private, so write {quote(hidden[0])}"
        return reference.error(f"the {kind.replace('-', ' ')} {quote(name)} is not defined{hint}")


class Definitions:
    def __init__(self, root: Element, further_files: Sequence[Path], folder: Path | None) -> None:
        """`folder` is where the root's includes are sought, and None if it came from no file."""
        self.events = Namespace()
        self.parameters = Namespace()
        self.groups: list[tuple[Definition, list[Definition]]] = []
        self.event_trees: list[Element] = []
        self.has_private_events = False
        self.containers: set[str] = set()
        self._group_names = Namespace()
        self.files = {os.path.realpath(root.source)} if folder else set()
        self._collect(_without_stray_text(root), folder)
        for path in further_files:
            if (document := self._unread(path)) is not None:
                self._collect(document, path.parent)

    def _collect(self, root: Element, folder: Path | None) -> None:
        if root.tag != "opsa-mef":
            raise root.error(f"expected an Open-PSA model, <opsa-mef>, got <{root.tag}>")
        pending: list[tuple[Iterator[Element], Scope, Path | None]] = [
            (iter(root.children), Scope(), folder)
        ]
        while pending:
            elements, scope, folder = pending[-1]
            element = next(elements, None)
            if element is None:
                pending.pop()
            elif element.tag in _CONTAINERS:
                element.allow("name", "role")
                inner = Scope((*scope.path, element.required("name")), _is_private(element, scope))
                if len(inner.path) > MAX_SECTION_NESTING:
                    limit = f"the limit is {MAX_SECTION_NESTING}"
                    raise element.error(f"containers are nested too deeply: {limit}")
                self.containers.add(inner.path[-1])
                pending.append((iter(element.children), inner, folder))
            elif element.tag in ("model-data", "opsa-mef"):
                pending.append((iter(element.children), scope, folder))
            elif element.tag == "include":
                path = _included_path(element, folder)
                if (document := self._unread(path)) is not None:
                    pending.append((iter([document]), scope, path.parent))
            else:
                self._take(element, scope)

    def _take(self, element: Element, scope: Scope) -> None:
        kind = _KINDS.get(element.tag)
        if kind in EVENT_KINDS:
            element.allow("name", "role")
            self._define_event(kind, element, scope)
        elif kind == "parameter":
            element.allow("name", "role", "unit")
            self.parameters.define(kind, element, scope)
        elif kind is not None:
            element.allow("name", "role", "model")
            group = self._group_names.define(kind, element, scope)
            self.groups.append((group, [self._member(each, scope) for each in _members(group)]))
        elif element.tag in _EVENT_TREE_LAYER:
            self.event_trees.append(element)
        elif element.tag in _UNSUPPORTED:
            raise element.error(f"<{element.tag}> would change the answer, and is not supported")
        elif element.tag not in (*_DOCUMENTATION, *_HARMLESS):
            raise element.unknown("definition", [*_KINDS, *_CONTAINERS, "model-data"])

    def _define_event(self, kind: str, element: Element, scope: Scope) -> Definition:
        self.has_private_events |= _is_private(element, scope)
        return self.events.define(kind, element, scope)

    def _member(self, element: Element, scope: Scope) -> Definition:
        """A member is defined by being listed, unless it has been already."""
        found = self.events.find(element.required("name"), scope)
        # In a private container, the member is its own even if a public event has that name.
        if found and found.kind == "basic-event" and (found.scope == scope or not scope.private):
            return found
        return self._define_event("basic-event", element, scope)

    def _unread(self, path: Path) -> Element | None:
        """Read each file once, so that files which include each other come to an end."""
        if os.path.realpath(path) in self.files:
            return None
        self.files.add(os.path.realpath(path))
        with reading(str(path)):
            return _without_stray_text(parse_xml(read_text(path).text, str(path)))


def _without_stray_text(root: Element) -> Element:
    """Values go in attributes, so one written as text would otherwise be lost."""
    pending = [root] * (root.tag == "opsa-mef")
    while pending:
        element = pending.pop()
        if element.text:
            raise element.error(f"<{element.tag}> takes no text, got {quote(element.text.strip())}")
        pending += (child for child in element.children if child.tag not in _DOCUMENTATION)
    return root


def _is_private(element: Element, scope: Scope) -> bool:
    role = element.attributes.get("role", "private" if scope.private else "public")
    if role not in ("private", "public"):
        raise element.error(f"a role is private or public, got {quote(role)}")
    return role == "private"


def _members(group: Definition) -> list[Element]:
    members = [each for child in group.body if child.tag == "members" for each in child.children]
    for member in members:
        if member.tag != "basic-event":
            raise member.error(f"a group's members are each a <basic-event>, got <{member.tag}>")
        member.allow("name")
    return members


def _included_path(include: Element, folder: Path | None) -> Path:
    include.allow("file", "href")
    name = include.attributes.get("href") or include.required("file")
    if folder is None:
        raise include.error("<include> needs the tree to be read from a file")
    if not os.path.isfile(folder / name):
        raise include.error(f"<include> names {quote(name)}, which is not a local file")
    return folder / name
