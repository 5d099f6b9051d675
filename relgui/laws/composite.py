"""These laws are made of other laws. `AnyLaw` lists every law that a file may hold."""

import math
from typing import Annotated, ClassVar

import numpy as np
from msgspec import Meta, Struct

from relgui.laws.ageing import Forms, Gamma, Lognormal, Normal, Rayleigh, Uniform, Weibull
from relgui.laws.base import HUGE, TINY, Array, Law, Parameter, cumulative_hazard_of
from relgui.laws.exponential import Exponential
from relgui.laws.fixed import Fixed
from relgui.text.catalogue import N_, _
from relgui.text.numbers import format_exact, format_number


class Part(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    life: "AnyLaw"
    weight: float = 1
    name: Annotated[str, Meta(max_length=1000)] = ""


class Composite(Law, frozen=True):
    parts: Annotated[tuple[Part, ...], Meta(min_length=1, max_length=10_000)]

    weight: ClassVar[Parameter]

    def time_scales(self) -> list[float]:
        return [t for part in self.parts for t in part.life.time_scales()]

    def validation_errors(self) -> list[str]:
        errors = []
        for number, part in enumerate(self.parts, 1):
            causes = errors_as_life_in_time(part.life)
            if weight_error := self.weight.fault(part.weight):
                causes = [*causes, weight_error]
            for cause in causes:
                errors.append(_("Part {name}: {fault}", name=part.name or number, fault=cause))
        return errors

    def describe(self, unit_of_time: str) -> str:
        descriptions = []
        for part in self.parts:
            text = part.life.describe(unit_of_time)
            if part.name:
                text = f"{part.name}: {text}"
            if part.weight == 1:
                descriptions.append(f"[{text}]")
            else:
                descriptions.append(f"{format_exact(part.weight)} × [{text}]")
        return f"{_(self.title)}: {' + '.join(descriptions)}"


class Mixture(Composite, frozen=True, tag="mixture"):
    """A unit follows one of the laws, with the chance that is its weight."""

    title: ClassVar[str] = N_("Mixture of laws")
    formula: ClassVar[str] = "Σ wᵢ·Pᵢ(t)"
    forms: ClassVar[Forms] = {title: ()}
    weight: ClassVar[Parameter] = Parameter("weight", "w", "", TINY, 1)

    def cumulative_hazard(self, t: Array) -> Array:
        weights, cumulative_hazards = self._weights(t), self._cumulative_hazards(t)
        Q = (weights * -np.expm1(-cumulative_hazards)).sum(axis=0)
        return np.where(
            Q < 0.5,
            cumulative_hazard_of(1 - Q.clip(0, 1), Q),
            -np.logaddexp.reduce(np.log(weights) - cumulative_hazards),
        )

    def hazard(self, t: Array) -> Array:
        weights, cumulative_hazards = self._weights(t), self._cumulative_hazards(t)
        least = cumulative_hazards.min(axis=0)
        shares = weights * np.exp(
            np.where(cumulative_hazards == least, 0, least - cumulative_hazards)
        )
        hazards = np.where(shares > 0, [part.life.hazard(t) for part in self.parts], 0)
        return (shares * hazards).sum(axis=0) / shares.sum(axis=0)

    def validation_errors(self) -> list[str]:
        total = math.fsum(min(part.weight, HUGE) for part in self.parts)
        errors = super().validation_errors()
        if abs(total - 1) > 1e-6:
            errors.append(
                _("The weights add up to {total}, not to 1.", total=format_number(total, 7))
            )
        return errors

    def _weights(self, t: Array) -> Array:
        """Return the weights, scaled to add up to 1, with an axis added for each of t's."""
        weights = np.array([part.weight for part in self.parts]).reshape(-1, *[1] * t.ndim)
        return weights / weights.sum()

    def _cumulative_hazards(self, t: Array) -> Array:
        return np.array([part.life.cumulative_hazard(t) for part in self.parts])


class Product(Composite, frozen=True, tag="product"):
    """The life ends at the first of several independent failures, so P = Π Pᵢ^nᵢ.

    They may be sudden failure and wear-out, or those of the members of a chain. A part's weight n
    multiplies its hazard, as that many such members would.
    """

    title: ClassVar[str] = N_("Several causes, or a chain")
    formula: ClassVar[str] = "Π Pᵢ(t)^nᵢ"
    forms: ClassVar[Forms] = {title: ()}
    weight: ClassVar[Parameter] = Parameter("weight", "n", "", TINY, HUGE)

    @property
    def constant_rate(self) -> float | None:
        weighted_rates = []
        for part in self.parts:
            rate = part.life.constant_rate
            if rate is None:
                return None
            weighted_rates.append(part.weight * rate)
        return math.fsum(weighted_rates)

    def cumulative_hazard(self, t: Array) -> Array:
        return sum((part.weight * part.life.cumulative_hazard(t) for part in self.parts), 0 * t)

    def hazard(self, t: Array) -> Array:
        return sum((part.weight * part.life.hazard(t) for part in self.parts), 0 * t)

    def time_at(self, cumulative_hazard: Array) -> Array:
        rate = self.constant_rate
        if rate is None:
            return super().time_at(cumulative_hazard)
        return Exponential(rate).time_at(cumulative_hazard)

    def time_scales(self) -> list[float]:
        with np.errstate(all="ignore"):
            return Law.time_scales(self) + super().time_scales()


AnyLaw = (
    Exponential
    | Fixed
    | Weibull
    | Rayleigh
    | Normal
    | Lognormal
    | Gamma
    | Uniform
    | Mixture
    | Product
)


def errors_as_life_in_time(law: Law) -> list[str]:
    """Return the validation errors of a law in a place where the moment of failure matters."""
    if not law.ages:
        return [_("A fixed probability does not do here: give a law in time.")]
    return law.validation_errors()


def simple_laws(law: Law) -> list[Law]:
    """List the laws that a composite law is made of, at any depth. Any other law lists itself."""
    if not isinstance(law, Composite):
        return [law]
    return [simple for part in law.parts for simple in simple_laws(part.life)]
