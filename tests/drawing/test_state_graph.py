"""A state graph is read back from its shapes alone, in each of its layouts."""

import math
import random

import pytest

from relgui.drawing.shapes import Arrow, Frame, Label, LineSegment
from relgui.drawing.state_graph import MAX_HEIGHT, MAX_WIDTH, state_graph_picture
from relgui.drawing.state_shapes import DrawnState


def random_graph(rng):
    """Each state is reached from the level above; some are repaired, skip a level, or fail."""
    levels, arcs = [[0]], set()
    for _level in range(rng.randint(1, 5)):
        first = levels[-1][-1] + 1
        levels.append(list(range(first, min(11, first + rng.choice([1, 1, 2, 3])))) or [first])
        for state in levels[-1]:
            arcs |= {(source, state) for source in rng.sample(levels[-2], 1)}
    count = levels[-1][-1] + 1
    arcs |= {arc[::-1] for arc in sorted(arcs) if rng.random() < 0.3}
    if count > 2 and rng.random() < 0.3:
        arcs.add((0, count - 1))
    arcs |= {(state, count) for state in range(count) if rng.random() < 0.5} | {(count - 1, count)}
    states = [DrawnState(f"S{i}", "1, 2", i < count) for i in range(count + 1)]
    return states, {arc: f"r{i}" for i, arc in enumerate(sorted(arcs))}


def read_arcs(picture):
    """Follow each arrow back to a box, across the break that its rate may stand in."""
    boxes = [shape.rect.grown(0.01) for shape in picture.shapes if isinstance(shape, Frame)]
    lines = [shape for shape in picture.shapes if isinstance(shape, LineSegment)]
    rates = [s for s in picture.shapes if isinstance(s, Label) and s.text.startswith("r")]

    def box_at(point):
        x, y = point
        inside = (b.left <= x <= b.right and b.top <= y <= b.bottom for b in boxes)
        return next((i for i, is_inside in enumerate(inside) if is_inside), None)

    def distance(point, line):
        steps = (i / 200 for i in range(201))
        points = ([a + step * (b - a) for a, b in zip(*line)] for step in steps)
        return min(math.dist(point, other) for other in points)

    arcs = {}
    for arrow in (shape for shape in picture.shapes if isinstance(shape, Arrow)):
        tip = arrow.corners[0]
        route, text = [next(line for line in lines if math.dist(line.end, tip) < 0.01)], None
        while box_at(route[-1].start) is None:
            point = route[-1].start
            before = [line for line in lines if math.dist(line.end, point) < 0.01]
            if not before:
                label = min(rates, key=lambda label: math.dist(label.centre, point))
                opposite = [2 * centre - here for centre, here in zip(label.centre, point)]
                before, text = (
                    [ln for ln in lines if math.dist(ln.end, opposite) < 0.01],
                    label.text,
                )
            route.append(before[0])
        near = [r.text for r in rates if min(distance(r.centre, line) for line in route) < 20]
        arcs[box_at(route[-1].start), box_at(tip)] = [text] if text else near
    return arcs


@pytest.mark.parametrize("seed", range(30))
def test_the_picture_shows_each_transition_with_its_rate(seed):
    states, arcs = random_graph(random.Random(seed))
    picture = state_graph_picture(states, arcs, absorbing=True)
    assert picture.bounds.width <= MAX_WIDTH and picture.bounds.height <= MAX_HEIGHT
    found = read_arcs(picture)
    assert found.keys() == arcs.keys()
    assert all(text in found[arc] for arc, text in arcs.items())


def test_a_graph_that_cannot_fit_a_page_has_no_picture():
    states = [DrawnState(f"S{i}", "pump, " * 30, True) for i in range(2)]
    assert state_graph_picture(states, {(0, 1): "λ"}, absorbing=False) is None
