"""The colours of blocks, notes and frames. They are pale on white and deep on black."""

from typing import NamedTuple

from relgui.model.annotations import Colour
from relgui.text.catalogue import N_

COLOUR_NAMES: dict[Colour, str] = {
    "red": N_("Red"),
    "orange": N_("Orange"),
    "yellow": N_("Yellow"),
    "green": N_("Green"),
    "blue": N_("Blue"),
    "violet": N_("Violet"),
    "grey": N_("Grey"),
}


class Shade(NamedTuple):
    """`fill` is for a block or a note, `wash` for the inside of a frame, `line` for a border."""

    fill: str
    wash: str
    line: str


_ON_LIGHT: dict[Colour, Shade] = {
    "red": Shade("#fbd5d5", "#fef4f4", "#d98080"),
    "orange": Shade("#fde0c0", "#fff7ee", "#dd9a50"),
    "yellow": Shade("#fdf3bf", "#fffcec", "#c9b040"),
    "green": Shade("#d2efd6", "#f2faf3", "#6db57c"),
    "blue": Shade("#d3e5fb", "#f2f7fe", "#749fd8"),
    "violet": Shade("#e6d9f7", "#f8f4fd", "#a587d1"),
    "grey": Shade("#e2e5e9", "#f6f7f8", "#a2a9b1"),
}
_ON_DARK: dict[Colour, Shade] = {
    "red": Shade("#632c2f", "#2b2125", "#b06062"),
    "orange": Shade("#63401c", "#2b2521", "#b37c40"),
    "yellow": Shade("#544b1c", "#282721", "#a2933f"),
    "green": Shade("#245033", "#1e2825", "#529a68"),
    "blue": Shade("#24436b", "#1e2530", "#5585c2"),
    "violet": Shade("#493469", "#25222f", "#8d6fbd"),
    "grey": Shade("#454a52", "#24272b", "#737b85"),
}


def shade(colour: Colour, dark: bool = False) -> Shade:
    if dark:
        return _ON_DARK[colour]
    return _ON_LIGHT[colour]
