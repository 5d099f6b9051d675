"""The input data as a table. A column that no block fills is absent."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from relgui.analysis.elements import reliability_of
from relgui.laws import Exponential, Fixed
from relgui.laws.base import Law
from relgui.laws.forms import MEAN_FORM, RATE_FORM, form_of, mean_of
from relgui.model import traits
from relgui.model.distinct_names import block_number, node_name
from relgui.model.hierarchy import DiagramHierarchy
from relgui.model.naming import diagram_title
from relgui.model.project import (
    Block,
    Diagram,
    Element,
    Junction,
    Mirror,
    Project,
    Standby,
    Subsystem,
)
from relgui.model.validation import node_errors
from relgui.report.document.parts import Table
from relgui.report.inputs.input_data import (
    as_repair,
    block_conditions,
    group_arrangement,
    unit_role,
    waiting_data,
)
from relgui.report.results.tables import depends_on_time, mission_text
from relgui.text.approximate import format_approximate_probability
from relgui.text.arithmetic import worked_out
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.numbers import format_number
from relgui.text.units import rate_unit, time_unit

_MAX_NAMED = 8
_MAX_SENTENCES = 12
_MAX_MIRRORED = 40


class _InputRow(NamedTuple):
    number: str = ""
    block: str = ""
    details: str = ""
    source: str = ""
    rate: str = ""
    mean_life: str = ""
    mean_repair: str = ""
    p: str = ""
    is_unit: bool = False
    lacks_repair: bool = False
    derived: tuple[str, ...] = ()  # the columns that were not typed


_TEXT_COLUMNS = "block", "number", "details"
_COLUMNS = *_TEXT_COLUMNS, "rate", "mean_life", "mean_repair", "p", "source"


def inputs_table(project: Project, with_numbers: bool = False, as_given: bool = False) -> Table:
    """`with_numbers` adds the numbers that stand for named blocks in the formulas.

    `as_given` leaves out the values that follow from the data, which a solution goes on to work.
    """
    rows: list[_InputRow] = []
    title_rows, indents = [], []
    users, with_repair = DiagramHierarchy(project).users, _deals_in_repair(project)
    for diagram in project.diagrams:
        depth, own_rows = 0, list(_diagram_rows(project, diagram, with_numbers))
        if project.is_phase_diagram(diagram.id) and not own_rows:  # it has only mirrors
            continue
        if diagram is not project.system:
            title_rows.append(len(rows))
            rows.append(_title_row(project, diagram, users[diagram.id]))
            indents.append(0)
            depth = 1
        for row in own_rows:
            if with_repair and row.lacks_repair:
                row = row._replace(
                    details="; ".join(filter(None, (row.details, _("not repaired"))))
                )
            if as_given:
                row = _as_given(row)
            rows.append(row)
            indents.append(depth + row.is_unit)
    header = _header(project)
    columns = [key for key in _COLUMNS if any(getattr(row, key) for row in rows)]
    if not with_numbers or all(row.number in ("", row.block) for row in rows):
        columns = [key for key in columns if key != "number"]
    return Table(
        [getattr(header, key) for key in columns],
        [[getattr(row, key) for key in columns] for row in rows],
        first_number=sum(key in _TEXT_COLUMNS for key in columns),
        text_columns=[i for i, key in enumerate(columns) if key == "source"],
        indents=indents,
        strong=title_rows,
        caption=_("Data of the blocks"),
        label="inputs",
    )


def inputs_notes(project: Project, as_given: bool = False) -> Iterator[str]:
    """Yield what the columns mean for this project, and what is no block's own."""
    lives = [block.life for block in project.blocks]
    lives += [u.life for each in project.elements if isinstance(each, Standby) for u in each.units]
    is_constant = [isinstance(law, Exponential) for law in lives]
    if lives and all(is_constant):
        yield _("All failure rates are constant.")
    elif any(is_constant):
        yield _("Where no law is named, the failure rate is constant.")
    if any(block.count > 1 and block.life and block.life.ages for block in project.blocks):
        yield _("Rates and mean times are those of one unit.")
        if not (project.asks_availability or project.asks_safety or project.phases or as_given):
            yield _("The probability p is that of the whole block.")
    if any(block.load != 1 or block.environment != 1 for block in project.blocks):
        yield _("Rates and mean lives are given before the factors, which multiply the rate.")
    yield from _mirror_notes(project)


def vote_notes(project: Project) -> Iterator[str]:
    votes = [node for node in project.node_by_id.values() if isinstance(node, Junction)]
    votes = [vote for vote in votes if vote.k > 1]
    for vote in votes[:_MAX_SENTENCES]:
        diagram = project.diagram_by_id[project.home[vote.id]]
        inputs = {source for source, target in diagram.arcs if target == vote.id}
        yield _(
            "The vote {name} needs {k} of its {n} inputs.",
            name=node_name(project, vote.id),
            k=vote.k,
            n=len(inputs),
        )
    if len(votes) > _MAX_SENTENCES:
        yield _("The first {n} are listed.", n=_MAX_SENTENCES)


def _mirror_notes(project: Project) -> Iterator[str]:
    mirrors = [node for node in project.node_by_id.values() if isinstance(node, Mirror)]
    names = []
    for mirror in mirrors:
        if original := project.original(mirror.id):
            name, alias = node_name(project, original.id), node_name(project, mirror.id)
            names.append(name if alias == name else f"{name} = {alias}")
    if names:
        blocks = listed(dict.fromkeys(names), _MAX_MIRRORED)
        yield _("One item, though drawn in several places: {blocks}.", blocks=blocks)


def _as_given(row: _InputRow) -> _InputRow:
    blanks: dict[str, Any] = dict.fromkeys(row.derived, "")
    return row._replace(**blanks)


