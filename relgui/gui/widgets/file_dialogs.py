"""Asking for a file. Each kind of file is a title with its suffixes, as "csv tsv"."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from relgui.gui.application.setup import settings
from relgui.gui.widgets.message_box import ask
from relgui.text.catalogue import _


def file_to_open(parent: QWidget, title: str, kinds: Mapping[str, str]) -> Path | None:
    dialog = _dialog(parent, title, {**kinds, _("All files"): ""}, None)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _answer(dialog)


def file_to_save(
    parent: QWidget, title: str, kinds: Mapping[str, str], like: Path | None = None
) -> Path | None:
    """The name and the folder of `like` are offered. The suffix follows the chosen kind."""
    dialog = _dialog(parent, title, kinds, like)
    suffixes = dict(zip(dialog.nameFilters(), (kind.split()[0] for kind in kinds.values())))
    first = next(iter(suffixes.values()))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(first)
    dialog.filterSelected.connect(lambda kind: dialog.setDefaultSuffix(suffixes.get(kind, first)))
    dialog.selectFile(f"{like.stem if like else _('Untitled')}.{first}")
    path = _answer(dialog)
    if not path or path.suffix[1:].lower() in " ".join(kinds.values()).split():
        return path
    # “Pump v1.2” has a suffix of no use; “pump.rbd”, picked for a sheet, would be destroyed.
    completed = path.with_name(f"{path.name}.{dialog.defaultSuffix()}")
    if path.exists() or completed.exists():
        known = ", ".join(f".{suffix}" for suffix in suffixes.values())
        ask(parent, _("“{name}” should end in one of: {suffixes}.", name=path.name, suffixes=known))
        return None
    return completed


def _dialog(
    parent: QWidget, title: str, kinds: Mapping[str, str], near: Path | None
) -> QFileDialog:
    dialog = QFileDialog(
        parent, title, str(near.parent if near else settings().value("folder", ""))
    )
    # Qt's own Russian lacks these two.
    dialog.setLabelText(QFileDialog.DialogLabel.LookIn, _("Folder:"))
    dialog.setLabelText(QFileDialog.DialogLabel.FileType, _("File type:"))
    dialog.setNameFilters(
        [
            f"{kind} ({' '.join(f'*.{suffix}' for suffix in suffixes.split()) or '*'})"
            for kind, suffixes in kinds.items()
        ]
    )
    return dialog


def _answer(dialog: QFileDialog) -> Path | None:
    chosen = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    if chosen:
        settings().setValue("folder", str(chosen.parent))
    return chosen
