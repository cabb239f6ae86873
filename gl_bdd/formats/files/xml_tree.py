"""Read XML into elements that know their place. No entity is expanded, and nothing is fetched."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from xml.parsers import expat

from gl_bdd.base.checks import quote, suggestion
from gl_bdd.base.limits import MAX_INCLUDED, MAX_NESTING
from gl_bdd.errors import InputError

_OWN_ENTITY = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)([A-Za-z_][\w.\-]*);")
_LATE_DECLARATION = re.compile(r"\A(\s++)(<\?xml\s[^>]*+>)")


@dataclass(eq=False, slots=True)
class Element:
    """`tag` has no namespace prefix, and the attributes' values no spaces at their ends."""

    tag: str
    attributes: dict[str, str]
    source: str
    line: int
    children: list["Element"] = field(default_factory=list)
    text: str = ""

    @property
    def place(self) -> str:
        return f"line {self.line}"

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.place, self.source)

    def required(self, attribute: str) -> str:
        if not (value := self.attributes.get(attribute)):
            raise self.error(f"<{self.tag}> needs the attribute {attribute}")
        return value

    def allow(self, *attributes: str) -> None:
        """Refuse any other attribute, since it might have been meant to change the answer."""
        for name in self.attributes:
            if name not in attributes and ":" not in name and name != "xmlns":
                hint = suggestion(name, attributes)
                raise self.error(f"<{self.tag}> has an unknown attribute {quote(name)}{hint}")

    def unknown(self, kind: str, known: Collection[str]) -> InputError:
        return self.error(f"<{self.tag}> is not a supported {kind}{suggestion(self.tag, known)}")


def require_few_included(count: int, place: Element) -> None:
    if count > MAX_INCLUDED:
        raise place.error(f"includes bring in more than {MAX_INCLUDED} elements")


def parse_xml(document: str, source: str) -> Element:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    path = [Element("", {}, source, 0)]

    def start(tag: str, attributes: dict[str, str]) -> None:
        for name, value in attributes.items():
            attributes[name] = value.strip()
        element = Element(tag.rpartition(":")[2], attributes, source, parser.CurrentLineNumber)
        if len(path) > MAX_NESTING:
            raise element.error(f"elements are nested too deeply: the limit is {MAX_NESTING}")
        path[-1].children.append(element)
        path.append(element)

    def text(characters: str) -> None:
        if path[-1].text or not characters.isspace():
            path[-1].text += characters

    def refuse_entity(name: str, *_: object) -> None:
        cause = f"the XML entity {quote(name)} is refused: entities are never read"
        raise InputError(cause, f"line {parser.CurrentLineNumber}", source)

    def doctype(_name: str, system_id: str | None, _public_id: str | None, subset: int) -> None:
        # Where a DTD goes unread, expat drops unknown entities from attributes without a word.
        if (system_id or subset) and (found := _OWN_ENTITY.search(document)):
            refuse_entity(found[1])

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: path.pop()
    parser.CharacterDataHandler = text
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    parser.StartDoctypeDeclHandler = doctype
    try:
        parser.Parse(_LATE_DECLARATION.sub(r"\2\1", document), True)
    except MemoryError:
        path.clear()  # or there may be no room left even to pass the error on
        raise
    except expat.ExpatError as error:
        if expat.ErrorString(error.code) == expat.errors.XML_ERROR_NO_MEMORY:
            raise MemoryError from None
        place = f"line {error.lineno}, column {error.offset + 1}"
        raise InputError(f"not valid XML: {expat.ErrorString(error.code)}", place, source) from None
    except UnicodeError as error:
        raise InputError(f"not valid XML: {error}", "", source) from None
    return path[0].children[0]
