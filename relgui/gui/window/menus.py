"""The menu bar, and the commands for files, views and help."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMainWindow, QMenu

from relgui.gui.application.examples import EXAMPLES
from relgui.gui.application.setup import settings
from relgui.gui.application.theme import THEMES
from relgui.gui.commands.actions import WindowActions
from relgui.gui.commands.compare_commands import compare_with_file, compare_with_saved
from relgui.gui.commands.file_commands import recent_files
from relgui.gui.commands.side_windows import show_manual
from relgui.gui.panels.views import PURPOSES, VIEWS
from relgui.gui.widgets.message_box import ask
from relgui.gui.window.diagram_menus import fill_build_menu, fill_edit_menu, fill_what_if_menu
from relgui.gui.window.menu_targets import MenuTargets
from relgui.text.catalogue import LANGUAGES, _, language
from relgui.version import VERSION

_VIEW_KEYS = {
    "curves": "Ctrl+1",
    "indices": "Ctrl+2",
    "working": "Ctrl+3",
    "paths_and_cuts": "Ctrl+4",
    "importance": "Ctrl+5",
    "allocation": "Ctrl+6",
    "redundancy": "Ctrl+7",
    "optimisation": "Ctrl+8",
    "spares": "Ctrl+9",
}


def build_menus(window: QMainWindow, targets: MenuTargets, actions: WindowActions) -> None:
    """Fill the window's menu bar. The dialogs that the commands open belong to the window."""
    bar = window.menuBar()
    _fill_file_menu(bar.addMenu(_("&File")), targets, actions, window)
    fill_edit_menu(bar.addMenu(_("&Edit")), targets, actions)
    fill_build_menu(bar.addMenu(_("&Build")), targets, actions, window)
    fill_what_if_menu(bar.addMenu(_("&What if")), targets, actions)
    _fill_view_menu(bar.addMenu(_("&View")), targets, actions)
    _fill_help_menu(bar.addMenu(_("&Help")), actions, window)


def _fill_file_menu(
    menu: QMenu, targets: MenuTargets, actions: WindowActions, window: QMainWindow
) -> None:
    add, files = partial(actions.add, menu), targets.files
    add(_("New"), "Ctrl+N", files.new, "new")
    add(_("New window"), "Ctrl+Shift+N", targets.open_new_window)
    add(_("Open…"), "Ctrl+O", files.open, "open")
    recent = menu.addMenu(_("Open recent"))

    def list_recent() -> None:
        recent.clear()
        for path in recent_files():
            recent.addAction(path.replace("&", "&&"), partial(files.open, path))
        if recent.isEmpty():
            recent.addAction(_("None yet")).setEnabled(False)

    recent.aboutToShow.connect(list_recent)
    examples = menu.addMenu(_("Examples"))
    for key, title in EXAMPLES.items():
        actions.add(examples, _(title), "", partial(files.open_example, key))
    menu.addSeparator()
    add(_("Save"), "Ctrl+S", files.save, "save")
    add(_("Save as…"), "Ctrl+Shift+S", partial(files.save, choose=True))
    compare = menu.addMenu(_("Compare with"))
    for title, command, name in (
        (_("The saved file"), compare_with_saved, "compare_saved"),
        (_("Another revision…"), compare_with_file, "compare_file"),
    ):
        actions.add(compare, title, "", partial(command, targets.workspace, window), name)
    menu.addSeparator()
    exports = targets.exports

    def preview() -> None:
        exports.preview([actions.by_name[name] for name in ("undo", "redo", "save", "export")])

    add(_("Sheet and printing…"), "Ctrl+P", preview, "sheet")
    add(_("Export the sheet…"), "Ctrl+E", exports.export, "export")
    add(_("Show the exported sheet"), "", exports.show_sheet)
    add(_("Save the diagram as a picture…"), "", exports.save_diagram, "save_picture")
    add(_("Copy the diagram as a picture"), "Ctrl+Shift+C", exports.copy_diagram, "copy_picture")
    targets.imports.add_to(menu, actions)
    menu.addSeparator()
    add(_("Quit"), "Ctrl+Q", targets.close_all_windows)


def _fill_view_menu(menu: QMenu, targets: MenuTargets, actions: WindowActions) -> None:
    add, canvas = partial(actions.add, menu), targets.panes.canvas
    add(_("Zoom in"), "Ctrl++ Ctrl+=", partial(canvas.zoom_by, 1.25))
    add(_("Zoom out"), "Ctrl+-", partial(canvas.zoom_by, 0.8))
    add(_("Fit to window"), "Ctrl+0 Ctrl+Shift+H", canvas.show_all, "fit")
    add(_("Up to the outer diagram"), "Alt+Up", targets.breadcrumb.go_up)
    menu.addSeparator()
    layout = targets.panes.layout
    add(_("Hide or show all panes"), "F11", layout.toggle_all, "panes")
    add(_("Next pane"), "F6", targets.panes.focus_next)
    menu.addMenu(_("Panes")).addActions([dock.toggleViewAction() for dock in layout.docks])
    add(_("Reset layout"), "", layout.reset, "reset_layout")
    menu.addSeparator()
    _offer_views(menu, targets, actions)
    menu.addSeparator()
    themes = {key: _(title) for key, title in THEMES.items()}
    theme = str(settings().value("theme", "system"))
    _offer_setting(menu.addMenu(_("Theme")), actions, "theme", themes, theme, targets.set_theme)
    languages = menu.addMenu(_("Language"))
    _offer_setting(languages, actions, "language", LANGUAGES, language(), targets.set_language)


def _offer_views(menu: QMenu, targets: MenuTargets, actions: WindowActions) -> None:
    """The menu has every view, also those that the pane does not offer for this project."""
    groups = {purpose: menu.addMenu(_(title)) for purpose, title in PURPOSES.items()}
    for name, view in VIEWS.items():
        show = partial(targets.panes.views.go_to, name)
        action = actions.add(groups[view.purpose], _(view.title), _VIEW_KEYS.get(name, ""), show)
        action.setData(view.title)  # the search finds it by its English title too


def _offer_setting(
    menu: QMenu,
    actions: WindowActions,
    key: str,
    options: dict[str, str],
    current: str,
    put_into_effect: Callable[[str], None],
) -> None:
    """Fill a menu with the options of one of the program's settings, of which one is ticked."""

    def choose(value: str) -> None:
        settings().setValue(key, value)
        put_into_effect(value)

    group = QActionGroup(menu)
    for value, text in options.items():
        action = group.addAction(actions.add(menu, text, "", partial(choose, value)))
        action.setCheckable(True)
        action.setChecked(value == current)


def _fill_help_menu(menu: QMenu, actions: WindowActions, window: QMainWindow) -> None:
    about = [
        f"relgui {VERSION}",
        _("Reliability block diagrams, solved exactly and step by step."),
        _("Free under the MIT licence. It uses Qt and PySide6 under the LGPL, version 3."),
    ]
    actions.add(menu, _("Manual"), "F1", partial(show_manual, window))
    actions.add(menu, _("About relgui"), "", partial(ask, window, "\n".join(about)))
