"""The view of a network's survivability, which needs no failure data."""

from relgui.gui.panels.document import DocumentPanel


class MixedDamagePanel(DocumentPanel):
    needs_results = False
