"""The time for a sheet: how it grows, and for 2,000 blocks beside that of another checkout.

RELGUI_REFERENCE names the folder of that checkout. Each sheet of 2,000 blocks is made in a process
of its own, the two take turns, and the least processor time of two counts.
"""

import os
import random
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from builders import bridges, chain, links, project, rated, stages

import relgui
from relgui.laws import Exponential
from relgui.model.project import Diagram, Junction, Subsystem
from relgui.model.sheet_settings import PROFILES
from relgui.sheet.export import sheet_bytes

ROOT = Path(__file__).parents[2]

# The first, small sheet pays for the imports and the fonts.
TIMED = """
import sys, time
root, small, large, profile, suffix = sys.argv[1:]
sys.path.insert(0, root)
import relgui
from msgspec.structs import replace
from relgui.sheet.export import sheet_bytes
assert relgui.__file__.startswith(root)
for model in map(relgui.load, (small, large)):
    start = time.process_time()
    sheet_bytes(replace(model, sheet=replace(model.sheet, profile=profile)), suffix)
print(time.process_time() - start)
"""


def plant(lines, pairs=25):
    """Named, repaired pairs, in a subsystem for each line."""
    rng, diagrams = random.Random(1), []
    for line in range(lines):
        nodes, text, before = [], "", "in"
        for pair in (f"{line}.{i}" for i in range(pairs)):
            for id in (f"{pair}a", f"{pair}b"):
                repair = Exponential(mean=rng.randint(4, 48))
                nodes.append(
                    rated(id, rng.randint(50, 150) / 1e6, name=f"Pump {id}", repair=repair)
                )
                text += f" {before}>{id}>j{pair}"
            nodes.append(Junction(before := f"j{pair}"))
        diagrams.append(
            Diagram(f"d{line}", nodes=tuple(nodes), links=links(f"{text} {before}>out"))
        )
    uses = [Subsystem(f"s{i}", name=f"Line {i}", diagram=f"d{i}") for i in range(lines)]
    return project(uses, ">".join(["in", *(use.id for use in uses), "out"]), *diagrams)


SHAPES = {
    "Chain": (chain, 2000),
    "Pairs": (stages, 1000),
    "Bridges": (bridges, 400),
    "Plant": (plant, 40),
}


def seconds(root, *arguments):
    words = [sys.executable, "-c", TIMED, *map(str, (Path(root).resolve(), *arguments))]
    return float(subprocess.run(words, capture_output=True, check=True, text=True).stdout)


def large_sheets(folder):
    roots = [ROOT, *filter(None, [os.environ.get("RELGUI_REFERENCE")])]
    forms = [(profile, ".pdf") for profile in PROFILES] + [("report", ".docx")]
    print("| 2,000 blocks | " + " | ".join(f"{p}, {s[1:].upper()}" for p, s in forms) + " |")
    print("|---" * (len(forms) + 1) + "|")
    files = folder / "small.rbd", folder / "large.rbd"
    for name, (build, size) in SHAPES.items():
        relgui.save(build(2), files[0])
        relgui.save(build(size), files[1])
        cells = []
        for form in forms:
            runs = [[seconds(root, *files, *form) for root in roots] for _ in range(2)]
            own, *reference = map(min, zip(*runs))
            cells.append(f"{own:.2f} s" + "".join(f" ({own / other:.2f})" for other in reference))
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def growth():
    from engine import best

    print("| Sheet | 1,000 blocks over 100 | Seconds for 1,000 |\n|---|---|---|")
    for name, models in (
        ("Chain", (chain(100), chain(1000))),
        ("Bridges", (bridges(20), bridges(200))),
    ):
        for suffix in (".pdf", ".docx"):
            small, large = (best(partial(sheet_bytes, model, suffix), 3)[0] for model in models)
            print(f"| {name}, {suffix[1:].upper()} | {large / small:.1f} | {large:.1f} |")


def main():
    growth()
    print()
    with tempfile.TemporaryDirectory() as folder:
        large_sheets(Path(folder))
