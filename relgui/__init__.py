"""Reliability block diagrams. `__all__` is the whole public API; all else is internal."""

from relgui.analysis.collector import collector_paused

with collector_paused():
    from relgui.analysis.analysis import Analysis, analyze
    from relgui.analysis.curves import Curves
    from relgui.errors import InputError, TooComplexError
    from relgui.formats.rbd import load, save
    from relgui.model.project import Project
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
