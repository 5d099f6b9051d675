"""A decision diagram is taken out of OxiDD into arrays."""

from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from relgui.progress import checkpoint
from relgui.structure.decision import DecisionDiagram, DecisionLevel, Indices, LayeredDiagram
from relgui.structure.sparse_diagram import SparseDiagram

_MAX_WALKED_NODES = 5000


def exported(root: Any) -> DecisionDiagram:
    """Return the diagram of one of OxiDD's functions. Its variables must be in their own order."""
    depth = root.manager.num_vars()
    if root.node_level() is None:
        terminals = np.arange(2, dtype=np.int32)
        return LayeredDiagram([DecisionLevel(terminals, terminals)] * depth, int(root.valid()))
    table = None
    if root.node_count() > _MAX_WALKED_NODES:
        with suppress(OSError):  # there may be no room for the file
            table = _through_file(root, depth)
    if table is None:
        table = _by_walking(root, depth)
    level_of, fails, works = table
    deepest_first = np.argsort(-level_of, kind="stable")
    number = np.empty_like(level_of)
    number[deepest_first] = np.arange(len(number))
    return SparseDiagram(
        level_of[deepest_first], number[fails[deepest_first]], number[works[deepest_first]]
    )


def _by_walking(root: Any, depth: int) -> Indices:
    """Return three rows: each node's level, and where it leads if it fails and if it works."""
    number = {root.manager.false(): 0, root.manager.true(): 1, root: 2}
    nodes, table = [root], [(depth, 0, 0), (depth, 1, 1)]
    for node in nodes:
        checkpoint()
        works, fails = node.cofactors()
        for child in (fails, works):
            if child not in number:
                number[child] = len(number)
                nodes.append(child)
        table.append((node.node_level(), number[fails], number[works]))
    return np.array(table, np.int32).T


def _through_file(root: Any, depth: int) -> Indices:
    """Return the same rows from a DDDMP file, OxiDD's only way to give many nodes at once.

    Each line has a node's number from 1, its variable's place among `.ids`, and its two children.
    """
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder) / "diagram.dddmp"
        root.manager.export_dddmp(path, [root], ascii=True)
        with path.open(encoding="ascii") as file:
            header = {}
            while (line := file.readline().split())[0] != ".nodes":
                header[line[0]] = line[1:]
            terminals = [int(file.readline().split()[1] == "T") for _ in range(2)]
            inner = np.loadtxt(file, np.int32, max_rows=int(header[".nnodes"][0]) - 2, ndmin=2)
    _numbers, variables, works, fails = inner.T
    number = np.r_[0, terminals, 2 : len(inner) + 2].astype(np.int32)
    level_of = np.array(header[".ids"], np.int32)[variables]
    ends = np.array([[depth, depth], [0, 1], [0, 1]], np.int32)
    return np.hstack((ends, [level_of, number[fails], number[works]]))
