"""XML from other programs. Entities are refused, not expanded."""

from typing import NoReturn
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from relgui.errors import InputError
from relgui.text.catalogue import _

MAX_DEPTH = 100


def read_xml(content: bytes) -> Element:
    """Return the root element, with the tags stripped of their namespaces."""
    try:
        root: Element = fromstring(content.lstrip())
    except DefusedXmlException:
        refuse_entities()
    except ParseError as error:
        line, column = error.position
        line += content.count(b"\n", 0, len(content) - len(content.lstrip()))
        raise InputError(
            _("it is not valid XML at line {line}, column {column}.", line=line, column=column + 1)
        ) from None
    except (LookupError, ValueError):
        raise InputError(_("its encoding is not known. Save the file as UTF-8.")) from None
    level = [root]
    for _depth in range(MAX_DEPTH):
        for element in level:
            element.tag = element.tag.rpartition("}")[2]
        level = [child for element in level for child in element]
    if level:
        raise InputError(_("its elements are nested more than {n} deep.", n=MAX_DEPTH))
    return root


def refuse_entities() -> NoReturn:
    raise InputError(_("it defines XML entities, which are not expanded here.")) from None
