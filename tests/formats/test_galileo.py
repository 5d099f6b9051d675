import math
import random

import numpy as np
import pytest
from damage import assert_imported_or_refused, damaged_text
from hypothesis import given
from importer import imported, notes_of, proposed
from scipy.linalg import expm

import relgui
from relgui.errors import InputError
from relgui.formats import rbd

PLANT = """// A plant
toplevel "Plant";
"Plant" or "Pumps" Fans "Lines" "j1";
"Pumps" csp "P1" "P2";  /* cold */
Fans 2of3 "F1" "F2" "F3";
"Lines" and "A" "B";
"A" wsp "A1" "S"; "B" wsp "B1" "S";
"P1" lambda=0.0002 dorm=0; "P2" lambda = 2e-4;
"F1" lambda=0.0005 dorm=1; "F2" lambda=0.0005 repair=0.1; "F3" lambda=0.0005 cov=1 res=0;
"A1" lambda=1e-3; "B1" lambda=1e-3; "S" lambda=1e-3 dorm=0.5;
"j1" prob=0.01;
"""


def Q(content, time=1000):
    return relgui.analyze(rbd.decode(rbd.encode(imported(content)))).curves([time]).Q[0]


def galileo(gates, events):
    lines = [f'"{name}" {kind} {" ".join(inputs)};' for name, (kind, inputs) in gates.items()]
    lines += [f'"{name}" lambda={rate} dorm={dorm};' for name, (rate, dorm) in events.items()]
    return "\n".join(['toplevel "top";', *lines])


def top_probability(gates, events, time=1000):
    """By the Markov chain of the failed events and of the unit that each spare gate uses."""
    spare_gates = [name for name, (kind, _inputs) in gates.items() if kind == "wsp"]
    spares = {unit for name in spare_gates for unit in gates[name][1][1:]}

    def has_failed(name, failed, using):
        if name in events:
            return name in failed
        kind, inputs = gates[name]
        if kind == "wsp":
            return using[spare_gates.index(name)] is None
        least = {"or": 1, "and": len(inputs)}.get(kind) or int(kind[0])
        return sum(has_failed(each, failed, using) for each in inputs) >= least

    states = [(frozenset(), tuple(gates[name][1][0] for name in spare_gates))]
    moves = []
    for index, (failed, using) in enumerate(states):
        if has_failed("top", failed, using):
            continue
        for name in sorted(events.keys() - failed):
            rate, dormancy = events[name]
            after = list(using)
            if name in using:
                place = using.index(name)
                free = (u for u in gates[spare_gates[place]][1] if u not in (*failed, *using))
                after[place] = next(free, None)
            elif name in spares:
                rate *= dormancy
            state = failed | {name}, tuple(after)
            if state not in states:
                states.append(state)
            moves.append((index, states.index(state), rate))
    generator = np.zeros((len(states), len(states)))
    for source, target, rate in moves:
        generator[source, target] += rate
        generator[source, source] -= rate
    chances = expm(generator * time)[0]
    return sum(p for p, state in zip(chances, states) if has_failed("top", *state))


def random_tree(rng):
    places, spares = rng.randint(1, 3), ["S1", "G1"][: rng.randint(1, 2)]  # ids that it might want
    gates = {f"g{i}": ("wsp", [f"p{i}", *spares]) for i in range(places)}
    kind, inputs = rng.choice(["and", "or", f"{rng.randint(1, places)}of{places}"]), list(gates)
    if kind in ("and", "or") and rng.random() < 0.6:
        inputs.insert(rng.randrange(places), "j1")
    gates["all"] = kind, inputs
    gates["top"] = rng.choice(["and", "or", "2of3"]), ["all", "j1", "in"]
    names = sorted({name for _kind, inputs in gates.values() for name in inputs} - gates.keys())
    return gates, {name: (rng.uniform(1e-4, 2e-3), rng.choice([0, 0.3, 1])) for name in names}


