"""A standby group's P comes from a textbook formula, from its state graph or from an integral."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from relgui.analysis.analysis import Analysis
from relgui.analysis.expansion import group_exponentials
from relgui.analysis.probabilities import Probabilities
from relgui.laws.base import Law, LifeDistribution
from relgui.markov.chain import MarkovChain
from relgui.model.distinct_names import item_number
from relgui.model.naming import COLD, HOT, WARM, waiting_kind
from relgui.model.project import Project, Standby
from relgui.renewal.distribution import IntegratedDensity
from relgui.report.document.equation import Equation, worked
from relgui.report.document.formula import Formula, MathSymbol
from relgui.report.document.parts import DocumentPart, Paragraph
from relgui.report.results.tables import group_method
from relgui.report.working.block_steps import probabilities_at
from relgui.report.working.exponential_sums import digits_at, sum_formula
from relgui.report.working.gate_formulas import EqualMembers, at_least, binomial_sum
from relgui.report.working.law_formulas import LawFormulas
from relgui.report.working.law_steps import parameter_equations
from relgui.report.working.standby_formulas import convolution_formula, textbook_formula
from relgui.report.working.substitution import (
    LEAST_SHOWN_Q,
    Substitution,
    input_number,
    probability_formula,
    result_probability,
)
from relgui.report.working.symbols import equated, numbered_element, switch_symbol, unit_key
from relgui.report.working.typed_values import typed_equations
from relgui.structure.terms import Item
from relgui.text.catalogue import N_, _

_MAX_LAWS = 12
_MAX_TERMS = 16

_SPARES = {
    COLD: N_("Cold spares: {units}."),
    WARM: N_("Warm spares: {units}."),
    HOT: N_("Hot spares: {units}."),
}


def group_data(analysis: Analysis, item: Item) -> Iterator[DocumentPart]:
    """Yield what the group is made of, and those of its parameters that are not simply given."""
    project, group = analysis.project, analysis.element_of(item)
    assert isinstance(group, Standby)
    yield Paragraph(" ".join(_description(project, group)))
    numbered = _numbered(project, item)
    for law, indices in list(_by_law(numbered).items())[:_MAX_LAWS]:
        yield from parameter_equations(project, law, indices)
    for unit in numbered.spares[:_MAX_LAWS]:
        if unit.idle and waiting_kind(unit) == WARM and unit.idle.constant_rate is not None:
            yield from parameter_equations(project, unit.idle, [unit.id], "ν")
    if group.switch < 1:
        typed = list(typed_equations(project, [switch_symbol()], group.switch))
        yield from typed or [worked(switch_symbol(), input_number(group.switch))]


def group_reliability(
    analysis: Analysis, items: Sequence[Item], t: Formula, time: float
) -> Iterator[DocumentPart]:
    """Yield P of these identical groups, at the time that `t` stands for."""
    project, life = analysis.project, analysis.reliability(items[0].id)
    group = _numbered(project, items[0])
    names = equated([MathSymbol("P", item_number(project, item.path)) for item in items])
    value, numbers = probabilities_at(life, time), Substitution()
    numbers.let(t, input_number(time))
    parts: list[DocumentPart] = []
    if not group.spares or (
        group.switch == 1 and all(waiting_kind(unit) == HOT for unit in group.spares)
    ):
        parts = list(_all_at_work(group, names, value, t, time, numbers))
    elif textbook := textbook_formula(group, t, numbers):
        if textbook.general:
            names = [*names, textbook.general]
        result = numbers.equation(names, textbook.particular, probability_formula(*value))
        parts = [Paragraph(textbook.explanation), *textbook.preliminaries, result]
    elif isinstance(life, MarkovChain):
        parts = list(_from_state_graph(life, names, value, t, time))
    yield from parts or _without_formula(group, life, names, value)


def _numbered(project: Project, item: Item) -> Standby:
    group = numbered_element(project, item)
    assert isinstance(group, Standby)
    return group


def _description(project: Project, group: Standby) -> Iterator[str]:
    yield _("At work: {units}.", units=unit_key(project, group.active))
    if group.needed < group.places:
        yield _("It is enough that {k} of the {n} work.", k=group.needed, n=group.places)
    for kind, text in _SPARES.items():
        if spares := [unit for unit in group.spares if waiting_kind(unit) == kind]:
            yield _(text, units=unit_key(project, spares))
    if group.places > 1 and group.spares:
        yield _("The reserve is sliding: a spare takes the place of whichever unit has failed.")
    if group.switch == 1:
        return
    if group.switching == "each":
        yield _("Each spare has its own switch; if that fails, the next spare is tried.")
    elif group.needed < group.places:
        yield _("A failed changeover loses the spare and leaves that place empty.")
    else:
        yield _("The switch is shared; if a changeover fails, the group fails.")


def _by_law(group: Standby) -> dict[Law, list[str]]:
    indices: dict[Law, list[str]] = defaultdict(list)
    for unit in group.units:
        assert unit.life
        indices[unit.life].append(unit.id)
    return indices


def _all_at_work(
    group: Standby,
    names: Sequence[Formula],
    value: Probabilities,
    t: Formula,
    time: float,
    numbers: Substitution,
) -> Iterator[DocumentPart]:
    laws = _by_law(group)
    members = [
        EqualMembers(
            MathSymbol("p", indices[0]), sum(unit.count for unit in group.units if unit.life == law)
        )
        for law, indices in laws.items()
    ]
    by_failures = value.Q < LEAST_SHOWN_Q
    formula = at_least(group.needed, members, by_failures)
    if formula is None or len(laws) > _MAX_LAWS:
        return
    yield Paragraph(_("All its units work from the start, so it is solved exactly as k of n."))
    for (law, indices), member in zip(laws.items(), members):
        unit_names = equated([MathSymbol("p", index) for index in indices])
        unit_value = probability_formula(*probabilities_at(law, time))
        unit_formula = LawFormulas(law, indices[0], numbers).reliability(t, time)
        yield numbers.equation(unit_names, unit_formula or unit_value, unit_value)
        numbers.let(member.p, unit_value)
    if len(members) == 1 and 1 < group.needed < members[0].number:
        names = [*names, binomial_sum(members[0], group.needed, by_failures)]
    yield numbers.equation(names, formula, probability_formula(*value))


def _from_state_graph(
    life: MarkovChain, names: Sequence[Formula], value: Probabilities, t: Formula, time: float
) -> Iterator[DocumentPart]:
    terms = group_exponentials(life)
    if not terms or len(terms) > _MAX_TERMS:
        return
    digits = digits_at(terms, time, value.P, min(value))
    if digits is None:
        return
    yield Paragraph(
        _(
            "Kolmogorov's equations of its state graph are solved one after another. The sum over "
            "its working states is:"
        )
    )
    formulas = (sum_formula(terms, at, digits) for at in (t, input_number(time)))
    yield Equation([*names, *formulas, probability_formula(*value)])


def _without_formula(
    group: Standby, life: LifeDistribution, names: Sequence[Formula], value: Probabilities
) -> Iterator[DocumentPart]:
    integral = convolution_formula(group) if life.error else None
    if integral:
        text = _(
            "Either the units called so far last until t, or they fail at some moment τ, with the "
            "density f(τ), and the next spare works for the rest of the time:"
        )
        yield from (Paragraph(text), integral)
    if integral and isinstance(life, IntegratedDensity):
        text = _("The numerical convolution gives:")
        if any(unit.idle for unit in group.spares):
            text = _("a(τ) is the working age that equals the spare's waiting.") + " " + text
        yield Paragraph(text)
    else:
        yield Paragraph(group_method(life))
    result = result_probability(*value, life.error)
    yield worked(*names, result, approximate=bool(life.error))
