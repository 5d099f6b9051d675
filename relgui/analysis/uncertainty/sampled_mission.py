"""The system without repair is solved for many samples of its data at once.

Every array has a row for each time and a column for each sample. The rules are those of
`independent_form`, applied to the units' cumulative hazards.
"""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.curves import Curves
from relgui.analysis.elements import reliability_of, unit_of
from relgui.analysis.uncertainty.factor_table import WANTED_ERROR, FactorTable, Indices
from relgui.analysis.uncertainty.fitted_posterior import FittedPosterior
from relgui.editing.rate_factor import with_rate_factor
from relgui.laws import Exponential
from relgui.laws.base import Array
from relgui.laws.k_out_of_n import binomial_tails
from relgui.markov.element_models import has_constant_rates
from relgui.markov.load_sharing import SharedLoad, stage_rates
from relgui.model.dependence import CommonCause
from relgui.model.naming import refuse
from relgui.model.project import Block, Element, Project, Standby
from relgui.renewal.sampling import SimulatedGroup
from relgui.structure.circuit import Circuit
from relgui.structure.decision import pivot_gain
from relgui.structure.phases import Stage
from relgui.structure.terms import Item
from relgui.text.catalogue import _
from relgui.text.numbers import complement


class SampledValue(NamedTuple):
    P: Array
    Q: Array


class FactorDraws(NamedTuple):
    """An error factor `covers_storage`. Evidence tells nothing of the rate in storage."""

    factors: Array
    covers_storage: bool


class FittedDraws(NamedTuple):
    posterior: FittedPosterior
    cells: Indices


# Tables last from one batch of samples to the next. A key names the element and the times.
FactorTables = dict[tuple[str, bytes], FactorTable]


