"""Asking for a file. Each kind of file is a title with its suffixes, as "csv tsv"."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from relgui.gui.application.setup import settings
from relgui.gui.widgets.message_box import ask
from relgui.text.catalogue import _


def file_to_open(parent: QWidget, title: str, kinds: Mapping[str, str]) -> Path | None:
    dialog = _file_dialog(parent, title, {**kinds, _("All files"): ""}, None)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _chosen_path(dialog)


def files_to_open(parent: QWidget, title: str, kinds: Mapping[str, str]) -> list[Path]:
    dialog = _file_dialog(parent, title, {**kinds, _("All files"): ""}, None)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
    if not _chosen_path(dialog):
        return []
    return [Path(name) for name in dialog.selectedFiles()]


def file_to_save(
    parent: QWidget, title: str, kinds: Mapping[str, str], like: Path | None = None
) -> Path | None:
    """The name and the folder of `like` are offered. The suffix follows the chosen kind."""
    dialog = _file_dialog(parent, title, kinds, like)
    suffixes = dict(zip(dialog.nameFilters(), (kind.split()[0] for kind in kinds.values())))
    first = next(iter(suffixes.values()))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(first)
    dialog.filterSelected.connect(lambda kind: dialog.setDefaultSuffix(suffixes.get(kind, first)))
    stem = like.stem if like else _("Untitled")
    dialog.selectFile(f"{stem}.{first}")
    path = _chosen_path(dialog)
    if not path or path.suffix[1:].lower() in " ".join(kinds.values()).split():
        return path
    # “Pump v1.2” has a suffix of no use; “pump.rbd”, picked for a sheet, would be destroyed.
    completed = path.with_name(f"{path.name}.{dialog.defaultSuffix()}")
    if path.exists() or completed.exists():
        known = ", ".join(f".{suffix}" for suffix in suffixes.values())
        ask(parent, _("“{name}” should end in one of: {suffixes}.", name=path.name, suffixes=known))
        return None
    return completed


def _file_dialog(
    parent: QWidget, title: str, kinds: Mapping[str, str], near: Path | None
) -> QFileDialog:
    folder = near.parent if near else settings().value("folder", "")
    dialog = QFileDialog(parent, title, str(folder))
    # Qt's own Russian lacks these two.
    dialog.setLabelText(QFileDialog.DialogLabel.LookIn, _("Folder:"))
    dialog.setLabelText(QFileDialog.DialogLabel.FileType, _("File type:"))
    dialog.setNameFilters([_name_filter(kind, suffixes) for kind, suffixes in kinds.items()])
    return dialog


def _name_filter(kind: str, suffixes: str) -> str:
    patterns = [f"*.{suffix}" for suffix in suffixes.split()] or ["*"]
    return f"{kind} ({' '.join(patterns)})"


def _chosen_path(dialog: QFileDialog) -> Path | None:
    chosen = None
    if dialog.exec():
        chosen = Path(dialog.selectedFiles()[0])
        settings().setValue("folder", str(chosen.parent))
    dialog.deleteLater()
    return chosen
