"""The optimiser's answer in words, as a table and a plot, and with its working."""

from collections.abc import Iterator, Sequence

import numpy as np

from relgui.analysis.analysis import Analysis, analyze
from relgui.editing.design_inputs import TITLES, input_text
from relgui.model.design_settings import Optimization
from relgui.model.distinct_names import node_name
from relgui.model.inputs import RESOURCES
from relgui.model.project import Block, Element, Standby
from relgui.report.design.allocation_symbols import MAX_WORKED_ITEMS, each
from relgui.report.design.design_working import DesignWorking
from relgui.report.document.equation import Equation
from relgui.report.document.formula import (
    BigSum,
    Formula,
    MathSymbol,
    Multiplication,
    product_of,
    sum_of,
)
from relgui.report.document.parts import DocumentPart, Paragraph, Plot, Table
from relgui.report.results.design_downtime import availability_text, downtime_heading
from relgui.report.results.searches import name_with_units, proof_text
from relgui.report.working.solution_steps import brief_working
from relgui.report.working.substitution import input_number, whole
from relgui.synthesis.optimisation.design_space import (
    MAX_COPIES,
    MAX_DEPENDENT_SPARES,
    MAX_POOLED_SPARES,
    DesignSpace,
)
from relgui.synthesis.optimisation.optimiser import (
    NEGLIGIBLE_Q,
    RedundancyDesign,
    target_of,
    with_design,
)
from relgui.synthesis.optimisation.part_types import BlockChoice, with_type
from relgui.synthesis.steady_state import downtime_of
from relgui.text.availability import required_availability_text
from relgui.text.catalogue import _, ngettext
from relgui.text.lists import listed
from relgui.text.numbers import format_exact, format_number, format_probability

INPUT_KEYS = "locked", *RESOURCES, "options"

_RESOURCE_SYMBOLS = {"cost": "C", "mass": "M", "volume": "V"}
_MAX_WORKED_NODES = 300  # the design is drawn in order to be worked


def goal_text(space: DesignSpace) -> str:
    settings, analysis = space.settings, space.analysis
    target = target_of(analysis.project, settings) or 0
    if settings.measure == "availability":
        greatest = _("Least downtime")
        requirement = _("target {target}", target=required_availability_text(target))
    else:
        greatest, requirement = _("Greatest P"), f"P ≥ {format_exact(target)}"
    clauses = [f"{_('Least cost')}, {requirement}" if settings.goal == "target" else greatest]
    for resource in RESOURCES:
        if (limit := getattr(settings, resource)) is not None:
            clauses.append(f"{_(TITLES[resource])} ≤ {format_exact(limit)}")
    if settings.copies:
        clauses.append(f"{_('Copies')} ≤ {settings.copies}")
    sentences = ["; ".join(clauses) + "."]
    if settings.measure == "availability" and settings.pooled:
        sentences.append(
            _("A spare is repaired as its block's units are, and shares any crews that they share.")
        )
    elif settings.measure == "availability":
        sentences.append(
            _("Each copy, of any type, is repaired as its block is, by its own crews.")
        )
    elif any(element.repair for element in analysis.elements):
        sentences.append(_("P is over the mission, without repair."))
    return " ".join(sentences)


def totals_text(design: RedundancyDesign) -> str:
    if design.measure == "availability":
        totals = [availability_text(design.maximised)]
    else:
        totals = [f"P = {format_probability(design.P, design.Q)}"]
    for resource, used in zip(RESOURCES, design.uses):
        if used or resource == "cost":
            totals.append(f"{_(TITLES[resource])} = {format_exact(used)}")
    return "; ".join(totals) + "."


def design_text(design: RedundancyDesign, for_target: bool) -> str:
    """Give the design's totals, and how far it is proven best among which designs."""
    return f"{totals_text(design)} {design_proof(design, for_target)}"


def design_proof(design: RedundancyDesign, for_target: bool) -> str:
    among, *details = _space_sentences(design.space)
    Q, limit = design.maximised.Q, format_number(NEGLIGIBLE_Q)
    if for_target:
        proof = proof_text(among, _(TITLES["cost"]), design.uses.cost, design.bound)
        return " ".join([proof, *details])
    if design.measure == "availability":
        bound = None if design.bound is None else downtime_of(design.bound)
        proof = proof_text(among, _("Hours down a year"), downtime_of(Q), bound)
        caveat = _("A block whose 1 − K is below {limit} gets no more copies.", limit=limit)
    else:
        proof = proof_text(among, "Q", Q, design.bound)
        caveat = _("A block whose Q is below {limit} gets no more copies.", limit=limit)
    if 0 < Q < 1e6 * NEGLIGIBLE_Q:
        details.append(caveat)
    return " ".join([proof, *details])


def pooling_may_help(space: DesignSpace) -> bool:
    """Pooled spares differ from whole copies only for what has several units."""
    free = (each for each in space.analysis.elements if each.id not in space.analysis.locked)
    has_units = any(isinstance(each, Standby) or each.count > 1 for each in free)
    return has_units and not space.settings.pooled


def choice_caption(element: Element, choice: BlockChoice, settings: Optimization) -> str:
    caption = f"×{choice.copies}"
    if settings.pooled:
        caption = _("{k} of {n}", k=element.needed, n=choice.units(element))
    if choice.type_number:
        caption += ", " + _("other {n}", n=choice.type_number)
    return caption


