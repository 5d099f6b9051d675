"""Every command, with its place in the menus and its keys."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMainWindow, QMenu

from relgui.editing.freehand import NodeKind
from relgui.gui.application.examples import EXAMPLES
from relgui.gui.application.setup import settings
from relgui.gui.application.theme import THEMES
from relgui.gui.commands.actions import WindowActions
from relgui.gui.commands.edit_commands import BRIDGE, VOTE, EditCommands
from relgui.gui.commands.export_commands import ExportCommands
from relgui.gui.commands.file_commands import FileCommands, recent_files
from relgui.gui.commands.side_windows import show_evidence, show_library, show_manual
from relgui.gui.importing.commands import ImportCommands
from relgui.gui.panels.tabs import TAB_TITLES
from relgui.gui.widgets.message_box import ask
from relgui.gui.window.breadcrumb import DiagramBreadcrumb
from relgui.gui.window.focus import WindowPanes, focus_on
from relgui.gui.window.toolbar import MainToolbar
from relgui.gui.workspace import Workspace
from relgui.text.catalogue import LANGUAGES, _, language
from relgui.version import VERSION

# The context menu lists actions by their names, with a separator between groups.
_NODE_ACTIONS = (
    ("value", "rename", "evidence"),
    ("series", "parallel", "whole", "each", "cold", "sliding"),
    ("cut", "copy", "duplicate", "mirror", "delete"),
    ("two_way", "collapse", "expand", "failed"),
)
_LINK_ACTIONS = (("series", "two_way", "reverse"), ("delete",))
_BACKGROUND_ACTIONS = (
    ("block", "junction", "bridge", "vote"),
    ("paste", "paste_mirror", "select_all"),
    ("tidy", "fit"),
    ("copy_picture", "save_picture"),
)


@dataclass(frozen=True)
class MenuTargets:
    """The commands of the menus act on these parts of a window, and call these functions."""

    workspace: Workspace
    panes: WindowPanes
    toolbar: MainToolbar
    breadcrumb: DiagramBreadcrumb
    files: FileCommands
    edits: EditCommands
    exports: ExportCommands
    imports: ImportCommands
    open_new_window: Callable[[], object]
    close_all_windows: Callable[[], None]
    set_theme: Callable[[str], None]
    set_language: Callable[[str], None]


def build_menus(window: QMainWindow, targets: MenuTargets, actions: WindowActions) -> None:
    """Fill the window's menu bar. The dialogs that the commands open belong to the window."""
    bar = window.menuBar()
    _fill_file_menu(bar.addMenu(_("&File")), targets, actions)
    _fill_edit_menu(bar.addMenu(_("&Edit")), targets, actions)
    _fill_build_menu(bar.addMenu(_("&Build")), targets, actions, window)
    _fill_what_if_menu(bar.addMenu(_("&What if")), targets, actions)
    _fill_view_menu(bar.addMenu(_("&View")), targets, actions)
    _fill_help_menu(bar.addMenu(_("&Help")), actions, window)


def context_menu(parent: QMainWindow, workspace: Workspace, actions: WindowActions) -> QMenu:
    """Make the menu of the canvas, with the commands that fit the selection."""
    groups: tuple[tuple[str, ...], ...] = _BACKGROUND_ACTIONS
    if workspace.nodes:
        groups = _NODE_ACTIONS
    elif workspace.links:
        groups = _LINK_ACTIONS
    menu = QMenu(parent)
    for names in groups:
        if not menu.isEmpty():
            menu.addSeparator()
        menu.addActions([actions.by_name[name] for name in names])
    return menu


def _fill_file_menu(menu: QMenu, targets: MenuTargets, actions: WindowActions) -> None:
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


def _fill_edit_menu(menu: QMenu, targets: MenuTargets, actions: WindowActions) -> None:
    edits, canvas, history = targets.edits, targets.panes.canvas, targets.workspace.history
    add, on_canvas = partial(actions.add, menu), partial(actions.add, menu, within=canvas)
    undo = add(_("Undo"), "Ctrl+Z", history.undo, "undo")
    redo = add(_("Redo"), "Ctrl+Y Ctrl+Shift+Z", history.redo, "redo")
    for action, possible in ((undo, history.canUndoChanged), (redo, history.canRedoChanged)):
        action.setEnabled(False)
        possible.connect(action.setEnabled)
    menu.addSeparator()
    on_canvas(_("Cut"), "Ctrl+X", edits.cut, "cut")
    on_canvas(_("Copy"), "Ctrl+C", edits.copy, "copy")
    on_canvas(_("Paste"), "Ctrl+V", partial(targets.imports.paste_rows, edits.paste), "paste")
    on_canvas(
        _("Paste as a mirror"), "Ctrl+Shift+V", partial(edits.paste, as_mirror=True), "paste_mirror"
    )
    on_canvas(_("Duplicate"), "Ctrl+D", edits.duplicate, "duplicate")
    on_canvas(_("Delete"), "Del Backspace", edits.delete, "delete")
    on_canvas(_("Select all"), "Ctrl+A", edits.select_all, "select_all")
    add(_("Find"), "Ctrl+F", partial(focus_on, targets.toolbar.finder))
    menu.addSeparator()
    on_canvas(_("Type the value, or go in"), "", canvas.edit_or_enter, "value")
    on_canvas(_("Rename"), "F2", canvas.edit_name, "rename")
    add(_("Mission time"), "Ctrl+T", partial(focus_on, targets.panes.summary.time))
    add(_("Target"), "Ctrl+Shift+T", partial(focus_on, targets.panes.summary.target))
    menu.addSeparator()
    on_canvas(_("Tidy the layout"), "T", edits.tidy, "tidy")
    on_canvas(_("Align in a row"), "H", partial(edits.align, in_row=True))
    on_canvas(_("Align in a column"), "V", partial(edits.align, in_row=False))


