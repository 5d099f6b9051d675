"""The long run of a design in which each block and group is repaired on its own."""

from typing import NamedTuple

from relgui.analysis.analysis import Analysis
from relgui.analysis.probabilities import Probabilities
from relgui.analysis.repair import RepairAnalysis, require_repair, why_only_simulated
from relgui.analysis.repaired_element import RepairedElement
from relgui.errors import InputError
from relgui.model.naming import refuse
from relgui.model.project import Block, Element
from relgui.text.catalogue import _
from relgui.text.units import HOURS_A_YEAR


class SteadyIndices(NamedTuple):
    """MTBF is K/ω and MDT is (1 − K)/ω. They are None where the system may stop changing state."""

    availability: Probabilities
    mtbf: float | None
    mdt: float | None

    @property
    def K(self) -> float:
        return self.availability.P

    @property
    def downtime(self) -> float:
        return downtime_of(self.availability.Q)


def downtime_of(unavailability: float) -> float:
    """Return the hours that are lost in a year, whatever the project's unit."""
    return HOURS_A_YEAR * unavailability


def steady_indices(analysis: Analysis) -> SteadyIndices:
    """Return the system's indices, or refuse with the reason why it has none."""
    indices = _solved_with_repair(analysis).indices
    assert indices.availability
    return SteadyIndices(indices.availability, indices.mean_up_time, indices.mean_down_time)


def element_availabilities(analysis: Analysis) -> dict[str, Probabilities]:
    """Return K and 1 − K of each block and group by its id, or refuse if one has none."""
    repair = _solved_with_repair(analysis)
    if repair.tied:
        element = repair.tied.ties[0].elements[0]
        refuse(element, _why_unsolved(element))
    return {id: Probabilities(state.P, state.Q) for id, state in repair.steady.items() if state}


def lone_availability(analysis: Analysis, element: Element) -> Probabilities:
    """Return K and 1 − K of one block or group, or refuse if it has none."""
    state = RepairedElement(element, analysis.reliability(element.id)).steady
    if state is None:
        refuse(element, _why_unsolved(element))
    return Probabilities(state.P, state.Q)


def _solved_with_repair(analysis: Analysis) -> RepairAnalysis:
    require_repair(analysis)
    repair = RepairAnalysis(analysis, steady_only=True)
    for element in analysis.elements:
        if repair.steady[element.id] is None:
            if analysis.project.has_maintenance:
                raise InputError(why_only_simulated())
            refuse(element, _why_unsolved(element))
    if repair.indices.availability is None:
        raise InputError(why_only_simulated())
    return repair


def _why_unsolved(element: Element) -> str:
    if isinstance(element, Block) and element.window:
        return _("A working window belongs to one mission, so it has no steady availability.")
    if isinstance(element, Block) and not element.crews:
        return _("Its mean time to repair is infinite, so it has no steady availability.")
    return _(
        "In a standby group, and under limited crews, the steady availability needs constant rates "
        "of failure and repair, and a state graph that is not too large."
    )
