"""Spare gates as standby groups. Gates that share their spares are the places of one group."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NoReturn

from relgui.formats.fault_trees import MAX_ID
from relgui.formats.galileo.events import EventLaws, laws_of
from relgui.formats.galileo.text import GalileoEvent
from relgui.laws import AnyLaw, Exponential, Gamma
from relgui.model.project import Standby, Unit
from relgui.model.validation import MAX_UNITS
from relgui.text.catalogue import _
from relgui.text.numbers import format_exact

SPARE_GATES = ("csp", "wsp", "hsp", "spare")
_DORMANCIES = {"csp": 0, "hsp": 1}


class SpareGates:
    """`assumed_hot` collects the warm spares that state no dormancy."""

    def __init__(self, events: Mapping[str, GalileoEvent]) -> None:
        self._events = events
        self._sharing: dict[GalileoEvent, list[GalileoEvent]] = {}
        self.assumed_hot: dict[str, None] = {}
        self.users: dict[str, list[GalileoEvent]] = defaultdict(list)
        for gate in events.values():
            for name in gate.inputs:
                self.users[name].append(gate)

    def sharing_with(self, gate: GalileoEvent) -> list[GalileoEvent]:
        """Return the spare gates that share this one's spares, with itself among them."""
        if gate not in self._sharing:
            gates = self._claimants(gate.inputs[-1])
            for other in gates:
                if other.inputs[1:] != gate.inputs[1:]:
                    _refuse_overlap(gate, gate.inputs[-1], other)
                for rival in self._claimants(other.inputs[0]):
                    if rival is not other:
                        _refuse_overlap(other, other.inputs[0], rival)
            sharing = dict.fromkeys(gates, gates)
            for name in gate.inputs[1:]:
                for rival in self._claimants(name):
                    if rival not in sharing:
                        _refuse_overlap(gate, name, rival)
            self._sharing |= sharing
        return self._sharing[gate]

    def is_static(self, gate: GalileoEvent) -> bool:
        """A gate whose own spares are all hot fails when all its inputs have, as AND does."""
        if len(self.sharing_with(gate)) > 1:
            return False
        pending, seen = list(gate.inputs[1:]), set()
        while pending:
            event = self._events[pending.pop()]
            if event in seen:
                continue
            seen.add(event)
            pending += event.inputs
            if event.kind in SPARE_GATES:
                return False
            if not event.kind:
                laws = laws_of(event)
                if laws.life and laws.life.ages and self._dormancy(gate, event, laws) != 1:
                    return False
        return True

    def group(self, gates: Sequence[GalileoEvent], need: int, name: str, source: str) -> Standby:
        """Return the group that works while `need` of the gates do."""
        active = tuple(self._unit([gate], gate.inputs[0], waits=False) for gate in gates)
        spares = tuple(self._unit(gates, name, waits=True) for name in gates[0].inputs[1:])
        if len(active + spares) > MAX_UNITS:
            gates[0].refuse(_("The number of units must be from 1 to {n}.", n=MAX_UNITS))
        return Standby(
            name[:MAX_ID],
            active=active,
            spares=spares,
            need=need if need < len(gates) else None,
            source=source,
        )

    def _claimants(self, name: str) -> list[GalileoEvent]:
        return [user for user in dict.fromkeys(self.users[name]) if user.kind in SPARE_GATES]

    def _unit(self, gates: Sequence[GalileoEvent], name: str, waits: bool) -> Unit:
        """A unit is a basic event, or an OR of constant rates, which add up."""
        unit, gate = self._events[name], gates[0]
        self._require_only_users(unit, gates)
        parts = [unit]
        if unit.kind == "or":
            parts = [self._events[part] for part in unit.inputs]
        lives: list[tuple[Exponential | Gamma, float]] = []
        for part in parts:
            laws = laws_of(part)
            is_alone = part is unit and isinstance(laws.life, Gamma)
            if not laws.life or not (isinstance(laws.life, Exponential) or is_alone):
                gate.refuse(
                    _(
                        "its input “{name}” must be a basic event with a rate, or an OR of such.",
                        name=name,
                    )
                )
            if laws.repair:
                part.refuse(_("repair under a cold, warm or shared spare gate is not read."))
            if part is not unit:
                self._require_only_users(part, [unit])
            dormancies = {self._dormancy(each, part, laws) for each in gates} if waits else {0}
            if len(dormancies) > 1:
                part.refuse(_("its gates differ over how it waits. Give it “dorm”."))
            assert isinstance(laws.life, Exponential | Gamma)
            lives.append((laws.life, dormancies.pop()))
        working = _aged([(life, 1) for life, _dormancy in lives])
        if working is None:
            working = Exponential(0)
        result = Unit(name[:MAX_ID], life=working, idle=_aged(lives))
        for law in (result.life, result.idle):
            if law and (validation_errors := law.validation_errors()):
                unit.refuse(validation_errors[0])
        return result

    def _require_only_users(self, event: GalileoEvent, gates: Sequence[GalileoEvent]) -> None:
        users = self.users[event.name]
        if len(users) != len(gates):
            other = next((user for user in users if user not in gates), users[0])
            event.refuse(
                _(
                    "it is a unit of a spare gate, so it cannot be an input of “{name}” too.",
                    name=other.name,
                )
            )

    def _dormancy(self, gate: GalileoEvent, event: GalileoEvent, laws: EventLaws) -> float:
        implied = _DORMANCIES.get(gate.kind)
        if laws.dormancy is None:
            if implied is None:
                self.assumed_hot[event.name] = None
            return 1 if implied is None else implied
        if implied is not None and implied != laws.dormancy:
            event.refuse(
                _(
                    "dorm={value} contradicts “{kind}” of the gate “{name}”, and programs differ "
                    "over which holds. Remove “dorm”, or make the gate “wsp”.",
                    value=format_exact(laws.dormancy),
                    kind=gate.kind,
                    name=gate.name,
                )
            )
        return laws.dormancy


def _refuse_overlap(gate: GalileoEvent, name: str, other: GalileoEvent) -> NoReturn:
    gate.refuse(
        _(
            "it shares “{name}” with “{other}”. That is read only for gates with their own "
            "primaries and the same spares, in the same order.",
            name=name,
            other=other.name,
        )
    )


def _aged(lives: Sequence[tuple[Exponential | Gamma, float]]) -> AnyLaw | None:
    """Return the law of parts in series that each age at some speed, or None if none can fail."""
    first, speed = lives[0]
    if isinstance(first, Gamma):
        return Gamma(first.shape, first.scale / speed) if speed else None
    rate = sum((life.constant_rate or 0) * speed for life, speed in lives)
    return Exponential(float(f"{rate:.15g}")) if rate else None
