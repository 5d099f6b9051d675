"""Each method is found by its textbook names, in every language, and leads to its set-up.

The names are declared with the method: in a study's line of the registry, or on a kind of evidence.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import get_args

from relgui.estimation.evidence import Evidence
from relgui.gui.commands.side_windows import show_evidence
from relgui.gui.panels.views import PURPOSES
from relgui.gui.window.focus import WindowPanes
from relgui.gui.window.search_box import SearchEntry
from relgui.studies.registry import STUDIES
from relgui.text.catalogue import LANGUAGES, _, in_language, language


def method_entries(panes: WindowPanes) -> Iterator[SearchEntry]:
    for name, study in STUDIES.items():
        messages = [study.textbook_names]
        if not study.applies(panes.workspace.project):
            messages.insert(0, study.title)  # the menu's entry would only show an empty view
        place = f"{_(PURPOSES[study.purpose])} › {_(study.title)}"
        yield from _entries(messages, place, partial(_go_to_study, panes, name))
    for kind in get_args(Evidence):
        messages = [kind.title, kind.textbook_names]
        yield from _entries(messages, _("Evidence"), partial(_open_evidence, panes, kind))
    views = {_(study.title) for study in STUDIES.values()}
    for title in panes.inspector.feature_titles:
        if title not in views:
            yield SearchEntry(title, _("Add…"), "", partial(_open_feature, panes, title))


def _entries(messages: list[str], place: str, go: Callable[[], None]) -> Iterator[SearchEntry]:
    """The names in the window's own language come first."""
    for code in dict.fromkeys([language(), *LANGUAGES]):
        with in_language(code):
            names = ";".join(map(_, messages))
        for name in filter(None, names.split(";")):
            yield SearchEntry(name.strip(), place, "", go)


def _go_to_study(panes: WindowPanes, name: str) -> None:
    """Show the view, and if it does not apply yet, also open what would make it apply."""
    study = STUDIES[name]
    panes.views.go_to(name)
    if study.set_up is None or study.applies(panes.workspace.project):
        return
    if isinstance(study.set_up, str):
        _open_feature(panes, _(study.set_up))
    else:
        _open_evidence(panes, study.set_up)


def _open_feature(panes: WindowPanes, title: str) -> None:
    panes.layout.bring_up(panes.layout.inspector)
    panes.inspector.open_feature(title)


def _open_evidence(panes: WindowPanes, kind: type[Evidence]) -> None:
    show_evidence(panes.workspace, panes.canvas.window(), kind)
