"""Which profile a project's sheet has, and which sections that profile and the user choose."""

from typing import Any

from msgspec.structs import replace

from relgui.model.project import Project, Standby
from relgui.model.sheet_settings import Sheet, SheetProfile
from relgui.report.results.tables import depends_on_time
from relgui.studies.registry import all_studies
from relgui.studies.study import SheetSection, Study
from relgui.text.catalogue import N_

PROFILE_TITLES: dict[SheetProfile, str] = {
    "report": N_("Report, for a client"),
    "solution": N_("Solution, for a teacher"),
    "full": N_("Everything, for the archive"),
}

_LEADING_SECTIONS = {
    "contents": N_("Contents"),
    "task": N_("Task, failure criterion and assumptions"),
    "diagrams": N_("Diagram"),
    "inputs": N_("Input data"),
    "evidence": N_("Evidence"),
}


def studies_by_section() -> dict[SheetSection, Study[Any]]:
    studies = {study.section: study for study in all_studies() if study.section}
    return {section: studies[section] for section in sorted(studies, key=lambda each: each.place)}


def section_titles() -> dict[str, str]:
    """Return the title of each section that can be ticked on and off, by its key."""
    return _LEADING_SECTIONS | {section.key: section.title for section in studies_by_section()}


def profile_of(project: Project) -> SheetProfile:
    """A file from before the profiles omitted its sections from all there were, so it has those."""
    if project.sheet.profile:
        return project.sheet.profile
    if project.sheet.omit:
        return "full"
    if _is_set_task(project):
        return "solution"
    return "report"


def chosen_sections(project: Project) -> set[str]:
    return (_usual_sections(project) | set(project.sheet.include)) - set(project.sheet.omit)


def with_profile(project: Project, profile: SheetProfile) -> Sheet:
    """Return the sheet's settings. Another profile starts with its own choice of sections."""
    if profile == profile_of(project):
        return replace(project.sheet, profile=profile)
    return replace(project.sheet, profile=profile, omit=(), include=())


def with_section(project: Project, key: str, is_printed: bool) -> Sheet:
    """Return the sheet's settings, which keep only how the choice differs from the profile's."""
    omit = tuple(other for other in project.sheet.omit if other != key)
    include = tuple(other for other in project.sheet.include if other != key)
    is_usual = key in _usual_sections(project)
    if is_printed and not is_usual:
        include += (key,)
    if is_usual and not is_printed:
        omit += (key,)
    return replace(project.sheet, profile=profile_of(project), omit=omit, include=include)


def _is_set_task(project: Project) -> bool:
    """A set task has a statement, and numbered blocks or a parameter for the student's variant."""
    if not project.task:
        return False
    if not any(element.name for element in project.elements):
        return True
    return bool(project.parameters) and not project.asks_availability


def _usual_sections(project: Project) -> set[str]:
    profile = profile_of(project)
    keys = {section.key for section in studies_by_section() if profile in section.profiles}
    keys |= _LEADING_SECTIONS.keys()
    if profile == "full":
        return keys
    keys.discard("contents")
    # For these the answer itself has all that the table of results would.
    if project.asks_availability or not (depends_on_time(project) or project.baseline):
        keys.discard("results")
    if profile == "report":
        return keys - {"working", "states", "repair"}
    if not any(each.repair or isinstance(each, Standby) for each in project.elements):
        keys.discard("states")
    return keys
