"""The logo of the title block. It comes from the project's file, so it is checked before use."""

import warnings
from io import BytesIO
from typing import NamedTuple

from PIL import Image, ImageOps

from relgui.errors import InputError
from relgui.model.sheet_settings import MAX_LOGO_BYTES
from relgui.text.catalogue import _

MAX_LOGO_SIDE = 5000  # pixels

_ROOM = 130, 42  # points
_PIXELS_PER_POINT = 600 // 72


class Logo(NamedTuple):
    """The picture is a PNG on white, and its size on the page is in points."""

    png: bytes
    width: float
    height: float


def read_logo(content: bytes) -> Logo:
    """Return the logo as it is printed, or raise InputError with the reason why it cannot be."""
    if len(content) > MAX_LOGO_BYTES:
        raise InputError(_("The logo is larger than {n} kB.", n=MAX_LOGO_BYTES // 1000))
    image = _decoded(content)
    scale = min(_ROOM[0] / image.width, _ROOM[1] / image.height)
    width, height = max(1, image.width * scale), max(1, image.height * scale)
    image.thumbnail((_ROOM[0] * _PIXELS_PER_POINT, _ROOM[1] * _PIXELS_PER_POINT))
    paper, output = Image.new("RGB", image.size, "white"), BytesIO()
    paper.paste(image, mask=image)
    paper.save(output, "PNG")
    return Logo(output.getvalue(), width, height)


def _decoded(content: bytes) -> Image.Image:
    too_large = InputError(
        _("The logo is wider or higher than {n} pixels. Make it smaller.", n=MAX_LOGO_SIDE)
    )
    try:
        with warnings.catch_warnings(action="ignore"):  # of its size, or of damaged metadata
            image = Image.open(BytesIO(content), formats=("PNG", "JPEG"))
            if max(image.size) <= MAX_LOGO_SIDE:
                return _in_colour(ImageOps.exif_transpose(image) or image)
    except Image.DecompressionBombError:
        raise too_large from None
    except Exception:  # the decoders raise many kinds of error for a damaged file
        raise InputError(_("The logo is damaged, or is not a PNG or JPEG picture.")) from None
    raise too_large


def _in_colour(image: Image.Image) -> Image.Image:
    if image.mode.startswith("I"):  # 16 bits of grey would be clipped to white
        image = image.convert("I").point(lambda level: level / 256)
    return image.convert("RGBA")
