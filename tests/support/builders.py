"""Projects for tests and benchmarks."""

import random
from itertools import pairwise, product
from pathlib import Path

from hypothesis import strategies as st

import relgui
from relgui.laws import Exponential, Fixed
from relgui.model.design_settings import Optimization
from relgui.model.problems import find_problems
from relgui.model.project import Block, Diagram, Junction, Link, Mirror, Option, Project, Subsystem

CASES = Path(__file__).parents[1] / "cases"


def case(name):
    (path,) = (path for path in CASES.glob("*.rbd") if path.stem.split("-", 1)[1] == name)
    return relgui.load(path)


def links(text):
    """'in>1>out a=b': > is a one-way link and = a two-way one."""
    result = []
    for chain in text.split():
        words = chain.replace(">", " > ").replace("=", " = ").split()
        result += [
            Link(a, b, sign == "=") for a, sign, b in zip(words[::2], words[1::2], words[2::2])
        ]
    return tuple(result)


def project(nodes, wires, *inner, time=100, **settings):
    wires = links(wires) if isinstance(wires, str) else tuple(wires)
    system = Diagram("system", nodes=tuple(nodes), links=wires)
    return Project(mission_time=time, diagrams=(system, *inner), **settings)


def rated(id, rate, **more):
    return Block(str(id), life=Exponential(rate), **more)


def fixed(id, p, **more):
    return Block(str(id), life=Fixed(p=p), **more)


def distinct(ids, scale=1e-4):
    rng = random.Random(1)
    return [rated(id, scale * rng.uniform(0.5, 1.5)) for id in ids]


def chain(n):
    ids = [f"b{i}" for i in range(n)]
    return project(distinct(ids, 1e-5), [Link(*pair) for pair in pairwise(["in", *ids, "out"])])


def stages(count, width=2, junctions=True):
    layers = [[f"b{i}_{j}" for j in range(width)] for i in range(count)]
    nodes = distinct(id for layer in layers for id in layer)
    if junctions:
        nodes += [Junction(f"j{i}") for i in range(count)]
        layers = [part for i, layer in enumerate(layers) for part in (layer, [f"j{i}"])]
    layers = [["in"], *layers, ["out"]]
    return project(nodes, [Link(*p) for a, b in pairwise(layers) for p in product(a, b)])


def bridges(count):
    text, before = "", "in"
    for i in range(count):
        text += f" {before}>a{i}>u{i}>c{i}>j{i} {before}>b{i}>l{i}>d{i}>j{i} u{i}=e{i}=l{i}"
        before = f"j{i}"
    nodes = distinct(f"{x}{i}" for i in range(count) for x in "abcde")
    nodes += [Junction(f"{x}{i}") for i in range(count) for x in "ulj"]
    return project(nodes, f"{text} {before}>out")


def voting(k, n, scale=7e-4):
    text = " ".join(f"in>b{i}>v" for i in range(n)) + " v>out"
    return project([*distinct((f"b{i}" for i in range(n)), scale), Junction("v", k=k)], text)


def nested(depth):
    """Five blocks a level: a * (b * c * d | the next level) * e."""
    text, before, after = "", "in", "out"
    for i in range(depth):
        text += f" {before}>a{i}>b{i}>c{i}>d{i}>e{i}>{after}"
        before, after = f"a{i}", f"e{i}"
    return project(distinct(f"{x}{i}" for i in range(depth) for x in "abcde"), text)


def grid(n, p=None, shuffled=False, two_way=True, columns=None):
    rng, columns = random.Random(n), columns or n
    names = [f"b{i}" for i in range(n * columns)]
    if shuffled:
        rng.shuffle(names)
    at = dict(zip(product(range(n), range(columns)), names))
    wires = [Link("in", at[r, 0]) for r in range(n)]
    wires += [Link(at[r, columns - 1], "out") for r in range(n)]
    for (r, c), id in at.items():
        wires += [Link(id, at[o], two_way) for o in ((r + 1, c), (r, c + 1)) if o in at]
    nodes = [fixed(id, p) for id in names] if p else distinct(names)
    if shuffled:
        rng.shuffle(nodes)
        rng.shuffle(wires)
    return project(nodes, wires)


