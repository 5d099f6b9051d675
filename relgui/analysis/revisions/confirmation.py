"""Whether the data confirm the required P. More trials change this, though P stays as it was."""

from typing import NamedTuple

from relgui.analysis.results import Results
from relgui.analysis.uncertainty.confirmation import BayesianConfirmation, confirm
from relgui.analysis.uncertainty.series_bound import SeriesBound, series_bound
from relgui.analysis.uncertainty.sources import uncertain_data
from relgui.errors import InputError
from relgui.model.project import Project
from relgui.model.uncertain_data import USUAL_CONFIDENCE


class RevisionConfirmation(NamedTuple):
    """There is no `bayesian` answer if there is nothing to confirm it from."""

    required: float
    bayesian: BayesianConfirmation | None = None
    bound: SeriesBound | None = None

    @property
    def is_confirmed(self) -> bool | None:
        return self.bayesian.is_confirmed if self.bayesian else None

    @property
    def bound_confirms(self) -> bool | None:
        if not self.bound or not self.bayesian:
            return None
        return self.bound.confirms(self.bayesian.target)


def confirmation_of(results: Results, other: Project) -> RevisionConfirmation | None:
    """A revision that sets no confidence is judged at the `other` revision's."""
    project = results.project
    required = project.confidence or other.confidence
    if not required and (project.has_design_estimates or other.has_design_estimates):
        required = USUAL_CONFIDENCE
    if not required or project.target is None:
        return None
    try:
        if results.analysis and (data := uncertain_data(results.analysis)).sources:
            bayesian = confirm(data, project.target, required, plans_trials=False)
            return RevisionConfirmation(
                required, bayesian, series_bound(results.analysis, required)
            )
    except InputError:
        pass
    return RevisionConfirmation(required)
