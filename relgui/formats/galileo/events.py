"""A basic event's data as laws."""

from typing import NamedTuple

from relgui.errors import InputError
from relgui.formats.galileo.text import GalileoEvent
from relgui.laws import Exponential, Fixed, Gamma
from relgui.text.catalogue import _
from relgui.text.numbers import parse_number

# With these values the keys change nothing: full coverage, no restoration, no replicas.
_NEUTRAL = {"cov": 1, "res": 0, "repl": 1, "phases": 1, "repair": 0, "interval": 0}
_KEYS = ("lambda", "prob", "dorm", "repair", "phases")


class EventLaws(NamedTuple):
    """While it waits as a spare, the event ages `dormancy` times as fast."""

    life: Exponential | Gamma | Fixed | None
    repair: Exponential | None
    dormancy: float | None


def laws_of(event: GalileoEvent) -> EventLaws:
    values = {}
    for key, text in event.data.items():
        try:
            value = parse_number(text)
        except InputError as error:
            event.refuse(f"{key[:40]}: {error}")
        if _NEUTRAL.get(key) != value:
            if key not in _KEYS:
                event.refuse(_("“{text}” has no counterpart here.", text=f"{key[:40]}={text}"))
            values[key] = value
    if "lambda" in values and "prob" in values:
        event.refuse(_("Give exactly one of: {ways}.", ways="lambda; prob"))
    if "lambda" not in values and (needless := values.keys() & {"repair", "phases"}):
        event.refuse(_("“{key}” needs a rate, “lambda”.", key=min(needless)))
    if not 0 <= values.get("dorm", 0) <= 1:
        event.refuse(_("“dorm” must be from 0 to 1."))
    repair = Exponential(values["repair"]) if "repair" in values else None
    laws = EventLaws(_life(values), repair, values.get("dorm"))
    for law in (laws.life, laws.repair):
        if law and (validation_errors := law.validation_errors()):
            event.refuse(validation_errors[0])
    return laws


def _life(values: dict[str, float]) -> Exponential | Gamma | Fixed | None:
    """Phases that each pass at the rate λ add up to a gamma law."""
    if "prob" in values:
        return Fixed(q=values["prob"])
    if "lambda" not in values:
        return None
    if "phases" in values and values["lambda"] > 0:
        return Gamma(values["phases"], 1 / values["lambda"])
    return Exponential(values["lambda"])
