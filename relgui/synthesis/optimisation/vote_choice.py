"""The designs of a vote that can be on its front, by dynamic programming over its members.

Of the members so far, all that matters is Fⱼ, the chance that fewer than j of them work. The
vote's Q rises with each Fⱼ, so a partial design is dropped when another is no greater in every Fⱼ
and every resource.
"""

from collections.abc import Sequence

import numpy as np

from relgui.laws.base import Array
from relgui.synthesis.optimisation.choices import HAZARD, IndexArray, SearchBudget
from relgui.synthesis.optimisation.dominance import non_dominated_by_pairs

_CANDIDATES_PER_STATE = 20


def vote_designs(
    members: Sequence[Array], needed: int, limits: Array, max_states: int, budget: SearchBudget
) -> IndexArray | None:
    """Return the designs within the limits, each as a row that holds a point of each member.

    The result is None if they are too many, or the budget runs out.
    """
    uses, fewer = np.zeros((1, len(limits))), np.r_[0.0, np.ones(needed)][None]
    designs = np.zeros((1, 0), np.intp)
    for done, points in enumerate(members, 1):
        if len(uses) * len(points) > _CANDIDATES_PER_STATE * max_states or budget.exhausted:
            return None
        earlier, taken = np.nonzero((uses[:, None] + points[:, :-1] <= limits).all(axis=2))
        log_P = -points[taken, HAZARD, None]
        uses, fewer = uses[earlier] + points[taken, :-1], fewer[earlier]
        fewer[:, 1:] = np.exp(log_P) * fewer[:, :-1] - np.expm1(log_P) * fewer[:, 1:]
        # The members that remain cannot make up a smaller j, and a greater j has Fⱼ = 1.
        deciding = fewer[:, max(1, needed - len(members) + done) : done + 1]
        kept = non_dominated_by_pairs(np.c_[uses, deciding], max_states, budget)
        if kept is None:
            return None
        uses, fewer, designs = uses[kept], fewer[kept], np.c_[designs[earlier[kept]], taken[kept]]
    return designs
