"""A system's capacity is the greatest flow through its working blocks.

In series that is the least of the members' capacities, and in parallel their sum. The flow through
a mesh is that of its weakest minimal cut, so a mesh becomes its cuts in series.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from relgui.errors import InputError
from relgui.structure.cuts import minimal_sets
from relgui.structure.pivot import solve
from relgui.structure.reduce import reduce as reduced
from relgui.structure.terms import (
    EXIT,
    FAILS,
    WORKS,
    Bridge,
    Item,
    Mesh,
    Parallel,
    Term,
    Vote,
    parallel,
    postorder,
    series,
)
from relgui.text.catalogue import _
from relgui.value import Array

MAX_CUTS = 2000


def with_meshes_as_cuts(system: Term) -> Term:
    """Return a structure of the same capacity that has no mesh and no bridge."""
    replaced: dict[Term, Term] = {}
    for term in postorder(system):
        children = [replaced[child] for child in term.children]
        if isinstance(term, Mesh | Bridge):
            replaced[term] = _flow_of(term.as_mesh(), children)
        elif tuple(children) == term.children:
            replaced[term] = term
        else:
            replaced[term] = term.with_children(children)
    return replaced[system]


def _flow_of(mesh: Mesh, children: Sequence[Term]) -> Term:
    """A vote inside a mesh is an element that passes any flow while it is fed, and else none."""
    places: dict[Term, Term] = {Item((str(i),)): child for i, child in enumerate(children)}
    network = mesh.with_children(list(places)).network
    elements = list(network.elements)
    for node in network.votes:
        arcs = [*(arc for arc in network.arcs if arc[1] != EXIT), (node, EXIT)]
        is_fed = _cuts_in_series(reduced(replace(network, arcs=arcs)), places)
        elements[node] = Item((str(len(places)),))
        places[elements[node]] = Vote([is_fed, WORKS], 2)
    return _cuts_in_series(reduced(replace(network, elements=elements, votes={})), places)


def _cuts_in_series(structure: Term, places: Mapping[Term, Term]) -> Term:
    if structure in (WORKS, FAILS):
        return structure
    cuts = minimal_sets(solve(structure), cuts=True)
    if cuts.count > MAX_CUTS:
        text = _("The output can be found for a mesh of up to {n} minimal cuts.", n=MAX_CUTS)
        raise InputError(text)
    return series(parallel(places[place] for place in cut) for cut in cuts)


def gate_capacity(gate: Term, members: Sequence[Array]) -> Array:
    """A vote passes the sum of its inputs while k of them work, and otherwise nothing."""
    if isinstance(gate, Vote):
        working = sum(member > 0 for member in members)
        return np.where(working >= gate.k, sum(members), 0.0)
    return reduce(np.add if isinstance(gate, Parallel) else np.minimum, members)
