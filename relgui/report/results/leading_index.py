"""The index that answers the project's question, as the studies of uncertain data write it.

Its value is always the chance of failure: Q, 1 − K or PFDavg.
"""

from dataclasses import dataclass

from relgui.analysis.analysis import Analysis
from relgui.analysis.results import plot_times, time_table
from relgui.analysis.safety import SafetyAnalysis
from relgui.model.project import Project, Question
from relgui.report.document.parts import Plot
from relgui.report.results.plot_bands import failed_by
from relgui.report.results.safety import sawtooth_plot
from relgui.report.results.tables import depends_on_time, mission_text, time_heading
from relgui.text.approximate import format_approximate, format_approximate_probability
from relgui.text.availability import format_downtime
from relgui.text.catalogue import _
from relgui.text.numbers import format_exact, format_number
from relgui.text.units import HOURS_A_YEAR, time_unit


@dataclass(frozen=True)
class LeadingIndex:
    project: Project
    question: Question

    @property
    def key(self) -> str:
        """This names it in JSON, where a downtime is in hours a year."""
        return {"mission": "Q", "availability": "downtime", "safety": "pfd"}[self.question]

    @property
    def scale(self) -> float:
        return HOURS_A_YEAR if self.question == "availability" else 1

    @property
    def name(self) -> str:
        if self.question == "safety":
            return "PFDavg"
        if self.question == "availability":
            return _("Downtime")
        if depends_on_time(self.project):
            return f"Q({mission_text(self.project)})"
        return "Q"

    @property
    def name_in_sentence(self) -> str:
        return _("the downtime") if self.question == "availability" else self.name

    @property
    def headings(self) -> list[str]:
        if self.question == "safety":
            return [self.name, _("Risk reduction")]
        if self.question == "availability":
            return [f"{self.name}, {time_unit('h')}/{time_unit('yr')}", _("K")]
        return [self.name, "P" + self.name[1:]]

    @property
    def target(self) -> str:
        project = self.project
        if self.question == "safety":
            return f"PFDavg < {format_exact(project.target_pfd or 0)}"
        if self.question == "availability":
            return f"{_('K')} ≥ {format_number(project.target_availability, 9)}"
        return f"P ≥ {format_exact(project.target or 0)}"

    def text(self, value: float, digits: int) -> str:
        if self.question == "availability":
            if value > 0.99:  # rounded, it would be longer than the year
                digits = 4
            return format_downtime(float(f"{HOURS_A_YEAR * value:.{digits}g}"))
        return format_number(value, digits)

    def cells(self, value: float, error: float = 0) -> list[str]:
        own = format_approximate(self.scale * value, self.scale * error)
        if self.question != "safety":
            return [own, format_approximate_probability(1 - value, value, error)]
        if not value:
            return [own, "∞"]
        return [own, format_approximate(1 / value, error / value**2, 4)]


def failure_plot(analysis: Analysis, question: Question) -> Plot | None:
    """Return Q(t) or U(t) by the entered data, if that depends on time."""
    if question == "safety":
        return sawtooth_plot([(_("As entered"), SafetyAnalysis(analysis))])
    if not analysis.ages:
        return None
    times = plot_times(time_table(analysis))
    line = _("As entered"), failed_by(analysis, question, times)
    heading = "Q(t)" if question == "mission" else _("Unavailability U(t)")
    return Plot(time_heading(analysis.project), heading, times, [line])
