"""Monte Carlo simulation estimates P at one time, without repair.

It walks the diagrams as drawn, without reduction, so it is an independent check on the exact
engine. Each trial is one bit of a long integer.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from relgui.analysis.curves import Curves, as_times
from relgui.analysis.elements import reliability_of
from relgui.analysis.independent_form import independent_form
from relgui.errors import InputError
from relgui.model.project import Project, Simulation, Standby
from relgui.progress import checkpoint
from relgui.renewal.sampling import sample_lives
from relgui.structure.build import StructureFunction
from relgui.structure.logic import evaluate
from relgui.structure.terms import Item, Mesh, Term, items
from relgui.text.catalogue import _

if TYPE_CHECKING:
    from relgui.estimation.bounds import ConfidenceBounds

CONFIDENCE = 0.95

BATCH = 1 << 16


@dataclass(frozen=True)
class MonteCarloEstimate:
    time: float
    trials: int
    seed: int
    failures: int

    @property
    def Q(self) -> float:
        return self.failures / self.trials

    @property
    def one_sided(self) -> bool:
        return self.failures in (0, self.trials)

    @property
    def interval(self) -> "ConfidenceBounds":
        """These are Clopper and Pearson's bounds on Q, one-sided if every trial ended alike."""
        from relgui.estimation.bounds import failure_probability_bounds  # SciPy is slow to import

        each_side = CONFIDENCE if self.one_sided else (1 + CONFIDENCE) / 2
        return failure_probability_bounds(self.trials, self.failures, each_side)


def system_as_drawn(project: Project) -> tuple[Project, Term]:
    """Return the project's independent form, and its structure without any reduction."""
    if not project.is_one_structure:
        raise InputError(_("The simulation cannot yet allow for phases or for shorts."))
    project = independent_form(project)
    return project, StructureFunction(project, simplify=Mesh).system


def simulate(project: Project, time: float, settings: Simulation) -> MonteCarloEstimate:
    """Count the system's failures in independent trials. No problem of the project may block."""
    project, system = system_as_drawn(project)
    t = as_times(time)
    used = {item.id for item in items(system)}
    p = {
        block.id: Curves(t, reliability_of(block)).P.item()
        for block in project.blocks
        if block.id in used
    }
    generator = np.random.default_rng(settings.seed)
    failures = 0
    for start in range(0, settings.trials, BATCH):
        checkpoint(start / settings.trials)
        size = min(BATCH, settings.trials - start)

        def sample(item: Term, size: int = size) -> int:
            assert isinstance(item, Item)
            element = project.node_by_id[item.id]
            if isinstance(element, Standby):
                with np.errstate(all="ignore"):
                    works = sample_lives(element, size, generator) > time
            else:
                works = generator.random(size) < p[item.id]
            return int.from_bytes(np.packbits(works, bitorder="little").tobytes(), "little")

        all_trials = (1 << size) - 1
        working_trials = evaluate(system, sample, all_trials, 0)[system]
        failures += size - working_trials.bit_count()
    return MonteCarloEstimate(time, settings.trials, settings.seed, failures)
