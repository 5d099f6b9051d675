"""The width of a text, and its lines. No font is read, so every machine draws the same boxes."""

from functools import lru_cache

# These are the advances of DejaVu Sans, in units of the size. Few fonts of a window are wider.
_LETTERS_OF_WIDTH = {
    0.3: " ',.IJijl",
    0.35: "-/:;\\f|",
    0.4: "!()[]rt",
    0.5: '"*_`sz',
    0.55: "?Lcгзсэ",
    0.6: "FPTYaekovxyГРТУабвекотухчьяё«»",
    0.65: "$0123456789EKSbdghnpqu{}ЕЗийлнпрЁ",
    0.7: "ABCRVXZАБВКСХЧЬЭЯдцъ",
    0.75: "DGHNUИЙЛНПм",
    0.8: "&OQwДОЦы",
    0.85: "#+<=>M^~МФЪфю",
    0.95: "%mщЫжш",
    1.0: "@W—…",
    1.1: "ЖЩЮШ№",
}
_OTHER_WIDTH = 0.7
_FIRST_IDEOGRAPH = "\u2e80"


class _LetterWidths(dict[str, float]):
    def __missing__(self, letter: str) -> float:
        return 1 if letter >= _FIRST_IDEOGRAPH else _OTHER_WIDTH


_WIDTHS = _LetterWidths(
    (letter, width) for width, letters in _LETTERS_OF_WIDTH.items() for letter in letters
)


def estimated_width(text: str, size: float) -> float:
    return size * sum(map(_WIDTHS.__getitem__, text))


@lru_cache(maxsize=8192)
def wrapped(text: str, size: float, width: float, break_words: bool = False) -> tuple[str, ...]:
    """Break a text into lines. A word that is too wide stays whole, unless `break_words` is set."""
    lines: list[str] = []
    room = 0.0
    for word in text.split():
        pieces = [word]
        if break_words:
            pieces = _pieces(word, size, width)
        for piece in pieces:
            needed = estimated_width(" " + piece, size)
            if lines and needed <= room:
                lines[-1] += " " + piece
                room -= needed
            else:
                lines.append(piece)
                room = width - estimated_width(piece, size)
    return tuple(lines)


def is_one_line(text: str, size: float, width: float) -> bool:
    """Tell whether the text plainly fits as it is. That is quick, and true of most names."""
    return text.isprintable() and estimated_width(text, size) < width - 1


def fits(text: str, size: float, width: float, max_lines: float) -> bool:
    """Tell whether the text goes into so many lines with no word broken."""
    lines = wrapped(text, size, width)
    return len(lines) <= max_lines and all(estimated_width(line, size) <= width for line in lines)


def _pieces(word: str, size: float, width: float) -> list[str]:
    pieces, room = [""], width
    for letter in word:
        advance = size * _WIDTHS[letter]
        if advance > room and pieces[-1]:
            pieces.append("")
            room = width
        pieces[-1] += letter
        room -= advance
    return pieces
