"""Light and dark colours."""

from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from relgui.text.catalogue import N_

THEMES = {"system": N_("As the system"), "light": N_("Light"), "dark": N_("Dark")}


@dataclass(frozen=True)
class ColourTheme:
    """A theme names each colour by its use. `paper` and `ink` are those of the diagram."""

    window: str
    paper: str
    field: str
    block: str
    ink: str
    faint: str
    grid: str
    accent: str
    mark: str
    good: str
    bad: str
    curves: tuple[str, ...]

    @property
    def bands(self) -> tuple[str, ...]:
        return self.curves[0], self.faint

    def of_problem(self, blocking: bool) -> str:
        """Give red for a problem that stops the calculation, and orange for a warning."""
        return self.bad if blocking else self.curves[1]


_LIGHT = ColourTheme(
    window="#f1f2f4",
    paper="#ffffff",
    field="#ffffff",
    block="#f7f9fc",
    ink="#1d2329",
    faint="#737c86",
    grid="#d5d9de",
    accent="#1668d4",
    mark="#ffe08a",
    good="#18794e",
    bad="#c62828",
    curves=("#1668d4", "#d9730d", "#18794e", "#9c36b5", "#c62828", "#0b8793"),
)
_DARK = ColourTheme(
    window="#2b2e33",
    paper="#1c1e22",
    field="#3d424a",
    block="#2a2f37",
    ink="#e4e7eb",
    faint="#939ca6",
    grid="#3a3f46",
    accent="#5aa2ff",
    mark="#7a5c12",
    good="#5fd39a",
    bad="#ff7b72",
    curves=("#5aa2ff", "#ffa94d", "#5fd39a", "#da8fff", "#ff7b72", "#4dd6e0"),
)

_current = _LIGHT


def theme() -> ColourTheme:
    return _current


def apply_theme(name: str) -> None:
    global _current
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    is_dark = name == "dark" or (name == "system" and system_is_dark)
    _current = _DARK if is_dark else _LIGHT
    role = QPalette.ColorRole
    palette = QPalette(QColor(_current.window), QColor(_current.window))
    for roles, colour in (
        ((role.ToolTipBase, role.HighlightedText), _current.paper),
        ((role.Base,), _current.field),
        ((role.AlternateBase,), _current.block),
        ((role.Text, role.WindowText, role.ButtonText, role.ToolTipText), _current.ink),
        ((role.Highlight, role.Link, role.Accent), _current.accent),
        ((role.PlaceholderText,), _current.faint),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(_current.faint))
    QApplication.setPalette(palette)
