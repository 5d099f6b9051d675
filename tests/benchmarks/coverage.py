"""How often a fitted law's 90 % lower bound is really below the true P, on seeded samples."""

import numpy as np

from relgui import InputError
from relgui.estimation.estimates import law_of
from relgui.estimation.evidence import FailureTimes
from relgui.laws.ageing import Gamma, Lognormal, Normal, Rayleigh, Weibull

SAMPLES = 300
LAWS = {
    "weibull": Weibull(1.5, 1000),
    "lognormal": Lognormal(7, 0.5),
    "normal": Normal(1000, 200),
    "gamma": Gamma(3, 300),
    "rayleigh": Rayleigh(1000),
}


def coverage(name, units, failures, cumulative_hazard):
    law, rng, held = LAWS[name], np.random.default_rng(1), []
    time = law.time_at(np.array([cumulative_hazard]))
    for _ in range(SAMPLES):
        lives = sorted(law.time_at(rng.exponential(size=units)).tolist())[:failures]
        seen = tuple(lives), (lives[-1],) * (units - failures)
        try:
            bound = law_of(FailureTimes(*seen, law=name, use="bound", bound_at=time.item()))
        except InputError:
            continue
        held.append(bound.cumulative_hazard(time).item() >= cumulative_hazard)
    return f"{100 * np.mean(held):.0f}"


def main():
    print("| Law | Failures of units | At P = 0.99 | At P = 0.5 |\n|---|---|---|---|")
    for name in LAWS:
        for units, failures in ((5, 5), (20, 5), (20, 20)):
            found = (
                coverage(name, units, failures, cumulative_hazard)
                for cumulative_hazard in (0.01, 0.69)
            )
            print(f"| {name} | {failures} of {units} | {' | '.join(found)} |", flush=True)
