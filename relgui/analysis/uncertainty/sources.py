"""Each block's error factor, design estimate or evidence becomes one source of uncertainty.

All the units, copies and mirrors of a block share its draw. So do blocks that have the same part
type and the same data, and members of a common cause that have no part type and equal data with an
error factor: its shock is a share of the least rate, which draws made apart would lower.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from msgspec.structs import replace

from relgui.analysis.analysis import Analysis
from relgui.analysis.uncertainty.data_source import DataSource
from relgui.analysis.uncertainty.distributions import (
    FactorDistribution,
    LognormalFactor,
)
from relgui.laws import AnyLaw
from relgui.model.edits import with_nodes
from relgui.model.project import Block, Element, Project, Standby
from relgui.text.catalogue import _


class SharedSource(NamedTuple):
    source: DataSource
    ids: list[str]


@dataclass
class UncertainData:
    """The blocks of `analysis` have the laws that their factors multiply.

    `remarks` tell, by the id of an element, which of its data are not used as one might expect.
    """

    analysis: Analysis
    sources: list[SharedSource]
    remarks: Mapping[str, str] = field(default_factory=dict)


def uncertain_data(analysis: Analysis) -> UncertainData:
    design = analysis.design
    shared: dict[object, SharedSource] = {}
    remarks: dict[str, str] = {}
    changed = []
    struck = _struck_together(design)
    for element in design.elements:
        # A member of a common cause bears on its shock even from outside the structure.
        if element.id not in analysis.copies and element.id not in struck:
            continue
        if isinstance(element, Block):
            source, remark = _block_source(element, design.mission_time)
            if source and source.life is not element.life:
                changed.append(replace(element, life=source.life))
        else:
            source, remark = _group_source(element)
        if remark:
            remarks[element.id] = remark
        if source:
            key: object = element.id
            if element.part_type:
                key = element.part_type, source
            elif element.id in struck and isinstance(source.distribution, LognormalFactor):
                key = struck[element.id], source
            shared.setdefault(key, SharedSource(source, [])).ids.append(element.id)
    if changed:
        analysis = Analysis(with_nodes(design, changed), analysis.solved_structure)
    return UncertainData(analysis, list(shared.values()), remarks)


def _struck_together(design: Project) -> dict[str, int]:
    """Number the members of common causes, so that those which causes join have one number."""
    if not design.common_causes:
        return {}
    from networkx.utils import UnionFind

    joined = UnionFind()
    for cause in design.common_causes:
        joined.union(*cause.members)
    return {id: number for number, ids in enumerate(joined.to_sets()) for id in ids}


def _block_source(block: Block, mission: float) -> tuple[DataSource | None, str]:
    assert block.life
    evidence = block.evidence
    by_factor = _factor_source(block, block.life)
    if not evidence and not block.design_estimate:
        return by_factor, ""
    from relgui.analysis.uncertainty import posteriors  # SciPy is slow to import

    if block.design_estimate:
        remark = ""
        if not evidence and not posteriors.is_near_estimate(block, mission):
            remark = _("It is drawn from its design estimate, from which its entered data differ.")
        elif block.error_factor is not None:
            remark = _("Its error factor is not used, as it has a design estimate.")
        return posteriors.estimated_source(block, block.design_estimate, mission), remark
    assert evidence
    is_outdated = posteriors.is_outdated(evidence, block.life)
    if is_outdated and by_factor:
        return by_factor, _("Its evidence is not used, as its data are no longer those it gives.")
    source = posteriors.posterior_source(evidence, block.life, mission)
    if source is None:
        if by_factor:
            return by_factor, ""
        return None, _("Its evidence gives no spread here, so its data count as exact.")
    if is_outdated:
        return source, _("It is drawn from its evidence, from which its entered data differ.")
    if by_factor:
        return source, _("Its error factor is not used, as it has evidence.")
    return source, ""


def _factor_source(element: Element, life: AnyLaw | None) -> DataSource | None:
    if element.error_factor and element.error_factor > 1:
        return DataSource(LognormalFactor(element.error_factor), life)
    return None


def _group_source(group: Standby) -> tuple[DataSource | None, str]:
    """A group has one factor on all its rates, so its units must be of one kind."""
    by_factor = _factor_source(group, None)
    if not any(unit.evidence for unit in group.units):
        return by_factor, ""
    if by_factor:
        return by_factor, _("The evidence of its units is not used, as it has an error factor.")
    from relgui.analysis.uncertainty import posteriors

    evidence, *others = {unit.evidence for unit in group.units if unit.evidence}
    life, *other_lives = {unit.life for unit in group.units if unit.life}
    if (
        not others
        and not other_lives
        and life.constant_rate
        and not posteriors.is_outdated(evidence, life)
    ):
        source = posteriors.posterior_source(evidence, life, mission=0)
        if source and source.life is life and isinstance(source.distribution, FactorDistribution):
            return source._replace(life=None), ""
    return None, _(
        "Its data count as exact. A group is drawn from evidence only if all its units have one "
        "constant rate, which that evidence gives; give it an error factor instead."
    )
