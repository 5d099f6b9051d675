"""A law can be typed in several forms: as a rate, as a mean time, and so on."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, get_args

from relgui.errors import InputError
from relgui.laws.base import Law, Parameter
from relgui.laws.constant import DurationLaw


@dataclass(frozen=True)
class LawForm:
    title: str
    law: type[DurationLaw]
    parameters: tuple[Parameter, ...]

    def make(self, values: Sequence[float]) -> Any:
        """Return the law with these values, or raise an `InputError` that names the valid range."""
        fields = {parameter.key: value for parameter, value in zip(self.parameters, values)}
        law = self.law(**fields)  # type: ignore[arg-type]
        if validation_errors := law.validation_errors():
            raise InputError(validation_errors[0])
        return law

    def heading(self, unit_of_time: str) -> str:
        return "; ".join(
            f"{parameter.symbol} {parameter.unit(unit_of_time)}".strip()
            for parameter in self.parameters
        )


class TypedLaw(NamedTuple):
    """This is a law as it was typed: its form, and a value for each of that form's parameters."""

    form: LawForm
    values: list[float]


FORMS = [
    LawForm(title, law, parameters)
    for law in get_args(DurationLaw)
    for title, parameters in law.forms.items()
]
RATE_FORM, MEAN_FORM = (
    next(form for form in FORMS if form.parameters[0].key == key) for key in ("rate", "mean")
)


def mean_of(law: Law | None) -> float | None:
    """Return a law's mean time, or None if the law is missing, invalid or has no closed form."""
    if not law or law.validation_errors():
        return None
    return law.mean_time()


def form_of(law: Law | None) -> TypedLaw:
    """Return the form and values of a law. A missing or unfinished law gets the first form."""
    for form in FORMS:
        if type(law) is form.law:
            values = [getattr(law, parameter.key) for parameter in form.parameters]
            if None not in values:
                return TypedLaw(form, values)
    return TypedLaw(FORMS[0], [])
