"""Goal seek: the value of a parameter, of some rates or of a count at which an index is met."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from msgspec.structs import replace

from relgui.analysis.index_values import INDICES
from relgui.analysis.repair import mean_of
from relgui.editing.typed_goals import parse_goal
from relgui.errors import InputError
from relgui.model import traits
from relgui.model.goals import GoalSeek, IndexKey
from relgui.model.project import Project
from relgui.report.document.parts import DocumentPart, Paragraph
from relgui.report.results.goal import (
    answer_text,
    change_table,
    changed_lives,
    goal_notes,
    varied_title,
)
from relgui.report.working.goal_steps import goal_working
from relgui.report.writers.plain_text import aligned_text
from relgui.studies.study import TIME, SheetSection, Study, StudySetting, StudySubject
from relgui.synthesis.goal_seek import SoughtValue, seek_goal
from relgui.text.catalogue import N_, _


def _read_ids(text: str) -> tuple[str, ...]:
    return tuple(id.strip() for id in text.split(","))


def _read_until(text: str) -> tuple[IndexKey, str]:
    key, equals, goal = (part.strip() for part in text.partition("="))
    if not equals or key not in INDICES:
        example = _(
            "Type it like P=0.99 or gamma_life=1.5*today. The indices are: {keys}.",
            keys=", ".join(INDICES),
        )
        raise InputError(example)
    return key, goal


class SeekStudy(Study[SoughtValue]):
    summary = N_("the value at which an index reaches a goal")
    command = "seek"
    section = SheetSection("seek", N_("Goal seek"), place=62)
    settings = (
        StudySetting(
            "parameter",
            "--vary",
            N_("the parameter to vary"),
            "PARAMETER",
            _read_ids,
            rival_group="varied",
        ),
        StudySetting(
            "rates",
            "--rates",
            N_("vary one factor on the failure rates of these blocks"),
            "ID[,ID...]",
            _read_ids,
            rival_group="varied",
        ),
        StudySetting(
            "units",
            "--units",
            N_("vary the number of units of a block, or of spares of a group"),
            "ID[,ID...]",
            _read_ids,
            rival_group="varied",
        ),
        StudySetting(
            "until",
            "--until",
            N_("an index of calc and its goal, such as P=0.99 or gamma_life=1.5*today"),
            "KEY=VALUE",
            _read_until,
        ),
        TIME,
    )
    project_keys = ("seek",)
    handles = (
        *traits.LIFE_TRAITS,
        traits.REPAIR,
        *traits.DEPENDENCE,
        *traits.SHORTS_AND_PHASES,
        traits.PROOF_TESTS,
    )
    leaves_out = (traits.MARKED_FAILED,)
    maintenance = "handled"

    def configured(self, project: Project, values: Mapping[str, Any]) -> Project:
        """What the command does not give is taken from the project's own goal."""
        fields: dict[str, Any] = {}
        for vary in ("parameter", "rates", "units"):
            if vary in values:
                fields |= {"vary": vary, "of": values[vary]}
        if "until" in values:
            index, goal = values["until"]
            fields |= {"index": index, "goal": parse_goal(project, index, goal)}
        project = replace(project, mission_time=values.get(TIME.key, project.mission_time))
        if project.seek:
            return replace(project, seek=replace(project.seek, **fields))
        if len(fields) == len(GoalSeek.__struct_fields__):
            return replace(project, seek=GoalSeek(**fields))
        return project

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
        """A goal that was kept as a variant is printed with the variants."""
        project = subject.project
        if project.seek is None:
            return False
        return not any(
            variant == replace(variant, seek=project.seek, follows="", diagrams=(), parameters=())
            for variant in project.variants
        )

    def left_out_traits(self, project: Project) -> Collection[traits.Trait]:
        if project.seek and not INDICES[project.seek.index].with_repair:
            return (*self.leaves_out, traits.REPAIR)
        return self.leaves_out

    def run(self, subject: StudySubject) -> SoughtValue:
        project = subject.project
        if not project.seek:
            raise InputError(_("Say what to vary and the goal, like --vary L --until P=0.99."))
        return seek_goal(project, project.seek)

    def refusal(self, result: SoughtValue) -> str:
        return "" if result.found else answer_text(result)

    def sought(self, project: Project) -> str:
        assert project.seek
        return _("{varied} at which the goal is met", varied=varied_title(project, project.seek))

    def findings(self, result: SoughtValue) -> Iterator[str]:
        yield answer_text(result)

    def working(self, result: SoughtValue) -> Iterator[DocumentPart]:
        return goal_working(result)

    def document(self, result: SoughtValue) -> Iterator[DocumentPart]:
        yield Paragraph(answer_text(result), strong=not result.found)
        if result.found:
            yield change_table(result)
            yield from map(Paragraph, goal_notes(result))

    def console_texts(self, result: SoughtValue) -> Iterator[str]:
        yield answer_text(result)
        yield aligned_text(change_table(result))

    def notes(self, result: SoughtValue, in_json: bool) -> Iterator[str]:
        return goal_notes(result)

    def json(self, result: SoughtValue) -> dict[str, Any]:
        return sought_json(result)


def sought_json(sought: SoughtValue) -> dict[str, Any]:
    seek, found = sought.seek, sought.found
    assert found
    values: dict[str, Any] = {
        "vary": seek.vary,
        "of": list(seek.of),
        "index": seek.index,
        "today": sought.today.value if sought.today else None,
        "goal": sought.wanted,
        "value": int(found.value) if sought.varied.whole else found.value,
        "value_error": sought.value_error,
        "achieved": found.result.value,
        "other_values": list(sought.others),
    }
    if seek.vary == "rates":
        values["blocks"] = [
            {
                "id": id,
                "rate": life.constant_rate,
                "mean_life": mean_of(life) if life.ages else None,
            }
            for (_old, life), ids in changed_lives(sought).items()
            for id in ids
        ]
    return values


STUDY = SeekStudy()
