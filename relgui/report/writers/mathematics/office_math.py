"""A typeset line as Office Math (OMML), which Word edits as an equation."""

from html import escape

from relgui.report.writers.mathematics.boxes import (
    Box,
    Fenced,
    LargeOperator,
    Letters,
    Radical,
    Row,
    Scripts,
    Sign,
    Stack,
)

_NAMESPACES = (
    'xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math" '
    'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
)
_FONT = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'
# LibreOffice marks a sign without an operand as an error.
_NOTHING = "\N{ZERO WIDTH SPACE}"


def office_math(line: Row) -> str:
    """Return the XML of a displayed equation, set flush left."""
    content = _xml(line)
    if line.boxes and isinstance(line.boxes[0], Sign):
        content = _run(_NOTHING, "<m:nor/>") + content
    if line.boxes and isinstance(line.boxes[-1], Sign):
        content += _run(_NOTHING, "<m:nor/>")
    alignment = _tag("oMathParaPr", _value("jc", "left"))
    return f"<m:oMathPara {_NAMESPACES}>{alignment}{_tag('oMath', content)}</m:oMathPara>"


def _xml(box: Box | None) -> str:
    match box:
        case Letters():
            return _letters(box)
        case Fenced():
            ends = _value("begChr", box.pair[0]) + _value("endChr", box.pair[1])
            return _tag("d", _tag("dPr", ends), _tag("e", _xml(box.inner)))
        case Row():
            return "".join(map(_xml, box.boxes))
        case Scripts():
            kind, parts = "sSub", [_tag("e", _xml(box.base))]
            if box.below:
                parts.append(_tag("sub", _xml(box.below)))
            if box.above:
                kind = "sSubSup" if box.below else "sSup"
                parts.append(_tag("sup", _xml(box.above)))
            return _tag(kind, *parts)
        case Stack():
            kind = _tag("fPr", _value("type", "bar" if box.has_bar else "noBar"))
            return _tag(
                "f", kind, _tag("num", _centred(box.top)), _tag("den", _centred(box.bottom))
            )
        case Radical():
            hidden = _tag("radPr", _value("degHide", int(not box.degree)))
            return _tag("rad", hidden, _tag("deg", _xml(box.degree)), _tag("e", _xml(box.inner)))
        case LargeOperator():
            properties = _tag(
                "naryPr",
                _value("chr", box.sign),
                _value("limLoc", "undOvr"),
                _value("subHide", int(not box.lower.boxes)),
                _value("supHide", int(not box.upper.boxes)),
            )
            limits = _tag("sub", _xml(box.lower)) + _tag("sup", _xml(box.upper))
            return _tag("nary", properties, limits, _tag("e", _xml(box.body)))
    return ""


def _centred(row: Row) -> str:
    """LibreOffice sets a numerator flush left if it starts with plain text."""
    xml = _xml(row)
    if "<m:nor/>" in xml.partition("</m:r>")[0]:
        return _run(_NOTHING) + xml
    return xml


def _letters(box: Letters) -> str:
    """Names and numbers are plain text, or a decimal comma would be spaced as in a list."""
    is_operator = (isinstance(box, Sign) and box.text != " ") or box.text == "−"
    is_variable = box.italic and "*" not in box.text  # LibreOffice would look for a factor
    if is_variable or is_operator or box.text.isdecimal():
        return _run(box.text)
    return _run(box.text, "<m:nor/>")


def _run(text: str, style: str = "") -> str:
    properties = _tag("rPr", style) if style else ""
    return _tag("r", properties, _FONT, f'<m:t xml:space="preserve">{escape(text)}</m:t>')


def _tag(name: str, *content: str) -> str:
    return f"<m:{name}>{''.join(content)}</m:{name}>"


def _value(name: str, value: object) -> str:
    return f'<m:{name} m:val="{value}"/>'
