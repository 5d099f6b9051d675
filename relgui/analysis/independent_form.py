"""Dependence is compiled away: the result is a project whose elements fail independently.

The loads of the phases go into the blocks' laws. A common cause becomes a block of its own, which
the structure puts in series with each member. Units that share a load become one block with the
law of them all. Every method for independent blocks then serves unchanged.
"""

import numpy as np
from msgspec.structs import replace

from relgui.analysis.elements import unit_of
from relgui.laws import Exponential, Fixed
from relgui.laws.base import Law
from relgui.laws.composite import Part, Product
from relgui.laws.derived import LifeInPhases, LifeWithoutShocks, ShockLife
from relgui.markov.load_sharing import SharedLoad, stage_rates
from relgui.model.dependence import CommonCause
from relgui.model.edits import with_nodes
from relgui.model.maintenance import Replacement
from relgui.model.naming import cause_title, refuse
from relgui.model.project import Block, Diagram, Project
from relgui.model.validation import node_errors
from relgui.text.catalogue import _, language
from relgui.text.numbers import complement

# No file can have a diagram of this id.
SHOCKS = ""


def independent_form(project: Project) -> Project:
    """Return the compiled project, which is its own form. No problem of the project may block."""
    if not project.has_dependence or SHOCKS in project.diagram_by_id:
        return project
    key = "independent form", language()
    if key not in project.finished_checks:
        # Blocks that the system does not use may be unfinished.
        blocks = {block.id: block for block in project.blocks if not node_errors(project, block)}
        with np.errstate(all="ignore"):
            blocks = {id: _under_phase_loads(project, block) for id, block in blocks.items()}
            shocks = {cause.id: _shock(project, cause, blocks) for cause in project.common_causes}
            own = [_without_shocks(project, block, shocks) for block in blocks.values()]
        compiled = with_nodes(project, map(_as_one_unit, own))
        holder = Diagram(SHOCKS, nodes=tuple(shocks.values()))
        project.finished_checks[key] = replace(compiled, diagrams=(*compiled.diagrams, holder))
    return project.finished_checks[key]


def best_member(project: Project, members: list[Block]) -> Block:
    """Return the member whose unit is the most reliable over the mission, or the first of such."""
    mission = np.array([float(project.mission_time or 1)])
    with np.errstate(all="ignore"):
        return min(members, key=lambda block: unit_of(block).cumulative_hazard(mission).item())


def _with_unit_life(block: Block, life: Law) -> Block:
    """The law already holds the block's factors and its window."""
    return replace(block, life=life, load=1, environment=1, window=None, storage_rate=0)


def _under_phase_loads(project: Project, block: Block) -> Block:
    loads = tuple(float(phase.loads.get(block.id, 1)) for phase in project.phases)
    if all(load == 1 for load in loads):
        return block
    starts = 0.0, *project.phase_ends[:-1]
    return _with_unit_life(block, LifeInPhases(unit_of(block), starts, loads))


def _share_of(block: Block, share: float) -> Block:
    """Return the block with this share of its unit's hazard, or of its fixed q."""
    assert block.life
    if isinstance(block.life, Fixed):
        return replace(block, life=Fixed(q=share * _fixed_q(block)))
    if (rate := unit_of(block).constant_rate) is not None:
        return _with_unit_life(block, Exponential(share * rate))
    if not share:
        return _with_unit_life(block, Exponential(0))
    life = Product((Part(block.life, share),))
    return replace(block, life=life, storage_rate=share * block.storage_rate)


def _fixed_q(block: Block) -> float:
    assert isinstance(block.life, Fixed)
    return block.life.failure_probability


def _shock(project: Project, cause: CommonCause, blocks: dict[str, Block]) -> Block:
    """The shock is repaired and tested as the best member is."""
    if unfinished := [project.node_by_id[id] for id in cause.members if id not in blocks]:
        refuse(unfinished[0], node_errors(project, unfinished[0])[0])
    members = [blocks[id] for id in cause.members]
    best = best_member(project, members)
    units = tuple(dict.fromkeys(map(unit_of, members)))
    shock = _share_of(best, cause.beta)
    if len(units) > 1 and cause.beta and any(u.ages and u.constant_rate is None for u in units):
        if any(member.window and member.repair for member in members):
            refuse(best, _("Repaired members of a common cause must have the same window."))
        shock = _with_unit_life(best, ShockLife(units, cause.beta))
    return Block(
        cause.id,
        cause_title(cause),
        life=shock.life,
        load=shock.load,
        environment=shock.environment,
        window=shock.window,
        storage_rate=shock.storage_rate,
        repair=best.repair,
        proof_test=best.proof_test,
        team=best.team,
        priority=best.priority,
        store=best.store,
        repair_cost=best.repair_cost,
        restoration=best.restoration,
        replacement=_renewal_of_shock(best, shock),
    )


def _renewal_of_shock(best: Block, shock: Block) -> Replacement | None:
    """A shock that ages or lies hidden is renewed with its member, at no stop or cost."""
    is_as_new = unit_of(shock).constant_rate is not None and not best.proof_test
    if best.replacement is None or is_as_new:
        return None
    return replace(best.replacement, time=0, cost=0)


def _without_shocks(project: Project, block: Block, shocks: dict[str, Block]) -> Block:
    causes = [cause for cause in project.causes_of.get(block.id, ()) if cause.beta]
    if not causes:
        return block
    striking = [shocks[cause.id] for cause in causes]
    if isinstance(block.life, Fixed):
        return replace(block, life=Fixed(q=max(0, _fixed_q(block) - sum(map(_fixed_q, striking)))))
    unit, lives = unit_of(block), tuple(map(unit_of, striking))
    if lives == tuple(unit_of(_share_of(block, cause.beta)) for cause in causes):
        return _share_of(block, complement(sum(cause.beta for cause in causes)))
    rates = [life.constant_rate for life in lives if life.constant_rate is not None]
    if unit.constant_rate is not None and len(rates) == len(lives):
        return _with_unit_life(block, Exponential(max(0, unit.constant_rate - sum(rates))))
    own = LifeWithoutShocks(unit, lives)
    _refuse_negative_hazard(block, own)
    return _with_unit_life(block, own)


def _refuse_negative_hazard(block: Block, own: LifeWithoutShocks) -> None:
    """Under unlike laws, the shock may at some age come oftener than a member fails at all."""
    scales = [t for life in (own.unit, *own.shocks) for t in life.time_scales()] or [1]
    t = np.geomspace(min(scales) * 1e-6, max(scales), 2000)
    t = t[own.unit.cumulative_hazard(t) < 700]
    if np.any(own.unit.hazard(t) * (1 + 1e-9) < sum(shock.hazard(t) for shock in own.shocks)):
        text = _(
            "At some ages its failure rate is below that of its common cause. Lower β, or group "
            "only blocks with like laws."
        )
        refuse(block, text)


def _as_one_unit(block: Block) -> Block:
    if not block.shares_load:
        return block
    life = SharedLoad(unit_of(block), stage_rates(block.count, block.needed, block.load_sharing))
    return replace(_with_unit_life(block, life), count=1, need=None, load_sharing=())
