"""Parts of a document on the screen: text, formulas, tables and pictures."""

from collections.abc import Sequence
from functools import partial
from html import escape
from itertools import cycle

from PySide6.QtCore import QUrl
from PySide6.QtGui import QTextDocument
from PySide6.QtWidgets import QTextBrowser

from relgui.gui.application.theme import theme
from relgui.gui.widgets.export_menus import MenuCommands, figure_commands, offer_menu, save_table
from relgui.gui.widgets.painting import image_of
from relgui.report.document.formula import Equation
from relgui.report.document.parts import DocumentPart, Heading, Paragraph, PictureRow, Table
from relgui.text.catalogue import _

_TAGS = {"sub": "sub", "super": "sup", "": "span"}
_MAX_ROWS = 200
_MAX_LENGTH = 2000


class DocumentView(QTextBrowser):
    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self._parts: Sequence[DocumentPart] = ()
        offer_menu(self, self._menu_commands)

    def show_parts(self, parts: Sequence[DocumentPart]) -> None:
        self._parts = parts
        self.document().clear()
        lines = filter(None, map(self._html, parts))
        self.setHtml("".join(f'<div style="margin-bottom:3px">{line}</div>' for line in lines))

    def _menu_commands(self) -> MenuCommands:
        commands: MenuCommands = {_("Copy"): self.copy}
        for part in self._parts:
            if isinstance(part, Table):
                commands[f"{part.header[-1]}: {_('Save the table…')}"] = partial(
                    save_table, self, part
                )
            elif isinstance(part, PictureRow):
                for caption, picture in part.pictures:
                    prefix = caption if len(part.pictures) > 1 else ""
                    commands |= figure_commands(self, picture, prefix)
        return commands

    def _html(self, part: DocumentPart) -> str:
        match part:
            case Heading(text):
                return f"<b>{escape(text)}</b>"
            case Paragraph(text) if len(text) > _MAX_LENGTH:
                return escape(text[:_MAX_LENGTH]) + "…"
            case Paragraph(text):
                return escape(text)
            case Equation():
                return "".join(
                    f"<{_TAGS[script]}>{escape(text)}</{_TAGS[script]}>"
                    for text, script in part.spans()
                )
            case Table():
                return _table_html(part)
            case PictureRow():
                return self._figures_html(part)
        return ""

    def _figures_html(self, figures: PictureRow) -> str:
        total_width = sum(picture.bounds.width for _title, picture in figures.pictures)
        largest_scale = 0.85 if figures.small else 1
        scale = max(0.7, min(largest_scale, (self.width() - 50) / total_width))
        cells = []
        for title, picture in figures.pictures:
            image = image_of(picture, scale, self.devicePixelRatioF())
            name = f"figure:{id(picture)}"
            self.document().addResource(
                QTextDocument.ResourceType.ImageResource.value, QUrl(name), image
            )
            caption = f"{escape(title)}<br>" if title else ""
            width = int(picture.bounds.width * scale)
            cells.append(f'<td align="center">{caption}<img src="{name}" width="{width}"></td>')
        return f'<table cellspacing="4"><tr>{"".join(cells)}</tr></table>'


def _table_html(table: Table) -> str:
    sides = ["left"] * table.first_number + ["right"] * len(table.header)
    rows = [table.header, *table.rows[:_MAX_ROWS]]
    if len(table.rows) > _MAX_ROWS:
        rows.append(["…"])
    lines = []
    for row, shade in zip(rows, cycle([theme().window, theme().field])):
        cells = "".join(
            f'<td align="{side}">&nbsp;{escape(cell)}&nbsp;</td>' for cell, side in zip(row, sides)
        )
        lines.append(f'<tr bgcolor="{shade}">{cells}</tr>')
    body = "".join(lines)
    return f'<table cellspacing="0" cellpadding="2">{body}</table>'
