"""The commands that edit the diagram, with their places in the menus and their keys."""

from functools import partial

from PySide6.QtWidgets import QMainWindow, QMenu

from relgui.editing.freehand import NodeKind
from relgui.gui.canvas.selection import CanvasSelection
from relgui.gui.commands.actions import WindowActions
from relgui.gui.commands.edit_commands import BRIDGE, VOTE
from relgui.gui.commands.side_windows import show_evidence, show_library
from relgui.gui.widgets.fields import focus_on
from relgui.gui.window.drawing_menus import add_drawing_items
from relgui.gui.window.menu_targets import MenuTargets
from relgui.gui.workspace import Workspace
from relgui.text.catalogue import _

# The context menu lists actions by their names, with a separator between groups.
_NODE_ACTIONS = (
    ("value", "rename", "evidence"),
    ("series", "parallel", "whole", "each", "cold", "sliding"),
    ("cut", "copy", "duplicate", "mirror", "delete"),
    ("two_way", "collapse", "expand", "failed"),
    ("colour", "arrange", "frame"),
)
_LINK_ACTIONS = (("series", "two_way", "reverse", "straighten"), ("delete",))
_ANNOTATION_ACTIONS = (("rename", "colour"), ("cut", "copy", "duplicate", "delete"))
_BACKGROUND_ACTIONS = (
    ("block", "junction", "bridge", "vote"),
    ("note", "frame"),
    ("paste", "paste_mirror", "select_all"),
    ("tidy", "fit"),
    ("copy_picture", "save_picture"),
)


def context_menu(parent: QMainWindow, workspace: Workspace, actions: WindowActions) -> QMenu:
    """Make the menu of the canvas, with the commands that fit the selection."""
    groups: tuple[tuple[str, ...], ...] = _BACKGROUND_ACTIONS
    if workspace.nodes:
        groups = _NODE_ACTIONS
    elif workspace.links:
        groups = _LINK_ACTIONS
    elif (selection := parent.findChild(CanvasSelection)) and selection.annotations:
        groups = _ANNOTATION_ACTIONS
    menu = QMenu(parent)
    for names in groups:
        if not menu.isEmpty():
            menu.addSeparator()
        menu.addActions([actions.by_name[name] for name in names])
    return menu


def fill_edit_menu(menu: QMenu, targets: MenuTargets, actions: WindowActions) -> None:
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
    add(_("Find"), "Ctrl+F", targets.toolbar.begin_search)
    menu.addSeparator()
    on_canvas(_("Type the value, or go in"), "", canvas.entries.edit_or_enter, "value")
    on_canvas(_("Rename"), "F2", canvas.entries.type_name, "rename")
    add(_("Mission time"), "Ctrl+T", partial(focus_on, targets.panes.summary.time))
    add(_("Target"), "Ctrl+Shift+T", partial(focus_on, targets.panes.summary.target))
    menu.addSeparator()
    on_canvas(_("Tidy the layout"), "T", edits.tidy, "tidy")
    add_drawing_items(menu, canvas, actions)


def fill_build_menu(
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


def fill_what_if_menu(menu: QMenu, targets: MenuTargets, actions: WindowActions) -> None:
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
