"""How the time for a sheet grows with the diagram."""

from functools import partial

from builders import bridges, chain
from engine import best

from relgui.sheet.export import sheet_bytes


def main():
    print("| Sheet | 1,000 blocks over 100 | Seconds for 1,000 |\n|---|---|---|")
    for name, models in (
        ("Chain", (chain(100), chain(1000))),
        ("Bridges", (bridges(20), bridges(200))),
    ):
        for suffix in (".pdf", ".docx"):
            small, large = (best(partial(sheet_bytes, model, suffix), 3)[0] for model in models)
            print(f"| {name}, {suffix[1:].upper()} | {large / small:.1f} | {large:.1f} |")
