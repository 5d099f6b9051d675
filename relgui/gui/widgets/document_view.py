"""Parts of a document on the screen: text, formulas, tables and pictures."""

from collections.abc import Sequence
from functools import partial
from html import escape
from itertools import cycle

from PySide6.QtCore import QMimeData, QTimer, QUrl
from PySide6.QtGui import QImage, QResizeEvent, QTextCursor, QTextDocument
from PySide6.QtWidgets import QTextBrowser

from relgui.gui.application.theme import theme
from relgui.gui.widgets.export_menus import MenuCommands, figure_commands, offer_menu, save_table
from relgui.gui.widgets.painting import image_of
from relgui.report.document.equation import Equation
from relgui.report.document.numbering import full_caption, numbered
from relgui.report.document.parts import (
    AnswerBox,
    BulletList,
    DocumentPart,
    Heading,
    Paragraph,
    PictureRow,
    Table,
)
from relgui.text.catalogue import _
from relgui.text.markup import text_spans, unmarked

MAX_ROWS = 200
_MAX_LENGTH = 2000
_IMAGE = "\N{OBJECT REPLACEMENT CHARACTER}"
_NARROWEST = 260  # pixels; an equation is not broken into shorter lines


class DocumentView(QTextBrowser):
    """Equations are pictures here, but they are copied as text."""

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self._parts: Sequence[DocumentPart] = ()
        self._image_texts: dict[str, str] = {}
        self._set_for_width = 0
        self._resized = QTimer(self, singleShot=True, interval=60)
        self._resized.timeout.connect(self._set_anew)
        offer_menu(self, self._menu_commands)

    def show_parts(self, parts: Sequence[DocumentPart]) -> None:
        self._parts = numbered(parts)
        self._set_parts()

    def toPlainText(self) -> str:
        everything = QTextCursor(self.document())
        everything.select(QTextCursor.SelectionType.Document)
        return self._text_of(everything)

    def createMimeDataFromSelection(self) -> QMimeData:
        # Data that Python made, and left on the clipboard, would crash the program as it ends.
        data = super().createMimeDataFromSelection()
        if _IMAGE in data.text():
            data.clear()
            data.setText(self._text_of(self.textCursor()))
        return data

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._image_texts and self.width() != self._set_for_width:
            self._resized.start()

    def _set_parts(self) -> None:
        self._set_for_width = self.width()
        self._image_texts = {}
        self.document().clear()
        lines = filter(None, map(self._html, self._parts))
        self.setHtml("".join(f'<div style="margin-bottom:3px">{line}</div>' for line in lines))

    def _set_anew(self) -> None:
        scrolled = self.verticalScrollBar().value()
        self._set_parts()
        self.verticalScrollBar().setValue(scrolled)

    def _text_of(self, selection: QTextCursor) -> str:
        texts = []
        start = selection.selectionStart()
        while not (cursor := self.document().find(_IMAGE, start)).isNull():
            start = cursor.selectionEnd()
            texts.append(self._image_texts.get(cursor.charFormat().toImageFormat().name(), ""))
        first, *pieces = selection.selection().toPlainText().split(_IMAGE)
        return first + "".join(text + piece for text, piece in zip(texts, pieces))

    def _menu_commands(self) -> MenuCommands:
        commands: MenuCommands = {_("Copy"): self.copy}
        for part in self._parts:
            if isinstance(part, Table):
                commands[f"{unmarked(part.header[-1])}: {_('Save the table…')}"] = partial(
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
                return f"<b>{_text_html(text)}</b>"
            case Paragraph(text) if len(text) > _MAX_LENGTH:
                return escape(unmarked(text)[:_MAX_LENGTH]) + "…"
            case Paragraph(text, strong=True):
                return f"<b>{_text_html(text)}</b>"
            case Paragraph(text):
                return _text_html(text)
            case BulletList(items):
                return "<br>".join(f"• {_text_html(item)}" for item in items)
            case AnswerBox(headline, lines):
                text = "<br>".join([f"<b>{_text_html(headline)}</b>", *map(_text_html, lines)])
                cell = f'<td bgcolor="{theme().window}">{text}</td>'
                return f'<table width="100%" cellpadding="6"><tr>{cell}</tr></table>'
            case Equation():
                return self._equation_html(part)
            case Table():
                return _text_html(full_caption(part)) + _table_html(part)
            case PictureRow():
                return self._figures_html(part) + _text_html(full_caption(part))
        return ""

    def _equation_html(self, equation: Equation) -> str:
        from relgui.gui.widgets.formula_images import equation_images  # ReportLab loads slowly

        number = f"&nbsp;&nbsp;&nbsp;({equation.number})" if equation.number else ""
        width = max(_NARROWEST, self.width() - (80 if number else 36))
        images = equation_images(
            equation,
            width,
            1.1 * self.fontInfo().pixelSize(),
            self.palette().text().color(),
            self.devicePixelRatioF(),
        )
        tags: list[str] = []
        for image in images:
            name = f"equation:{len(self._image_texts)}"
            self._image_texts[name] = "" if tags else equation.text()
            tags.append(self._image_html(name, image))
        return "<br>".join(tags) + number

    def _image_html(self, name: str, image: QImage) -> str:
        kind = QTextDocument.ResourceType.ImageResource.value
        self.document().addResource(kind, QUrl(name), image)
        size = image.deviceIndependentSize().toSize()
        return f'<img src="{name}" width="{size.width()}" height="{size.height()}" align="middle">'

    def _figures_html(self, figures: PictureRow) -> str:
        total_width = sum(picture.bounds.width for _title, picture in figures.pictures)
        largest_scale = 0.85 if figures.small else 1
        scale = max(0.7, min(largest_scale, (self.width() - 50) / total_width))
        cells = []
        for title, picture in figures.pictures:
            image = image_of(picture, scale, self.devicePixelRatioF())
            caption = f"{_text_html(title)}<br>" if title else ""
            tag = self._image_html(f"figure:{id(picture)}", image)
            cells.append(f'<td align="center">{caption}{tag}</td>')
        return f'<table cellspacing="4"><tr>{"".join(cells)}</tr></table>'


def _text_html(text: str) -> str:
    return "".join(
        f"<sub>{escape(piece)}</sub>" if style else escape(piece)
        for piece, style in text_spans(text)
    )


def _table_html(table: Table) -> str:
    sides = ["right" if table.holds_numbers(i) else "left" for i in range(len(table.header))]
    rows = [list(map(_text_html, row)) for row in (table.header, *table.rows[:MAX_ROWS])]
    for row, depth in zip(rows[1:], table.indents):
        row[0] = "&nbsp;" * 3 * depth + row[0]
    if len(table.rows) > MAX_ROWS:
        rows.append(["…"])
    lines = []
    for number, (row, shade) in enumerate(zip(rows, cycle([theme().window, theme().field])), -1):
        if number in table.strong:
            row = [f"<b>{cell}</b>" for cell in row]
        cells = "".join(
            f'<td align="{side}">&nbsp;{cell}&nbsp;</td>' for cell, side in zip(row, sides)
        )
        lines.append(f'<tr bgcolor="{shade}">{cells}</tr>')
    body = "".join(lines)
    return f'<table cellspacing="0" cellpadding="2">{body}</table>'
