"""`relgui import` and `relgui calc` as whole processes, beside SCRAM on the same fault tree.

SCRAM gives Q at one time. For trees with rates, `calc` also gives f, λ, MTTF and a quantile.
The variable TREES may name a folder of more Open-PSA files.
"""

import json
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest
from fault_trees import basic_events, open_psa, plant, sections, tangled
from start import COMMAND, best_in_turns

SCRAM = ["scram", "--bdd", "--probability", "1", "-l", "1", "--mission-time", "1000"]


def own_trees():
    trees = {
        "Tangled 1": tangled(300, 1),
        "Tangled 2": tangled(450, 3),
        "Plant 1": plant(14, 1, supports=5, sequences=20),
        "Plant 2": plant(14, 2, supports=5, sequences=20),
        "Plant 3": plant(20, 1, sequences=25),
        "Sections": sections(100, 60, 1),
    }
    for name, tree in trees.items():
        title = f"{name}, {len(basic_events(tree)):,} events"
        yield title, open_psa(tree).encode()
        if name.endswith("2"):
            yield f"{title}, with rates", open_psa(tree, with_rates=True).encode()


def main():
    if not shutil.which("scram"):
        print("\nSCRAM is not installed, so fault trees are not timed.")
        return
    trees = dict(own_trees())
    if folder := os.environ.get("TREES"):
        trees |= {path.stem: path.read_bytes() for path in sorted(Path(folder).glob("*.xml"))}
    print("\n| Fault tree | import, s | calc, s | SCRAM, s | Ratio |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        source, model, report = (Path(folder) / name for name in ("in.xml", "m.rbd", "out.xml"))
        commands = (
            [*COMMAND, "import", source, "-o", model],
            [*COMMAND, "calc", model, "--json"],
            [*SCRAM, source, "-o", report],
        )
        for name, content in trees.items():
            source.write_bytes(content)
            try:
                reading, solving, peer = best_in_turns(commands, 2)
            except subprocess.CalledProcessError:
                print(f"| {name} | Refused | | | |")
                continue
            (Q,) = json.loads(subprocess.check_output(commands[1]))["Q"]
            expected = re.search('probability="(.*?)"', report.read_text("utf-8"))[1]
            assert pytest.approx(float(expected), rel=1e-5, abs=0) == Q, name
            ratio = (reading + solving) / peer
            print(f"| {name} | {reading:.2f} | {solving:.2f} | {peer:.2f} | {ratio:.1f} |")
