"""State graphs: machines that fail and are repaired at constant rates, and their exploration."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from relgui.progress import checkpoint

MAX_STATES = 1000

_MAX_MOVES = 300_000


class Rate(NamedTuple):
    """`times` × the rate whose symbol is λ (at work), ν (waiting) or μ (repair), of `unit`."""

    times: float
    symbol: str
    unit: str
    value: float


Move = tuple[Any, Rate]


class StateModel:
    start: Hashable

    def moves(self, state: Any) -> Iterable[Move]:
        raise NotImplementedError

    def works(self, state: Any) -> bool:
        raise NotImplementedError

    def label(self, state: Any) -> str:
        """The units that are sound in a state."""
        raise NotImplementedError

    def work_all(self, states: Sequence[Any]) -> Sequence[bool]:
        return [self.works(state) for state in states]


@dataclass(frozen=True)
class StateGraph:
    """State 0 is the start. If failure is absorbing, all failed states are one, the last."""

    states: list[Any]
    up: list[bool]
    arcs: dict[tuple[int, int], list[Rate]]
    label: Callable[[Any], str]

    def rates(self) -> Any:
        """The rates between the states, as a sparse matrix."""
        from scipy.sparse import csr_array

        values = [sum(rate.times * rate.value for rate in rates) for rates in self.arcs.values()]
        places = [source for source, _ in self.arcs], [target for _, target in self.arcs]
        return csr_array((values, places), shape=(len(self.states),) * 2, dtype=float)


def explore(machine: StateModel, absorbing: bool, limit: int = MAX_STATES) -> StateGraph | None:
    """Breadth first from the start. None past the limit on states."""
    failed = -1
    number = {machine.start: 0}
    states, up = [machine.start], [True]
    arcs: dict[tuple[int, int], list[Rate]] = {}
    done = tried = 0
    while done < len(states):
        checkpoint()
        batch = range(done, min(len(states), done + 50))
        moves = [
            (i, *move)
            for i in batch
            for move in machine.moves(states[i])
            if move[1].times * move[1].value
        ]
        fresh = list(dict.fromkeys(state for _i, state, _rate in moves if state not in number))
        for state, works in zip(fresh, machine.work_all(fresh)):
            number[state] = len(states) if works or not absorbing else failed
            if number[state] != failed:
                states.append(state)
                up.append(works)
        for source, state, rate in moves:
            if number[state] != source:
                arcs.setdefault((source, number[state]), []).append(rate)
        done, tried = batch.stop, tried + len(moves)
        if len(states) > limit or tried > _MAX_MOVES:
            return None
    if absorbing:
        arcs = {(a, len(states) if b == failed else b): rates for (a, b), rates in arcs.items()}
        states.append(None)
        up.append(False)
    return StateGraph(states, up, arcs, machine.label)
