"""One drawing as SVG or PNG, and the pages of a PDF as pixels."""

import math
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from io import BytesIO
from typing import Any

import pypdfium2
from PIL.Image import Resampling
from reportlab.graphics import renderPDF, renderSVG

from relgui.errors import InputError
from relgui.report.document.parts import BarPlot, Figure, Plot
from relgui.report.writers.bar_drawings import bars_drawing
from relgui.report.writers.figures import picture_drawing
from relgui.report.writers.fonts import REGULAR_FONT, FontCanvas
from relgui.report.writers.plot_drawings import plots_drawing
from relgui.text.catalogue import _

_DOTS_PER_POINT = 300 / 72
_MAX_SIDE, _MAX_PIXELS = 30_000, 60_000_000

_pdfium = threading.RLock()  # it allows one caller at a time, even for different documents


def drawing_of(figure: Figure) -> Any:
    if isinstance(figure, BarPlot):
        return bars_drawing(figure, 480, 220)
    if isinstance(figure, Plot):
        return plots_drawing([figure], 400, 250)
    return picture_drawing(figure, 0.75)


def svg_bytes(drawing: Any) -> bytes:
    text = renderSVG.drawToString(drawing, fontHacks={})
    return text.replace(
        f"font-family: {REGULAR_FONT}", "font-family: DejaVu Sans, Verdana, sans-serif"
    ).encode()


def png_bytes(drawing: Any) -> bytes:
    width, height = drawing.width, drawing.height
    scale = min(
        _DOTS_PER_POINT, _MAX_SIDE / max(width, height), math.sqrt(_MAX_PIXELS / (width * height))
    )
    if scale < 1:
        raise InputError(_("The diagram is too large for a bitmap. Save it as SVG."))
    page, output = BytesIO(), BytesIO()
    canvas = FontCanvas(page, (width, height), pageCompression=0, initialFontName=REGULAR_FONT)
    renderPDF.draw(drawing, canvas, 0, 0)
    canvas.save()
    image = page_image(page.getvalue(), 0, scale)
    if _is_grey(image):  # it is then smaller, and quicker to write
        image = image.convert("L")
    image.save(output, "PNG", compress_level=3, dpi=(72 * scale,) * 2)
    return output.getvalue()


def _is_grey(image: Any) -> bool:
    sample = image.resize((image.width // 8 + 1, image.height // 8 + 1), Resampling.NEAREST)
    red, green, blue = (channel.tobytes() for channel in sample.split())
    return red == green == blue


def page_sizes(pdf: bytes) -> list[tuple[float, float]]:
    with _opened(pdf) as document:
        return [document.get_page_size(i) for i in range(len(document))]


def page_image(pdf: bytes, index: int, scale: float) -> Any:
    """Return the page as a Pillow image in RGB, with `scale` pixels to the point."""
    with _opened(pdf) as document, closing(document[index].render(scale)) as bitmap:
        return bitmap.to_pil().convert("RGB")


@contextmanager
def _opened(pdf: bytes) -> Iterator[Any]:
    with _pdfium, closing(pypdfium2.PdfDocument(pdf)) as document:
        yield document
