"""Output in a legacy code page, which has no λ and no minus sign."""

import codecs
import io
import re
import sys
import unicodedata

_SPELLED = {
    "−": "-", "–": "-", "—": "-", "·": "*", "×": "x", "≥": ">=", "≤": "<=", "≈": "~",
    "±": "+/-", "∞": "inf", "∂": "d", "▸": ">", "✓": "+", "→": "->",
    **dict.fromkeys("“”«»", '"'),
}  # fmt: skip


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
