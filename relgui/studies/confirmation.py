"""Is a requirement such as “P ≥ 0.97 at confidence 0.9” confirmed, and if not, what would do?"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from msgspec.structs import replace

from relgui.analysis.uncertainty.confirmation import BayesianConfirmation, confirm, fewest_trials
from relgui.analysis.uncertainty.series_bound import SeriesBound, series_bound
from relgui.analysis.uncertainty.sources import uncertain_data
from relgui.errors import InputError
from relgui.model import traits
from relgui.model.project import Project
from relgui.model.uncertain_data import USUAL_CONFIDENCE
from relgui.model.uncertain_data_errors import CONFIDENCE
from relgui.report.document.parts import DocumentPart, Paragraph, Table, WorkingStep
from relgui.report.results import data_sources
from relgui.report.results.tables import approximations
from relgui.report.working.confirmation_steps import bayesian_working, series_bound_working
from relgui.studies.study import SheetSection, Study, StudySetting, StudySubject
from relgui.text.catalogue import N_, _
from relgui.text.numbers import (
    NO_VALUE,
    format_exact,
    format_probability,
)

_MAX_LISTED = 40


@dataclass(frozen=True)
class ConfirmationResults:
    """`classical_trials` of each block, all passed, would raise the `bound` to the target."""

    project: Project
    confidence: float
    bayesian: BayesianConfirmation | None
    bound: SeriesBound | None
    classical_trials: int | None

    @property
    def bound_confirms(self) -> bool | None:
        if self.bound is None or self.project.target is None:
            return None
        return self.bound.confirms(self.project.target)


class ConfirmationStudy(Study[ConfirmationResults]):
    summary = N_("the confidence that P meets its requirement, and the trials that would suffice")
    command = "confirm"
    section = SheetSection("confirmation", N_("Confirming the requirement"), place=56)
    settings = (
        StudySetting("target", "--target", N_("the required P"), "P", label=N_("Required P")),
        StudySetting(
            "confidence",
            "--confidence",
            N_("the required confidence; by default 0.9"),
            "GAMMA",
            label=N_("at confidence"),
            placeholder=N_("0.9"),
        ),
    )
    project_keys = ("target", "confidence")
    handles = (
        *traits.LIFE_TRAITS,
        *traits.DEPENDENCE,
        *traits.SHORTS_AND_PHASES,
        traits.UNCERTAIN_DATA,
    )
    leaves_out = (traits.REPAIR, traits.PROOF_TESTS, traits.MARKED_FAILED, traits.BOUNDED_DATA)

    def configured(self, project: Project, values: Mapping[str, Any]) -> Project:
        project = replace(project, **values)
        if project.confidence is not None and (fault := CONFIDENCE.fault(project.confidence)):
            raise InputError(fault)
        if project.target is not None and not 0 < project.target <= 1:
            raise InputError(_("The target must be above 0 and at most 1."))
        return project

    def saved_values(self, project: Project) -> Mapping[str, Any]:
        return {"target": project.target, "confidence": project.confidence}

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
        project = subject.project
        return bool(project.confidence or (project.has_design_estimates and project.target))

    def sought(self, project: Project) -> str:
        return _("whether the required P is confirmed")

    def run(self, subject: StudySubject) -> ConfirmationResults:
        project, analysis = subject.project, subject.analysis
        confidence, target = project.confidence or USUAL_CONFIDENCE, project.target
        data = uncertain_data(analysis)
        if not data.sources:
            text = _(
                "There is nothing to confirm it from yet. Select blocks, and choose Add… → Design "
                "estimate in the inspector, or give them trials as evidence."
            )
            raise InputError(" ".join([text, *data_sources.source_remarks(data)]))
        bound = series_bound(analysis, confidence)
        if target is None:
            if bound is None:
                raise InputError(_("Give the required P."))
            return ConfirmationResults(project, confidence, None, bound, None)
        trials = None
        if bound and not bound.confirms(target):
            trials = fewest_trials(lambda n: bound.after_passes(n).confirms(target))
        bayesian = confirm(data, target, confidence)
        return ConfirmationResults(project, confidence, bayesian, bound, trials)

    def document(self, result: ConfirmationResults) -> Iterator[DocumentPart]:
        yield from map(Paragraph, self.findings(result))
        if result.bayesian:
            yield _source_table(result.project, result.bayesian)
            yield Paragraph(" ".join(_notes(result.bayesian)))

    def steps(self, result: ConfirmationResults, project: Project) -> list[WorkingStep]:
        return [WorkingStep(self.heading(project), [*self.document(result), *self.working(result)])]

    def working(self, result: ConfirmationResults) -> Iterator[DocumentPart]:
        if result.bayesian:
            yield from bayesian_working(result.bayesian)
        if result.bound:
            yield from series_bound_working(result.bound)

    def findings(self, result: ConfirmationResults) -> Iterator[str]:
        if result.bayesian:
            yield " ".join(_bayesian_answer(result.project, result.bayesian))
        if result.bound:
            yield " ".join(_classical_answer(result, result.bound))

    def notes(self, result: ConfirmationResults, in_json: bool) -> Iterator[str]:
        if in_json and result.bayesian:
            yield from _notes(result.bayesian)

    def json(self, result: ConfirmationResults) -> dict[str, Any]:
        bayesian, bound = result.bayesian, result.bound
        blocks = []
        if bayesian:
            blocks = [
                {"id": id, "further_trials": trials}
                for number, trials in bayesian.trials_alone.items()
                for id in bayesian.data.sources[number].ids
            ]
        return {
            "target": result.project.target,
            "confidence": result.confidence,
            "confidence_reached": bayesian and bayesian.reached.value,
            "error": bayesian and bayesian.reached.error,
            "confirmed": bayesian and bayesian.is_confirmed,
            "further_trials": bayesian and bayesian.trials_of_each,
            "blocks": blocks,
            "series_bound": bound and 1 - bound.greatest_Q,
            "series_bound_confirms": result.bound_confirms,
            "series_further_trials": result.classical_trials,
        }


def _bayesian_answer(project: Project, found: BayesianConfirmation) -> Iterator[str]:
    yield _(
        "By Bayes's rule, P ≥ {target} holds with a confidence of {reached}, and {required} is "
        "required.",
        target=format_exact(found.target),
        reached=data_sources.confidence_text(*found.reached),
        required=format_exact(found.required),
    )
    if found.is_confirmed is None:
        yield _("The error of the integral leaves open whether that is confirmed.")
    elif found.is_confirmed:
        yield _("The requirement is confirmed.")
    else:
        yield _("The requirement is not confirmed.")
    if not found.trials_alone:
        return
    if found.trials_of_each is None:
        yield _("Not even 10⁹ further trials would confirm it.")
    elif len(found.tested) == 1:
        yield _(
            "Further trials of block {block} that would suffice, if none fails: {n}.",
            block=data_sources.name_in_sentence(project, found.data.sources[found.tested[0]]),
            n=found.trials_of_each,
        )
    else:
        yield _trials_of_each(found.trials_of_each)


def _trials_of_each(trials: int) -> str:
    return _("Further trials of each block that would suffice, if none fails: {n}.", n=trials)


def _classical_answer(result: ConfirmationResults, bound: SeriesBound) -> Iterator[str]:
    words = {
        "bound": format_probability(1 - bound.greatest_Q, bound.greatest_Q),
        "confidence": format_exact(bound.confidence),
    }
    if len(bound.blocks) == 1:
        yield _(
            "By the trials alone, P ≥ {bound} at a one-sided confidence of {confidence}.", **words
        )
    else:
        yield _(
            "By the trials alone, P ≥ {bound} at a one-sided confidence of {confidence} (the "
            "approximate bound of Lindström and Madden).",
            **words,
        )
    if result.bound_confirms:
        yield _("This bound confirms the requirement.")
    elif result.bound_confirms is not None:
        yield _("This bound does not confirm the requirement.")
    if result.classical_trials:
        yield _trials_of_each(result.classical_trials)


def _source_table(project: Project, found: BayesianConfirmation) -> Table:
    sources = found.data.sources
    numbers = list(dict.fromkeys([*found.trials_alone, *range(len(sources))]))[:_MAX_LISTED]
    header = [_("Block"), _("Known from"), _("From 5 % to 95 %")]
    if found.trials_alone and len(found.tested) > 1:
        header.append(_("Further trials of it alone"))
    rows = []
    for number in numbers:
        shared, alone = sources[number], NO_VALUE
        if number in found.trials_alone:
            alone = str(found.trials_alone[number] or _("none suffice"))
        row = [
            data_sources.source_name(project, shared),
            data_sources.known_from(shared.source),
            data_sources.source_range(project, shared.source),
            alone,
        ]
        rows.append(row[: len(header)])
    blocks = [sources[number].ids for number in numbers]
    return Table(header, rows, 3, blocks, caption=_("What the confirmation rests on"))


def _notes(found: BayesianConfirmation) -> Iterator[str]:
    sources = found.data.sources
    if len(sources) > _MAX_LISTED:
        yield _("The first {n} are listed.", n=_MAX_LISTED)
    if any(not sources[number].source.design_estimate for number in found.tested):
        yield _(
            "Trials without a design estimate start from Jeffreys's prior, which counts as half "
            "a pass and half a failure."
        )
    if found.trials_alone and found.reached.error > 1e-4:
        yield _("The numbers of further trials are approximate, as the confidence is.")
    yield _("A trial is of one unit, and all the units of a block have the same p.")
    yield from data_sources.source_notes(found.data)
    yield from approximations(found.data.analysis)


STUDY = ConfirmationStudy()
