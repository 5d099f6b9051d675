"""A state graph is found by exploring a model that fails and is repaired at constant rates."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from relgui.progress import checkpoint

MAX_STATES = 1000

_MAX_TRANSITIONS = 300_000


class TransitionRate(NamedTuple):
    """A transition's rate is `times` × `value`, where the value is one of the rates of `unit`.

    Its symbol is λ for failure at work, ν for failure while waiting, and μ for repair.
    """

    times: float
    symbol: str
    unit: str
    value: float


# The state that a transition leads to, and its rate.
Transition = tuple[Any, TransitionRate]


class StateModel:
    """A model names its first state, the transitions from any state, and which states work."""

    start: Hashable

    def moves(self, state: Any) -> Iterable[Transition]:
        raise NotImplementedError

    def works(self, state: Any) -> bool:
        raise NotImplementedError

    def label(self, state: Any) -> str:
        """Return a text that lists the units that are sound in a state."""
        raise NotImplementedError

    def works_in_each(self, states: Sequence[Any]) -> Sequence[bool]:
        """Say of each state whether it works. A model may do that faster for many at once."""
        return [self.works(state) for state in states]

    def steady_share(self, state: Any) -> float:
        """Return the long-run probability of a state, where a failure is not final."""
        raise NotImplementedError


@dataclass(frozen=True)
class StateGraph:
    """State 0 is the start. If failure is absorbing, all failed states are one, the last."""

    states: list[Any]
    up: list[bool]
    arcs: dict[tuple[int, int], list[TransitionRate]]
    label: Callable[[Any], str]

    def rates(self) -> Any:
        return rate_matrix([self])


def rate_matrix(graphs: Sequence[StateGraph]) -> Any:
    """Return the rates between the states as a sparse matrix, with a block for each graph."""
    from scipy.sparse import csr_array

    values, sources, targets, size = [], [], [], 0
    for graph in graphs:
        for (source, target), rates in graph.arcs.items():
            values.append(sum(rate.times * rate.value for rate in rates))
            sources.append(size + source)
            targets.append(size + target)
        size += len(graph.states)
    return csr_array((values, (sources, targets)), shape=(size, size), dtype=float)


def explore_states(
    model: StateModel, absorbing: bool, limit: int = MAX_STATES, other_starts: Iterable[Any] = ()
) -> StateGraph | None:
    """Find the states breadth first from the start. With `absorbing`, a failure is final.

    `other_starts` are working states to include, even if the start does not lead to them.
    The result is None if there are more than `limit` states, or too many transitions.
    """
    failed = -1  # stands for the absorbing state until its number is known
    states = list(dict.fromkeys([model.start, *other_starts]))
    number = {state: i for i, state in enumerate(states)}
    up = [True] * len(states)
    arcs: dict[tuple[int, int], list[TransitionRate]] = {}
    done = tried = 0
    while done < len(states):
        checkpoint()
        batch = range(done, min(len(states), done + 50))
        moves = [
            (source, state, rate)
            for source in batch
            for state, rate in model.moves(states[source])
            if rate.times * rate.value
        ]
        new_states = list(
            dict.fromkeys(state for _source, state, _rate in moves if state not in number)
        )
        for state, works in zip(new_states, model.works_in_each(new_states)):
            if absorbing and not works:
                number[state] = failed
            else:
                number[state] = len(states)
                states.append(state)
                up.append(works)
        for source, state, rate in moves:
            if number[state] != source:
                arcs.setdefault((source, number[state]), []).append(rate)
        done, tried = batch.stop, tried + len(moves)
        if len(states) > limit or tried > _MAX_TRANSITIONS:
            return None
    if absorbing:
        arcs = {
            (source, len(states) if target == failed else target): rates
            for (source, target), rates in arcs.items()
        }
        states.append(None)
        up.append(False)
    return StateGraph(states, up, arcs, model.label)
