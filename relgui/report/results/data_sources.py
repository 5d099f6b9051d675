"""The sources of uncertainty, in words: what each is known from, and how widely it ranges."""

from collections.abc import Iterator

import numpy as np

from relgui.analysis.uncertainty.data_source import DataSource
from relgui.analysis.uncertainty.distributions import (
    NORMAL_95,
    BetaPosterior,
    GammaPosterior,
    LognormalFactor,
)
from relgui.analysis.uncertainty.fitted_posterior import FittedPosterior
from relgui.analysis.uncertainty.sources import SharedSource, UncertainData
from relgui.estimation.evidence import pooled_trials
from relgui.laws.base import Array
from relgui.model.distinct_names import node_name
from relgui.model.naming import node_title
from relgui.model.project import Project
from relgui.report.inputs.uncertain_data import design_estimate_text, error_factor_text
from relgui.text.approximate import format_approximate_probability
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.numbers import format_number
from relgui.text.units import format_time, rate_unit

_MAX_NAMED = 6
_ENDS = np.array([-NORMAL_95, NORMAL_95])


def source_name(project: Project, shared: SharedSource) -> str:
    return listed((node_name(project, id) for id in shared.ids), _MAX_NAMED)


def name_in_sentence(project: Project, shared: SharedSource) -> str:
    """This follows the word “block”, so a name is quoted and a number is not."""
    names = ((id, node_name(project, id)) for id in shared.ids)
    quoted = (name if name == id else _("“{name}”", name=name) for id, name in names)
    return listed(quoted, _MAX_NAMED)


def known_from(source: DataSource) -> str:
    texts = []
    if isinstance(source.distribution, LognormalFactor):
        texts.append(error_factor_text(source.distribution.error_factor))
    if source.design_estimate:
        texts.append(design_estimate_text(source.design_estimate))
    if trials := pooled_trials(source.evidence):
        texts.append(_("trials: {n}, failures: {d}", n=trials.trials, d=trials.failures))
    elif isinstance(source.distribution, GammaPosterior):
        texts.append(_("hours and failures"))
    elif isinstance(source.distribution, FittedPosterior):
        texts.append(_("a law fitted to failure times"))
    return "; ".join(texts)


def source_range(project: Project, source: DataSource) -> str:
    """Give the 5 % and 95 % points of what the source draws."""
    distribution, life = source.distribution, source.life
    if isinstance(distribution, FittedPosterior):
        means = distribution.mean_lives(lambda law: law.mean_time() or np.nan)
        low, high = means[distribution.cells(_ENDS, means)]
        high_text = format_time(high, project.time_unit, 3)
        return f"{_('MTTF')} = {format_number(low, 3)} … {high_text}"
    factors = distribution.factors(_ENDS)
    if life and life.constant_rate is not None:
        return f"λ = {_range_text(life.constant_rate * factors)} {rate_unit(project.time_unit)}"
    if isinstance(distribution, BetaPosterior):
        return f"q = {_range_text(-np.expm1(-distribution.reference * factors))}"
    if life and not life.ages:
        return f"q = {_range_text(-np.expm1(-life.cumulative_hazard(np.zeros(1)) * factors))}"
    return f"λ × {_range_text(factors)}"


def _range_text(ends: Array) -> str:
    return " … ".join(format_number(end, 3) for end in ends)


def apart_warning(data: UncertainData) -> Iterator[str]:
    """Copies of one part are all better or all worse together, which matters most in parallel."""
    yield from _lowered_shock_warning(data)
    alike: dict[DataSource, list[SharedSource]] = {}
    for shared in data.sources:
        if isinstance(shared.source.distribution, LognormalFactor) and shared.source.life:
            alike.setdefault(shared.source, []).append(shared)
    design = data.analysis.design
    for same in alike.values():
        ids = [id for shared in same for id in shared.ids]
        if len(same) > 1 and not all(getattr(design.node_by_id[id], "part_type", "") for id in ids):
            yield _(
                "Some blocks with equal data are drawn apart, such as {blocks}. If they are one "
                "kind of part, that understates the spread, and with redundancy the mean: give "
                "them one part type.",
                blocks=listed((node_name(design, id) for id in ids), 4),
            )
            return


def _lowered_shock_warning(data: UncertainData) -> Iterator[str]:
    source_of = {id: n for n, shared in enumerate(data.sources) for id in shared.ids}
    causes = data.analysis.design.common_causes
    apart = [each for each in causes if len({source_of.get(id) for id in each.members}) > 1]
    if names := [cause.name or cause.id for cause in apart if cause.beta]:
        yield _(
            "The members of these common causes do not share one draw: {causes}. A shock is β "
            "times the least of their rates, so the samples may understate it.",
            causes=listed(names, 4),
        )


def source_notes(data: UncertainData) -> Iterator[str]:
    """Tell which data are independent, and which count as exact."""
    analysis, design = data.analysis, data.analysis.design
    if len(data.sources) > 1:
        yield _(
            "The data of different blocks are taken as independent, unless they have the same "
            "part type and are equal."
        )
    if any(len(each.ids) > 1 and each.ids[0] in design.causes_of for each in data.sources):
        yield _("Members of a common cause that have equal data share one draw.")
    drawn = {id for shared in data.sources for id in shared.ids} | set(data.remarks)
    exact = [each.id for each in design.elements if each.id in analysis.copies]
    if names := [node_name(design, id) for id in exact if id not in drawn]:
        yield _("The data of these blocks count as exact: {blocks}.", blocks=listed(names, 10))
    yield from source_remarks(data)


def source_remarks(data: UncertainData) -> Iterator[str]:
    design, by_remark = data.analysis.design, dict[str, list[str]]()
    for id, remark in data.remarks.items():
        by_remark.setdefault(remark, []).append(node_title(design.node_by_id[id]))
    for remark, titles in by_remark.items():
        yield f"{listed(titles, _MAX_NAMED)}: {remark}"


def confidence_text(value: float, error: float) -> str:
    """A small error only costs digits."""
    if error >= 5e-5:
        return format_approximate_probability(value, 1 - value, error)
    places = 6 if error < 5e-7 else 4
    least, value = 10.0**-places, round(value, places)
    if value == 1:
        return f"> {format_number(1 - least, places)}"
    return format_number(value, places) if value else f"< {format_number(least)}"
