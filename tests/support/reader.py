"""Reads a picture as a person does, from its lines, arrowheads, dots and frames alone.

Lines that touch are joined, and a line goes on across a gap that another passes through. A wire
feeds what its arrowheads point at, and is fed by its other ends. Where every end has an arrowhead
it conducts both ways. A junction's dot is a part of each wire that meets it without an arrowhead.
"""

import math
import re
from collections import Counter, defaultdict
from itertools import combinations, product
from typing import NamedTuple

from relgui.drawing.shapes import Arrow, Disc, Frame, Label, LineSegment
from relgui.model.project import IN, OUT, Junction

TOUCH = 0.6
LEGIBLE = 5  # lines nearer than this run together in print


class Unreadable(AssertionError):
    pass


class Circuit(NamedTuple):
    """`feeders` has, for each node, the set of nodes behind each of its separate inputs."""

    feeders: dict
    needed: dict

    def connections(self):
        found = {}
        for node, inputs in self.feeders.items():
            if node in self.needed:
                found[node] = sorted(sorted(behind - {node}) for behind in inputs)
            elif behind := set().union(*inputs) - {node}:
                found[node] = behind
        return found

    def works(self, is_up):
        fed = {IN}
        while fresh := {
            node
            for node, inputs in self.feeders.items()
            if node not in fed
            and sum(bool(behind & fed) for behind in inputs) >= self.needed.get(node, 1)
            and (node == OUT or node in self.needed or is_up(node))
        }:
            fed |= fresh
        return OUT in fed


def circuit_of(diagram):
    """What the model says, with its plain junctions seen through."""
    junctions = {node.id: node.k for node in diagram.nodes if type(node) is Junction}
    needed = {id: k for id, k in junctions.items() if k > 1}
    inputs = defaultdict(set)
    for source, target in diagram.arcs:
        inputs[target].add(source)
    return _seen_through(inputs, junctions.keys() - needed.keys(), needed)


def _seen_through(inputs, passive, needed):
    def behind(start):
        seen, pending = {start}, [start]
        while pending:
            if (node := pending.pop()) in passive:
                pending += set(inputs.get(node, ())) - seen
                seen.update(inputs.get(node, ()))
        return seen - passive - {OUT}

    feeders = {
        node: [behind(source) for source in sources]
        for node, sources in inputs.items()
        if node not in passive and node != IN
    }
    return Circuit(feeders, needed)


class Body(NamedTuple):
    """A rectangle grown by a radius: a block, a circle or a stretched circle."""

    core: tuple
    radius: float
    page: int

    def distance(self, box):
        return _distance(self.core, box) - self.radius

    @property
    def centre(self):
        left, top, right, bottom = self.core
        return (left + right) / 2, (top + bottom) / 2


def _distance(a, b):
    return math.hypot(max(a[0] - b[2], b[0] - a[2], 0), max(a[1] - b[3], b[1] - a[3], 0))


def _box(a, b):
    return min(a[0], b[0]), min(a[1], b[1]), max(a[0], b[0]), max(a[1], b[1])


def read(pages, name):
    """The circuit on some pages of shapes. `name(body, texts)` says which node a body is."""
    bodies, dots, wires, tips, letters = {}, [], [], [], defaultdict(list)
    needed, counts = {}, {}
    for page, shapes in enumerate(pages):
        labels = [shape for shape in shapes if isinstance(shape, Label)]
        own = list(bodies_in(shapes, page))
        shapes = _without_ornaments(shapes)
        own_dots = [s.centre for s in shapes if isinstance(s, Disc) and s.solid and s.radius > 3]
        for a, b in combinations(own + [Body((*at, *at), 4, page) for at in own_dots], 2):
            if a.distance(b.core) <= b.radius:
                raise Unreadable(f"nodes on one another at {a.centre}")
        for body in own:
            reach = 14 if 0 < body.radius < 10 else 0  # a terminal's name stands beside it
            texts = [s.text for s in labels if body.distance(s.centre * 2) <= reach]
            node = bodies[body] = name(body, texts)
            if body.radius > 10:
                needed[node], counts[node] = map(int, next(t for t in texts if "/" in t).split("/"))
        dots += [(page, at) for at in own_dots]
        lines = _across_gaps([_box(*s) for s in shapes if isinstance(s, LineSegment)], shapes)
        wires += [(page, piece) for line in lines for piece in _apart_at(line, own_dots)]
        tips += [(page, s.corners[0]) for s in shapes if isinstance(s, Arrow)]
        for label in labels:
            if len(pages) > 1 and re.fullmatch("[A-Z]+", label.text):
                letters[label.text].append((page, label.centre))

    joined = list(range(len(wires)))

    def root(i):
        while joined[i] != i:
            i = joined[i]
        return i

    near, met = [], Counter()
    for (i, (page, a)), (j, (other, b)) in combinations(enumerate(wires), 2):
        if page == other and (apart := _distance(a, b)) < LEGIBLE:
            if apart > TOUCH:
                near.append((i, j))
            elif not _cross_in_gap(a, b, pages[page]):
                joined[root(i)] = root(j)
                met.update((k, end) for k, c, d in ((i, a, b), (j, b, a)) for end in _on(c, d))

    ends = []
    loose = []
    for i, (page, box) in enumerate(wires):
        for body in bodies:
            if body.page == page and body.distance(box) < -1:
                raise Unreadable(f"a wire runs through {bodies[body]}")
        for end in (box[:2], box[2:]):
            at = [bodies[b] for b in bodies if b.page == page and b.distance(end * 2) < TOUCH]
            at += [dot for dot in dots if dot[0] == page and math.dist(dot[1], end) < 4 + TOUCH]
            pointed = any(p == page and math.dist(tip, end) < TOUCH for p, tip in tips)
            ends += [(i, node, pointed) for node in at]
            if not at and not met[i, end]:
                loose.append((i, page, end))
    for letter, marks in letters.items():
        if len(marks) != 2:
            raise Unreadable(f"letter {letter} is not a pair")
        pair = [_lettered(loose, wires, *mark) for mark in marks]
        joined[root(pair[0][0])] = root(pair[1][0])
        loose = [end for end in loose if end not in pair]
    if loose:
        raise Unreadable(f"a wire ends nowhere at {loose[0]}")

    by_wire = defaultdict(list)
    for i, node, pointed in ends:
        by_wire["wire", root(i)].append((node, pointed))
    inputs = defaultdict(list)
    for wire, its_ends in by_wire.items():
        two_way = all(pointed for _node, pointed in its_ends)
        for node, pointed in its_ends:
            if pointed or node in dots:
                inputs[node].append(wire)
            if two_way or not pointed:
                inputs[wire].append(node)
    # Lines may run together only where a dot joins them anyway.
    at_dots = defaultdict(list)
    for i, node, pointed in ends:
        if node in dots and not pointed:
            at_dots[node].append(i)
    for first, *others in at_dots.values():
        for other in others:
            joined[root(other)] = root(first)
    for i, j in near:
        if root(i) != root(j):
            raise Unreadable(f"wires run together: {wires[i]}, {wires[j]}")
    for node, count in counts.items():
        if len(inputs.get(node, ())) != count:
            raise Unreadable(f"vote {node} says {count} inputs, and shows {len(inputs[node])}")
    return _seen_through(inputs, {*by_wire, *dots}, needed)


