"""The formula of a gate whose members are all written apart."""

from collections.abc import Sequence

from relgui.report.document.formula import ONE, ZERO, Formula
from relgui.report.working import gate_formulas
from relgui.report.working.substitution import probability_formula as probability_formula
from relgui.structure.terms import WORKS, Assembly, Term


def gate_formula(term: Term, p: Sequence[Formula]) -> Formula | None:
    if not term.children:
        return ONE if term is WORKS else ZERO
    if isinstance(term, Assembly):
        return p[0]
    return gate_formulas.gate_formula(term, [gate_formulas.EqualMembers(each, 1) for each in p])
