"""A change of an element goes up through the gates only as far as it changes them."""

import math

from relgui.lifecycle.kernel.compiler import compiled, inlined
from relgui.lifecycle.layout import LEAST, NONE, SUM, WORKS, PlantArrays, Records
from relgui.structure.terms import ENTRY, EXIT


@inlined
def set_gate(plant: PlantArrays, leaf: int, works: bool) -> bool:
    """Return whether any gate above the leaf has changed."""
    gates, links, pending, now = plant.gates, plant.links, plant.pending, plant.system[0].now
    gates[leaf].works, gates[leaf].changed_at = works, now
    pending[0], count, has_spread = leaf, 1, False
    while count:
        count -= 1
        gate = gates[pending[count]]
        for link in range(gate.first_parent, gate.first_parent + gate.parent_count):
            parent = gates[links[link]]
            parent.working += 1 if works else -1
            if parent.works == works:
                continue
            if parent.place_count:
                parent_works = _mesh_works(parent, gates, plant.mesh_places, links, pending, count)
            else:
                parent_works = parent.working >= parent.needed
            if parent_works == works:
                parent.works, parent.changed_at = works, now
                pending[count] = links[link]
                count += 1
                has_spread = True
    return has_spread


@compiled
def _mesh_works(
    mesh: Records, gates: Records, places: Records, links: Records, pending: Records, bottom: int
) -> bool:
    """Follow the flow from the entry. `pending` is free from `bottom` on."""
    first = mesh.first_place
    for number in range(first, first + mesh.place_count):
        places[number].missing = places[number].votes
    pending[bottom], count = ENTRY, bottom + 1
    while count > bottom:
        count -= 1
        place = places[first + pending[count]]
        for link in range(place.first_onward, place.first_onward + place.onward_count):
            onward = places[first + links[link]]
            onward.missing -= 1
            if onward.missing == 0 and (onward.gate == NONE or gates[onward.gate].works):
                if links[link] == EXIT:
                    return True
                pending[count] = links[link]
                count += 1
    return False


@compiled
def blamed_element(gates: Records, links: Records, root: int) -> int:
    """Go down to the element that brought the root down.

    In series that is through the member that fell first, and otherwise through the last.
    """
    gate = gates[root]
    while gate.child_count:
        sign = 1.0 if gate.needed < gate.child_count else -1.0
        blamed, latest = NONE, -math.inf
        for link in range(gate.first_child, gate.first_child + gate.child_count):
            child = gates[links[link]]
            if not child.works and sign * child.changed_at > latest:
                blamed, latest = links[link], sign * child.changed_at
        if blamed == NONE:
            return NONE
        gate = gates[blamed]
    return gate.element


@compiled
def set_flow(gates: Records, links: Records, pending: Records, leaf: int, value: float) -> None:
    gates[leaf].value = value
    pending[0], count = leaf, 1
    while count:
        count -= 1
        gate = gates[pending[count]]
        for link in range(gate.first_parent, gate.first_parent + gate.parent_count):
            parent = gates[links[link]]
            left, right = gates[parent.left].value, gates[parent.right].value
            if parent.operation == SUM:
                flow = left + right
            elif parent.operation == LEAST:
                flow = min(left, right)
            elif parent.operation == WORKS:
                flow = 1.0 if left > 0 else 0.0
            else:
                flow = right if left >= parent.threshold else 0.0
            if flow != parent.value:
                parent.value = flow
                pending[count] = links[link]
                count += 1