def design_table(
    analysis: Analysis,
    settings: Optimization,
    design: RedundancyDesign | None,
    inputs: Sequence[str] = INPUT_KEYS,
) -> Table:
    results = [_("Units added"), _("Units: k of n")] if settings.pooled else [_("Copies")]
    if "options" in inputs:
        results.append(_("Type"))
    if settings.measure == "availability":
        results.append(
            _("Block down, h a year") if settings.pooled else _("All copies down, h a year")
        )
    rows = []
    for element in analysis.elements:
        cells = [""] * len(results)
        if design:
            choice = design.choice[element.id]
            cells = [str(choice.copies)]
            if settings.pooled:
                size = _("{k} of {n}", k=element.needed, n=choice.units(element))
                cells = [str(choice.spares), size]
            if "options" in inputs:
                number = choice.type_number
                cells.append(_("other {n}", n=number) if number else _("as drawn"))
            if settings.measure == "availability":
                downtime = downtime_of(design.block_availabilities[element.id].Q)
                cells.append(format_number(downtime, 4))
        typed = [input_text(element, key) for key in inputs]
        rows.append([name_with_units(analysis.project, element), *cells, *typed])
    header = [_("Block"), *results, *(_(TITLES[key]) for key in inputs)]
    blocks = [[element.id] for element in analysis.elements]
    return Table(header, rows, 1, blocks, inputs=dict(enumerate(inputs, 1 + len(results))))


def front_plot(front: Sequence[RedundancyDesign]) -> Plot:
    """The curve goes in steps, because a budget between two designs buys only the cheaper."""
    proven = all(design.bound is None for design in front)
    costs = np.array([design.uses.cost for design in front])
    if front[0].measure == "availability":
        name, values = downtime_heading(), [downtime_of(design.maximised.Q) for design in front]
        title = _("Least downtime, h a year") if proven else _("Least downtime found, h a year")
    else:
        name, values = "P", [design.P for design in front]
        title = _("Best P") if proven else _("Best P found")
    return Plot(_("Cost"), title, costs.repeat(2)[1:], [(name, np.repeat(values, 2)[:-1])])


def optimum_working(design: RedundancyDesign) -> Iterator[DocumentPart]:
    """Work the chosen design's P or K, and what it takes of each resource."""
    analysis, settings = design.space.analysis, design.space.settings
    project = analysis.project
    chosen = []
    for element in analysis.elements:
        caption = choice_caption(element, design.choice[element.id], settings)
        chosen.append(f"{node_name(project, element.id)}: {caption}")
    yield Paragraph(
        _(
            "The search passes over only those designs that a bound shows to be no better. It "
            "chooses {design}.",
            design=listed(chosen, MAX_WORKED_ITEMS, "; "),
        )
    )
    is_small = sum(choice.copies for choice in design.choice.values()) <= _MAX_WORKED_NODES
    if is_small and project.has_shorts:
        yield from brief_working(analyze(with_design(project, design)))
    elif is_small:
        working = DesignWorking(project, with_repair=design.measure == "availability")
        yield from working.system(analyze(with_design(project, design)))
    for resource, used in zip(RESOURCES, design.uses):
        if used:
            yield _resource_equation(design, resource, used)


def _resource_equation(design: RedundancyDesign, resource: str, used: float) -> Equation:
    analysis, letter = design.space.analysis, _RESOURCE_SYMBOLS[resource]
    terms = []
    for element in analysis.elements:
        choice = design.choice[element.id]
        if amount := getattr(with_type(element, choice.type_number), resource):
            units = analysis.copies[element.id] * choice.units(element)
            terms.append(Multiplication([whole(units), input_number(amount)]))
    sides: list[Formula] = [
        MathSymbol(letter),
        BigSum(product_of([each("n"), each(letter.lower())])),
    ]
    if len(terms) <= MAX_WORKED_ITEMS:
        sides.append(sum_of(terms))
    return Equation([*sides, input_number(used)])


def _space_sentences(space: DesignSpace) -> list[str]:
    """The first is the phrase that follows “among”, and the others give its exceptions."""
    analysis, settings = space.analysis, space.settings
    project = analysis.project
    free = [element for element in analysis.elements if element.id not in analysis.locked]
    if not settings.pooled:
        among = ngettext(
            "designs with at most {n} hot copy of each whole block",
            "designs with at most {n} hot copies of each whole block",
            settings.copies or MAX_COPIES,
        )
    else:
        among = _(
            "designs in which each block pools up to {n} hot spares with its own units",
            n=MAX_POOLED_SPARES,
        )
    sentences = [among]
    if settings.pooled and settings.copies:
        sentences.append(_("No block grows past ×{n} its own units.", n=settings.copies))
    if settings.pooled and any(map(space.has_dependent_units, free)):
        sentences.append(
            _(
                "A standby group gets spares like its last one. It, and a block whose units wait "
                "for crews, get up to {n}.",
                n=MAX_DEPENDENT_SPARES,
            )
        )
    if any(isinstance(element, Block) and element.options for element in free):
        sentences.append(_("All of a block's units are of one type: its own, or another listed."))
    else:
        sentences.append(_("Each block keeps its type."))
    locked = [each.id for each in analysis.elements if each.id in analysis.locked]
    if names := listed((node_name(project, id) for id in locked), 6):
        sentences.append(_("Locked as drawn: {blocks}.", blocks=names))
    mirrored = [each.id for each in free if space.is_held_by_mirror(each)]
    if names := listed((node_name(project, id) for id in mirrored), 6):
        sentences.append(_("Not copied, because they are mirrored: {blocks}.", blocks=names))
    if settings.pooled:
        sentences.append(_("Cold spares for blocks, and copies of subsystems, are not tried."))
    else:
        sentences.append(_("Cold spares, pooled spares and copies of subsystems are not tried."))
    return sentences
