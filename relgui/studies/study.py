"""What a study declares. Its command, JSON, view, section of the sheet and help follow from it."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, Generic, Literal, NamedTuple, TypeVar

from relgui.analysis.analysis import Analysis, analyze
from relgui.analysis.downtime import LongRun, asked_long_run
from relgui.analysis.results import Results
from relgui.errors import InputError
from relgui.model.naming import label, node_title
from relgui.model.project import Element, Project, Question
from relgui.model.sheet_settings import PROFILES, SheetProfile
from relgui.model.traits import (
    BESIDE_REPAIR,
    MAINTENANCE,
    PHASES,
    PROOF_TESTS,
    REPAIR,
    STOPPING,
    TRAITS,
    Trait,
)
from relgui.report.document.equation import Equation
from relgui.report.document.parts import DocumentPart, Heading, Paragraph, WorkingStep
from relgui.report.writers.plain_text import console_texts
from relgui.text.catalogue import N_, _
from relgui.text.lists import listed
from relgui.text.numbers import parse_number

Result = TypeVar("Result")

MaintenanceRule = Literal["handled", "irrelevant", "left out", "without repair", "refused"]

_MAX_NAMED_BLOCKS = 10


@dataclass(frozen=True)
class StudySetting:
    """One input of a study: a flag of its command and, if it has a `label`, a control of its view.

    `read` gives the value of a text, and is None for a flag that takes none. `choices` maps the
    allowed values to their titles. Settings that share a `rival_group` exclude each other.
    """

    key: str
    flag: str
    help: str = ""
    metavar: str | None = None
    read: Callable[[str], Any] | None = parse_number
    choices: Mapping[str, str] | None = None
    repeats: bool = False
    rival_group: str = ""
    label: str | None = None
    placeholder: str = ""
    is_time: bool = False  # its field takes a unit


TIME = StudySetting("time", "--time", N_("a time; by default the mission time"), "T")


class SheetSection(NamedTuple):
    """`key` is what a saved project omits it by. Sections are printed in the order of `place`.

    `profiles` print the section unless it is ticked off; the others, only if it is ticked on.
    """

    key: str
    title: str
    place: int
    profiles: tuple[SheetProfile, ...] = PROFILES


@dataclass
class StudySubject:
    """The project that a study is put to.

    The window and the sheet give the `results` that they already have. A command gives its
    `options`, and the structure is then solved only if the study asks for it. Only the sheet gives
    a `profile`.
    """

    project: Project
    results: Results | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    profile: SheetProfile | None = None

    @property
    def on_sheet(self) -> bool:
        return self.profile is not None

    @cached_property
    def analysis(self) -> Analysis:
        if self.results and self.results.analysis:
            return self.results.analysis
        return analyze(self.project)

    @cached_property
    def long_run(self) -> LongRun | None:
        """This is the steady state, if availability is the project's question and has an answer."""
        if self.results:
            return self.results.long_run
        return asked_long_run(self.analysis)

    @property
    def question(self) -> Question:
        """This is the project's question, or the mission where availability has no answer."""
        if self.project.asks_safety:
            return "safety"
        return "availability" if self.long_run else "mission"

    @property
    def time(self) -> float:
        return self.options.get(TIME.key, self.project.mission_time)


