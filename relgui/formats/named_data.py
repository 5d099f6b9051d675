"""Data that go by a name, like p or mtbf: a network's attributes, and the user's defaults."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from relgui.errors import InputError
from relgui.formats.cell_numbers import cell_number
from relgui.formats.rate_units import FIT, RateUnit
from relgui.laws import Exponential, Fixed
from relgui.text.catalogue import _
from relgui.text.numbers import parse_number

_PROBABILITIES = {"p": "p", "reliability": "p", "q": "q", "unreliability": "q"}
_RATES = {
    "rate": RateUnit(),
    "failurerate": RateUnit(),
    "lambda": RateUnit(),
    "λ": RateUnit(),
    "fpmh": RateUnit(power=6),
    "fit": FIT,
    "mtbf": RateUnit(mean=True),
    "mttf": RateUnit(mean=True),
}
_REPAIRS = {"mttr": RateUnit(mean=True), "repairrate": RateUnit()}
_BEFORE_KEY = re.compile(r"[\s;,]+(?=[^\W\d]\w*\s*=)")


class NamedNumber(NamedTuple):
    name: str
    text: str


class NamedData(NamedTuple):
    """Rates and times are in hours."""

    life: NamedNumber | None = None
    repair: NamedNumber | None = None

    @property
    def text(self) -> str:
        return " ".join(f"{number.name}={number.text}" for number in self if number)

    @property
    def is_probability(self) -> bool:
        return self.life is not None and _bare_key(self.life.name) in _PROBABILITIES

    def filled_from(self, default: "NamedData") -> "NamedData":
        return NamedData(self.life or default.life, self.repair or default.repair)

    def life_law(self, time: str) -> Exponential | Fixed | None:
        return _law(self.life, time) if self.life else None

    def repair_law(self, time: str) -> Exponential | None:
        law = _law(self.repair, time) if self.repair else None
        return law if isinstance(law, Exponential) and law.constant_rate else None


def named_data(attributes: Mapping[str, object]) -> NamedData:
    """Take the first attribute of each kind. A bare “rate” may be anything, so it is last."""
    lives, repairs = [], []
    for key, value in sorted(attributes.items(), key=lambda item: _bare_key(item[0]) == "rate"):
        if value is not None and (text := str(value).strip()):
            if _bare_key(key) in _REPAIRS:
                repairs.append(NamedNumber(key, text))
            elif _bare_key(key) in _PROBABILITIES or _bare_key(key) in _RATES:
                lives.append(NamedNumber(key, text))
    return NamedData(next(iter(lives), None), next(iter(repairs), None))


def typed_data(text: str) -> NamedData:
    """Read “p=0.99”, or “mtbf=50000 mttr=4”."""
    data = NamedData()
    for entry in filter(None, _BEFORE_KEY.split(text.strip(" ;,"))):
        key, equals, value = entry.partition("=")
        own = named_data({key.strip(): 0})
        if not equals or not any(own):
            raise InputError(
                _(
                    "“{text}” gives no data. Type p=, q=, rate=, fpmh=, fit=, mtbf= or mttr=, "
                    "and a number.",
                    text=entry[:64],
                )
            )
        if (own.life and data.life) or (own.repair and data.repair):
            raise InputError(_("“{text}” gives the same data twice.", text=text[:64].strip()))
        number = repr(parse_number(value))
        _law(NamedNumber(key.strip(), number), "h")
        data = data.filled_from(named_data({key.strip(): number}))
    return data


def _bare_key(key: str) -> str:
    return re.sub(r"[\W_]", "", key).lower()


def _law(number: NamedNumber, time: str) -> Exponential | Fixed:
    key, text = _bare_key(number.name), number.text
    try:
        value = cell_number(text, ".")
        if symbol := _PROBABILITIES.get(key):
            law = Fixed(**{symbol: value})
            if validation_errors := law.validation_errors():
                raise InputError(validation_errors[0])
            return law
        unit = _RATES.get(key) or _REPAIRS[key]
        is_bare_rate = key in _RATES and not unit.power and not unit.mean
        if is_bare_rate and not unit.is_plausible_for([value], stated=True):
            raise InputError(_("{value} is unlikely as {unit}.", value=text, unit=unit.title))
        return unit.law(value, unit.time_for(time))
    except InputError as error:
        raise InputError(f"“{number.name}”: {error}") from None
