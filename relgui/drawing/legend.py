"""The symbols that some diagrams use, each with its meaning. Plain blocks need no explaining."""

from collections.abc import Iterator, Sequence

from relgui.drawing.captions import is_adjusted
from relgui.drawing.geometry import Rect
from relgui.drawing.lettering import wrapped
from relgui.drawing.nets import as_drawn
from relgui.drawing.shapes import (
    Disc,
    Frame,
    Label,
    LineSegment,
    Picture,
    Shape,
    arrow,
    flush_left_label,
)
from relgui.drawing.sizes import VALUE_SIZE
from relgui.model.project import Block, Diagram, Junction, Mirror, Project, Standby, Subsystem
from relgui.model.records import Point
from relgui.text.catalogue import N_, _

_COLUMNS, _COLUMN_WIDTH, _ROW_HEIGHT = 2, 360, 36
_SYMBOL_WIDTH = 56

_MARKS = {"common cause": "β1", "proof test": "↻T", "shorts": "s =", "shared load": "⇅"}
_MEANINGS = {
    "vote": N_("Vote: at least k of its n inputs must work"),
    "subsystem": N_("Subsystem, drawn in a diagram of its own"),
    "standby": N_("Standby group: n units at work and m spares"),
    "standby vote": N_("Standby group in which k of the n units at work suffice"),
    "mirror": N_("The same item, drawn in a second place"),
    "all units": N_("n identical units, all of which must work"),
    "some units": N_("n identical units, at least k of which must work"),
    "adjusted": N_("The law is adjusted for load, environment or working time"),
    "common cause": N_("Blocks with the same mark have a common cause"),
    "proof test": N_("The interval between proof tests"),
    "shorts": N_("The share of its failures that are shorts"),
    "shared load": N_("Its units share a load"),
    "two-way": N_("A link that conducts both ways"),
    "marked": N_("Marked as failed"),
}


def legend(
    project: Project, diagrams: Sequence[Diagram] | None = None, marked: bool = False
) -> Picture | None:
    """Explain the symbols of these diagrams, or of all. None means that there is none to explain.

    `marked` tells that the pictures shade the blocks that are marked as failed.
    """
    used = {
        symbol for diagram in diagrams or project.diagrams for symbol in _used(project, diagram)
    }
    if marked:
        used.add("marked")
    symbols = [symbol for symbol in _MEANINGS if symbol in used]
    if not symbols:
        return None
    shapes: list[Shape] = []
    room = _COLUMN_WIDTH - _SYMBOL_WIDTH - 16
    for i, symbol in enumerate(symbols):
        row, column = divmod(i, _COLUMNS)
        left, y = column * _COLUMN_WIDTH, (row + 0.5) * _ROW_HEIGHT
        shapes += _symbol_shapes(symbol, (left + _SYMBOL_WIDTH / 2, y))
        lines = wrapped(_(_MEANINGS[symbol]), VALUE_SIZE, room)
        for j, line in enumerate(lines):
            line_y = y + (VALUE_SIZE + 2) * (j - (len(lines) - 1) / 2)
            shapes += flush_left_label((left + _SYMBOL_WIDTH + 6, line_y), line, VALUE_SIZE, room)
    width = _COLUMN_WIDTH * min(len(symbols), _COLUMNS)
    return Picture(shapes, Rect(0, 0, width, (row + 1) * _ROW_HEIGHT))


def _used(project: Project, diagram: Diagram) -> Iterator[str]:
    if any(as_drawn(link).two_way for link in diagram.links):
        yield "two-way"
    for node in diagram.nodes:
        if isinstance(node, Mirror):
            yield "mirror"
        original = project.original(node.id)
        if isinstance(original, Junction) and original.k > 1:
            yield "vote"
        elif isinstance(original, Subsystem):
            yield "subsystem"
        elif isinstance(original, Standby):
            yield "standby" if original.needed >= original.places else "standby vote"
        elif isinstance(original, Block):
            if original.count > 1:
                yield "all units" if original.needed == original.count else "some units"
            if is_adjusted(original):
                yield "adjusted"
            marks = {
                "common cause": original.id in project.causes_of,
                "proof test": original.proof_test,
                "shorts": original.short_share,
                "shared load": original.shares_load,
            }
            yield from (symbol for symbol, is_there in marks.items() if is_there)


def _symbol_shapes(symbol: str, centre: Point) -> list[Shape]:
    x, y = centre
    box = Rect.around(centre, 44, 20)

    def text(text: str) -> Label:
        return Label(centre, text, VALUE_SIZE, box.width - 2)

    match symbol:
        case "vote":
            return [Disc(centre, 14, solid=False), text("k/n")]
        case "subsystem":
            return [Frame(box), Frame(box.grown(-3))]
        case "standby":
            return [Frame(box.shifted(3, 3)), Frame(box), text("n + m")]
        case "standby vote":
            return [Frame(box.shifted(3, 3)), Frame(box), text("k/n+m")]
        case "mirror":
            return [Frame(box, dashed=True)]
        case "all units" | "some units":
            mark = "×n" if symbol == "all units" else "k/n"
            return [Frame(box.shifted(0, 6)), Label((x + 12, y - 11), mark, VALUE_SIZE, 30)]
        case "adjusted":
            return [Frame(box), text("λ *")]
        case _ if symbol in _MARKS:
            return [Frame(box.shifted(0, -6)), Label((x, y + 11), _MARKS[symbol], VALUE_SIZE, 44)]
        case "two-way":
            start, end = (box.left, y), (box.right, y)
            return [LineSegment(start, end), arrow(start, end), arrow(end, start)]
        case _:
            return [Frame(box, marked=True)]
