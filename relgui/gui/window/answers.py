"""The project's answer in a line, its verdict, and the lines that compare it with others."""

from relgui.analysis.downtime import LongRun
from relgui.analysis.repair import annual_downtime
from relgui.analysis.results import ReliabilityIndices, Results
from relgui.analysis.safety import SafetyAnalysis
from relgui.model.project import Project
from relgui.report.lifecycle.summary import (
    life_cycle_headline,
    life_cycle_of,
    meets_availability,
    simulated_answer,
)
from relgui.report.results.bounds import bounds_line
from relgui.report.results.downtime import availability_headline, why_no_availability
from relgui.report.results.safety import compared_systems, meets_pfd, safety_headline
from relgui.report.results.tables import estimate_text
from relgui.report.results.verdict import bounds_meet, headline, meets
from relgui.text.availability import format_downtime
from relgui.text.catalogue import _
from relgui.text.numbers import complement, format_number, format_probability


def answer_text(results: Results | None) -> str:
    if results is None:
        return _("Calculating…")
    if results.asked_safety:
        return _safety_text(results.asked_safety)
    if results.long_run:
        return _long_run_text(results.long_run)
    if simulated := simulated_answer(results, if_kept=True):
        return f"{_('Simulated')}:  {'     '.join(life_cycle_headline(simulated))}"
    if reason := why_no_availability(results):
        return reason
    if results.indices:
        text = _indices_text(results.project, results.indices)
        if results.safety:
            return f"{_('Without tests or repair')}:  {text}"
        if results.repair:
            return f"{_('Without repair')}:  {text}"
        return text
    if results.bounds and (not results.estimate or results.estimate.one_sided):
        return bounds_line(results.bounds)
    if results.estimate:
        return estimate_text(results.estimate)
    return _("No result yet")


def _output_lines(results: Results) -> list[str]:
    if results.output is None:
        return []
    share = format_probability(results.output.mean, results.output.shortfall, 4)
    return [f"{_('Mean output, as a share of the demand')}:  {share}"]


def _indices_text(project: Project, indices: ReliabilityIndices) -> str:
    return "     ".join(headline(project, indices))


def _safety_text(safety: SafetyAnalysis) -> str:
    return "     ".join(safety_headline(safety))


def _long_run_text(long_run: LongRun) -> str:
    return "     ".join(availability_headline(long_run))


def _availability_comparisons(results: Results, long_run: LongRun) -> list[str]:
    lines = []
    if marked := results.what_if_long_run:
        lines.append(f"{_('With the marked blocks failed')}:  {_long_run_text(marked)}")
    if baseline := results.baseline_long_run:
        saved = baseline.downtime - long_run.downtime
        change = _("saved since: {downtime}", downtime=format_downtime(saved))
        if saved < 0:
            change = _("added since: {downtime}", downtime=format_downtime(-saved))
        lines.append(f"{_('Baseline')}:  {_long_run_text(baseline)}     {change}")
    elif results.baseline:
        lines.append(f"{_('Baseline')}:  {_('it has no steady availability')}")
    return lines


def _reliability_gain(baseline: ReliabilityIndices, current: ReliabilityIndices) -> float:
    """Give ΔP = P − P₀ = Q₀ − Q. The smaller of P and Q is used, since it keeps more digits."""
    if current.Q < 0.5:
        return baseline.Q - current.Q
    return current.P - baseline.P


def comparison_lines(results: Results) -> list[str]:
    if results.asked_safety:
        _system, *others = compared_systems(results)
        return [f"{title}:  {_safety_text(safety)}" for title, safety in others]
    if results.long_run:
        return [*_output_lines(results), *_availability_comparisons(results, results.long_run)]
    lines = [] if results.repair else _output_lines(results)
    if results.project.asks_availability and results.indices:
        lines.append(f"{_('Without repair')}:  {_indices_text(results.project, results.indices)}")
    if results.repair and (steady := results.repair.indices.availability):
        downtime = format_number(annual_downtime(results.repair.indices))
        text = _(
            "With repair:  steady availability K = {K};  downtime {hours} h a year",
            K=format_probability(*steady, 9),
            hours=downtime,
        )
        lines.append(text)
    if results.what_if_indices:
        text = _indices_text(results.project, results.what_if_indices)
        lines.append(f"{_('With the marked blocks failed')}:  {text}")
    if results.baseline_indices and results.indices:
        text = _indices_text(results.project, results.baseline_indices)
        gain = _reliability_gain(results.baseline_indices, results.indices)
        sign = "+" if gain > 0 else ""
        lines.append(f"{_('Baseline')}:  {text}     ΔP = {sign}{format_number(gain, 4)}")
    return lines


def short_answer(results: Results) -> str:
    """Give the leading index alone, as a subsystem's box shows its own."""
    if safety := results.asked_safety:
        return f"PFD = {format_number(safety.pfd, 3)}"
    if long_run := results.long_run:
        return f"{_('K')} = {format_probability(long_run.K, long_run.U, 4)}"
    if (indices := results.indices) and not indices.error:
        return f"P = {format_probability(indices.P, indices.Q, 4)}"
    return ""


def _required_K(project: Project) -> float | None:
    """Return the mean availability that the project's question requires."""
    if project.asks_safety:
        return project.target_pfd and complement(project.target_pfd)
    return project.target_availability


def verdict_of(results: Results) -> tuple[str, bool] | None:
    """Give the words of the verdict and whether the target is met, if that can be judged."""
    if not (results.indices or results.bounds):
        return None
    project, indices, long_run = results.project, results.indices, results.long_run
    if results.asked_safety and project.target_pfd is not None:
        met = meets_pfd(results.asked_safety, project.target_pfd)
    elif long_run and project.target_availability is not None:
        met = meets(project.target_availability, long_run.K, long_run.U)
        if met and long_run.repair.may_stop_together:  # only a simulation can confirm that
            if not (simulated := life_cycle_of(project, if_kept=True)):
                return None
            met = meets_availability(simulated, project.target_availability)
    elif (simulated := simulated_answer(results, if_kept=True)) and (K := _required_K(project)):
        met = meets_availability(simulated, K)
    elif results.bounds and project.target is not None:
        met = bounds_meet(project.target, results.bounds)
    elif indices and project.asked == "mission" and project.target is not None:
        met = meets(project.target, indices.P, indices.Q, indices.error)
    else:
        return None
    if met is None:
        return _("within the error"), False
    if met and project.confidence is not None and project.asked == "mission":
        return _("met as entered"), True  # the confirmation is judged apart
    if met:
        return _("met"), True
    return _("not met"), False