def _fill_build_menu(
    menu: QMenu, targets: MenuTargets, actions: WindowActions, window: QMainWindow
) -> None:
    edits = targets.edits
    on_canvas = partial(actions.add, menu, within=targets.panes.canvas)
    on_canvas(_("Block in series"), "S", edits.add_in_series, "series")
    on_canvas(_("Block in series, ahead"), "Shift+S", partial(edits.add_in_series, ahead=True))
    on_canvas(_("Block in parallel"), "P", edits.add_in_parallel, "parallel")
    on_canvas(_("Bridge"), "B", partial(edits.add_in_series, BRIDGE), "bridge")
    on_canvas(_("k of n"), "K", partial(edits.add_in_series, VOTE), "vote")
    on_canvas(_("Whole redundancy"), "R", edits.whole_redundancy, "whole")
    on_canvas(_("Per-block redundancy"), "Shift+R", edits.block_redundancy, "each")
    on_canvas(_("Cold spare"), "C", edits.whole_standby, "cold")
    on_canvas(_("Cold spare for each block"), "Shift+C", edits.block_standby)
    on_canvas(_("Sliding spare"), "D", edits.sliding_standby, "sliding")
    on_canvas(_("From a formula"), "F", partial(focus_on, targets.toolbar.formula))
    evidence = partial(show_evidence, targets.workspace, window)
    on_canvas(_("From evidence…"), "E", evidence, "evidence")
    history = [actions.by_name[name] for name in ("undo", "redo")]
    library = partial(show_library, targets.workspace, window, history)
    actions.add(menu, _("Library"), "Ctrl+L", library, "library")
    menu.addSeparator()
    on_canvas(_("Loose block"), "N", partial(edits.add_loose, NodeKind.BLOCK), "block")
    on_canvas(_("Loose junction"), "J", partial(edits.add_loose, NodeKind.JUNCTION), "junction")
    on_canvas(_("Mirror of the selection"), "M", partial(edits.duplicate, as_mirror=True), "mirror")
    menu.addSeparator()
    on_canvas(_("Link the selected nodes"), "L", edits.link)
    on_canvas(_("Unlink"), "U", edits.unlink)
    on_canvas(_("Two-way or one-way"), "W", edits.toggle_two_way, "two_way")
    on_canvas(_("Reverse the link"), "Shift+W", edits.reverse, "reverse")
    menu.addSeparator()
    on_canvas(_("Collapse into a subsystem"), "Ctrl+G", edits.collapse, "collapse")
    on_canvas(_("Expand the subsystem"), "Ctrl+Shift+G", edits.expand, "expand")


def _fill_what_if_menu(menu: QMenu, targets: MenuTargets, actions: WindowActions) -> None:
    edits, configure = targets.edits, targets.workspace.configure
    add = partial(actions.add, menu)
    on_canvas = partial(add, within=targets.panes.canvas)
    clear_marks = partial(configure, _("Clear all marks"), failed=())
    drop_baseline = partial(configure, _("Drop the baseline"), baseline=())
    on_canvas(_("Mark as failed"), "X", edits.toggle_failed, "failed")
    on_canvas(_("Clear all marks"), "Shift+X", clear_marks)
    menu.addSeparator()
    add(_("Pin as the baseline"), "Ctrl+B", edits.pin_baseline, "pin")
    add(_("Drop the baseline"), "Ctrl+Shift+B", drop_baseline)


def _fill_view_menu(menu: QMenu, targets: MenuTargets, actions: WindowActions) -> None:
    add, canvas = partial(actions.add, menu), targets.panes.canvas
    add(_("Zoom in"), "Ctrl++ Ctrl+=", partial(canvas.zoom_by, 1.25))
    add(_("Zoom out"), "Ctrl+-", partial(canvas.zoom_by, 0.8))
    add(_("Fit to window"), "Ctrl+0 Ctrl+Shift+H", canvas.show_all, "fit")
    add(_("Up to the outer diagram"), "Alt+Up", targets.breadcrumb.go_up)
    add(_("Next pane"), "F6", targets.panes.focus_next)
    menu.addSeparator()
    for number, name in enumerate(TAB_TITLES, 1):
        title = TAB_TITLES[name]
        keys = f"Ctrl+{number}" if number < 10 else ""
        add(_(title), keys, partial(targets.panes.tabs.go_to, name))
    menu.addSeparator()
    themes = {key: _(title) for key, title in THEMES.items()}
    theme = str(settings().value("theme", "system"))
    _offer_setting(menu.addMenu(_("Theme")), actions, "theme", themes, theme, targets.set_theme)
    languages = menu.addMenu(_("Language"))
    _offer_setting(languages, actions, "language", LANGUAGES, language(), targets.set_language)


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
