"""A Monte Carlo estimate of P: the answer past the exact method's limit, and a check before it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from msgspec.structs import replace

from relgui.analysis.analysis import require_complete
from relgui.analysis.simulation import CONFIDENCE, MonteCarloEstimate, simulate
from relgui.errors import InputError
from relgui.model import traits
from relgui.model.problems import find_problems
from relgui.model.project import MAX_SEED, MAX_TRIALS, Element, Project, Simulation
from relgui.report.document.parts import DocumentPart, Paragraph
from relgui.report.results.tables import estimate_text, time_text
from relgui.studies.study import TIME, Study, StudySetting, StudySubject
from relgui.text.catalogue import N_, _


class SimulatedProject(NamedTuple):
    project: Project
    estimate: MonteCarloEstimate


class SimulationStudy(Study[SimulatedProject]):
    """It has no section of its own: the sheet gives the estimate in its verdict."""

    summary = N_("a Monte Carlo estimate of P, with its confidence interval")
    command = "simulate"
    settings = (
        TIME,
        StudySetting("trials", "--trials", metavar="N", read=int),
        StudySetting("seed", "--seed", metavar="N", read=int),
    )
    project_keys = ("simulation",)
    handles = (*traits.LIFE_TRAITS, *traits.DEPENDENCE)
    leaves_out = (traits.REPAIR, traits.MARKED_FAILED, traits.PROOF_TESTS)
    cannot_solve = traits.SHORTS_AND_PHASES

    def configured(self, project: Project, values: Mapping[str, Any]) -> Project:
        saved = {key: value for key, value in values.items() if key != TIME.key}
        settings = replace(project.simulation or Simulation(), **saved)
        if not (1 <= settings.trials <= MAX_TRIALS and 0 <= settings.seed <= MAX_SEED):
            raise InputError(
                _(
                    "Trials must be from 1 to {n}, and the seed from 0 to {m}.",
                    n=MAX_TRIALS,
                    m=MAX_SEED,
                )
            )
        return replace(project, simulation=settings)

    def elements(self, subject: StudySubject) -> Sequence[Element]:
        return subject.project.elements  # the structure may be too complex to solve

    def run(self, subject: StudySubject) -> SimulatedProject:
        project = subject.project
        require_complete(project)
        estimate = simulate(project, subject.time, project.simulation or Simulation())
        return SimulatedProject(project, estimate)

    def document(self, result: SimulatedProject) -> Iterator[DocumentPart]:
        yield Paragraph(f"t = {time_text(result.project, result.estimate.time)}")
        yield Paragraph(estimate_text(result.estimate))

    def notes(self, result: SimulatedProject, in_json: bool) -> Iterator[str]:
        if in_json:
            yield estimate_text(result.estimate)
        yield from (problem.message for problem in find_problems(result.project))

    def json(self, result: SimulatedProject) -> dict[str, Any]:
        estimate = result.estimate
        low, high = estimate.interval
        P = Q = None  # where every trial ended alike, there is only a bound
        if not estimate.one_sided:
            P, Q = 1 - estimate.Q, estimate.Q
        return {
            "time": estimate.time,
            "trials": estimate.trials,
            "seed": estimate.seed,
            "failures": estimate.failures,
            "P": P,
            "Q": Q,
            "Q_low": low,
            "Q_high": high,
            "confidence": CONFIDENCE,
        }


STUDY = SimulationStudy()
