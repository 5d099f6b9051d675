"""Every command, with its place in the menus and its keys."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMenu

from relgui.editing.freehand import Kind
from relgui.gui.application.examples import EXAMPLES
from relgui.gui.application.setup import settings
from relgui.gui.application.theme import THEMES
from relgui.gui.commands.actions import Actions
from relgui.gui.commands.edit_commands import BRIDGE, VOTE
from relgui.gui.commands.file_commands import recent_files
from relgui.gui.commands.side_windows import show_evidence, show_library, show_manual
from relgui.gui.panels.tabs import TAB_TITLES
from relgui.gui.widgets.controls import ask
from relgui.gui.window.focus import focus_next_pane, focus_on
from relgui.text.catalogue import LANGUAGES, _, language
from relgui.version import VERSION

if TYPE_CHECKING:
    from relgui.gui.window.main_window import MainWindow


def build_menus(window: "MainWindow", actions: Actions) -> None:
    bar = window.menuBar()
    _file(window, actions, bar.addMenu(_("&File")))
    _edit(window, actions, bar.addMenu(_("&Edit")))
    _build(window, actions, bar.addMenu(_("&Build")))
    _what_if(window, actions, bar.addMenu(_("&What if")))
    _view(window, actions, bar.addMenu(_("&View")))
    about = f"relgui {VERSION}\n" + _(
        "Reliability block diagrams, solved exactly and step by step."
    )
    about += "\n" + _(
        "Free under the MIT licence. It uses Qt and PySide6 under the LGPL, version 3."
    )
    menu = bar.addMenu(_("&Help"))
    actions.add(menu, _("Manual"), "F1", partial(show_manual, window))
    actions.add(menu, _("About relgui"), "", lambda: ask(window, about))


def context_menu(window: "MainWindow", actions: Actions) -> QMenu:
    workspace = window.workspace
    if workspace.nodes:
        names = "value rename evidence - series parallel whole each cold sliding - "
        names += "cut copy duplicate mirror delete - "
        names += "two_way collapse expand failed"
    elif workspace.links:
        names = "series two_way reverse - delete"
    else:
        names = "block junction bridge vote - paste paste_mirror select_all - tidy fit - "
        names += "copy_picture save_picture"
    menu = QMenu(window)
    for name in names.split():
        menu.addSeparator() if name == "-" else menu.addAction(actions.by_name[name])
    return menu


def _file(window: "MainWindow", actions: Actions, menu: QMenu) -> None:
    add, files = partial(actions.add, menu), window.files
    add(_("New"), "Ctrl+N", files.new, "new")
    add(_("New window"), "Ctrl+Shift+N", lambda: type(window)().appear())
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
    menu.addSeparator()
    exports = window.exports

    def preview() -> None:
        exports.preview([actions.by_name[name] for name in ("undo", "redo", "save", "export")])

    add(_("Sheet and printing…"), "Ctrl+P", preview, "sheet")
    add(_("Export the sheet…"), "Ctrl+E", exports.export, "export")
    add(_("Show the exported sheet"), "", exports.show_sheet)
    add(_("Save the diagram as a picture…"), "", exports.save_diagram, "save_picture")
    add(_("Copy the diagram as a picture"), "Ctrl+Shift+C", exports.copy_diagram, "copy_picture")
    window.imports.add_to(menu, actions)
    menu.addSeparator()
    add(_("Quit"), "Ctrl+Q", lambda: all(each.close() for each in window.all_open()))


def _edit(window: "MainWindow", actions: Actions, menu: QMenu) -> None:
    edits, canvas, history = window.edits, window.canvas, window.workspace.history
    add, here = partial(actions.add, menu), partial(actions.add, menu, within=canvas)
    undo = add(_("Undo"), "Ctrl+Z", history.undo, "undo")
    redo = add(_("Redo"), "Ctrl+Y Ctrl+Shift+Z", history.redo, "redo")
    for action, possible in ((undo, history.canUndoChanged), (redo, history.canRedoChanged)):
        action.setEnabled(False)
        possible.connect(action.setEnabled)
    menu.addSeparator()
    here(_("Cut"), "Ctrl+X", edits.cut, "cut")
    here(_("Copy"), "Ctrl+C", edits.copy, "copy")
    here(_("Paste"), "Ctrl+V", edits.paste, "paste")
    here(_("Paste as a mirror"), "Ctrl+Shift+V", partial(edits.paste, True), "paste_mirror")
    here(_("Duplicate"), "Ctrl+D", edits.duplicate, "duplicate")
    here(_("Delete"), "Del Backspace", edits.delete, "delete")
    here(_("Select all"), "Ctrl+A", edits.select_all, "select_all")
    add(_("Find"), "Ctrl+F", partial(focus_on, window.bar.finder))
    menu.addSeparator()
    here(_("Type the value, or go in"), "", canvas.edit_or_enter, "value")
    here(_("Rename"), "F2", canvas.edit_name, "rename")
    add(_("Mission time"), "Ctrl+T", partial(focus_on, window.summary.time))
    add(_("Target"), "Ctrl+Shift+T", partial(focus_on, window.summary.target))
    menu.addSeparator()
    here(_("Tidy the layout"), "T", edits.tidy, "tidy")
    here(_("Align in a row"), "H", partial(edits.align, True))
    here(_("Align in a column"), "V", partial(edits.align, False))


def _build(window: "MainWindow", actions: Actions, menu: QMenu) -> None:
    edits = window.edits
    here = partial(actions.add, menu, within=window.canvas)
    here(_("Block in series"), "S", edits.add_in_series, "series")
    here(_("Block in series, ahead"), "Shift+S", partial(edits.add_in_series, ahead=True))
    here(_("Block in parallel"), "P", edits.add_in_parallel, "parallel")
    here(_("Bridge"), "B", partial(edits.add_in_series, BRIDGE), "bridge")
    here(_("k of n"), "K", partial(edits.add_in_series, VOTE), "vote")
    here(_("Whole redundancy"), "R", edits.whole_redundancy, "whole")
    here(_("Per-block redundancy"), "Shift+R", edits.block_redundancy, "each")
    here(_("Cold spare"), "C", edits.whole_standby, "cold")
    here(_("Cold spare for each block"), "Shift+C", edits.block_standby)
    here(_("Sliding spare"), "D", edits.sliding_standby, "sliding")
    here(_("From a formula"), "F", partial(focus_on, window.bar.formula))
    here(_("From evidence…"), "E", partial(show_evidence, window.workspace, window), "evidence")
    history = [actions.by_name[name] for name in ("undo", "redo")]
    library = partial(show_library, window.workspace, window, history)
    actions.add(menu, _("Library"), "Ctrl+L", library, "library")
    menu.addSeparator()
    here(_("Loose block"), "N", partial(edits.add_loose, Kind.BLOCK), "block")
    here(_("Loose junction"), "J", partial(edits.add_loose, Kind.JUNCTION), "junction")
    here(_("Mirror of the selection"), "M", partial(edits.duplicate, True), "mirror")
    menu.addSeparator()
    here(_("Link the selected nodes"), "L", edits.link)
    here(_("Unlink"), "U", edits.unlink)
    here(_("Two-way or one-way"), "W", edits.toggle_two_way, "two_way")
    here(_("Reverse the link"), "Shift+W", edits.reverse, "reverse")
    menu.addSeparator()
    here(_("Collapse into a subsystem"), "Ctrl+G", edits.collapse, "collapse")
    here(_("Expand the subsystem"), "Ctrl+Shift+G", edits.expand, "expand")


def _what_if(window: "MainWindow", actions: Actions, menu: QMenu) -> None:
    edits, configure = window.edits, window.workspace.configure
    add = partial(actions.add, menu)
    add(_("Mark as failed"), "X", edits.toggle_failed, "failed", window.canvas)
    add(
        _("Clear all marks"),
        "Shift+X",
        partial(configure, _("Clear all marks"), failed=()),
        "",
        window.canvas,
    )
    menu.addSeparator()
    add(_("Pin as the baseline"), "Ctrl+B", edits.pin_baseline, "pin")
    add(
        _("Drop the baseline"),
        "Ctrl+Shift+B",
        partial(configure, _("Drop the baseline"), baseline=()),
    )


def _view(window: "MainWindow", actions: Actions, menu: QMenu) -> None:
    add, canvas = partial(actions.add, menu), window.canvas
    add(_("Zoom in"), "Ctrl++ Ctrl+=", partial(canvas.zoom_by, 1.25))
    add(_("Zoom out"), "Ctrl+-", partial(canvas.zoom_by, 0.8))
    add(_("Fit to window"), "Ctrl+0 Ctrl+Shift+H", canvas.show_all, "fit")
    add(_("Up to the outer diagram"), "Alt+Up", window.breadcrumb.go_up)
    add(_("Next pane"), "F6", partial(focus_next_pane, window))
    menu.addSeparator()
    for number, (name, title) in enumerate(TAB_TITLES.items(), 1):
        add(_(title), f"Ctrl+{number}" * (number < 10), partial(window.tabs.go_to, name))
    menu.addSeparator()

    def choices(
        title: str, key: str, options: dict[str, str], now: str, take: Callable[[str], object]
    ) -> None:
        submenu, group = menu.addMenu(title), QActionGroup(window)

        def choose(value: str) -> None:
            settings().setValue(key, value)
            take(value)

        for value, text in options.items():
            action = group.addAction(actions.add(submenu, text, "", partial(choose, value)))
            action.setCheckable(True)
            action.setChecked(value == now)

    themes = {key: _(title) for key, title in THEMES.items()}
    choices(_("Theme"), "theme", themes, str(settings().value("theme", "system")), window.set_theme)
    choices(_("Language"), "language", LANGUAGES, language(), window.set_language)
