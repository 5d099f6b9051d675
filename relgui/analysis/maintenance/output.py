"""The mean output is the mean of min(1, capacity/demand).

Each independent part has a list of capacities with their chances. Those of a plain gate's members
combine in pairs; where members share items or are tied, all their combinations are listed.
"""

import math
from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from relgui.analysis.analysis import Analysis
from relgui.analysis.curves import Curves
from relgui.analysis.elements import reliability_of
from relgui.analysis.maintenance.tied_system import SolvedTie, TiedSystem
from relgui.analysis.probabilities import Probabilities
from relgui.analysis.repaired_element import RepairedElement
from relgui.errors import InputError
from relgui.laws.base import Array
from relgui.model.project import Block, Element, Project
from relgui.progress import checkpoint
from relgui.structure.capacity import gate_capacity, with_meshes_as_cuts
from relgui.structure.modules import modules
from relgui.structure.terms import FAILS, WORKS, Item, Term, Vote, items, postorder
from relgui.structure.tied_parts import tied_parts
from relgui.text.catalogue import _

_MAX_COMBINATIONS = 2**20
_MAX_CELLS = 50_000_000
_MAX_LEVELS = 500


class CapacityLaw(NamedTuple):
    """`capacities` has a column for each of some terms, and a row for each of the `chances`."""

    capacities: Array
    chances: Array


class MeanOutput(NamedTuple):
    """`shortfall` is 1 − `mean`, with its own digits. `levels` are capacities, up to the demand."""

    mean: float
    shortfall: float
    demand: float
    in_long_run: bool
    levels: Array
    chances: Array


def capacity_of(element: Element, at_work: NDArray[Any]) -> Array:
    """Units that are all needed, with no `need` given, are in series and pass what one does."""
    works = at_work >= element.needed
    if element.capacity is None:
        return np.where(works, np.inf, 0)
    if element.need is None:
        return np.where(works, float(element.capacity), 0)
    return np.where(works, float(element.capacity) * at_work, 0)


def most_at_work(element: Element) -> int:
    return element.count if isinstance(element, Block) else element.places


def demand_of(project: Project, flow: Term, elements: Mapping[Item, Element]) -> float:
    """Return the project's demand, or else the capacity with everything sound."""
    if project.demand is not None:
        return float(project.demand)
    sound: dict[Term, Array] = {
        item: capacity_of(element, np.array([most_at_work(element)]))
        for item, element in elements.items()
    }
    full = _evaluated(flow, sound, 1).item()
    if not 0 < full < math.inf:
        raise InputError(_("Some way through the system has no capacity set, so give the demand."))
    return float(full)


def mean_output(analysis: Analysis) -> MeanOutput:
    """It is that of the long run if anything is repaired, and else that at the mission time."""
    project, system = analysis.project, analysis.solved_structure.structure.system
    elements = {item: analysis.element_of(item) for item in items(system)}
    in_long_run = any(element.repair for element in elements.values())
    is_replaced = any(isinstance(each, Block) and each.is_replaced for each in elements.values())
    if project.has_proof_tests or (is_replaced and not in_long_run):
        raise _only_by_simulation()
    flow = with_meshes_as_cuts(system)
    demand = demand_of(project, flow, elements)
    ties = TiedSystem(analysis).ties if in_long_run else []
    tied = {item for tie in ties for item in tie.items}
    laws: dict[Term, CapacityLaw] = {
        item: _element_law(element, None if in_long_run else project.mission_time)
        for item, element in elements.items()
        if item not in tied
    }
    outer, parts = tied_parts(flow, [tie.items for tie in ties])
    for stand_in, root, numbers in parts:
        laws[stand_in] = _solved(root, laws, [ties[number] for number in numbers], demand)
    capacities, chances = _solved(outer, laws, [], demand)
    levels = np.minimum(capacities[:, 0], demand)
    mean, shortfall = chances @ levels / demand, chances @ (demand - levels) / demand
    return MeanOutput(float(mean), float(shortfall), demand, in_long_run, levels, chances)


def _only_by_simulation() -> InputError:
    return InputError(_("Only a simulation of the life cycle can give this system's output."))


def _element_law(element: Element, time: float | None) -> CapacityLaw:
    """The chance that at least k units are at work is the element's P, were k its `need`."""
    levels = np.arange(element.needed, most_at_work(element) + 1)
    levels = levels[np.unique(capacity_of(element, levels), return_index=True)[1]]
    if len(levels) > _MAX_LEVELS:
        raise _only_by_simulation()
    tails = [_chances(replace(element, need=level), time) for level in levels.tolist()]
    chances = [tails[0].Q]
    for own, above in zip(tails, [*tails[1:], Probabilities(0, 1)]):
        chances.append(max(own.P - above.P if own.P < 0.5 else above.Q - own.Q, 0))
    return CapacityLaw(np.r_[0, capacity_of(element, levels)][:, None], np.array(chances))