def random_project(rng, size=8, plain=False):
    """Any wiring: loops, two-way links, votes, mirrors, and a subsystem used more than once."""

    def diagram(name, count, inner):
        nodes = []
        for i in range(count):
            id, roll = f"{name}{i}", rng.random()
            originals = [n.id for n in nodes if isinstance(n, Block | Subsystem)]
            if name == "t":
                originals.append("s0")
            if roll < 0.2 and i:
                nodes.append(Junction(id, k=1 if plain else rng.choice([1, 1, 2, 2, 3])))
            elif roll < 0.32 and i and originals and not plain:
                nodes.append(Mirror(id, of=rng.choice(originals)))
            elif roll < 0.42 and i and inner:
                nodes.append(Subsystem(id, diagram=inner))
            else:
                nodes.append(rated(id, 10 ** rng.uniform(-3.5, -1.5)))
        ids = [node.id for node in nodes]
        two_way = rng.choice([0, 0.3, 1])
        wires = []
        for i, node in enumerate(nodes):
            sources = ["in", *ids[:i]][-rng.choice([2, 4, 9]) :]
            for source in rng.sample(sources, min(len(sources), getattr(node, "k", 1))):
                wires.append(Link(source, node.id, rng.random() < two_way))
            if rng.random() < 0.8 or i == count - 1:
                target = rng.choice([*ids[i + 1 :], "out"][: rng.choice([2, 4, 9])])
                wires.append(Link(node.id, target, rng.random() < two_way))
        for _ in range(rng.randrange(count // 2 + 1)):
            wires.append(Link(rng.choice(ids), rng.choice(ids), rng.random() < two_way))
        return Diagram(name, nodes=tuple(nodes), links=tuple(wires))

    while True:
        inner = () if plain or rng.random() < 0.6 else (diagram("t", rng.randint(1, 3), None),)
        system = diagram("s", rng.randint(max(1, size - 5), size), "t" if inner else None)
        result = Project(mission_time=100, diagrams=(system, *inner))
        if not any(problem.blocking for problem in find_problems(result)):
            return result


def projects(size=8, plain=False):
    return st.integers(0, 2**40).map(lambda seed: random_project(random.Random(seed), size, plain))


# Fyffe, Hines and Lee (1968). Each type is its reliability, cost and weight.
FYFFE = """
.90,1,3 .93,1,4 .91,2,2 .95,2,5 / .95,2,8 .94,1,10 .93,1,9 / .85,2,7 .90,3,5 .87,1,6 .92,4,4 /
.83,3,5 .87,4,6 .85,5,4 / .94,2,4 .93,2,3 .95,3,5 / .99,3,5 .98,3,4 .97,2,5 .96,2,4 /
.91,4,7 .92,4,8 .94,5,9 / .81,3,4 .90,5,7 .91,6,6 / .97,2,8 .99,3,9 .96,4,7 .91,3,8 /
.83,4,6 .85,4,5 .90,5,6 / .94,3,5 .95,4,6 .96,5,6 / .79,2,4 .82,3,5 .85,4,6 .90,5,7 /
.98,2,5 .99,3,5 .97,2,6 / .90,4,6 .92,4,7 .95,5,6 .99,6,9
"""


def fyffe(times=1):
    nodes = []
    for i, stage in enumerate(FYFFE.split("/") * times, 1):
        types = (map(float, kind.split(",")) for kind in stage.split())
        own, *others = (Option(Fixed(p=p), cost, mass) for p, cost, mass in types)
        nodes.append(
            Block(str(i), life=own.life, cost=own.cost, mass=own.mass, options=tuple(others))
        )
    limits = Optimization(cost=130 * times, mass=170 * times, copies=8)
    return project(
        nodes, ">".join(["in", *(node.id for node in nodes), "out"]), optimization=limits
    )
