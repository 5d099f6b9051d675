"""XML from other programs. Entities are refused, not expanded."""

from xml.etree.ElementTree import Element, ParseError, fromstring

from relgui.errors import InputError
from relgui.text.catalogue import _

MAX_DEPTH = 100


def read_xml(content: bytes) -> Element:
    """Return the root element, with the tags stripped of their namespaces."""
    refuse_entities(content)
    try:
        root = fromstring(content.lstrip())
    except ParseError as error:
        line, column = error.position
        line += content.count(b"\n", 0, len(content) - len(content.lstrip()))
        raise InputError(
            _("it is not valid XML at line {line}, column {column}.", line=line, column=column + 1)
        ) from None
    except (LookupError, ValueError):
        raise InputError(_("its encoding is not known. Save the file as UTF-8.")) from None
    check_depth(root)
    for element in root.iter():
        if "}" in element.tag:
            element.tag = element.tag.rpartition("}")[2]
    return root


def check_depth(root: Element) -> None:
    level = [root]
    for _depth in range(MAX_DEPTH):
        level = [child for element in level if len(element) for child in element]
    if level:
        raise InputError(_("its elements are nested more than {n} deep.", n=MAX_DEPTH))


def refuse_entities(content: bytes) -> None:
    """The parser reads only UTF-16 and supersets of ASCII, so without zeros all look alike."""
    if b"<!ENTITY" in content.replace(b"\0", b""):
        raise InputError(_("it defines XML entities, which are not expanded here."))
