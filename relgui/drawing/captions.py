"""The lines of text on a block: its name, and its data."""

import re
from typing import NamedTuple

from relgui.drawing.lettering import fits, is_one_line, wrapped
from relgui.drawing.sizes import ONE_LINE_WIDTH, TEXT_MARGIN, TITLE_SIZE, VALUE_SIZE
from relgui.laws import Exponential, Fixed
from relgui.laws.forms import MEAN_FORM, form_of, mean_of
from relgui.model.naming import COLD, HOT, MIXED, WARM, reserve_kind
from relgui.model.project import Block, Element, Node, Project, Standby
from relgui.text.catalogue import N_, _
from relgui.text.numbers import complement, format_number, format_probability
from relgui.text.units import time_unit

_AFTER_SYMBOL = re.compile(r"(?<==) |(?<=^MTBF) |(?<=^MTTR) ")
# Whole messages, since Russian must shorten the word to fit a block.
_RESERVES = {
    COLD: N_("{n} + {m} cold"),
    WARM: N_("{n} + {m} warm"),
    HOT: N_("{n} + {m} hot"),
    MIXED: N_("{n} + {m} mixed"),
    "": "{n} + {m}",
}


class NameLines(NamedTuple):
    size: int
    lines: tuple[str, ...]


def name_lines(title: str, max_size: int, width: float, height: float) -> NameLines:
    """Set a name as large as fits this room. What cannot fit at all is left on its last line."""
    room = width - TEXT_MARGIN
    if max_size >= VALUE_SIZE and is_one_line(title, max_size, room) and (words := title.split()):
        return NameLines(max_size, (" ".join(words),))
    for size in range(max_size, VALUE_SIZE - 1, -1):
        max_lines = max(1, int((height - 2) // (size + 1)))
        if fits(title, size, room, max_lines):
            return NameLines(size, wrapped(title, size, room))
        if size == TITLE_SIZE and width > 2 * ONE_LINE_WIDTH:  # the box cannot grow for a word
            lines = wrapped(title, size, room, break_words=True)
            if len(lines) <= max_lines:
                return NameLines(size, lines)
    lines = wrapped(title, VALUE_SIZE, room, break_words=width > ONE_LINE_WIDTH)
    if len(lines) > max_lines:
        lines = (*lines[: max_lines - 1], " ".join(lines[max_lines - 1 :]))
    return NameLines(VALUE_SIZE, lines)


def data_lines(project: Project, node: Node, value: str, width: float) -> list[str]:
    """Return the lines under the name. A `value` stands in place of the node's own law."""
    if not value and isinstance(node, Standby):
        value = _reserve_caption(node)
    if not value and isinstance(node, Block):
        value = _law_caption(project, node)
    lines = [value] if value else []
    if isinstance(node, Element) and node.repair:
        lines.append(_("MTTR {time}", time=_mean_time(mean_of(node.repair), project)))
    if width < ONE_LINE_WIDTH:
        return [part for line in lines for part in _AFTER_SYMBOL.split(line, maxsplit=1)]
    return lines


def units_mark(node: Node) -> str:
    """Return ×n for a block of units that must all work, and k/n if fewer will do."""
    if not isinstance(node, Block) or node.count <= 1:
        return ""
    if node.needed == node.count:
        return f"×{node.count}"
    return f"{node.needed}/{node.count}"


def cause_mark(number: int) -> str:
    return f"β{number}"


def dependence_mark(project: Project, node: Node) -> str:
    """Return the marks of a block's common causes, proof test, shorts and shared load."""
    if not isinstance(node, Block):
        return ""
    marks = [
        cause_mark(project.common_causes.index(cause) + 1)
        for cause in project.causes_of.get(node.id, ())
    ]
    if node.proof_test:
        interval = format_number(node.proof_test.interval, 4)
        marks.append(f"↻{interval} {time_unit(project.time_unit)}")
    if node.short_share:
        marks.append(f"s = {format_number(node.short_share, 3)}")
    if node.shares_load:
        marks.append("⇅")
    return "  ".join(marks)


def is_adjusted(block: Block) -> bool:
    """Tell whether the law is not used as it stands. The inspector and the sheet say how it is."""
    return bool(block.window) or not block.load == block.environment == 1


def _reserve_caption(group: Standby) -> str:
    at_work = str(group.places)
    if group.needed < group.places:
        at_work = f"{group.needed}/{group.places}"
    spares = sum(unit.count for unit in group.spares)
    return _(_RESERVES[reserve_kind(group)], n=at_work, m=spares)


def _mean_time(mean: float | None, project: Project) -> str:
    if mean is None:
        return "…"
    return f"{format_number(mean, 4)} {time_unit(project.time_unit)}"


def _law_caption(project: Project, block: Block) -> str:
    law = block.life
    is_mtbf = block.repair or (project.asks_availability and form_of(law).form is MEAN_FORM)
    if not law:
        caption = ""
    elif is_mtbf and not block.proof_test and (mean := mean_of(law)):
        caption = _("MTBF {time}", time=_mean_time(mean, project))
    elif isinstance(law, Exponential | Fixed):
        caption = "; ".join(
            f"{parameter.symbol} = {_short_number(value)}" for parameter, value in law.given()
        )
    else:
        numbers = "; ".join(format_number(value, 4) for _parameter, value in law.given())
        short_title, _comma, _rest = _(law.title).partition(",")
        caption = f"{short_title} {numbers}"
    if is_adjusted(block):
        caption += " *"
    return caption


def _short_number(value: float) -> str:
    if 0.1 < value < 1:
        return format_probability(value, complement(value), 4)
    return format_number(value, 4)
