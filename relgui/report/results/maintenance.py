"""What a project assumes of its maintenance, and its mean output."""

from collections.abc import Iterator

from relgui.analysis.maintenance.output import MeanOutput, most_at_work
from relgui.model import traits
from relgui.model.project import Element, Project
from relgui.report.document.equation import worked
from relgui.report.document.formula import BigSum, MathSymbol, Ratio, applied, product_of
from relgui.report.document.parts import DocumentPart, Paragraph, Table
from relgui.report.results.tables import mission_text
from relgui.report.working.substitution import probability_formula
from relgui.text.availability import format_availability
from relgui.text.catalogue import _
from relgui.text.numbers import format_number

_MAX_LEVELS = 12


def repair_assumptions(project: Project, elements: list[Element]) -> Iterator[str]:
    """Yield a sentence for each rule of repair that this project relies on."""
    found = {trait for element in elements for trait in traits.maintenance_of(project, element)}
    if project.has_proof_tests:
        yield _("A failure of a tested block stays hidden until a test finds it, unless diagnosed.")
    elif traits.IMPERFECT_REPAIR in found:
        yield _("A failure is noticed at once, and a repair takes its share off the unit's age.")
    else:
        yield _("A failure is noticed at once, and repair makes a unit as good as new.")
    if traits.STORE in found:
        yield _("A failure takes a spare and orders another; with none in stock, the repair waits.")
    if traits.TEAM in found:
        yield _(
            "A team takes the higher priority first, then the earlier failure, and finishes what "
            "it began."
        )
    if any(map(_may_wait_for_a_crew, elements)):
        yield _("Each block or group has its own crews, who take failed units in listed order.")
    elif not found & {traits.TEAM, traits.STORE}:
        yield _("No repair waits for a crew or a spare part.")
    if traits.CHANGEOVER in found:
        yield _("A place is empty during a changeover, unless a repaired unit fills it first.")
    if traits.REPLACEMENT in found:
        yield _(
            "A planned replacement begins on time, whatever the rest does, and needs no crew and "
            "no spare from a store. Its stop counts as an outage."
        )
    if project.stop_when_down:
        yield _("Nothing ages or fails while the system is down.")
    else:
        yield _("The rest goes on working and failing while the system is down.")


def _may_wait_for_a_crew(element: Element) -> bool:
    return bool(element.repair and element.crews and element.crews < element.unit_count)


def left_out_of_mission(project: Project) -> Iterator[str]:
    """Name what bears on a system's first failure, and yet is not in its P without repair."""
    for trait in traits.BESIDE_REPAIR:
        if any(trait.is_on(project, element) for element in project.elements):
            yield _("P, Q, f, λ and MTTF leave out {trait}.", trait=_(trait.title))


def output_text(project: Project, output: MeanOutput) -> str:
    values = {
        "share": format_availability(output.mean, output.shortfall),
        "demand": format_number(output.demand, 8),
    }
    if output.in_long_run:
        return _("The mean output in the long run is {share} of the demand, {demand}.", **values)
    text = _(
        "The mean output at t = {time} is {share} of the demand, {demand}.",
        time=mission_text(project),
        **values,
    )
    return text


def output_parts(project: Project, output: MeanOutput) -> Iterator[DocumentPart]:
    yield Paragraph(output_text(project, output), strong=True)
    rules = [
        _(
            "The capacity C is the greatest flow through the working blocks: the least in series, "
            "and the sum in parallel. A block with no capacity set limits nothing."
        )
    ]
    if project.demand is None:
        rules.append(_("No demand is given, so it is the capacity with all sound."))
    if any(most_at_work(each) > 1 and each.capacity for each in project.elements):
        rules.append(
            _("The units of a block add up if it has a number needed, and else are in series.")
        )
    yield Paragraph(" ".join(rules))
    levels = sorted(zip(output.levels.tolist(), output.chances.tolist()), key=lambda row: -row[1])
    rows = [
        [
            format_number(level, 8),
            format_number(100 * level / output.demand, 4),
            format_number(chance, 6),
        ]
        for level, chance in sorted(levels[:_MAX_LEVELS], reverse=True)
    ]
    if rest := levels[_MAX_LEVELS:]:
        chance = format_number(sum(chance for _level, chance in rest), 6)
        rows.append([_("Other levels: {n}", n=len(rest)), "", chance])
    header = [f"{_('Output')}, min(C, C₀)", f"{_('Share')}, %", f"{_('Probability')}, π"]
    yield Table(header, rows, 0, caption=_("The levels of output"))
    demand = MathSymbol("C", "0")
    level = Ratio(applied("min", MathSymbol("C", "i"), demand), demand)
    mean = BigSum(product_of([MathSymbol("π", "i"), level]), MathSymbol("i"))
    yield worked(MathSymbol("E"), mean, probability_formula(output.mean, output.shortfall))
