"""The ways of typing a law in."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import get_args

from relgui.errors import InputError
from relgui.laws.base import Law, Parameter
from relgui.laws.composite import AnyLaw


@dataclass(frozen=True)
class Form:
    title: str
    law: type[AnyLaw]
    parameters: tuple[Parameter, ...]

    def make(self, values: Sequence[float]) -> AnyLaw:
        """Refuses a value outside its range, and names the range."""
        law = self.law(**{p.key: value for p, value in zip(self.parameters, values)})  # type: ignore[arg-type]
        if validation_errors := law.validation_errors():
            raise InputError(validation_errors[0])
        return law

    def heading(self, unit_of_time: str) -> str:
        return "; ".join(f"{p.symbol} {p.unit(unit_of_time)}".strip() for p in self.parameters)


FORMS = [Form(title, law, ps) for law in get_args(AnyLaw) for title, ps in law.forms.items()]


def form_of(law: Law | None) -> tuple[Form, list[float]]:
    """The form in which a law was typed, and its values; the usual form where there is none."""
    for form in FORMS:
        if type(law) is form.law:
            values = [getattr(law, parameter.key) for parameter in form.parameters]
            if None not in values:
                return form, values
    return FORMS[0], []
