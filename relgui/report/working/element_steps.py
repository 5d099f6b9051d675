"""The first steps of the working: where each block's and each group's p comes from."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence

from relgui.analysis.analysis import Analysis
from relgui.laws import Exponential, Fixed
from relgui.model.distinct_names import item_name, item_number
from relgui.model.project import Block, Project, Standby
from relgui.report.document.formula import Formula
from relgui.report.document.parts import DocumentPart, Paragraph, WorkingStep
from relgui.report.working.block_steps import block_data, block_reliability
from relgui.report.working.gate_formulas import MAX_MEMBERS
from relgui.report.working.law_steps import law_notes
from relgui.report.working.standby_steps import group_data, group_reliability
from relgui.report.working.symbols import TIME, element_kind, item_key
from relgui.report.working.typed_values import typed_equations
from relgui.structure.terms import Item
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.numbers import format_exact
from relgui.text.units import format_time, time_unit

# Of more kinds than a formula can hold, only so many are worked.
_SAMPLE = 10
MAX_CAPTIONED = 20


def identical_items(analysis: Analysis, with_repair: bool) -> list[list[Item]]:
    """Sort the items into those that are worked together."""
    kinds = {element.id: element_kind(element, with_repair) for element in analysis.elements}
    sets: dict[Hashable, list[Item]] = defaultdict(list)
    for item in analysis.items:
        sets[kinds[item.id]].append(item)
    return list(sets.values())


def worked_sets(sets: Sequence[list[Item]]) -> Sequence[list[Item]]:
    if len(sets) > MAX_MEMBERS:
        return sets[:_SAMPLE]
    return sets


def left_out_sets(sets: Sequence[list[Item]]) -> Iterator[DocumentPart]:
    if rest := sum(map(len, sets[len(worked_sets(sets)) :])):
        yield Paragraph(
            _("The other blocks are worked in the same way. Their number: {n}.", n=rest)
        )


def indices_of(project: Project, items: Sequence[Item]) -> list[str]:
    return [item_number(project, item.path) for item in items]


def block_caption(analysis: Analysis, items: Sequence[Item], named: bool) -> Iterator[DocumentPart]:
    """Introduce a block, unless its formula and its subscript say all."""
    project, block = analysis.project, analysis.element_of(items[0])
    assert isinstance(block, Block) and block.life
    details = []
    if not isinstance(block.life, Exponential | Fixed):
        details.append(_("law: {law}", law=_(block.life.title)))
    if block.count > 1:
        details.append(_("{k} of {n} units needed", k=block.needed, n=block.count))
    if block.load != 1 or block.environment != 1:
        details.append(_("the factors k multiply its failure rate"))
    key = item_key(project, items)
    if details:
        yield Paragraph(f"{key} — {'; '.join(details)}:")
    elif named and any(
        item_name(project, item.path) != item_number(project, item.path) for item in items
    ):
        yield Paragraph(f"{key}:")


def group_title(project: Project, items: Sequence[Item]) -> str:
    names = listed((item_name(project, item.path) for item in items), 4)
    if names != items[0].id:
        names = _("“{name}”", name=names)
    return _("Standby group {name}", name=names)


def ids_of(items: Sequence[Item]) -> set[str]:
    return {id for item in items for id in item.path}


def element_steps(analysis: Analysis, only_groups: bool = False) -> Iterator[WorkingStep]:
    """Yield one step for all the blocks, and one for each standby group, at the mission time."""
    project, time = analysis.project, analysis.project.mission_time
    sets = identical_items(analysis, with_repair=False)
    blocks = [items for items in sets if isinstance(analysis.element_of(items[0]), Block)]
    groups = [items for items in sets if isinstance(analysis.element_of(items[0]), Standby)]
    if blocks and not only_groups:
        yield WorkingStep(_("Reliability of the blocks"), list(_block_parts(analysis, blocks)))
    for items in worked_sets(groups):
        parts = [*group_data(analysis, items[0]), *group_reliability(analysis, items, TIME, time)]
        yield WorkingStep(group_title(project, items), parts, blocks=ids_of(items))


def element_reliability(
    analysis: Analysis, items: Sequence[Item], t: Formula, time: float
) -> Iterator[DocumentPart]:
    """Yield p of identical blocks or groups whose data have been worked out already."""
    project, element = analysis.project, analysis.element_of(items[0])
    if isinstance(element, Block):
        return block_reliability(project, element, indices_of(project, items), t, time)
    return group_reliability(analysis, items, t, time)


def _block_parts(analysis: Analysis, sets: Sequence[list[Item]]) -> Iterator[DocumentPart]:
    project, time = analysis.project, analysis.project.mission_time
    shown = worked_sets(sets)
    blocks = [analysis.element_of(items[0]) for items in shown]
    sentences = list(
        law_notes([each.life for each in blocks if isinstance(each, Block) and each.life])
    )
    if analysis.ages:
        mission = format_time(format_exact(time), project.time_unit)
        sentences.insert(0, _("The chance that each block works until t = {time}.", time=mission))
    if any(len(items) > 1 for items in shown):
        sentences.append(_("Identical blocks are worked once."))
    if sentences:
        yield Paragraph(" ".join(sentences))
    if analysis.ages:
        yield from typed_equations(project, [TIME], time, time_unit(project.time_unit))
    for items, block in zip(shown, blocks):
        assert isinstance(block, Block)
        yield from block_caption(analysis, items, named=len(shown) <= MAX_CAPTIONED)
        if not isinstance(block.life, Fixed):
            yield from block_data(project, block, indices_of(project, items))
        yield from element_reliability(analysis, items, TIME, time)
    yield from left_out_sets(sets)
