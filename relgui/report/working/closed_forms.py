"""The system's P is written as one closed formula, in the blocks' p and as a function of time."""

from collections.abc import Iterator

from relgui.analysis import expansion
from relgui.analysis.analysis import Analysis
from relgui.report.document.equation import Equation
from relgui.report.document.formula import Formula, MathSymbol, power_of, product_of
from relgui.report.document.parts import DocumentPart, Paragraph
from relgui.report.working.element_steps import identical_items
from relgui.report.working.evaluation import reliability_in_time, structure_formula
from relgui.report.working.exponential_sums import signed_sum
from relgui.report.working.life_formulas import total_rate_equation
from relgui.report.working.reduction_steps import item_symbol
from relgui.report.working.symbols import of_time, reliability_symbol
from relgui.structure.terms import Decision, Pivot, postorder
from relgui.text.catalogue import _
from relgui.text.units import time_unit

TIME_FUNCTION_LABEL = "P(t)"

_MAX_PRODUCTS = 12


def closed_forms(analysis: Analysis) -> Iterator[DocumentPart]:
    P, sets = reliability_symbol(), identical_items(analysis, with_repair=False)
    if len(analysis.items) > 1 and not analysis.solved_structure.is_series:
        if nested := structure_formula(analysis):
            yield Paragraph(_("The steps together give P in the blocks' reliabilities:"))
            yield Equation([P, nested])
        expanded = _multiplied_out(analysis)
        if expanded and (not nested or len(Equation([nested, expanded]).sides) > 1):
            yield Paragraph(_("Multiplied out:"))
            yield Equation([P, expanded])
    terms = postorder(analysis.solved_structure.root)
    is_bridged = any(isinstance(term, Pivot | Decision) for term in terms)
    if is_bridged and len(sets) > 1 and (powers := expansion.in_common_p(analysis)):
        p = MathSymbol("p")
        polynomial = signed_sum((c, power_of(p, power)) for power, c in powers.items())
        yield Paragraph(_("If every block had the same reliability p:"))
        yield Equation([P, polynomial])
    if total_rate := total_rate_equation(analysis):
        yield Paragraph(_("In a series system the failure rates add up:"))
        yield total_rate
    if analysis.ages and (in_time := reliability_in_time(analysis)):
        unit = time_unit(analysis.project.time_unit)
        yield Paragraph(_("With the blocks' laws put in, and t in {unit}:", unit=unit))
        yield Equation([of_time("P"), in_time], TIME_FUNCTION_LABEL)


def _multiplied_out(analysis: Analysis) -> Formula | None:
    sets = identical_items(analysis, with_repair=False)
    terms = expansion.in_each_p(analysis, sets)
    if not terms or len(terms) > _MAX_PRODUCTS:
        return None
    symbols = [item_symbol(analysis, items[0]) for items in sets]
    return signed_sum(
        (term.coefficient, product_of(map(power_of, symbols, term.powers))) for term in terms
    )
