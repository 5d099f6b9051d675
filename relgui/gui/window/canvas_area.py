"""The canvas with the lines that come and go. They float over it, so that nothing jumps."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QSizePolicy, QWidget

from relgui.gui.window.breadcrumb import DiagramBreadcrumb
from relgui.gui.window.file_notice import FileNotice
from relgui.gui.workspace import Workspace

_Align = Qt.AlignmentFlag


class CanvasArea(QWidget):
    def __init__(self, workspace: Workspace, canvas: QWidget) -> None:
        super().__init__()
        self._workspace = workspace
        self.breadcrumb = DiagramBreadcrumb(workspace)
        self.file_notice = FileNotice()
        self.comparison = QLabel(textFormat=Qt.TextFormat.PlainText, margin=4)
        self.comparison.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.comparison.setAutoFillBackground(True)
        self.comparison.hide()
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(canvas, 0, 0)
        layout.addWidget(self.breadcrumb, 0, 0, _Align.AlignTop | _Align.AlignLeft)
        layout.addWidget(self.file_notice, 0, 0, _Align.AlignTop | _Align.AlignHCenter)
        layout.addWidget(self.comparison, 0, 0, _Align.AlignBottom | _Align.AlignLeft)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setMinimumSize(240, 120)
        workspace.results_changed.connect(self._show_comparisons)

    def _show_comparisons(self) -> None:
        """While new results are awaited the old lines stay, but faded."""
        results = self._workspace.shown_results
        if results:
            from relgui.gui.window.answers import comparison_lines

            self.comparison.setText("\n".join(comparison_lines(results)))
        self.comparison.setVisible(bool(self.comparison.text()))
        self.comparison.setEnabled(bool(results))
