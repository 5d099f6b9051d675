"""The wording of availability and downtime that the studies of a design share."""

from relgui.analysis.probabilities import Probabilities
from relgui.model.project import Project
from relgui.synthesis.steady_state import downtime_of
from relgui.text.availability import format_availability, format_downtime
from relgui.text.catalogue import _
from relgui.text.units import time_unit


def availability_text(availability: Probabilities) -> str:
    return _(
        "K = {K}; downtime {downtime}",
        K=format_availability(*availability),
        downtime=format_downtime(downtime_of(availability.Q)),
    )


def downtime_heading() -> str:
    return _("Downtime, h a year")


def duration_heading(title: str, project: Project) -> str:
    return f"{title}, {time_unit(project.time_unit)}"