class Study(Generic[Result]):
    """One question that is put to a project.

    Each trait stands in one of five lists. The result takes those that it `handles` into account,
    or says in its own words why it cannot. It cannot depend on those that are `irrelevant`. Those
    that it `leaves_out` are named beside it. Those that it `refuses` make its `run` say why it
    gives no answer. Those that it `cannot_solve` are refused for it, as is a trait in no list.
    """

    summary: ClassVar[str]
    command: ClassVar[str | None] = None
    section: ClassVar[SheetSection | None] = None
    settings: ClassVar[Sequence[StudySetting]] = ()
    # The fields of the project that are edited in its view.
    project_keys: ClassVar[Collection[str]] = ()
    # What the other settings become when one is first edited in the view.
    starting_values: ClassVar[Mapping[str, Any]] = {}

    handles: ClassVar[Collection[Trait]] = ()
    irrelevant: ClassVar[Collection[Trait]] = ()
    leaves_out: ClassVar[Collection[Trait]] = ()
    refuses: ClassVar[Collection[Trait]] = ()
    cannot_solve: ClassVar[Collection[Trait]] = ()
    # Those that it leaves out of a mission, but handles when it answers for availability.
    handles_for_availability: ClassVar[Collection[Trait]] = ()
    # Whether it handles proof tests and repair when safety is the project's question.
    answers_for_safety: ClassVar[bool] = False
    # What it does about teams, stores and the other traits of maintenance, where it allows for
    # repair. With "without repair" it then leaves repair out altogether.
    maintenance: ClassVar[MaintenanceRule] = "refused"

    def configured(self, project: Project, values: Mapping[str, Any]) -> Project:
        """The project with those values of the settings that are saved in it."""
        return project

    def saved_values(self, project: Project) -> Mapping[str, Any]:
        """What the controls of the view show."""
        return {}

    def run(self, subject: StudySubject) -> Result:
        raise NotImplementedError

    def refusal(self, result: Result) -> str:
        """Why there is no answer, for a result that still holds its inputs for the view to edit."""
        return ""

    def document(self, result: Result) -> Iterator[DocumentPart]:
        """The result as the sheet prints it. With no parts, the sheet has no such section."""
        raise NotImplementedError

    def sheet_parts(self, result: Result, profile: SheetProfile) -> Iterator[DocumentPart]:
        """The result as this profile prints it, for a study that says less in some of them."""
        return self.document(result)

    def findings(self, result: Result) -> Iterator[str]:
        """The answer in a sentence or two, for a report's first page and a solution's answer."""
        return iter(())

    def conclusions(self, result: Result) -> Iterator[str]:
        """What follows from the answer, such as which design is best, for a composed conclusion."""
        return iter(())

    def sought(self, project: Project) -> str:
        """What a solution lists under “Find”, as a phrase in lower case."""
        return ""

    def working(self, result: Result) -> Iterator[DocumentPart]:
        """How the result is reached: formula, substitution and value, for a checker to follow."""
        return iter(())

    def steps(self, result: Result, project: Project) -> list[WorkingStep]:
        """The result as the shared view shows it."""
        return [WorkingStep(self.heading(project), list(self.document(result)))]

    def json(self, result: Result) -> dict[str, Any]:
        raise NotImplementedError

    def console_texts(self, result: Result) -> Iterator[str]:
        parts = self.document(result)
        return console_texts(Paragraph(p.text()) if isinstance(p, Equation) else p for p in parts)

    def notes(self, result: Result, in_json: bool) -> Iterator[str]:
        """What the command prints last. JSON has no other place for words."""
        return iter(())

    def heading(self, project: Project) -> str:
        return _(self.section.title if self.section else self.summary)

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
        return True

    def elements(self, subject: StudySubject) -> Sequence[Element]:
        """The blocks and groups whose traits matter."""
        analysis = subject.analysis
        return [each for each in analysis.design.elements if each.id in analysis.copies]

    def unsolved(self, subject: StudySubject) -> str:
        """Name a trait of the project that the study does not solve, if there is one."""
        solved = {*self.handles, *self.irrelevant, *self.leaves_out, *self.refuses}
        unknown = [trait for trait in TRAITS if trait not in solved]
        project = subject.project
        if self.maintenance == "refused" and project.has_maintenance and self._has_repair(project):
            unknown += MAINTENANCE
        for trait in unknown:
            if elements := self._elements_with(trait, subject):
                cause = _("This study cannot yet allow for {trait}.", trait=_(trait.title))
                if trait in (PHASES, STOPPING):
                    return cause
                return f"{node_title(elements[0])}: {cause}"
        return ""

    def answer(self, subject: StudySubject) -> Result:
        """Run the study, unless the project has a trait that it does not know."""
        if cause := self.unsolved(subject):
            raise InputError(cause)
        return self.run(subject)

    def is_about_safety(self, project: Project) -> bool:
        return self.answers_for_safety and project.asks_safety

    def left_out_traits(self, project: Project) -> Collection[Trait]:
        """A study whose settings decide what it leaves out adds to them here."""
        return self.leaves_out

    def left_out(self, subject: StudySubject, but_for: Collection[Trait] = ()) -> Iterator[str]:
        """A sentence for each trait of the project that the result leaves out."""
        for trait in (*self.left_out_traits(subject.project), *self._left_out_maintenance(subject)):
            if trait in self.handles_for_availability and self.long_run_for(subject):
                continue
            if trait in (REPAIR, PROOF_TESTS) and self.is_about_safety(subject.project):
                continue
            elements = self._elements_with(trait, subject)
            if trait in but_for or not elements:
                continue
            text = _("This result leaves out {trait}.", trait=_(trait.title))
            if len(elements) < len(self.elements(subject)):
                blocks = listed(map(label, elements), _MAX_NAMED_BLOCKS)
                text += " " + _("It concerns: {blocks}.", blocks=blocks)
            yield text

    def long_run_for(self, subject: StudySubject) -> LongRun | None:
        """The steady state that the study answers with, if availability is the question."""
        long_run = subject.long_run
        if long_run and self.maintenance == "without repair" and long_run.repair.is_maintained:
            return None
        return long_run

    def _has_repair(self, project: Project) -> bool:
        """Whether its answer to this project's question allows for repair."""
        if self.is_about_safety(project):
            return True
        if REPAIR in self.handles_for_availability and project.asks_availability:
            return True
        return REPAIR in self.handles and REPAIR not in self.left_out_traits(project)

    def _left_out_maintenance(self, subject: StudySubject) -> Collection[Trait]:
        if not subject.project.has_maintenance or self.maintenance == "irrelevant":
            return ()
        if self.maintenance == "without repair" or not self._has_repair(subject.project):
            return BESIDE_REPAIR
        return MAINTENANCE if self.maintenance == "left out" else ()

    def _elements_with(self, trait: Trait, subject: StudySubject) -> list[Element]:
        return [each for each in self.elements(subject) if trait.is_on(subject.project, each)]


class StepwiseStudy(Study[list[WorkingStep]]):
    """A study whose result is a list of steps, each with its own heading."""

    def document(self, result: list[WorkingStep]) -> Iterator[DocumentPart]:
        for step in result:
            yield Heading(step.title, 2)
            yield from step.parts

    def steps(self, result: list[WorkingStep], project: Project) -> list[WorkingStep]:
        return result