def _chances(element: Element, time: float | None) -> Probabilities:
    if time is None:
        if steady := RepairedElement(element).steady:
            return Probabilities(steady.P, steady.Q)
    elif not (life := reliability_of(element)).error:
        curves = Curves(np.array([float(time)]), life)
        return Probabilities(curves.P.item(), curves.Q.item())
    raise _only_by_simulation()


def _tie_law(tie: SolvedTie) -> CapacityLaw:
    if tie.states is None or tie.states.steady is None:
        raise _only_by_simulation()
    columns = [
        capacity_of(each, at_work) for each, at_work in zip(tie.elements, tie.states.at_work.T)
    ]
    return CapacityLaw(np.array(columns).T, tie.states.steady.shares[:, 0])


def _solved(
    root: Term, known: Mapping[Term, CapacityLaw], ties: Sequence[SolvedTie], demand: float
) -> CapacityLaw:
    """Solve each module that holds no tied item, from the inside out, and then the root."""
    order = postorder(root)
    independent = modules(order, ())
    laws = {term: known[term] for term in order if term in known}
    holds_tied: set[Term] = {item for tie in ties for item in tie.items}
    for term in order[:-1]:
        if not holds_tied.isdisjoint(term.children):
            holds_tied.add(term)
        elif term.children and term in independent:
            laws[term] = _module_law(term, laws, [], demand)
    return _module_law(root, laws, ties, demand)


def _module_law(
    module: Term, laws: Mapping[Term, CapacityLaw], ties: Sequence[SolvedTie], demand: float
) -> CapacityLaw:
    checkpoint()
    children = module.children
    is_plain = children and len(set(children)) == len(children) and not isinstance(module, Vote)
    if is_plain and all(child in laws for child in children):

        def joined(first: CapacityLaw, second: CapacityLaw) -> CapacityLaw:
            capacities, chances = _combinations([first, second])
            return _merged(gate_capacity(module, list(capacities.T)), chances, demand)

        return reduce(joined, (laws[child] for child in children))
    if isinstance(module, Vote) and all(child in laws for child in children):
        return _vote_law(module, [laws[child] for child in children], demand)
    order = postorder(module, laws)
    atoms = [term for term in order if term in laws]
    capacities, chances = _combinations([*(laws[atom] for atom in atoms), *map(_tie_law, ties)])
    if len(chances) * len(order) > _MAX_CELLS:
        raise _only_by_simulation()
    columns = zip([*atoms, *(item for tie in ties for item in tie.items)], capacities.T)
    return _merged(_evaluated(module, dict(columns), len(chances)), chances, demand)


def _vote_law(vote: Vote, members: Sequence[CapacityLaw], demand: float) -> CapacityLaw:
    """The two columns are the sum of the capacities so far, and how many of them work, up to k."""
    law = CapacityLaw(np.zeros((1, 2)), np.ones(1))
    for member in members:
        rows, chances = _combinations([law, member])
        total, working = rows[:, 0] + rows[:, 2], rows[:, 1] + (rows[:, 2] > 0)
        law = _distinct(np.c_[np.minimum(total, demand), np.minimum(working, vote.k)], chances)
    total, working = law.capacities.T
    return _merged(np.where(working >= vote.k, total, 0), law.chances, demand)


def _combinations(laws: Sequence[CapacityLaw]) -> CapacityLaw:
    if math.prod(len(law.chances) for law in laws) > _MAX_COMBINATIONS:
        raise _only_by_simulation()
    capacities, chances = np.empty((1, 0)), np.ones(1)
    for law in laws:
        earlier = capacities.repeat(len(law.chances), axis=0)
        capacities = np.hstack([earlier, np.tile(law.capacities, (len(chances), 1))])
        chances = np.outer(chances, law.chances).ravel()
    return CapacityLaw(capacities, chances)


def _merged(capacities: Array, chances: Array, demand: float) -> CapacityLaw:
    """More than the demand is of no use anywhere. Sums that differ only by rounding are equal."""
    shares = np.minimum(capacities / demand, 1)
    rounded = np.where(shares > 1e-6, shares.round(13), shares)
    return _distinct((rounded * demand)[:, None], chances)


def _distinct(rows: Array, chances: Array) -> CapacityLaw:
    distinct, places = np.unique(rows, axis=0, return_inverse=True)
    return CapacityLaw(distinct, np.bincount(places.ravel(), chances))


def _evaluated(root: Term, known: Mapping[Term, Array], size: int) -> Array:
    values = {WORKS: np.full(size, np.inf), FAILS: np.zeros(size), **known}
    for term in postorder(root, known):
        if term not in values:
            values[term] = gate_capacity(term, [values[child] for child in term.children])
    return values[root]
