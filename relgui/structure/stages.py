"""Most diagrams, and nearly all long ones, are stages in series, which one walk from `in` reads.

A stage is an element, elements in parallel or under a vote, or a bridge drawn with two junctions.
The result is the one that the general rules of reduction would reach, at a third of their cost.
"""

from relgui.structure.terms import (
    ENTRY,
    EXIT,
    FAILS,
    WORKS,
    Bridge,
    ElementNetwork,
    Parallel,
    Series,
    Term,
    Vote,
)

# A stage's term, and the nodes by which it feeds the next one.
_Stage = tuple[Term, list[int]]


def stages_in_series(network: ElementNetwork) -> Term | None:
    """Return the network's term, or None if it is anything but stages in series."""
    if FAILS in network.elements:
        return None
    walk = _StageWalk(network)
    terms, feeders = [], [ENTRY]
    while (heads := walk.outputs[feeders[0]]) != [EXIT]:
        for head in heads:  # an arc that is drawn twice fails here too
            if walk.input_count[head] != len(feeders) or head in network.votes:
                return None
        stage = heads and (walk.side_by_side(heads) or walk.bridge(heads))
        if not stage:
            return None
        term, feeders = stage
        if term is not WORKS:
            terms.append(term)
    if len(terms) > 1:
        return Series(terms)
    return terms[0] if terms else WORKS


class _StageWalk:
    """The `heads` of a stage are fed by the last stage alone. Its ends all feed the same nodes."""

    def __init__(self, network: ElementNetwork) -> None:
        self._network = network
        self.outputs: list[list[int]] = [[] for _ in network.elements]
        self.input_count = [0] * len(network.elements)
        outputs, input_count = self.outputs, self.input_count
        for source, target in network.arcs:
            outputs[source].append(target)
            input_count[target] += 1
        for targets in outputs:
            targets.sort()

    def side_by_side(self, heads: list[int]) -> _Stage | None:
        network, onward = self._network, self.outputs[heads[0]]
        terms = []
        for head in heads:
            if self.outputs[head] != onward:
                return None
            terms.append(network.elements[head])
        if len(terms) == 1:
            return terms[0], heads
        if WORKS in terms:
            return None
        if len(onward) == 1 and (voter := onward[0]) in network.votes:
            if network.votes[voter] > len(heads) or self.input_count[voter] != len(heads):
                return None
            return Vote(terms, network.votes[voter], network.ids[voter]), onward
        return Parallel(terms), heads

    def bridge(self, heads: list[int]) -> _Stage | None:
        network, outputs, input_count = self._network, self.outputs, self.input_count
        if len(heads) != 2 or not len(outputs[heads[0]]) == len(outputs[heads[1]]) == 1:
            return None
        joints = upper, lower = outputs[heads[0]] + outputs[heads[1]]
        crosses = [node for node in outputs[upper] if node in outputs[lower]]
        if len(crosses) != 1 or not len(outputs[upper]) == len(outputs[lower]) == 2:
            return None
        (cross,) = crosses
        ends = [node for node in outputs[upper] + outputs[lower] if node != cross]
        terms = [network.elements[node] for node in (*heads, *ends, cross)]
        if (
            network.elements[upper] is network.elements[lower] is WORKS
            and WORKS not in terms
            and [input_count[node] for node in (*joints, cross, *ends)] == [2, 2, 2, 1, 1]
            and outputs[cross] == sorted(joints)
            and outputs[ends[0]] == outputs[ends[1]]
            and upper not in network.votes
            and lower not in network.votes
        ):
            return Bridge(terms, two_way=True), ends
        return None
