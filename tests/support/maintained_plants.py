"""Random maintained plants, and their answers by brute force, with no code of the engine."""

import networkx as nx
import numpy as np
from brute_force import Truth
from builders import project, random_project
from msgspec.structs import replace
from scipy.sparse import csr_array
from scipy.sparse.linalg import expm_multiply

from relgui.laws import Exponential, Lognormal, Weibull
from relgui.model.edits import with_nodes
from relgui.model.maintenance import Store, Team
from relgui.model.project import Block, Junction, Standby, Unit


def random_plant(rng, size=4, most_blocks=4):
    """Single blocks in any wiring, with teams, priorities, a store, and perhaps a stop."""
    model = random_project(rng, size)
    while not 1 < len((truth := Truth(model)).blocks) <= most_blocks or not _all_matter(truth):
        model = random_project(rng, size)
    blocks = [
        replace(
            block,
            life=Exponential(rng.uniform(0.004, 0.02)),
            repair=Exponential(rng.uniform(0.04, 0.2)),
            team=rng.choice(["a", "a", "b", None]),
            priority=rng.choice([0, 0, 1]),
            store=rng.choice(["s", None, None]),
        )
        for block in model.blocks
    ]
    return replace(
        with_nodes(model, blocks),
        teams=(Team("a", rng.choice([1, 1, 2])), Team("b", 1)),
        stores=(Store("s", rng.choice([0, 1]), Exponential(mean=30)),),
        stop_when_down=rng.random() < 0.4,
        mission_time=300,
    )


def _all_matter(truth):
    flipped = (truth.works[truth.states ^ 1 << i] for i in range(len(truth.blocks)))
    return all((works != truth.works).any() for works in flipped)


def with_groups(rng, model):
    """Some blocks become k of n, and some standby groups with any kind of spare and changeover."""
    nodes = []
    for block in model.blocks[:2]:
        shared = {key: getattr(block, key) for key in ("repair", "team", "priority", "store")}
        crews = None if block.team else rng.choice([None, 1])
        if rng.random() < 0.35:
            nodes.append(replace(block, count=3, need=2, crews=crews))
            continue
        other = Exponential(block.life.rate * rng.choice([1, 2]))
        idle = rng.choice([None, other, Exponential(other.rate / 3)])
        places = rng.choice([1, 2])
        group = Standby(
            block.id,
            active=(Unit(f"{block.id}a", life=block.life, count=places),),
            spares=(Unit(f"{block.id}s", life=other, idle=idle, count=3 - places),),
            switch=rng.choice([1, 0.8]),
            switching=rng.choice(["shared", "each"]),
            switch_time=rng.choice([None, Exponential(mean=3)]),
            crews=crews,
            **shared,
        )
        nodes.append(group)
    return with_nodes(model, nodes)


def pairs_with_two_crews(count=15, crews=2):
    """Weibull lives and lognormal repairs, for a year."""
    nodes, wires, before = [], "", "in"
    for i in range(count):
        life, repair = Weibull(1.8, 1000 + 10 * (i % 15)), Lognormal(2.5, 0.6)
        nodes += [Block(f"{side}{i}", life=life, repair=repair, team="t") for side in "ab"]
        nodes.append(Junction(f"j{i}"))
        wires, before = f"{wires} {before}>a{i}>j{i} {before}>b{i}>j{i}", f"j{i}"
    return project(nodes, f"{wires} {before}>out", time=8760, teams=(Team("t", crews),))


class QueueTruth:
    """A state lists the failed blocks in order, each with what it is doing, and the orders out."""

    def __init__(self, model):
        self.model, self.truth = model, Truth(model)
        self.blocks = list(self.truth.blocks.values())
        self.states, arcs = [((), 0)], []
        number = {self.states[0]: 0}
        for state in self.states:
            for after, rate in self._moves(*state):
                if after not in number:
                    number[after] = len(self.states)
                    self.states.append(after)
                arcs.append((number[state], number[after], rate))
        self.rates = np.zeros((len(self.states),) * 2)
        for source, target, rate in arcs:
            self.rates[source, target] += rate
        self.up = np.array([self._works(jobs) for jobs, _orders in self.states])
        self.failing = self.up * (self.rates @ ~self.up)
        self.generator = self.rates - np.diag(self.rates.sum(axis=1))
        equations = np.vstack([self.generator.T[1:], np.ones(len(self.states))])
        self.steady = np.linalg.solve(equations, np.eye(len(self.states))[-1])

    def _works(self, jobs):
        return self.truth.works[len(self.truth.works) - 1 - sum(1 << i for i, _doing in jobs)]

    def _moves(self, jobs, orders):
        store = self.model.stores[0] if self.model.stores else None
        for i, block in enumerate(self.blocks):
            if i not in dict(jobs) and (self._works(jobs) or not self.model.stop_when_down):
                doing = "spare" if block.store and orders >= store.stock else "crew"
                yield (
                    (self._served([*jobs, (i, doing)]), orders + bool(block.store)),
                    block.life.rate,
                )
            if (i, "repair") in jobs:
                yield (self._served([j for j in jobs if j[0] != i]), orders), block.repair.rate
        if orders:
            first = next((i for i, doing in self._in_turn(jobs) if doing == "spare"), None)
            after = [(i, "crew" if i == first else doing) for i, doing in jobs]
            yield (self._served(after), orders - 1), orders * store.lead_time.constant_rate

    def _in_turn(self, jobs):
        return sorted(jobs, key=lambda job: -self.blocks[job[0]].priority)

    def _served(self, jobs):
        doing = dict(jobs)
        for i, _doing in self._in_turn(jobs):
            team = self.blocks[i].team
            busy = sum(doing[j] == "repair" and self.blocks[j].team == team for j in doing)
            if doing[i] == "crew" and (not team or busy < self.model.team_by_id[team].size):
                doing[i] = "repair"
        return tuple(doing.items())

    def at(self, t):
        return _first_row_of_exp(self.generator * t)

    def time_in_states(self, t):
        """The integral of the probabilities, by that of an augmented matrix."""
        size = len(self.states)
        augmented = np.zeros((size + 1, size + 1))
        augmented[1:, 1:], augmented[0, 1] = self.generator, 1
        return _first_row_of_exp(augmented * t)[1:]

    def first_failure(self):
        working = self.generator[np.ix_(self.up, self.up)]
        return np.linalg.solve(-working, np.ones(len(working)))[0]


def _first_row_of_exp(matrix):
    return expm_multiply(csr_array(matrix.T), np.eye(1, len(matrix))[0])


def greatest_flow(model, capacities):
    """Each block of a plain diagram is an arc of its capacity."""
    graph = nx.DiGraph()
    for id in ("in", "out", *model.system.by_id):
        graph.add_edge((id, 0), (id, 1), capacity=capacities.get(id, 1e9))
    for link in model.system.links:
        for source, target in (link.ends, link.ends[::-1])[: 1 + link.two_way]:
            if source != target:
                graph.add_edge((source, 1), (target, 0), capacity=1e9)
    return nx.maximum_flow_value(graph, ("in", 1), ("out", 0))
