"""How often a fitted law's 90 % lower bound is really below the true P, on seeded samples."""

import numpy as np

from relgui import InputError
from relgui.estimation.estimates import law_of
from relgui.estimation.evidence import FailureTimes, Grouped
from relgui.laws.ageing import Gamma, Lognormal, Normal, Rayleigh, Weibull

LAWS = {
    "weibull": Weibull(1.5, 1000),
    "lognormal": Lognormal(7, 0.5),
    "normal": Normal(1000, 200),
    "gamma": Gamma(3, 300),
    "rayleigh": Rayleigh(1000),
}


def time_at(law, P):
    return law.time_at(-np.log(np.atleast_1d(P)))


def seen_until(lives, ends):
    ends = np.broadcast_to(ends, lives.shape)
    failed = lives <= ends
    return FailureTimes, (tuple(lives[failed].tolist()), tuple(ends[~failed].tolist()))


def stopped_by_failure(units, failures):
    def plan(law, rng):
        lives = np.sort(time_at(law, rng.random(units)))
        return seen_until(lives, lives[failures - 1])

    return plan


def stopped_by_time(law, rng):
    return seen_until(time_at(law, rng.random(20)), time_at(law, 0.6))


def withdrawn_at_random(law, rng):
    return seen_until(time_at(law, rng.random(16)), time_at(law, rng.random(16)))


def inspected(law, rng):
    times = time_at(law, [0.9, 0.8, 0.65, 0.5])
    counts, _edges = np.histogram(time_at(law, rng.random(30)), [0, *times])
    return Grouped, (30, tuple(zip(times.tolist(), counts.tolist())))


PLANS = {
    "5 of 5": (stopped_by_failure(5, 5), 1000),
    "5 of 20": (stopped_by_failure(20, 5), 1000),
    "20 of 20": (stopped_by_failure(20, 20), 1000),
    "About 8 of 20, stopped by time": (stopped_by_time, 400),
    "About 8 of 16, withdrawn at random": (withdrawn_at_random, 400),
    "About 15 of 30, at 4 inspections": (inspected, 400),
}


def coverage(name, plan, samples, P, rng):
    """Return the share of the bounds that hold, and the number of samples that gave none."""
    law, held = LAWS[name], []
    time = time_at(law, P)
    for _ in range(samples):
        kind, seen = plan(law, rng)
        try:
            bound = law_of(kind(*seen, law=name, use="bound", bound_at=time.item()))
        except InputError:
            continue
        held.append(bound.cumulative_hazard(time).item() >= -np.log(P))
    return np.mean(held), samples - len(held)


def main():
    print(f"| Failures of units | Samples | {' | '.join(map(str.title, LAWS))} | Most refused |")
    print("|---" * (len(LAWS) + 3) + "|")
    rng = np.random.default_rng(1)
    for title, (plan, samples) in PLANS.items():
        found = [[coverage(name, plan, samples, P, rng) for P in (0.99, 0.5)] for name in LAWS]
        cells = [", ".join(f"{100 * share:.0f}" for share, _refused in pair) for pair in found]
        refused = max(refused for pair in found for _share, refused in pair)
        print(f"| {title} | {samples} | {' | '.join(cells)} | {refused} |", flush=True)