@pytest.mark.parametrize("seed", range(30))
def test_own_and_shared_spares_against_the_markov_chain(seed):
    tree = random_tree(random.Random(seed))
    assert Q(galileo(*tree)) == pytest.approx(top_probability(*tree), rel=1e-8)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_a_file_as_editors_save_it(encoding):
    text = '// Насосы\r\ntoplevel "Узел";\r\n"Узел" vot2 a b c;a prob=.1;b prob=0,1;c PROB=1E-1;'
    assert Q(text.encode(encoding)) == pytest.approx(0.028)


@pytest.mark.parametrize(
    ("text", "P"),
    [
        ("T csp a b; a lambda=1e-3; b lambda=1e-3;", 2 / math.e),
        ("T hsp a b; a lambda=1e-3; b lambda=1e-3;", 1 - math.expm1(-1) ** 2),
        ("T hsp a g; g and b c; a prob=.5; b prob=.5; c prob=.5;", 0.875),
        ("T csp a g; g or b c; a lambda=1e-3; b lambda=4e-4; c lambda=6e-4;", 2 / math.e),
        ("T csp a b; a lambda=1e-3 phases=2; b lambda=1e-3;", 2.5 / math.e),
        ("T lambda=1e-3;", 1 / math.e),
    ],
)
def test_kinds_of_spares(text, P):
    assert 1 - Q(f"toplevel T; {text}") == pytest.approx(P)


def test_repair_and_what_is_assumed():
    assert imported(PLANT).node_by_id["F2"].repair.constant_rate == 0.1
    notes = notes_of(PLANT.replace(" dorm=0.5", ""))
    assert "taken as hot: S." in notes and "per hour" in notes and "U = 1 − A(t)" in notes


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("csp", "pand", "line 4, gate “Pumps”: the dynamic gate “PAND”"),
        ("csp", "por<=", "gate “Pumps”: the dynamic gate “POR”"),
        ("// A plant", "D fdep F1 F2;", "line 1, gate “D”: the dynamic gate “FDEP”"),
        ("// A plant", "D pdep=0.5 F1 F2;", "gate “D”: the dynamic gate “PDEP”"),
        ("// A plant", "D seq F1 F2;", "gate “D”: the dynamic gate “SEQ”"),
        ("// A plant", "D mutex F1 F2;", "gate “D”: the dynamic gate “MUTEX”"),
        ("// A plant", "D 2insp4 F1;", "gate “D”: “2insp4” is not read"),
        ("csp", "xor", "gate “Pumps”: “xor” is not read"),
        ("2of3", "2of4", "gate “Fans”: “2of4” does not fit"),
        ('Fans "Lines"', 'Fans "Lines" "P1"', "“P1”: it is a unit of a spare gate.*“Plant”"),
        ('Fans "Lines"', 'Fans "Lines" "A"', "the gates A, B share spares"),
        ('"B1" "S"', '"B1" "F1" "S"', "gate “A”: it shares “S” with “B”"),
        ('"B1" "S"', '"A1" "S"', "it shares “A1”"),
        ("= 2e-4", "= 2e-4 dorm=0.5", "“P2”: dorm=0.5 contradicts “csp”"),
        ("= 2e-4", "= 2e-4 repair=1", "“P2”: repair under"),
        ("lambda=0.0002", "prob=0.1", "its input “P1” must be a basic event with a rate"),
        ("cov=1", "cov=0.9", "“F3”: “cov=0.9” has no counterpart"),
        ("prob=0.01;", "prob=0.0", "line 11, the statement does not end"),
        ("prob=0.01", "prob=2", "“j1”: q = 2"),
        ('"P2";', '"P2"', "its input “Fans” is not defined"),
        ('"F3";', '"Plant";', "among its own inputs"),
        ("*/", "", "line 4, a quotation mark or a comment is not closed"),
    ],
)
def test_what_has_no_diagram_is_refused_by_name(old, new, cause):
    with pytest.raises(InputError, match=cause):
        proposed(PLANT.replace(old, new))


@given(damaged_text(PLANT))
def test_a_damaged_file_gives_a_project_or_a_refusal(text):
    assert_imported_or_refused(text)
