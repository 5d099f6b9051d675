"""A safety function is split into its parts in series, and the usual votes are recognised."""

from typing import NamedTuple

from relgui.analysis.analysis import Analysis
from relgui.analysis.elements import unit_of
from relgui.analysis.repaired_element import mean_of
from relgui.analysis.safety import SafetyAnalysis
from relgui.model.dependence import ProofTest
from relgui.model.project import Block
from relgui.structure.circuit import Circuit
from relgui.structure.modules import independent_children
from relgui.structure.pivot import solve, with_element_fixed
from relgui.structure.terms import (
    FAILS,
    WORKS,
    Assembly,
    Item,
    Parallel,
    Series,
    Term,
    Vote,
    items,
    series,
    series_factors,
)
from relgui.text.numbers import complement

# The factor of λ²·t₁·t₂ for the votes that survive one failure, by k and n.
PAIR_FACTORS = {(1, 2): 2, (2, 3): 6}


class UsualVote(NamedTuple):
    """k of n like units with their own `rate`, and a common cause of `shock_rate`."""

    k: int
    n: int
    rate: float
    shock_rate: float
    test: ProofTest
    repair_time: float
    mission: float
    is_staggered: bool

    def down_time(self, divisor: int) -> float:
        """Return the mean time down after the first failure (2), or after the second (3)."""
        test = self.test
        hidden = test.coverage * (test.interval / divisor + self.repair_time)
        hidden += complement(test.coverage) * self.mission / divisor
        return complement(test.diagnosed) * hidden + test.diagnosed * self.repair_time

    @property
    def simplified_pfd(self) -> float:
        first, second = self.down_time(2), self.down_time(3)
        own = self.rate * first
        if self.n > 1:
            own = PAIR_FACTORS[self.k, self.n] * self.rate**2 * first * second
        return own + self.shock_rate * first


class SafetyPart(NamedTuple):
    """The part shares no item with the others, and the system needs them all."""

    items: list[Item]
    circuit: Circuit
    vote: UsualVote | None


def parts_with_pfd(safety: SafetyAnalysis) -> list[tuple[SafetyPart, float]]:
    return [(part, safety.pfd_of(part.circuit)) for part in _series_parts(safety.analysis)]


def _series_parts(analysis: Analysis) -> list[SafetyPart]:
    system = analysis.solved_structure.structure.system
    if not items(system):
        return []
    parts = []
    for factors in _grouped_factors(analysis, system):
        root = series(factors)
        circuit = Circuit(solve(root))
        if circuit.items and all(item.id in analysis.copies for item in circuit.items):
            parts.append(SafetyPart(items(root), circuit, _usual_vote(analysis, root)))
    return parts


def _grouped_factors(analysis: Analysis, system: Term) -> list[list[Term]]:
    """Factors stay together if they share an item, or one is a common cause of the other."""
    factors = series_factors(system)
    shocks = {item.id: item for item in items(system) if item.id not in analysis.design.home}
    ties: dict[Term, Term] = {}
    for factor in factors:
        causes = (c for item in items(factor) for c in analysis.design.causes_of.get(item.id, ()))
        ties[Series([factor, *(shocks[cause.id] for cause in causes)])] = factor
    return [[ties[tie] for tie in part] for part in independent_children(Series(ties), ())]


def _usual_vote(analysis: Analysis, root: Term) -> UsualVote | None:
    """Recognise 1oo1, 1oo2 and 2oo3 of like tested units, with at most one cause for them all."""
    shocks = [item for item in items(root) if item.id not in analysis.design.home]
    if len(shocks) > 1:
        return None
    if shocks:
        (shock,) = shocks
        if with_element_fixed(root, shock, FAILS, ()) is not FAILS:
            return None
        root = with_element_fixed(root, shock, WORKS, ())
    units = [_inside(child) for child in _inside(root).children] or [_inside(root)]
    blocks = [analysis.project.node_by_id[unit.id] for unit in units if isinstance(unit, Item)]
    tested = [block for block in blocks if isinstance(block, Block) and block.proof_test]
    if len(tested) < len(units) or len(set(units)) < len(units):
        return None
    first = tested[0]
    k, n = _k_of_n(_inside(root), tested)
    rate = unit_of(first).constant_rate
    kinds = {(unit_of(block).constant_rate, _maintenance(block)) for block in tested}
    if rate is None or (k, n) not in {(1, 1), *PAIR_FACTORS} or len(kinds) > 1:
        return None
    shock_rate = 0.0
    if shocks:
        shock_block = analysis.element_of(shocks[0])
        assert isinstance(shock_block, Block)
        common = unit_of(shock_block).constant_rate
        if common is None or _maintenance(shock_block) != _maintenance(first):
            return None
        shock_rate = common
    assert first.proof_test
    moments = {b.proof_test.first_time % b.proof_test.interval for b in tested if b.proof_test}
    repair_time = mean_of(first.repair) if first.repair else 0
    mission = analysis.project.mission_time
    return UsualVote(
        k, n, rate, shock_rate, first.proof_test, repair_time, mission, len(moments) > 1
    )


def _inside(term: Term) -> Term:
    while isinstance(term, Assembly):
        (term,) = term.children
    return term


def _k_of_n(gate: Term, blocks: list[Block]) -> tuple[int, int]:
    if isinstance(gate, Item):
        return blocks[0].needed, blocks[0].count
    if any(block.count > 1 for block in blocks):
        return 0, 0
    if isinstance(gate, Parallel):
        return 1, len(blocks)
    if isinstance(gate, Vote):
        return gate.k, len(blocks)
    return 0, 0


def _maintenance(block: Block) -> tuple[object, ...]:
    """Return how the block is tested and repaired, but for the time of its first test."""
    test = block.proof_test
    terms = test and (test.interval, test.diagnosed, test.coverage)
    return terms, block.repair and block.repair.constant_rate
