"""A network loses a links, then b nodes, in turn, until no way is left from in to out.

Each is drawn from those of its kind that are not yet removed, all being as likely. Once a kind is
used up, the other goes on alone. After s removals, of which i took links and j nodes, the network
works with some chance Sₛ, and only then is there another. So the mean number of links removed is
the sum of Sₛ over the steps s that a link follows, and likewise for nodes.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from relgui.analysis.damage_network import DamageNetwork
from relgui.errors import InputError
from relgui.laws.base import Array
from relgui.progress import checkpoint
from relgui.text.catalogue import _

MAX_MEMBERS = 3000
MAX_ENUMERATED = 20
TRIALS = 10_000

_BATCH = 2000


class RemovedShare(NamedTuple):
    """A mean share, and two standard errors of it, which are 0 if it is exact."""

    mean: float
    error: float


class DamageOutcome(NamedTuple):
    """`takes_link[s]` tells what removal s + 1 takes, and `survival[s]` is Sₛ, from s = 0."""

    takes_link: NDArray[np.bool_]
    survival: Array
    trials: int  # 0 if every set of removals was enumerated
    links: RemovedShare
    nodes: RemovedShare
    combined: RemovedShare


def mixed_damage(network: DamageNetwork, links_in_turn: int, nodes_in_turn: int) -> DamageOutcome:
    members = network.links + network.nodes
    if members > MAX_MEMBERS:
        raise InputError(_("Mixed damage takes up to {n} links and nodes.", n=MAX_MEMBERS))
    takes_link = _turns(network, links_in_turn, nodes_in_turn)
    trials = 0 if members <= MAX_ENUMERATED else TRIALS
    survival = _sampled(network, takes_link) if trials else _enumerated(network, takes_link)
    if survival[0] == 0:
        raise InputError(_("No way leads from in to out, even before any damage."))
    if survival[-1] > 0:
        raise InputError(_("This damage never cuts the network. Remove the other kind too."))
    chance_of_cut = -np.diff(survival)
    shares = np.array(
        [
            np.cumsum(takes_link) / max(network.links, 1),
            np.cumsum(~takes_link) / max(network.nodes, 1),
        ]
    )
    means = shares @ chance_of_cut
    combined = math.hypot(*means)

    def error_of(share: Array) -> float:
        if not trials:
            return 0
        return 2 * math.sqrt((share - share @ chance_of_cut) ** 2 @ chance_of_cut / trials)

    links, nodes = (RemovedShare(float(mean), error_of(row)) for mean, row in zip(means, shares))
    both = RemovedShare(combined, error_of(means @ shares / combined))
    return DamageOutcome(takes_link, survival, trials, links, nodes, both)


def _turns(network: DamageNetwork, links_in_turn: int, nodes_in_turn: int) -> NDArray[np.bool_]:
    """Return, for each removal, whether it takes a link."""
    removals = []
    if links_in_turn:
        removals += [(i // links_in_turn, 0) for i in range(network.links)]
    if nodes_in_turn:
        removals += [(j // nodes_in_turn, 1) for j in range(network.nodes)]
    return np.array([kind == 0 for _turn, kind in sorted(removals)], bool)


def _enumerated(network: DamageNetwork, takes_link: NDArray[np.bool_]) -> Array:
    """Sₛ is the share of the C(L, i)·C(N, j) sets of removals that leave the network working."""
    members = network.links + network.nodes
    states = np.arange(2**members, dtype=np.int32)
    kept = np.empty((members, len(states)), np.int8)
    for row in range(members):
        kept[row] = states >> row & 1
    removed = 1 - kept[:, network.cut_at(kept, never=1) > 0]
    working = np.zeros((network.links + 1, network.nodes + 1))
    np.add.at(working, (removed[: network.links].sum(0), removed[network.links :].sum(0)), 1)
    steps = zip(np.r_[0, np.cumsum(takes_link)], np.r_[0, np.cumsum(~takes_link)])
    return np.array(
        [
            working[i, j] / (math.comb(network.links, i) * math.comb(network.nodes, j))
            for i, j in steps
        ]
    )


def _sampled(network: DamageNetwork, takes_link: NDArray[np.bool_]) -> Array:
    """Sₛ is the share of seeded trials, each with its own order of removal, that outlast step s."""
    generator, never = np.random.default_rng(1), len(takes_link) + 1
    steps, cuts = np.arange(1, never, dtype=np.int16), np.zeros(never + 1)
    for _batch in range(TRIALS // _BATCH):
        checkpoint()
        rows = []
        for own, count in (steps[takes_link], network.links), (steps[~takes_link], network.nodes):
            of_kind = own if own.size else np.full(count, never, np.int16)
            rows.append(generator.permuted(np.tile(of_kind, (_BATCH, 1)), axis=1).T)
        removals = np.ascontiguousarray(np.vstack(rows))
        cuts += np.bincount(network.cut_at(removals, never), minlength=never + 1)
    return (TRIALS - np.cumsum(cuts)[:-1]) / TRIALS
