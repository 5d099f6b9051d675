import math
from itertools import permutations, product

import numpy as np
import pytest
from brute_force import Truth
from builders import case, chain, grid, project, projects, stages
from calculator import check_substitutions
from hypothesis import assume, given
from msgspec.structs import replace

import relgui
from relgui.analysis import mixed_damage
from relgui.analysis.damage_network import DamageNetwork
from relgui.formats.choices import ImportChoices
from relgui.formats.named_data import NamedData
from relgui.formats.networks import ImportedNetwork, NetworkMember, diagram_of
from relgui.model.handbook_settings import MixedDamage
from relgui.model.project import Block, Subsystem
from relgui.studies.mixed_damage import STUDY
from relgui.studies.study import StudySubject

BRIDGE = ["su", "sv", "uv", "ut", "vt"]


def damaged(model, *damage):
    return STUDY.answer(StudySubject(replace(model, damage=MixedDamage(*damage))))


def imported(failing):
    nodes = [NetworkMember(id, "", NamedData(), ()) for id in "suvt"]
    links = [NetworkMember(ends, "", NamedData(), (), tuple(ends)) for ends in BRIDGE]
    diagram = diagram_of(
        ImportedNetwork(nodes, links), nodes[0], nodes[3], ImportChoices(failing=failing), "h", ""
    )
    return project(diagram.nodes, diagram.links)


def by_every_order(a, b):
    """The mean shares of the bridge's links and nodes that are removed by the time it is cut."""

    def is_cut(removed):
        reached = {"s"}
        for ends in BRIDGE * 3:
            if not removed & {ends, *ends} and reached & {*ends}:
                reached |= {*ends}
        return "t" not in reached

    shares = []
    for links, nodes in product(permutations(BRIDGE), permutations("uv")):
        turns = ((*links[i * a : i * a + a], *nodes[i * b : i * b + b]) for i in range(5))
        order, removed = [member for turn in turns for member in turn], set()
        while not is_cut(removed):
            removed.add(order[len(removed)])
        shares.append((len(removed & {*BRIDGE}) / 5, len(removed & {*"uv"}) / 2))
    return np.mean(shares, axis=0)


@pytest.mark.parametrize("failing", ["links", "nodes", "both"])
@pytest.mark.parametrize(("a", "b"), [(1, 1), (2, 1), (1, 2), (1, 0), (0, 1)])
def test_a_network_agrees_with_every_order_of_removal_however_it_was_imported(failing, a, b):
    result, (links, nodes) = damaged(imported(failing), a, b), by_every_order(a, b)
    found = [STUDY.json(result)[key] for key in ("link_share", "node_share", "survivability")]
    assert found == pytest.approx([links, nodes, math.hypot(links, nodes)])
    assert check_substitutions(STUDY.document(result)) == 3


def test_the_published_bridge_falls_at_its_third_link():
    outcome = damaged(case("bridge-two-way"), 1, 0, "blocks").outcome
    assert outcome.survival.tolist() == [1, 1, 0.8, 0.2, 0, 0]
    assert outcome.links.mean == pytest.approx(3 / 5)


@given(projects(6))
def test_votes_loops_and_mirrors_are_cut_when_enumeration_says(model):
    assume(not any(isinstance(node, Subsystem) for node in model.system.nodes))
    assume(all(block.count == 1 for block in model.blocks))
    truth, network = Truth(model), DamageNetwork(model, "blocks")
    assume(len(truth.blocks) == network.links)
    steps = (model.original(node.id) for node in model.system.nodes)
    order = dict.fromkeys(node.id for node in steps if isinstance(node, Block))
    kept = [truth.states >> list(truth.blocks).index((id,)) & 1 for id in order]
    kept += [np.ones_like(truth.states)] * network.nodes
    assume(kept)
    assert (network.cut_at(np.array(kept), 1) > 0).tolist() == truth.works.tolist()


def test_sampling_agrees_with_enumeration_within_its_error(monkeypatch):
    exact = damaged(stages(3), 2, 1).outcome
    monkeypatch.setattr(mixed_damage, "MAX_ENUMERATED", 0)
    found = damaged(stages(3), 2, 1).outcome
    for ours, truth in zip(found[-3:], exact[-3:]):
        assert abs(ours.mean - truth.mean) <= 2 * ours.error + 1e-12 < 0.01


def test_a_large_network_is_sampled_and_says_so():
    result = damaged(grid(5), 1, 1)
    assert result.outcome.trials and "±" in next(STUDY.findings(result))
    assert damaged(chain(50), 3, 1).outcome.links.mean == pytest.approx(1 / 51)


@pytest.mark.parametrize(
    ("model", "damage", "cause"),
    [
        (project([Block("a")], "in>a"), (), "No way leads"),
        (project([Block("a")], "in>a>out in>out"), (0, 1), "never cuts"),
        (chain(2), (0, 0), "never cuts"),
        (chain(2), (1, 1, "alternate"), "do not alternate"),
        (chain(2), (-1, 1), "whole number"),
        (chain(2000), (), "up to 3000"),
    ],
)
def test_what_has_no_answer_is_refused(model, damage, cause):
    with pytest.raises(relgui.InputError, match=cause):
        damaged(model, *damage)
