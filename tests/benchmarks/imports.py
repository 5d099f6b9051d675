"""Importing a parts list of 10,000 rows against one of 1,000: reading, the preview and saving."""

import timeit

from importer import imported, workbook

from relgui.formats import rbd


def seconds(content):
    return min(timeit.repeat(lambda: rbd.encode(imported(content)), number=1, repeat=3))


def main():
    print("| File | 1,000 rows, s | 10,000 rows, s | Ratio |\n|---|---|---|---|")
    rows = [["Part", "Qty", "FIT"]]
    rows += [[f"Part {i}", 1 + i % 7, 0.5 + i % 900] for i in range(10_000)]
    writers = {
        "CSV": lambda rows: "\n".join(",".join(map(str, row)) for row in rows),
        "XLSX": lambda rows: workbook(Parts=rows),
    }
    for name, write in writers.items():
        small, large = (seconds(write(rows[: n + 1])) for n in (1000, 10_000))
        print(f"| {name} | {small:.3f} | {large:.3f} | {large / small:.1f} |")
