"""The studies that a sheet prints, each run once for its section, its working and its findings."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from relgui.analysis.results import Results
from relgui.errors import InputError
from relgui.model import traits
from relgui.model.project import Project
from relgui.model.sheet_settings import SheetProfile
from relgui.progress import checkpoint
from relgui.report.document.parts import DocumentPart, Heading, Paragraph
from relgui.report.lifecycle.summary import simulated_answer
from relgui.sheet.profiles import studies_by_section
from relgui.studies.study import Study, StudySubject
from relgui.text.catalogue import _

# These are on a sheet only once the user has set them up, so their refusal is worth printing.
_SET_UP_BY_THE_USER = (
    "optimization", "comparison", "spares", "seek", "sweep", "variants", "random_mission",
    "paying_target", "mixed_damage", "uncertainty", "bounds",
)  # fmt: skip
# Where only a simulation answers the question, the other sections would answer another.
_BESIDE_A_SIMULATION = "lifecycle", "replacement"


@dataclass
class StudySection:
    """`limits` say what the result leaves out."""

    key: str
    heading: str
    sought: str
    limits: list[Paragraph]
    parts: list[DocumentPart] = field(default_factory=list)
    working: list[DocumentPart] = field(default_factory=list)
    findings: list[str] = field(default_factory=list)
    conclusions: list[str] = field(default_factory=list)

    def with_working(self) -> Iterator[DocumentPart]:
        yield from (Heading(self.heading), *self.limits, *self.working)
        has_steps = any(isinstance(part, Heading) for part in self.working)
        if has_steps and self.parts and not isinstance(self.parts[0], Heading):
            yield Heading(_("Result"), 2)  # or it would seem a part of the last step
        yield from self.parts


def study_sections(results: Results, profile: SheetProfile, chosen: set[str]) -> list[StudySection]:
    if not results.analysis:  # past the exact method's limit
        chosen = chosen & {"simulation", "lifecycle"}
    studies = [(s.key, study) for s, study in studies_by_section().items() if s.key in chosen]
    if results.long_run:  # what answers another question goes last
        studies.sort(key=lambda entry: _is_without_repair(entry[1], results.project))
    subject = StudySubject(results.project, results, profile=profile)
    sections = []
    for done, (key, study) in enumerate(studies):
        checkpoint(done / len(studies) / 2)
        if study.belongs_on_sheet(subject) and _is_wanted(key, study, subject):
            sections.append(_section(key, study, subject, "working" in chosen))
    return [section for section in sections if section.parts or section.working]


def _is_wanted(key: str, study: Study[Any], subject: StudySubject) -> bool:
    """What would only refuse, or answer another question, is printed only if it was asked for."""
    project = subject.project
    if key in project.sheet.include or key in _SET_UP_BY_THE_USER:
        return True
    if _is_only_simulated(subject) and subject.profile != "full":
        return key in _BESIDE_A_SIMULATION
    if project.asks_safety and subject.profile != "full":
        return traits.PROOF_TESTS in study.handles or study.answers_for_safety
    return not study.unsolved(subject)


def _is_only_simulated(subject: StudySubject) -> bool:
    return bool(subject.results and simulated_answer(subject.results))


def _section(
    key: str, study: Study[Any], subject: StudySubject, with_working: bool
) -> StudySection:
    assert subject.profile
    # The assumptions tell of the marks once, and a mission's answer of repair.
    stated = [traits.MARKED_FAILED]
    if not (subject.long_run or subject.project.asks_safety or _is_only_simulated(subject)):
        stated.append(traits.REPAIR)
    limits = [Paragraph(text) for text in study.left_out(subject, but_for=stated)]
    project = subject.project
    section = StudySection(key, study.heading(project), study.sought(project), limits)
    try:
        result = study.answer(subject)
        section.parts = list(study.sheet_parts(result, subject.profile))
        if key != "lifecycle" or not _is_only_simulated(subject):  # else they are the answer
            section.findings = list(study.findings(result))
        section.conclusions = list(study.conclusions(result))
        if with_working:
            section.working = list(study.working(result))
    except InputError as error:  # a design that cannot be had is a finding like another
        section.parts = [Paragraph(str(error), strong=True)]
        section.findings = [f"{section.heading}. {error}"]
    return section


def _is_without_repair(study: Study[Any], project: Project) -> bool:
    if traits.REPAIR in study.handles_for_availability:
        return False
    return traits.REPAIR in study.left_out_traits(project)
