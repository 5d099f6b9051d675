"""A standby group followed event by event, one unit at a time. It shares no code with the engine.

It knows exponential and Weibull laws, and repair at a constant rate.
"""

import math


def weibull(law):
    return (1, 1 / law.rate) if hasattr(law, "rate") else (law.shape, law.scale)


class Member:
    def __init__(self, unit, idle, rng):
        self.life, self.idle, self.rng = unit.life, idle, rng
        self.renew(0)

    def renew(self, now):
        self.endurance, self.law, self.since, self.age = self.rng.expovariate(1), None, now, 0

    def follow(self, law, now):
        """Go on under another law, as worn as before."""
        worn = 0
        if self.law:
            shape, scale = weibull(self.law)
            worn = ((self.age + now - self.since) / scale) ** shape
        self.law, self.since, self.due = law, now, math.inf
        if law:
            shape, scale = weibull(law)
            self.age = scale * worn ** (1 / shape)
            self.due = now + scale * self.endurance ** (1 / shape) - self.age


def history(group, rng):
    """Yields the times at which the group goes down and comes up, in turn."""
    members = [Member(u, u.idle, rng) for u in group.units for _ in range(u.count)]
    places = sum(unit.count for unit in group.active)
    needed = group.need or places
    active, waiting, now = members[:places], members[places:], 0
    for member in members:
        member.follow(member.life if member in active else member.idle, 0)
    while True:
        was_up, was_full = len(active) >= needed, len(active) == places
        broken = [m for m in members if m not in active + waiting][: group.crews or None]
        mending = [(now + rng.expovariate(group.repair.rate), m) for m in broken if group.repair]
        now, member = min(
            [(m.due, m) for m in active + waiting] + mending, key=lambda event: event[0]
        )
        if member in waiting:
            waiting.remove(member)
        elif member in active:
            active.remove(member)
            while waiting:
                spare = waiting.pop(0)
                if rng.random() < group.switch:
                    spare.follow(spare.life, now)
                    active.append(spare)
                    break
                if group.switching == "shared":
                    break
        else:
            member.renew(now)
            member.follow(member.idle if was_full else member.life, now)
            (waiting if was_full else active).append(member)
            waiting.sort(key=members.index)
        if was_up != (len(active) >= needed):
            yield now
