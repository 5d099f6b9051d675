"""What is stated of the spread of a block's data, in words."""

from collections.abc import Iterator

from relgui.model.project import Block, Project
from relgui.model.uncertain_data import DesignEstimate
from relgui.text.arithmetic import worked_out
from relgui.text.catalogue import _
from relgui.text.units import rate_unit


def stated_spread(project: Project, block: Block) -> Iterator[str]:
    if block.error_factor is not None:
        yield error_factor_text(block.error_factor)
    if block.design_estimate:
        yield design_estimate_text(block.design_estimate)
    if block.rate_range:
        least, greatest = map(worked_out, block.rate_range)
        unit = rate_unit(project.time_unit)
        yield _("λ from {least} to {greatest}", least=least, greatest=f"{greatest} {unit}")
    if block.unknown_ageing:
        yield _("ages, and only its mean life is known")


def error_factor_text(error_factor: float) -> str:
    return _("error factor {value}", value=worked_out(error_factor))


def design_estimate_text(estimate: DesignEstimate) -> str:
    value = f"{worked_out(estimate.p)} ± {worked_out(estimate.deviation)}"
    return _("design estimate {value}", value=value)
