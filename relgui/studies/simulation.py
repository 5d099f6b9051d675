"""Monte Carlo: the answer past the exact method's limit, and a check before it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from msgspec.structs import replace

from relgui.analysis.analysis import Analysis, require_complete
from relgui.analysis.results import plot_times, step_values, time_steps
from relgui.analysis.simulated_lives import SimulatedLives, simulate_lives
from relgui.analysis.simulation import CONFIDENCE, MonteCarloEstimate, simulate
from relgui.errors import InputError
from relgui.model import traits
from relgui.model.problems import find_problems
from relgui.model.project import MAX_SEED, MAX_TRIALS, Element, Project, Simulation, Steps
from relgui.model.sheet_settings import SheetProfile
from relgui.report.document.parts import DocumentPart, Paragraph
from relgui.report.results import simulated_lives as wording
from relgui.report.results.tables import estimate_text, time_text
from relgui.studies.study import TIME, SheetSection, Study, StudySetting, StudySubject
from relgui.text.catalogue import N_, _


class SimulatedProject(NamedTuple):
    project: Project
    estimate: MonteCarloEstimate
    lives: SimulatedLives
    exact: Analysis | None

    @property
    def steps(self) -> Steps:
        horizon = self.exact.horizon if self.exact else self.lives.horizon
        return time_steps(replace(self.project, question="mission"), horizon)


class SimulationStudy(Study[SimulatedProject]):
    """The sheet gives the estimate at the mission time in its verdict, and the rest here."""

    summary = N_("Monte Carlo estimates of P(t) and the MTTF, with their confidence intervals")
    section = SheetSection("simulation", N_("Monte Carlo simulation"), place=45)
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

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
        return bool(subject.results and subject.results.estimate)

    def run(self, subject: StudySubject) -> SimulatedProject:
        project, results = subject.project, subject.results
        require_complete(project)
        settings = project.simulation or Simulation()
        estimate = (results and results.estimate) or simulate(project, subject.time, settings)
        exact = results.analysis if results else None
        return SimulatedProject(project, estimate, simulate_lives(project, settings), exact)

    def document(self, result: SimulatedProject) -> Iterator[DocumentPart]:
        yield Paragraph(f"t = {time_text(result.project, result.estimate.time)}")
        yield Paragraph(estimate_text(result.estimate))
        yield from self.life_parts(result)

    def sheet_parts(
        self, result: SimulatedProject, profile: SheetProfile
    ) -> Iterator[DocumentPart]:
        return self.life_parts(result)

    def life_parts(self, result: SimulatedProject) -> Iterator[DocumentPart]:
        project, estimate, lives, exact = result
        if not lives.ages:
            return
        yield Paragraph(" ".join(wording.mean_life_texts(project, lives, exact)))
        if len(lives.lives) < estimate.trials:
            text = _("The curve and the MTTF come from the first {n} trials.", n=len(lives.lives))
            yield Paragraph(text)
        yield wording.curve_plot(project, lives.curve(plot_times(result.steps)), exact)
        yield wording.curve_table(project, lives.curve(step_values(result.steps)), exact)

    def findings(self, result: SimulatedProject) -> Iterator[str]:
        if result.lives.ages and not result.exact:
            yield " ".join(wording.mean_life_texts(result.project, result.lives, None))

    def working(self, result: SimulatedProject) -> Iterator[DocumentPart]:
        if result.lives.ages:
            yield from wording.estimate_working(result.project, result.estimate, result.lives)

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
            **_life_keys(result),
        }


def _life_keys(result: SimulatedProject) -> dict[str, Any]:
    lives, curve = result.lives, result.lives.curve(step_values(result.steps))
    mttf = low = high = None
    if lives.ages:
        mttf = lives.mean
        if lives.mean_error is not None:
            low, high = max(0, mttf - lives.mean_error), mttf + lives.mean_error
    points = [
        {"time": time, "P": 1 - Q, "Q": Q, "Q_low": least, "Q_high": most}
        for time, Q, least, most in zip(*(row.tolist() for row in curve))
    ]
    return {"mttf": mttf, "mttf_low": low, "mttf_high": high, "curve": points}


STUDY = SimulationStudy()
