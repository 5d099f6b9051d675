"""Output where there is no console, or one whose legacy code page has no λ and no minus sign."""

import codecs
import io
import re
import sys
import unicodedata
from collections.abc import Callable
from contextlib import redirect_stderr

_SPELLED = {
    "−": "-", "–": "-", "—": "-", "·": "*", "×": "x", "≥": ">=", "≤": "<=", "≈": "~",
    "±": "+/-", "∞": "inf", "∂": "d", "▸": ">", "✓": "+", "→": "->",
    **dict.fromkeys("“”«»", '"'),
}  # fmt: skip

_MAX_SHOWN = 2000  # characters; a message box does not scroll
_ERROR_IN_FRONT = 0x10 | 0x10000  # MB_ICONERROR and MB_SETFOREGROUND


def without_console(run: Callable[[], int]) -> int:
    """Give the exit status. After a failure, show what would have gone to the standard error."""
    with redirect_stderr(io.StringIO()) as errors:
        try:
            status = run()
        except SystemExit as stop:  # the parser's way of refusing arguments
            status = int(stop.code or 0)
    if status and (text := errors.getvalue().strip()):
        _show_message_box(text[-_MAX_SHOWN:])
    return status


def _show_message_box(text: str) -> None:
    """The box is that of Windows itself, because Qt may be what has failed."""
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.user32.MessageBoxW(None, text, "relgui", _ERROR_IN_FRONT)


def spell_out_what_is_missing() -> None:
    codecs.register_error("spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spell")


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    missing = re.sub("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", r"^\g<0>", error.object[error.start : error.end])
    return "".join(
        map(_spelled, unicodedata.normalize("NFKC", missing.replace("½", "1/2")))
    ), error.end


def _spelled(character: str) -> str:
    if greek := re.fullmatch(
        r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, "")
    ):
        name = greek[2].lower().replace("lamda", "lambda")
        return name if greek[1] == "SMALL" else name.title()
    return character if character.isascii() else _SPELLED.get(character, "?")