def _header(project: Project) -> _InputRow:
    time, mean_life = time_unit(project.time_unit), _("MTTF")
    if _deals_in_repair(project):
        mean_life = _("MTBF")
    p = "p"
    if depends_on_time(project):
        p += f"({mission_text(project)})"
    return _InputRow(
        _("No."),
        _("Block"),
        _("Particulars"),
        _("Source"),
        f"λ, {rate_unit(project.time_unit)}",
        f"{mean_life}, {time}",
        f"{_('MTTR')}, {time}",
        p,
    )


def _deals_in_repair(project: Project) -> bool:
    return project.asks_availability or any(element.repair for element in project.elements)


def _title_row(project: Project, diagram: Diagram, users: list[Subsystem]) -> _InputRow:
    """A subsystem that is used once is named as its user is, and takes that one's row."""
    if project.is_phase_diagram(diagram.id):
        name = _("The diagram of phase “{name}”", name=diagram_title(project, diagram))
        return _InputRow(block=name)
    if len(users) == 1:
        name = _("Subsystem “{name}”", name=node_name(project, users[0].id))
        return _InputRow(block_number(project, users[0].id), name, source=users[0].source)
    name = _("Subsystem “{name}”", name=diagram_title(project, diagram))
    if not users:
        return _InputRow(block=name, details=_("not used"))
    uses = listed((node_name(project, user.id) for user in users), _MAX_NAMED)
    return _InputRow(block=name, details=_("a separate copy in each of: {uses}", uses=uses))


def _diagram_rows(project: Project, diagram: Diagram, with_numbers: bool) -> Iterator[_InputRow]:
    for node in diagram.nodes:
        if isinstance(node, Block):
            details = list(block_conditions(project, node))
            row = _with_results(project, node, _life_row(project, node.id, node.life, details))
            if isinstance(node.life, Fixed) and node.life.p is not None and row.p and not details:
                row = row._replace(details="", p=worked_out(node.life.p), derived=())
            yield row
        elif isinstance(node, Standby):
            yield from _group_rows(project, node)
        elif isinstance(node, Subsystem):
            is_one_of_several = project.diagram_uses[node.diagram] > 1
            if is_one_of_several and (with_numbers or node.source):
                number, name = block_number(project, node.id), node_name(project, node.id)
                title = diagram_title(project, project.diagram_by_id[node.diagram])
                yield _InputRow(number, name, _("Subsystem “{name}”", name=title), node.source)


def _group_rows(project: Project, group: Standby) -> Iterator[_InputRow]:
    number, name = block_number(project, group.id), node_name(project, group.id)
    yield _with_results(
        project, group, _InputRow(number, name, "; ".join(group_arrangement(group)))
    )
    for unit in group.units:
        details = [unit_role(group, unit), *waiting_data(project, unit)]
        if unit.evidence:
            details.append(_("see its evidence"))
        row = _life_row(project, unit.id, unit.life, details)
        yield row._replace(is_unit=True)


def _life_row(project: Project, id: str, life: Law | None, details: list[str]) -> _InputRow:
    """What was typed is printed as typed, and a mean time that follows from it is rounded."""
    form, values = form_of(life)
    rate = mean_life = ""
    derived: tuple[str, ...] = "rate", "mean_life"
    if values and form is RATE_FORM:
        rate, derived = worked_out(values[0]), ("mean_life",)
    elif values and form is MEAN_FORM:
        mean_life, derived = worked_out(values[0]), ("rate",)
    elif life:
        details = [life.describe(project.time_unit), *details]
        if isinstance(life, Exponential) and values:
            rate = format_number(life.constant_rate)
    if not mean_life and life and life.ages and (mean := mean_of(life)) is not None:
        mean_life = format_number(mean)
    names = block_number(project, id), node_name(project, id)
    return _InputRow(*names, "; ".join(details), rate=rate, mean_life=mean_life, derived=derived)


def _has_own_p(project: Project, element: Element) -> bool:
    """A p is given for a mission, where the element's own data are all that it depends on."""
    if project.asks_availability or project.asks_safety or project.phases:
        return False
    is_counted = isinstance(element, Block) and element.count > 1
    dependences = traits.COMMON_CAUSE, traits.LOAD_SHARING, traits.SHORTS
    if is_counted and any(trait.is_on(project, element) for trait in dependences):
        return False
    return not node_errors(project, element)


def _with_results(project: Project, element: Element, row: _InputRow) -> _InputRow:
    """Add what blocks and groups both have: the source, the repair, and p for a mission."""
    details, mean_repair, p = [row.details], "", ""
    if element.repair:
        form, values = form_of(element.repair)
        if form is MEAN_FORM:
            mean_repair = worked_out(values[0])
        else:
            mean_repair = format_number(mean_of(element.repair))
            row = row._replace(derived=(*row.derived, "mean_repair"))
            law = as_repair(element.repair.describe(project.time_unit))
            details.append(_("repair: {law}", law=law))
        if element.crews:
            details.append(_("crews: {n}", n=element.crews))
    if _has_own_p(project, element):
        life, t = reliability_of(element), np.array([float(project.mission_time)])
        with np.errstate(all="ignore"):
            P, Q, _f = life.value(t)
            error = life.errors(t).P.item() if life.error else 0
        p = format_approximate_probability(min(P.item(), 1), min(Q.item(), 1), error)
    text = "; ".join(filter(None, details))
    return row._replace(
        derived=(*row.derived, "p"),
        details=text,
        source=element.source,
        mean_repair=mean_repair,
        p=p,
        lacks_repair=not element.repair and not getattr(element, "proof_test", None),
    )
