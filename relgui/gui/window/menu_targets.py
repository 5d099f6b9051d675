"""What the commands of the menus act on."""

from collections.abc import Callable
from dataclasses import dataclass

from relgui.gui.commands.edit_commands import EditCommands
from relgui.gui.commands.export_commands import ExportCommands
from relgui.gui.commands.file_commands import FileCommands
from relgui.gui.importing.commands import ImportCommands
from relgui.gui.window.breadcrumb import DiagramBreadcrumb
from relgui.gui.window.focus import WindowPanes
from relgui.gui.window.toolbar import MainToolbar
from relgui.gui.workspace import Workspace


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
