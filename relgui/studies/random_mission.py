"""The chance to last a mission whose length is random."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from msgspec.structs import replace

from relgui.analysis.analysis import Analysis
from relgui.analysis.random_mission import MissionChances, length_at, random_mission
from relgui.errors import InputError
from relgui.laws import Exponential
from relgui.laws.base import Law
from relgui.laws.composite import errors_as_life_in_time
from relgui.model import traits
from relgui.model.project import Project
from relgui.report.document.equation import Equation, worked
from relgui.report.document.formula import (
    INFINITY,
    ONE,
    ZERO,
    Formula,
    Integral,
    MathSymbol,
    Multiplication,
    Ratio,
    one_minus,
    power_of,
    product_of,
    sum_of,
)
from relgui.report.document.parts import DocumentPart, Paragraph, Table
from relgui.report.results.tables import time_heading
from relgui.report.working.evaluation import exponentials_of
from relgui.report.working.exponential_sums import signed_sum
from relgui.report.working.law_formulas import RATE_DIGITS, LawFormulas, rate_number
from relgui.report.working.substitution import Substitution, result_probability, whole
from relgui.report.working.symbols import TIME, of_time
from relgui.studies.study import SheetSection, Study, StudySetting, StudySubject
from relgui.text.approximate import format_approximate, format_approximate_probability
from relgui.text.catalogue import N_, _
from relgui.text.numbers import format_number
from relgui.text.units import format_time

_LISTED_SHARES = np.array([0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99])
_MAX_CANCELLATION = 20  # past this the rounded terms would not add up to P


@dataclass(frozen=True)
class RandomMission:
    analysis: Analysis
    length: Law
    chances: MissionChances


class RandomMissionStudy(Study[RandomMission]):
    summary = N_("the chance to last a mission of random length")
    command = "random-mission"
    section = SheetSection("random_mission", N_("Mission of random length"), place=36)
    settings = (
        StudySetting(
            "mean",
            "--mean",
            N_("an exponential length of this mean; by default the project's"),
            "T",
        ),
    )
    handles = (*traits.LIFE_TRAITS, *traits.DEPENDENCE, traits.SHORTS)
    leaves_out = (traits.REPAIR, traits.MARKED_FAILED, traits.PROOF_TESTS)
    cannot_solve = (traits.PHASES,)

    def configured(self, project: Project, values: Mapping[str, Any]) -> Project:
        if "mean" in values:
            return replace(project, mission_length=Exponential(mean=values["mean"]))
        return project

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
        return subject.project.mission_length is not None

    def sought(self, project: Project) -> str:
        return _(self.summary)

    def run(self, subject: StudySubject) -> RandomMission:
        length = subject.project.mission_length
        if length is None:
            raise InputError(
                _(
                    "The mission's length has no law yet. With nothing selected, choose Add… → "
                    "Mission of random length in the inspector."
                )
            )
        if errors := errors_as_life_in_time(length):
            raise InputError(f"{_('Mission of random length')}: {errors[0]}")
        if length_at(length, np.array([700.0])).item() >= 1e300:
            raise InputError(_("By this law the mission may never end."))
        return RandomMission(subject.analysis, length, random_mission(subject.analysis, length))

    def document(self, result: RandomMission) -> Iterator[DocumentPart]:
        project, (P, Q, error) = result.analysis.project, result.chances
        yield Paragraph(" ".join([*self.findings(result), *_at_mean_length(result)]), strong=True)
        yield Paragraph(
            _(
                "The mission's length does not depend on the system's life, and has the "
                "distribution W(t): {law}.",
                law=result.length.describe(project.time_unit),
            )
        )
        sides: list[Formula] = [
            MathSymbol("P"),
            Integral(Multiplication([of_time("P"), of_time("W′")]), TIME, ZERO, INFINITY),
        ]
        if closed_form := _closed_form(result):
            if len(exponentials_of(result.analysis) or ()) > 1:
                yield Paragraph(_("P(t) is integrated term by term:"))
            yield worked(*sides, *closed_form, result_probability(P, Q))
        else:
            yield from _distribution_parts(result)
            yield Paragraph(_("The integral has no short closed form, so it is taken numerically:"))
            yield worked(*sides, result_probability(P, Q, error), approximate=bool(error))

    def findings(self, result: RandomMission) -> Iterator[str]:
        P, Q, error = result.chances
        yield _(
            "Over the mission of random length, P = {P} and Q = {Q}.",
            P=format_approximate_probability(P, Q, error),
            Q=format_approximate(Q, error, 4),
        )

    def json(self, result: RandomMission) -> dict[str, Any]:
        return result.chances._asdict()


def _closed_form(result: RandomMission) -> list[Formula]:
    """An exponential length of mean t₀ turns a term c·tᵏ·exp(−Λt) into c·k!·t₀ᵏ/(1 + Λt₀)ᵏ⁺¹."""
    rate = result.length.constant_rate
    if not rate:
        return []
    if not (terms := exponentials_of(result.analysis)):
        return []
    numbers = Substitution()
    mean = numbers.given("t", "0", 1 / rate)
    single_rate = MathSymbol("λ") if len(terms) == 1 else None
    addends, size = [], 0.0
    for term, c in terms.items():
        decay = rate_number(float(term.rate))
        if single_rate:
            decay = numbers.let(single_rate, decay)
        top = product_of([whole(math.factorial(term.power)), power_of(mean, term.power)])
        bottom = power_of(sum_of([ONE, product_of([decay, mean])]), term.power + 1)
        addends.append((c, Ratio(top, bottom) if term.rate else top))
        total_rate = rate + float(term.rate)
        log_factor = math.lgamma(term.power + 1) - term.power * math.log(total_rate)
        size += math.exp(min(math.log(abs(float(c)) * rate / total_rate) + log_factor, 100))
    if size > _MAX_CANCELLATION * result.chances.P:
        return []
    formula = signed_sum(addends, RATE_DIGITS)
    return [formula, numbers.into(formula)]


def _distribution_parts(result: RandomMission) -> Iterator[DocumentPart]:
    analysis, numbers = result.analysis, Substitution()
    times = length_at(result.length, -np.log1p(-_LISTED_SHARES))
    median = float(np.median(times))
    if beyond := LawFormulas(result.length, "", numbers).reliability(TIME, median):
        yield Equation([of_time("W"), one_minus(beyond), numbers.into(one_minus(beyond))])
    curves = analysis.curves(times)
    errors = analysis.system.errors(times).P
    rows = [
        [format_number(share), format_number(t), format_approximate_probability(P, Q, error)]
        for share, t, P, Q, error in zip(_LISTED_SHARES, times, curves.P, curves.Q, errors)
    ]
    header = ["W(t)", time_heading(analysis.project), "P(t)"]
    yield Table(header, rows, 0, caption=_("P(t) over the likely lengths of the mission"))


def _at_mean_length(result: RandomMission) -> Iterator[str]:
    if mean := result.length.mean_time():
        times = np.array([float(mean)])
        curves, errors = result.analysis.curves(times), result.analysis.system.errors(times)
        yield _(
            "A fixed length of the same mean, {time}, would give P = {P}.",
            time=format_time(mean, result.analysis.project.time_unit),
            P=format_approximate_probability(curves.P.item(), curves.Q.item(), errors.P.item()),
        )


STUDY = RandomMissionStudy()
