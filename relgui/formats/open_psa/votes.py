"""Votes that count one input several times, as a vote over a block and its mirror does.

A formula may not name an event twice. Passing the event through a second gate is allowed, but
SCRAM then miscounts, so such a vote is decomposed around each repeated input.
"""

from collections import Counter

from relgui.progress import checkpoint
from relgui.structure.terms import Term, Vote, parallel, postorder, series, vote


def without_repeated_votes(root: Term) -> Term:
    """Return the same structure function, with no vote that counts an input twice.

    The terms must be items, series, parallels, votes and subsystems.
    """
    rewritten: dict[Term, Term] = {}
    # For each term, the first one that is the same gate over the same inputs.
    representative: dict[Term, Term] = {}
    known: dict[object, Term] = {}
    for term in postorder(root):
        checkpoint()
        inputs = Counter(representative[child] for child in term.children)
        if not inputs:
            rewritten[term] = representative[term] = term
            continue
        if len(inputs) == 1:
            (representative[term],) = inputs
        else:
            gate = type(term), getattr(term, "k", 0), frozenset(inputs.items())
            representative[term] = known.setdefault(gate, term)
        if isinstance(term, Vote):
            # The vote's own children stand for their kind, so that subsystems keep their gates.
            own = {representative[child]: rewritten[child] for child in term.children}
            rewritten[term] = _weighted_vote(
                Counter(own[member] for member in inputs.elements()), term.k
            )
        else:
            rewritten[term] = term.with_children(
                list(dict.fromkeys(rewritten[child] for child in term.children))
            )
    return rewritten[root]


def _weighted_vote(weights: dict[Term, int], k: int) -> Term:
    """Expand a weighted vote by Shannon's rule.

    With x of weight w, “at least k” is: x and at least k − w of the rest, or k of the rest.
    """
    singles = [term for term, weight in weights.items() if weight == 1]
    if len(singles) == len(weights):
        return vote(singles, k)
    at_least = [vote(singles, needed) for needed in range(k + 1)]
    for term, weight in weights.items():
        if weight > 1:
            at_least = [
                parallel([series([term, at_least[max(needed - weight, 0)]]), at_least[needed]])
                for needed in range(k + 1)
            ]
    return at_least[k]
