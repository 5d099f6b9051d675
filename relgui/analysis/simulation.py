"""A Monte Carlo estimate of P at one time.

It walks the diagrams as drawn, without reduction, so it is an independent check on the exact
engine. Each trial is one bit of a long integer.
"""

from dataclasses import dataclass

import numpy as np

from relgui.analysis.curves import Curves, as_times
from relgui.analysis.elements import reliability_of
from relgui.model.project import Project, Simulation, Standby
from relgui.progress import checkpoint
from relgui.renewal.sampling import sample_lives
from relgui.structure.build import Structure
from relgui.structure.logic import evaluate
from relgui.structure.terms import Item, Mesh, Term, items

CONFIDENCE = 0.95

_BATCH = 1 << 16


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
    def interval(self) -> tuple[float, float]:
        """Clopper–Pearson bounds on Q; one-sided where every trial ended alike."""
        from relgui.estimation.bounds import failure_chance_bounds  # SciPy is slow to import

        each_side = CONFIDENCE if self.one_sided else (1 + CONFIDENCE) / 2
        return failure_chance_bounds(self.trials, self.failures, each_side)


def simulate(project: Project, time: float, settings: Simulation) -> MonteCarloEstimate:
    """For a project without blocking problems."""
    system = Structure(project, simplify=Mesh).system
    t = as_times(time)
    used = {item.id for item in items(system)}
    p = {b.id: Curves(t, reliability_of(b)).P[0] for b in project.blocks if b.id in used}
    generator = np.random.default_rng(settings.seed)
    failures = 0
    for start in range(0, settings.trials, _BATCH):
        checkpoint(start / settings.trials)
        size = min(_BATCH, settings.trials - start)

        def sample(item: Term, size: int = size) -> int:
            assert isinstance(item, Item)
            if isinstance(group := project.node_by_id[item.id], Standby):
                with np.errstate(all="ignore"):
                    works = sample_lives(group, size, generator) > time
            else:
                works = generator.random(size) < p[item.id]
            return int.from_bytes(np.packbits(works, bitorder="little").tobytes(), "little")

        failures += size - evaluate(system, sample, (1 << size) - 1, 0)[system].bit_count()
    return MonteCarloEstimate(time, settings.trials, settings.seed, failures)
