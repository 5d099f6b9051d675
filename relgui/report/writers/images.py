"""One drawing as SVG or PNG, and the pages of a PDF as pixels."""

import math
import threading
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from io import BytesIO
from typing import Any

import pypdfium2
from PIL.Image import Resampling
from reportlab.graphics import renderSVG

from relgui.errors import InputError
from relgui.progress import checkpoint
from relgui.report.document.parts import BarPlot, Figure, Plot
from relgui.report.writers.bar_drawings import bars_drawing
from relgui.report.writers.diagram_drawings import DiagramDrawing, picture_drawing
from relgui.report.writers.fonts import REGULAR_FONT, FontCanvas
from relgui.report.writers.plot_drawings import plots_drawing
from relgui.text.catalogue import _

_DOTS_PER_POINT = 300 / 72
_DRAWN_TOGETHER = 12  # meanwhile the preview must wait for PDFium
_GREYS = bytes(level for level in range(256) for _channel in "RGB")
_MAX_SIDE, _MAX_PIXELS = 30_000, 60_000_000

_pdfium = threading.RLock()  # it allows one caller at a time, even for different documents


def drawing_of(figure: Figure) -> Any:
    if isinstance(figure, BarPlot):
        return bars_drawing(figure, 480, 220)
    if isinstance(figure, Plot):
        return plots_drawing([figure], 400, 250)
    return picture_drawing(figure, 0.75)


def svg_bytes(drawing: Any) -> bytes:
    if isinstance(drawing, DiagramDrawing):
        drawing = drawing.as_shapes()
    text = renderSVG.drawToString(drawing, fontHacks={})
    return text.replace(
        f"font-family: {REGULAR_FONT}", "font-family: DejaVu Sans, Verdana, sans-serif"
    ).encode()


def png_bytes(drawing: Any) -> bytes:
    (png,) = png_files([drawing])
    return png


def png_files(drawings: Sequence[Any]) -> Iterator[bytes]:
    for start in range(0, len(drawings), _DRAWN_TOGETHER):
        checkpoint()
        yield from _rendered_together(drawings[start : start + _DRAWN_TOGETHER])


def _rendered_together(drawings: Sequence[Any]) -> list[bytes]:
    """The drawings become the pages of one PDF, so that its fonts are embedded and read once."""
    scales, pdf = list(map(_pixels_per_point, drawings)), BytesIO()
    canvas = FontCanvas(pdf, pageCompression=0, initialFontName=REGULAR_FONT)
    for drawing in drawings:
        canvas.setPageSize((drawing.width, drawing.height))
        drawing.drawOn(canvas, 0, 0)
        canvas.showPage()
    canvas.save()
    pngs = []
    with _opened(pdf.getvalue()) as document:
        for index, (drawing, scale) in enumerate(zip(drawings, scales)):
            is_grey = isinstance(drawing, DiagramDrawing) and drawing.is_grey
            with closing(document[index].render(scale, grayscale=is_grey)) as bitmap:
                pngs.append(_png_of(bitmap.to_pil(), scale))
    return pngs


def _pixels_per_point(drawing: Any) -> float:
    width, height = drawing.width, drawing.height
    scale = min(
        _DOTS_PER_POINT, _MAX_SIDE / max(width, height), math.sqrt(_MAX_PIXELS / (width * height))
    )
    if scale < 1:
        raise InputError(_("The diagram is too large for a bitmap. Save it as SVG."))
    return scale


def _png_of(image: Any, scale: float) -> bytes:
    if image.mode != "L":
        image = image.convert("RGB")
    if image.mode == "L" or _is_grey(image):
        image = image.convert("L")
        image.putpalette(_GREYS)  # a row of a palette's colours is not filtered, which is slow
    output = BytesIO()
    image.save(output, "PNG", compress_level=2, dpi=(72 * scale,) * 2)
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
