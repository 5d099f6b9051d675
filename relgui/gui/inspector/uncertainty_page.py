"""The fields for how well the data are known."""

import re

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox

from relgui.errors import InputError
from relgui.gui.inspector.page import InspectorPage
from relgui.gui.inspector.pages import common_text, parse_in_range
from relgui.gui.widgets.fields import number_text
from relgui.gui.workspace import Workspace
from relgui.laws import Fixed
from relgui.model import traits
from relgui.model import uncertain_data_errors as ranges
from relgui.model.edits import with_nodes
from relgui.model.project import Block, Node
from relgui.model.uncertain_data import DesignEstimate
from relgui.text.arithmetic import parse_value
from relgui.text.catalogue import _
from relgui.text.units import rate_unit


def _parse_error_factor(text: str) -> float | None:
    return parse_in_range(ranges.ERROR_FACTOR, 1, text) if text.strip() else None


def _parse_estimate(text: str) -> DesignEstimate | None:
    if not text.strip():
        return None
    numbers = re.split(r"±|\+/?-|;", text)
    if len(numbers) != 2 or not all(map(str.strip, numbers)):
        raise InputError(_("Type P and its standard deviation, like 0.95; 0.02."))
    estimate = DesignEstimate(*map(parse_value, numbers))
    if fault := ranges.design_estimate_error(estimate):
        raise InputError(fault)
    return estimate


def _parse_rate_range(text: str) -> tuple[float, float] | None:
    if not text.strip():
        return None
    numbers = text.split(";")
    if len(numbers) != 2 or not all(map(str.strip, numbers)):
        raise InputError(_("Type the least and the greatest rate, like 1e-6; 5e-6."))
    least, greatest = map(ranges.BOUNDING_RATE.parse, numbers)
    if fault := ranges.rate_range_error(least, greatest):
        raise InputError(fault)
    return least, greatest


class ErrorFactorPage(InspectorPage):
    """Blocks and standby groups both have these fields."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.factor = self.field(
            _("Error factor"), self.setter("error_factor", _parse_error_factor), _("like 3")
        )
        self.factor.setToolTip(_("The rate is known within this factor, 9 times in 10."))
        self.part_type = self.field(
            _("Part type"), self.setter("part_type", str.strip), _("its own")
        )
        self.part_type.setToolTip(
            _("Blocks of one type with equal data are all better or all worse together.")
        )
        self._factor = self.feature(_("Error factor"), self.factor)

    def fill(self, selected: list[Node]) -> bool:
        elements = self.nodes = self.workspace.elements
        self.factor.show_value(common_text(element.error_factor for element in elements))
        types = {element.part_type for element in elements}
        self.part_type.show_value(types.pop() if len(types) == 1 else "")
        project = self.workspace.project
        self.show_feature(self._factor, project.has_error_factors)
        self.show_row(
            self.part_type, any(traits.UNCERTAIN_DATA.is_on(project, e) for e in elements)
        )
        return bool(elements)


class StatedSpreadPage(InspectorPage):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.estimate = self.field(_("Design estimate"), self._set_estimate, "P ± S")
        self.estimate.setToolTip(
            _("One unit's P over the mission and its standard deviation, like 0.95; 0.02.")
        )
        self.rates = self.field(
            " ", self.setter("rate_range", _parse_rate_range), _("least; greatest")
        )
        self.ageing = QCheckBox(_("Ages; only its mean is known"))
        self.ageing.setToolTip(_("Its failure rate never falls, but its law is not known."))
        self.ageing.clicked.connect(lambda checked: self.change(unknown_ageing=checked))
        self.add(self.ageing)
        self._estimate = self.feature(_("Design estimate"), self.estimate)
        self._rates = self.feature(_("Least and greatest rates"), self.rates)
        self._ageing = self.feature(_("Ageing, with only the mean life known"), self.ageing)
        self._ageing.start = lambda: self.change(unknown_ageing=True)

    def fill(self, selected: list[Node]) -> bool:
        blocks = self.nodes = self.workspace.blocks
        project = self.workspace.project
        estimates = {block.design_estimate for block in blocks}
        estimate = estimates.pop() if len(estimates) == 1 else None
        numbers = (estimate.p, estimate.deviation) if estimate else ()
        self.estimate.show_value(" ± ".join(map(number_text, numbers)))
        rate_ranges = {block.rate_range for block in blocks}
        rates = rate_ranges.pop() if len(rate_ranges) == 1 else None
        self.rates.show_value("; ".join(map(number_text, rates or ())))
        self.retitle(self.rates, f"{_('Range of λ')}, {rate_unit(project.time_unit)}")
        self.ageing.setChecked(all(block.unknown_ageing for block in blocks))
        self.show_feature(self._estimate, project.has_design_estimates)
        self.show_feature(
            self._rates, project.has_bounds and any(b.rate_range for b in project.blocks)
        )
        self.show_feature(self._ageing, any(block.unknown_ageing for block in blocks))
        return bool(blocks)

    def _set_estimate(self, text: str, merge: object) -> None:
        """A block with no other data takes the estimate's P for its own."""
        project, estimate = self.workspace.project, _parse_estimate(text)
        blocks = []
        for id in (node.id for node in self.nodes):
            if not isinstance(block := project.node_by_id.get(id), Block):
                continue
            old = block.design_estimate
            follows = block.life is None or (old and block.life == Fixed(p=old.p))
            if estimate and follows and not block.evidence:
                block = replace(block, life=Fixed(p=estimate.p))
            blocks.append(replace(block, design_estimate=estimate))
        self.workspace.apply(_("Change data"), with_nodes(project, blocks), merge)