def bodies_in(shapes, page=0):
    for shape in _without_ornaments(shapes):
        if isinstance(shape, Disc) and not shape.solid:
            yield Body(shape.centre * 2, shape.radius, page)
        elif isinstance(shape, Frame):
            radius = shape.rect.width / 2 if shape.rounded else 0
            left, top, right, bottom = shape.rect
            inset = min(radius, shape.rect.height / 2)
            yield Body((left + radius, top + inset, right - radius, bottom - inset), radius, page)


def _without_ornaments(shapes):
    """Drops a subsystem's inner frame, and the spare and switch behind a standby group."""
    frames = [shape for shape in shapes if isinstance(shape, Frame)]
    dropped = set()
    for i, shape in enumerate(shapes):
        if isinstance(shape, LineSegment) and all(
            a != b for a, b in zip(*shape)
        ):  # the switch's blade
            dropped.update(shapes[i - 3 : i + 4])
    for a, b in product(frames, frames):
        offsets = [round(q - p) for p, q in zip(a.rect, b.rect)]
        if max(map(abs, offsets)) == 3 and min(offsets[:2]) >= 0 and any(offsets[:2]):
            dropped.add(b)
    return [shape for shape in shapes if shape not in dropped]


def _across_gaps(lines, shapes):
    uprights = [line for line in lines if line[1] != line[3]]
    levels = []
    for line in sorted((line for line in lines if line[1] == line[3]), key=lambda b: (b[1], b)):
        left, y, right, _y = line
        if levels and levels[-1][1] == y and 0 < left - levels[-1][2] < 9:
            gap = (levels[-1][2] + 1, y, left - 1, y)
            if any(_distance(gap, other) == 0 and other[1] < y < other[3] for other in uprights):
                levels[-1] = (levels[-1][0], y, right, y)
                continue
        levels.append(line)
    return uprights + levels


def _cross_in_gap(a, b, shapes):
    level, upright = (a, b) if a[1] == a[3] else (b, a)
    if level[1] != level[3] or upright[1] == upright[3]:
        return False
    spot = (upright[0], level[1]) * 2
    drawn = (
        _box(*s)
        for s in shapes
        if isinstance(s, LineSegment) and s.start[1] == s.end[1] == level[1]
    )
    return all(_distance(line, spot) > TOUCH for line in drawn)


def _apart_at(line, dots):
    """The line without what the dots cover."""
    axis = int(line[1] != line[3])
    low = line[axis]
    spans = []
    for at in sorted(dot[axis] for dot in dots if _distance(line, dot * 2) < TOUCH):
        spans.append((low, at - 4))
        low = at + 4
    for start, stop in [*spans, (low, line[axis + 2])]:
        if start < stop:
            yield (line[0], start, line[0], stop) if axis else (start, line[1], stop, line[1])


def _on(line, other):
    return [end for end in (line[:2], line[2:]) if _distance(end * 2, other) <= TOUCH]


def _lettered(loose, wires, page, centre):
    """The nearest loose end of a wire that points at the letter."""
    found = []
    for i, its_page, end in loose:
        across = int(wires[i][1][1] == wires[i][1][3])
        if its_page == page and abs(end[across] - centre[across]) < TOUCH:
            found.append((math.dist(end, centre), (i, page, end)))
    if not found:
        raise Unreadable(f"a letter at {centre} marks no wire")
    return min(found)[1]
