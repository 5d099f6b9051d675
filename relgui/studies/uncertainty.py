"""How sure is the answer? The spread of the leading index, and the blocks that cause it."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from msgspec.structs import asdict, replace

from relgui.analysis.analysis import Analysis
from relgui.analysis.uncertainty.propagation import (
    HIGH,
    LOW,
    IndexSpread,
    SampledChance,
    entered_value,
    propagate,
)
from relgui.analysis.uncertainty.sources import uncertain_data
from relgui.errors import InputError
from relgui.model import traits
from relgui.model.project import MAX_SEED, Project
from relgui.model.uncertain_data import MAX_SAMPLES, MIN_SAMPLES, DataSampling
from relgui.report.document.parts import DocumentPart, Paragraph, PlotGrid, Table, WorkingStep
from relgui.report.results import data_sources
from relgui.report.results.leading_index import LeadingIndex, failure_plot
from relgui.report.results.plot_bands import percentile_bands, with_bands
from relgui.report.results.tables import approximations, time_text
from relgui.report.working.uncertainty_steps import sample_working, source_working
from relgui.report.writers.plain_text import console_texts
from relgui.studies.study import SheetSection, Study, StudySetting, StudySubject
from relgui.text.approximate import format_approximate
from relgui.text.catalogue import N_, _
from relgui.text.numbers import format_number

_MAX_RANKED = 40
_NOTABLE_SHARE = 0.05
_PERCENTILES = {"median": 0.5, "low": LOW, "high": HIGH}


@dataclass(frozen=True)
class UncertaintyResults:
    """`entered` is the index by the data as they are entered."""

    analysis: Analysis
    index: LeadingIndex
    entered: float
    spread: IndexSpread

    @property
    def ranking(self) -> list[int]:
        """These are the numbers of the sources, the greatest share of the spread first."""
        return np.argsort(-self.spread.shares, kind="stable").tolist()


class UncertaintyStudy(Study[UncertaintyResults]):
    summary = N_("the spread of the answer under uncertain data, and the blocks that cause it")
    command = "uncertainty"
    section = SheetSection("uncertainty", N_("Uncertainty of the data"), place=54)
    settings = (
        StudySetting("samples", "--samples", metavar="N", read=int, label=N_("Samples")),
        StudySetting("seed", "--seed", metavar="N", read=int, label=N_("Seed")),
    )
    project_keys = ("uncertainty",)
    handles = (
        *traits.LIFE_TRAITS,
        *traits.DEPENDENCE,
        *traits.SHORTS_AND_PHASES,
        traits.UNCERTAIN_DATA,
    )
    leaves_out = (traits.REPAIR, traits.PROOF_TESTS, traits.MARKED_FAILED, traits.BOUNDED_DATA)
    handles_for_availability = (traits.REPAIR,)
    answers_for_safety = True

    def configured(self, project: Project, values: Mapping[str, Any]) -> Project:
        """A field that is cleared goes back to its default."""
        usual = asdict(DataSampling())
        chosen = {**self.saved_values(project), **values}
        samples, seed = (usual[key] if chosen[key] is None else chosen[key] for key in usual)
        in_range = MIN_SAMPLES <= samples <= MAX_SAMPLES and 0 <= seed <= MAX_SEED
        if not in_range or samples % 1 or seed % 1:
            raise InputError(
                _(
                    "Samples must be a whole number from {least} to {most}, and the seed from 0 "
                    "to {seed}.",
                    least=MIN_SAMPLES,
                    most=MAX_SAMPLES,
                    seed=MAX_SEED,
                )
            )
        sampling = DataSampling(int(samples), int(seed))
        return replace(project, uncertainty=None if sampling == DataSampling() else sampling)

    def saved_values(self, project: Project) -> Mapping[str, Any]:
        return asdict(project.uncertainty or DataSampling())

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
        if not subject.project.has_uncertain_data:
            return False
        with suppress(InputError):  # the section gives the refusal
            return bool(uncertain_data(subject.analysis).sources)
        return True

    def sought(self, project: Project) -> str:
        return _("the spread of the answer under the uncertain data")

    def run(self, subject: StudySubject) -> UncertaintyResults:
        analysis, project, question = subject.analysis, subject.project, subject.question
        data = uncertain_data(analysis)
        if not data.sources:
            text = _(
                "No block's data are uncertain yet. Select blocks, and choose Add… → Error factor "
                "in the inspector, or give them evidence."
            )
            raise InputError(" ".join([text, *data_sources.source_remarks(data)]))
        entered = entered_value(analysis, question)
        spread = propagate(data, question, project.uncertainty or DataSampling())
        return UncertaintyResults(analysis, LeadingIndex(project, question), entered, spread)

    def document(self, result: UncertaintyResults) -> Iterator[DocumentPart]:
        yield from _figures(result)
        with suppress(InputError):  # the numbers stand without their plot
            question = result.index.question
            if plot := failure_plot(result.analysis, question):
                bands = list(percentile_bands(result.analysis, question, plot.x))
                caption = _("The band that holds 90 % of the samples at each time")
                yield PlotGrid([with_bands(plot, bands)], caption=caption)

    def console_texts(self, result: UncertaintyResults) -> Iterator[str]:
        return console_texts(_figures(result))

    def steps(self, result: UncertaintyResults, project: Project) -> list[WorkingStep]:
        return [WorkingStep(self.heading(project), [*self.document(result), *self.working(result)])]

    def working(self, result: UncertaintyResults) -> Iterator[DocumentPart]:
        yield from source_working(result.spread.data)
        yield from sample_working(result.spread)

    def findings(self, result: UncertaintyResults) -> Iterator[str]:
        yield " ".join(_answer(result))

    def notes(self, result: UncertaintyResults, in_json: bool) -> Iterator[str]:
        if in_json:
            yield from _notes(result)

    def json(self, result: UncertaintyResults) -> dict[str, Any]:
        """As in `calc`, Q is that of the mission without repair, whatever the question is."""
        spread, index = result.spread, result.index
        found = _statistics(spread, index.key, index.scale)
        if index.question != "mission":
            found |= _statistics(propagate(spread.data, "mission", spread.sampling), "Q", 1)
        met, life_met = spread.target_met, spread.mean_life_met
        blocks = [
            {"id": id, "share": float(spread.shares[number])}
            for number in result.ranking
            for id in spread.data.sources[number].ids
        ]
        return found | {
            "index": index.key,
            "samples": spread.sampling.samples,
            "seed": spread.sampling.seed,
            "target_chance": met and met.chance,
            "mttf_target_chance": life_met and life_met.chance,
            "blocks": blocks,
        }


def _statistics(spread: IndexSpread, key: str, scale: float) -> dict[str, Any]:
    points = {f"{key}_{name}": scale * spread.quantile(q) for name, q in _PERCENTILES.items()}
    return {f"{key}_mean": scale * spread.mean} | points


def _figures(result: UncertaintyResults) -> Iterator[DocumentPart]:
    yield Paragraph(" ".join(_answer(result)))
    yield _percentile_table(result)
    yield _ranking_table(result)
    yield Paragraph(" ".join(_notes(result)))


def _answer(result: UncertaintyResults) -> Iterator[str]:
    spread, index, design = result.spread, result.index, result.analysis.design
    yield _(
        "{index} lies between {low} and {high} with a probability of 90 %.",
        index=index.name,
        low=index.text(spread.quantile(LOW), 2),
        high=index.text(spread.quantile(HIGH), 2),
    )
    if spread.has_settled_mean:
        yield _("Its mean is {mean}.", mean=index.text(spread.mean, 2))
    if met := spread.target_met:
        yield _chance_text(index.target, met)
    if (met := spread.mean_life_met) and design.target_mttf:
        yield _chance_text(f"{_('MTTF')} ≥ {time_text(design, design.target_mttf)}", met)
    if len(result.ranking) > 1 and spread.shares.max() >= _NOTABLE_SHARE:
        first = result.ranking[0]
        yield _(
            "Better data would help most at block {block}, which causes {share} of the spread.",
            block=data_sources.name_in_sentence(design, spread.data.sources[first]),
            share=_percent(spread.shares[first]),
        )
    yield from data_sources.apart_warning(spread.data)


def _chance_text(target: str, met: SampledChance) -> str:
    if met.met == met.samples:
        return _("The target {target} is met in all the samples.", target=target)
    if not met.met:
        return _("The target {target} is met in none of the samples.", target=target)
    error = 200 * (met.chance * (1 - met.chance) / met.samples) ** 0.5
    digits = 3 if met.chance < 0.99 else 7
    chance = f"{format_approximate(100 * met.chance, error, digits)} %"
    return _(
        "The chance that the target {target} is met is {chance}.", target=target, chance=chance
    )


def _percent(share: float) -> str:
    if share < 0.005:
        return "< 1 %"
    return f"{round(100 * share)} %"


def _percentile_table(result: UncertaintyResults) -> Table:
    spread, index = result.spread, result.index
    points = {_("5 % point"): LOW, _("Median"): 0.5, _("95 % point"): HIGH}
    rows = [[_("As entered"), *index.cells(result.entered)]]
    if spread.has_settled_mean:
        rows.append([_("Mean"), *index.cells(spread.mean, spread.mean_error)])
    for title, share in points.items():
        rows.append([title, *index.cells(spread.quantile(share), spread.quantile_error(share))])
    return Table([_("Value"), *index.headings], rows, caption=_("The spread of the answer"))


def _ranking_table(result: UncertaintyResults) -> Table:
    spread, design = result.spread, result.analysis.design
    ranked = result.ranking[:_MAX_RANKED]
    header = [_("Block"), _("Known from"), _("From 5 % to 95 %"), _("Share of the spread")]
    if len(ranked) == 1:  # it causes all of it
        header.pop()
    rows = []
    for number in ranked:
        shared = spread.data.sources[number]
        row = [
            data_sources.source_name(design, shared),
            data_sources.known_from(shared.source),
            data_sources.source_range(design, shared.source),
            _percent(spread.shares[number]),
        ]
        rows.append(row[: len(header)])
    return Table(
        header,
        rows,
        first_number=3,
        blocks=[spread.data.sources[number].ids for number in ranked],
        caption=_("The blocks whose data are most worth improving"),
    )


def _notes(result: UncertaintyResults) -> Iterator[str]:
    spread = result.spread
    if not spread.has_settled_mean:
        yield _("A few rare samples decide the mean, so it is not yet known. Take more samples.")
    if len(result.ranking) > _MAX_RANKED:
        yield _("The first {n} are listed.", n=_MAX_RANKED)
    if len(result.ranking) > 1 and 0 < spread.shares.sum() < 0.9:
        yield _("The rest of the spread comes from several blocks' data together.")
    yield _(
        "Samples: {n}, seed: {seed}. The sign ± covers two standard errors of the sampling. All "
        "the units, copies and mirrors of a block share one draw.",
        n=spread.sampling.samples,
        seed=spread.sampling.seed,
    )
    if spread.error > 1e-4:
        percent = format_number(100 * spread.error, 1)
        yield _("Each sample is solved to about {percent} %.", percent=percent)
    if spread.question != "mission":
        yield _("Only the failure rates are uncertain, and not the repairs or the tests.")
    yield from data_sources.source_notes(spread.data)
    yield from approximations(result.analysis)


STUDY = UncertaintyStudy()
