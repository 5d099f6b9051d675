"""The format's common-cause groups, as shocks that each fail some of the members.

In a group of n, each set of k members has a shock with the share Qₖ/Q of a member's probability:
β for k = n alone; ρ₂…ρₖ·(1 − ρₖ₊₁)/C(n−1, k−1) by multiple Greek letters; and
k·αₖ/(Σ j·αⱼ)/C(n−1, k−1) by alpha factors.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations

from relgui.formats.open_psa.definitions import CCF_GROUP, CauseGroup, Definition
from relgui.formats.open_psa.expressions import ExpressionReader
from relgui.formats.open_psa.quantities import ExpressionValue
from relgui.model.dependence_errors import BETA
from relgui.text.catalogue import _

MAX_MEMBERS = 8  # but for beta factors, whose groups have only one shock

_FIRST_LEVELS = {"MGL": 2, "alpha-factor": 1}


def factors_of(group: CauseGroup, expressions: ExpressionReader) -> list[ExpressionValue]:
    """Return the factors, in the order of their levels."""
    owner = group.definition
    model, elements = owner.element.get("model", ""), list(owner.element.iter("factor"))
    if model in _FIRST_LEVELS:
        if len(group.members) > MAX_MEMBERS:
            owner.refuse(_("by this model it may have up to {n} members.", n=MAX_MEMBERS))
        levels = [str(k) for k in range(_FIRST_LEVELS[model], len(group.members) + 1)]
        by_level = {each.get("level", level).strip(): each for each, level in zip(elements, levels)}
        if len(elements) != len(levels) or by_level.keys() != set(levels):
            text = _("it needs one factor for each level: {levels}.", levels=", ".join(levels))
            owner.refuse(text)
        elements = [by_level[level] for level in levels]
    elif model != "beta-factor":
        text = _(
            "the models “beta-factor”, “MGL” and “alpha-factor” are read, but not “{model}”.",
            model=model[:40],
        )
        owner.refuse(text)
    elif len(elements) != 1:
        owner.refuse(_("it needs one factor for each level: {levels}.", levels=len(group.members)))
    factors = [
        expressions.number(Definition(CCF_GROUP, owner.name, owner.scope, element))
        for element in elements
    ]
    for factor in factors:
        if fault := BETA.fault(factor.value):
            owner.refuse(fault)
    return factors


def shocks_of(
    group: CauseGroup, factors: Sequence[float]
) -> Iterator[tuple[Sequence[Definition], float]]:
    """Yield the members that each shock fails, and its β."""
    model, n = group.definition.element.get("model"), len(group.members)
    if model == "beta-factor":
        yield group.members, factors[0]
        return
    for k in range(2, n + 1):
        if model == "MGL":
            share = math.prod(factors[: k - 1]) * (1 - [*factors, 0][k - 1])
        elif factors[k - 1]:
            share = k * factors[k - 1] / sum(j * alpha for j, alpha in enumerate(factors, 1))
        else:
            share = 0
        if beta := float(f"{share / math.comb(n - 1, k - 1):.15g}"):
            yield from ((members, beta) for members in combinations(group.members, k))
