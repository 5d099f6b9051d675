"""Reliability block diagrams. `__all__` is the whole public API; all else is internal."""

from importlib import import_module
from typing import TYPE_CHECKING

from relgui.errors import InputError, TooComplexError
from relgui.version import VERSION as __version__

__all__ = [
    "Analysis",
    "Curves",
    "InputError",
    "Project",
    "TooComplexError",
    "__version__",
    "analyze",
    "load",
    "save",
]

# These are imported when they are first wanted, since the window opens without the engine.
_MODULES = {
    "Analysis": "relgui.analysis.analysis",
    "Curves": "relgui.analysis.curves",
    "Project": "relgui.model.project",
    "analyze": "relgui.analysis.analysis",
    "load": "relgui.formats.rbd",
    "save": "relgui.formats.rbd",
}

if TYPE_CHECKING:
    from relgui.analysis.analysis import Analysis, analyze
    from relgui.analysis.curves import Curves
    from relgui.formats.rbd import load, save
    from relgui.model.project import Project
else:

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_MODULES[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
