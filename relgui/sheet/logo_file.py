"""A picture file as the logo that a project keeps."""

import os
from io import BytesIO

from PIL import Image, ImageOps

from relgui.errors import InputError
from relgui.formats.reading import content_of
from relgui.text.catalogue import _

_MAX_MEGABYTES = 20
_MAX_PIXELS = 50_000_000
# This is over 300 dpi in a title block, and within the project's limit even uncompressed.
_KEPT_SIZE = 800, 300


def logo_from_file(path: str | os.PathLike[str]) -> bytes:
    """Return the picture as a PNG, scaled down to what a title block can show."""
    with content_of(path, _MAX_MEGABYTES) as content:
        try:
            with Image.open(BytesIO(content), formats=("PNG", "JPEG")) as image:
                if image.width * image.height > _MAX_PIXELS:
                    raise Image.DecompressionBombError
                logo = ImageOps.exif_transpose(image).convert("RGBA")
        except Image.DecompressionBombError:
            raise InputError(_("A logo may have up to 50 million pixels.")) from None
        except (OSError, SyntaxError, ValueError):
            raise InputError(_("It is not a PNG or JPEG picture, or it is damaged.")) from None
    logo.thumbnail(_KEPT_SIZE)
    output = BytesIO()
    logo.save(output, "PNG")
    return output.getvalue()