class SampledMission:
    """`draws` holds `size` samples of each uncertain block or group, by its id."""

    def __init__(
        self,
        analysis: Analysis,
        draws: Mapping[str, FactorDraws | FittedDraws],
        size: int,
        tables: FactorTables,
    ) -> None:
        self.analysis, self.draws, self.size, self.tables = analysis, draws, size, tables
        self._design = analysis.design
        self._causes = {
            cause.id: cause
            for cause in self._design.common_causes
            if cause.beta and any(id in draws for id in cause.members)
        }
        self._shocks: dict[tuple[str, bytes], Array] = {}

    def system(self, t: Array) -> SampledValue:
        with np.errstate(all="ignore"):
            if self._design.phases:
                return self._in_phases(t)
            if self._design.has_shorts:
                return self._with_shorts(t)
            circuit = self.analysis.solved_structure.circuit
            return self.combined(circuit, lambda item: self.element(item.id, t), len(t))

    def combined(
        self, circuit: Circuit, leaf: Callable[[Item], SampledValue], rows: int
    ) -> SampledValue:
        """Return the circuit's value. A leaf may have one row or one column for all."""
        shape = rows, self.size

        def flat(values: Array) -> Array:
            if values.shape != shape:
                values = np.broadcast_to(values, shape).copy()
            return values.ravel()

        def flat_leaf(item: Item) -> tuple[Array, Array, None]:
            P, Q = leaf(item)
            return flat(P), flat(Q), None

        P, Q, _f = circuit.evaluate(flat_leaf, rows * self.size)
        return SampledValue(np.minimum(P, 1).reshape(shape), np.minimum(Q, 1).reshape(shape))

    def causes_on(self, id: str) -> list[CommonCause]:
        """List the uncertain causes that strike a block, or the one that a shock stands for."""
        if id in self._causes:
            return [self._causes[id]]
        return [cause for cause in self._design.causes_of.get(id, ()) if cause.id in self._causes]

    def varies(self, id: str) -> bool:
        return id in self.draws or bool(self.causes_on(id))

    def element(self, id: str, t: Array) -> SampledValue:
        if not self.varies(id):
            P, Q, _f = self.analysis.reliability(id).value(t)
            return SampledValue(P[:, None], Q[:, None])
        element = self._design.node_by_id.get(id)
        if isinstance(element, Standby):
            return self._group(element, t)
        hazard = self.own_hazard(id, t)
        if not isinstance(element, Block):
            return _of_hazard(hazard)
        if element.shares_load:
            stages = stage_rates(element.count, element.needed, element.load_sharing)
            return _of_curves(Curves(hazard, SharedLoad(Exponential(1), stages)))
        return SampledValue(*binomial_tails(*_of_hazard(hazard), element.count, element.needed))

    def own_hazard(self, id: str, t: Array) -> Array:
        """Return H of a shock, or of a block's unit without the shocks that strike it."""
        if id in self._causes:
            return self._shock_hazard(self._causes[id], t)
        block = self._block(id)
        hazard = self._hazard_in_phases(block, t)
        shocks = [self._shock_hazard(cause, t) for cause in self._design.causes_of.get(id, ())]
        if not shocks:
            return hazard
        if not self._ages(block):  # a fixed probability shares its q
            q = -np.expm1(-hazard) + sum(np.expm1(-shock) for shock in shocks)
            return -np.log1p(-q.clip(0))
        return _remainder(hazard, sum(shocks))

    def _block(self, id: str) -> Block:
        block = self._design.node_by_id[id]
        assert isinstance(block, Block)
        return block

    def _ages(self, block: Block) -> bool:
        return bool(block.life and block.life.ages)

    def _shock_hazard(self, cause: CommonCause, t: Array) -> Array:
        key = cause.id, t.tobytes()
        if key not in self._shocks:
            members = [self._block(id) for id in cause.members]
            least = np.full((1, 1), np.inf)
            for member in members:
                least = np.minimum(least, self._hazard_in_phases(member, t))
            if not cause.beta:
                self._shocks[key] = np.zeros_like(least)
            elif self._ages(members[0]):
                self._shocks[key] = cause.beta * least
            else:
                self._shocks[key] = -np.log1p(cause.beta * np.expm1(-least))
        return self._shocks[key]

    def _hazard_in_phases(self, block: Block, t: Array) -> Array:
        design = self._design
        loads = [phase.loads.get(block.id, 1) for phase in design.phases]
        if all(load == 1 for load in loads):
            return self._unit_hazard(block, t)
        starts = 0.0, *design.phase_ends[:-1]
        total = np.zeros((len(t), 1))
        for start, end, load in zip(starts, (*starts[1:], math.inf), loads):
            if load:
                before = self._unit_hazard(block, np.array([start]))
                total = total + load * _remainder(
                    self._unit_hazard(block, t.clip(start, end)), before
                )
        return total

    def _unit_hazard(self, block: Block, t: Array) -> Array:
        assert block.life
        drawn = self.draws.get(block.id)
        if drawn is None:
            return unit_of(block).cumulative_hazard(t)[:, None]
        if isinstance(drawn, FactorDraws) and (drawn.covers_storage or not block.storage_rate):
            return unit_of(block).cumulative_hazard(t)[:, None] * drawn.factors
        ages = working_ages(block, t)
        if isinstance(drawn, FactorDraws):
            at_work = block.life.cumulative_hazard(ages)[:, None] * drawn.factors
        else:
            at_work = drawn.posterior.cumulative_hazards(ages)[:, drawn.cells]
        return block.load * block.environment * at_work + block.storage_rate * (t - ages)[:, None]

    def _group(self, group: Standby, t: Array) -> SampledValue:
        """With constant rates, a factor on them all is a factor on the time."""
        drawn, life = self.draws[group.id], self.analysis.reliability(group.id)
        assert isinstance(drawn, FactorDraws)
        if has_constant_rates(group):
            return _of_curves(Curves(t[:, None] * drawn.factors, life))
        if isinstance(life, SimulatedGroup):
            refuse(group, _("A group that is solved by simulation cannot have an error factor."))

        design = self._design

        def solve(factor: float) -> Array:
            return Curves(t, reliability_of(scaled_group(design, group, factor))).Q

        tolerance = 1e-4 if life.error else WANTED_ERROR
        table = self.tables.setdefault((group.id, t.tobytes()), FactorTable(solve, tolerance))
        Q = table.at(drawn.factors)
        return SampledValue(1 - Q, Q)

    def _with_shorts(self, t: Array) -> SampledValue:
        """Q = Q_open + Q_short, each of which is the same structure of other probabilities."""

        def leaf(item: Item, is_shorted: bool) -> SampledValue:
            element = self._design.node_by_id.get(item.id)
            if not isinstance(element, Block) or not element.short_share:
                if is_shorted:
                    return SampledValue(np.zeros((1, 1)), np.ones((1, 1)))
                return self.element(item.id, t)
            p, q = _of_hazard(self.own_hazard(item.id, t))
            opened, short = complement(element.short_share) * q, element.short_share * q
            states = (short, p + opened) if is_shorted else (p + short, opened)
            return SampledValue(*binomial_tails(*states, element.count, element.needed))

        circuit = self.analysis.solved_structure.circuit
        conducting = self.combined(circuit, lambda item: leaf(item, False), len(t))
        shorted = self.combined(circuit, lambda item: leaf(item, True), len(t))
        return SampledValue(
            (conducting.P - shorted.P).clip(0), (conducting.Q + shorted.P).clip(0, 1)
        )

    def _in_phases(self, t: Array) -> SampledValue:
        P, Q = np.empty((2, len(t), self.size))
        current = np.searchsorted(self._design.phase_ends[:-1], t)
        for phase in np.unique(current).tolist():
            within = current == phase
            P[within], Q[within] = self._in_phase(phase, t[within])
        return SampledValue(P, Q)

    def _in_phase(self, phase: int, t: Array) -> SampledValue:
        """A stage is survived with the ratio of the element's P at its two ends."""
        ends = np.array(self._design.phase_ends)[:, None]

        def leaf(stage: Item) -> SampledValue:
            assert isinstance(stage, Stage)
            P, Q = self.element(stage.id, t if stage.last == phase else ends[stage.last])
            if not stage.first:
                return SampledValue(P, Q)
            reached, lost = self.element(stage.id, ends[stage.first - 1])
            P, Q, reached, lost = np.broadcast_arrays(P, Q, reached, lost)
            return SampledValue(
                np.where(reached > 0, np.minimum(P / reached, 1), P),
                np.where(reached > 0, pivot_gain(P, Q, reached, lost) / reached, Q),
            )

        return self.combined(self.analysis.solved_structure.missions[phase], leaf, len(t))


def working_ages(block: Block, t: Array) -> Array:
    start, end = block.window or (0, math.inf)
    return np.clip(t - start, 0, end - start)


def scaled_group(project: Project, group: Standby, factor: float) -> Element:
    scaled = with_rate_factor(project, [group], factor).node_by_id[group.id]
    assert isinstance(scaled, Standby)
    return scaled


def _of_hazard(hazard: Array) -> SampledValue:
    log_P = -hazard
    P = np.exp(log_P)
    return SampledValue(P, np.abs(np.expm1(log_P, out=log_P), out=log_P))


def _of_curves(curves: Curves) -> SampledValue:
    return SampledValue(curves.P, curves.Q)


def _remainder(whole: Array, part: Array | float) -> Array:
    return np.where(np.isinf(whole), whole, np.maximum(whole - part, 0))
