"""Failure laws. One that is listed here reaches the file, the inspector and the sheet."""

from dataclasses import dataclass

from relgui.laws.base import Law, Parameter
from relgui.laws.exponential import RATE, Exponential
from relgui.laws.fixed import FAILS, WORKS, Fixed

__all__ = ["FORMS", "AnyLaw", "Exponential", "Fixed", "Form", "form_of"]

AnyLaw = Exponential | Fixed


@dataclass(frozen=True)
class Form:
    """One way of typing a law in."""

    law: type[AnyLaw]
    parameter: Parameter

    def make(self, value: float) -> AnyLaw:
        return self.law(**{self.parameter.key: value})


FORMS = (Form(Exponential, RATE), Form(Fixed, WORKS), Form(Fixed, FAILS))


def form_of(law: Law | None) -> tuple[Form, float | None]:
    """The form in which a law was typed and its value; the usual form where there is none."""
    for form in FORMS:
        if isinstance(law, form.law) and (value := getattr(law, form.parameter.key)) is not None:
            return form, value
    return FORMS[0], None
