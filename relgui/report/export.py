"""From a project to a sheet on disk."""

import os

from relgui.analysis.analysis import require_complete
from relgui.analysis.calculation import results_of
from relgui.errors import TooComplexError
from relgui.formats.atomic import write_atomically
from relgui.model.project import Project
from relgui.report.pdf import pdf_bytes
from relgui.report.sheet import sheet


def export_sheet(project: Project, path: str | os.PathLike[str]) -> None:
    require_complete(project)
    results = results_of(project)
    if results.too_complex and not results.estimate:
        raise TooComplexError(results.problems[0].message)
    write_atomically(path, pdf_bytes(sheet(results)))
