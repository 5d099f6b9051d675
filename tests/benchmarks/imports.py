"""Importing 10,000 rows or basic events against 1,000: reading, the preview and saving."""

import timeit

from importer import imported, tree, workbook

from relgui.formats import rbd


def seconds(content):
    return min(timeit.repeat(lambda: rbd.encode(imported(content)), number=1, repeat=3))


def gates(rows):
    """Yield the name, kind and inputs of gates that each join four of the level below."""
    names = [f"e{i}" for i in range(len(rows) - 1)]
    for number, start in enumerate(range(0, (len(names) - 1) // 3 * 4, 4)):
        names.append(f"g{number}")
        yield names[-1], "or" if number % 3 else "and", names[start : start + 4]


def open_psa(rows):
    formulas = {
        name: f"<{kind}>" + "".join(f'<event name="{each}"/>' for each in inputs) + f"</{kind}>"
        for name, kind, inputs in gates(rows)
    }
    events = (
        f'<define-basic-event name="e{i}"><float value="{fit}e-5"/></define-basic-event>'
        for i, (_name, _count, fit) in enumerate(rows[1:])
    )
    return tree(formulas, "".join(events))


def galileo(rows):
    lines = [f"{name} {kind} {' '.join(inputs)};" for name, kind, inputs in gates(rows)]
    events = (f"e{i} lambda={fit}e-9;" for i, (_name, _count, fit) in enumerate(rows[1:]))
    return "\n".join([f"toplevel {lines[-1].split()[0]};", *lines, *events])


def main():
    print("| File | 1,000 rows or events, s | 10,000, s | Ratio |\n|---|---|---|---|")
    rows = [["Part", "Qty", "FIT"]]
    rows += [[f"Part {i}", 1 + i % 7, 0.5 + i % 900] for i in range(10_000)]
    writers = {
        "CSV": lambda rows: "\n".join(",".join(map(str, row)) for row in rows),
        "XLSX": lambda rows: workbook(Parts=rows),
        "Open-PSA": open_psa,
        "Galileo": galileo,
    }
    for name, write in writers.items():
        small, large = (seconds(write(rows[: n + 1])) for n in (1000, 10_000))
        print(f"| {name} | {small:.3f} | {large:.3f} | {large / small:.1f} |")
