"""Parts of a document on the screen: text, formulas, tables and pictures."""

from collections.abc import Sequence
from functools import partial
from html import escape
from itertools import cycle

from PySide6.QtCore import QUrl
from PySide6.QtGui import QTextDocument
from PySide6.QtWidgets import QTextBrowser

from relgui.gui.application.theme import theme
from relgui.gui.widgets.export_menus import Commands, figure_commands, offer_menu, save_table
from relgui.gui.widgets.painting import image_of
from relgui.report.document.formula import Equation
from relgui.report.document.parts import DocumentPart, Figures, Heading, Paragraph, Table
from relgui.text.catalogue import _

_TAGS = {"sub": "sub", "super": "sup", "": "span"}
_MAX_ROWS = 200
_MAX_LENGTH = 2000


class DocumentView(QTextBrowser):
    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self._parts: Sequence[DocumentPart] = ()
        offer_menu(self, self._commands)

    def show_parts(self, parts: Sequence[DocumentPart]) -> None:
        self._parts = parts
        self.document().clear()
        lines = filter(None, map(self._html, parts))
        self.setHtml("".join(f'<div style="margin-bottom:3px">{line}</div>' for line in lines))

    def _commands(self) -> Commands:
        commands: Commands = {_("Copy"): self.copy}
        for part in self._parts:
            if isinstance(part, Table):
                commands[f"{part.header[-1]}: {_('Save the table…')}"] = partial(
                    save_table, self, part
                )
            elif isinstance(part, Figures):
                for caption, picture in part.pictures:
                    commands |= figure_commands(self, picture, caption * (len(part.pictures) > 1))
        return commands

    def _html(self, part: DocumentPart) -> str:
        match part:
            case Heading(text):
                return f"<b>{escape(text)}</b>"
            case Paragraph(text):
                return escape(text[:_MAX_LENGTH]) + "…" * (len(text) > _MAX_LENGTH)
            case Equation():
                return "".join(f"<{_TAGS[s]}>{escape(t)}</{_TAGS[s]}>" for t, s in part.spans())
            case Table():
                return _table(part)
        return self._figures(part) if isinstance(part, Figures) else ""

    def _figures(self, figures: Figures) -> str:
        total = sum(picture.bounds.width for _title, picture in figures.pictures)
        scale = max(0.7, min(0.85 if figures.small else 1, (self.width() - 50) / total))
        cells = []
        for title, picture in figures.pictures:
            image, name = (
                image_of(picture, scale, self.devicePixelRatioF()),
                f"figure:{id(picture)}",
            )
            self.document().addResource(
                QTextDocument.ResourceType.ImageResource.value, QUrl(name), image
            )
            caption, width = title and escape(title) + "<br>", int(picture.bounds.width * scale)
            cells.append(f'<td align="center">{caption}<img src="{name}" width="{width}"></td>')
        return f'<table cellspacing="4"><tr>{"".join(cells)}</tr></table>'


def _table(table: Table) -> str:
    sides = ["left"] * table.first_number + ["right"] * len(table.header)
    rows = [table.header, *table.rows[:_MAX_ROWS], *[["…"]] * (len(table.rows) > _MAX_ROWS)]
    lines = (
        "".join(f'<td align="{s}">&nbsp;{escape(c)}&nbsp;</td>' for c, s in zip(row, sides))
        for row in rows
    )
    shades = cycle([theme().window, theme().field])
    body = "".join(f'<tr bgcolor="{c}">{line}</tr>' for line, c in zip(lines, shades))
    return f'<table cellspacing="0" cellpadding="2">{body}</table>'
