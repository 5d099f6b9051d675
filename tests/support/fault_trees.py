"""Large fault trees in the Open-PSA format, for tests and benchmarks.

A tree maps each gate to its kind and its inputs. The kind is "and", "or", or the number of inputs
that must happen. The top gate is the first, and any name that is no gate is a basic event.
"""

import random
from collections import deque
from itertools import count


def tangled(events, seed, shared_events=0.2, shared_gates=0.1):
    """A tree grown breadth first, whose gates take inputs again from anywhere in it."""
    rng, names = random.Random(seed), count(1)
    tree, waiting, basic = {}, deque(["g0"]), []
    while waiting:
        gate, inputs = waiting.popleft(), {}
        size = rng.randint(2, 5)
        while len(inputs) < size:
            if waiting and rng.random() < shared_gates:
                inputs[rng.choice(waiting)] = None
            elif len(basic) + 3 * len(waiting) < events and (not waiting or rng.random() < 0.45):
                waiting.append(f"g{next(names)}")
                inputs[waiting[-1]] = None
            elif basic and rng.random() < shared_events:
                inputs[rng.choice(basic)] = None
            else:
                basic.append(f"e{next(names)}")
                inputs[basic[-1]] = None
        tree[gate] = rng.choice(["or", "or", "or", "and", "and", 2]), list(inputs)
    return tree


def plant(systems, seed, supports=4, trains=3, sequences=12):
    """Accident sequences over systems of redundant trains, which share their support systems."""
    rng, names = random.Random(seed), count(1)
    tree = {"top": None}

    def gate(kind, inputs):
        name = f"g{next(names)}"
        tree[name] = kind, inputs
        return name

    def events(most):
        return [f"e{next(names)}" for _ in range(rng.randint(1, most))]

    def system(suppliers):
        common, needed = events(1), rng.sample(suppliers, min(len(suppliers), 2))
        own_trains = []
        for i in range(trains):
            supplies = [gate("and", [each[i], *events(1)]) for each in needed[1:]]
            inputs = [*events(4), *common, *(each[i] for each in needed[:1]), *supplies]
            own_trains.append(gate("or", rng.sample(inputs, len(inputs))))
        return own_trains

    suppliers = []
    for _ in range(supports):
        suppliers.append(system(suppliers))
    fronts = [gate(rng.choice(["and", 2]), system(suppliers)) for _ in range(systems)]
    chains = [gate("and", [*events(1), *rng.sample(fronts, 3)]) for _ in range(sequences)]
    tree["top"] = "or", chains
    return under("top", tree)


def sections(number, events, seed):
    """Many tangled trees side by side, each of which shares two events with the one before."""
    tree, last = {"top": ("or", [f"s{i}g0" for i in range(number)])}, []
    for i in range(number):
        part = tangled(events, seed + i)
        part["g0"] = "and", part["g0"][1]
        basic = basic_events(part)
        borrowed = dict(zip(basic[:2], last))
        for gate, (kind, inputs) in part.items():
            tree[f"s{i}{gate}"] = kind, [borrowed.get(name, f"s{i}{name}") for name in inputs]
        last = [f"s{i}{name}" for name in basic[-2:]]
    return tree


def under(top, tree):
    """The gates on which the top one depends."""
    reached = {top: tree[top]}
    pending = [top]
    while pending:
        for name in tree[pending.pop()][1]:
            if name in tree and name not in reached:
                reached[name] = tree[name]
                pending.append(name)
    return reached


def basic_events(tree):
    names = (name for _kind, inputs in tree.values() for name in inputs if name not in tree)
    return list(dict.fromkeys(names))


def open_psa(tree, with_rates=False):
    """Each event has a q of its own near 0.01: fixed, or reached in 1,000 hours at a rate."""
    rng = random.Random(1)
    lines = ['<?xml version="1.0"?>', '<opsa-mef><define-fault-tree name="tree">']
    for gate, (kind, inputs) in tree.items():
        members = "".join(
            f'<{"gate" if name in tree else "basic-event"} name="{name}"/>' for name in inputs
        )
        if kind == len(inputs):
            kind = "and"
        if isinstance(kind, int):
            formula = f'<atleast min="{kind}">{members}</atleast>'
        else:
            formula = f"<{kind}>{members}</{kind}>"
        lines.append(f'<define-gate name="{gate}">{formula}</define-gate>')
    lines.append("</define-fault-tree><model-data>")
    for name in basic_events(tree):
        q = rng.uniform(0.005, 0.015)
        data = f'<float value="{q:.4g}"/>'
        if with_rates:
            data = (
                f'<exponential><float value="{q / 1000:.4g}"/><system-mission-time/></exponential>'
            )
        lines.append(f'<define-basic-event name="{name}">{data}</define-basic-event>')
    return "\n".join([*lines, "</model-data></opsa-mef>"])
