"""Blocks fit their texts, and a plant fits a window."""

import random
import re
from collections import Counter
from itertools import combinations

import pytest
from builders import chain
from drawings import NAMES, assert_shows, canvas_shapes, random_formula, renamed, typed
from msgspec.structs import replace

from relgui.drawing.geometry import Rect
from relgui.drawing.layout import laid_out_for_page, tidy, with_positions
from relgui.drawing.lettering import estimated_width
from relgui.drawing.schematic import Schematic
from relgui.drawing.shapes import Label, node_shapes
from relgui.editing.structural import expanded
from relgui.gui.application.examples import example
from relgui.laws import Exponential
from relgui.model.edits import changed, placed, with_diagram
from relgui.model.project import Subsystem
from relgui.report.writers.fonts import register_fonts, text_width


def labels_of(model, schematic, id, **options):
    shapes = node_shapes(model, schematic, id, {}, **options)
    return [shape for shape in shapes if isinstance(shape, Label)]


def assert_text_is_inside(model, schematic):
    for block in model.blocks:
        for label in labels_of(model, schematic, block.id):
            assert schematic.boxes[block.id].rect.covers(
                Rect.around(label.centre, label.width, label.size)
            )


@pytest.mark.parametrize("name", NAMES)
def test_the_estimated_width_is_that_of_the_sheets_font(name):
    register_fonts()
    assert estimated_width(name, 13) == pytest.approx(text_width(name, 13), rel=0.04)


@pytest.mark.parametrize("name", NAMES)
def test_a_name_and_both_lines_of_data_fit_a_lying_and_an_upright_block(name):
    register_fonts()
    data = {"life": Exponential(mean=9000), "repair": Exponential(mean=12)}
    model = changed(typed("bridge(1,2,3,4,5)"), "12345", name=name, **data)
    model = with_diagram(model, tidy(model.system))
    schematic = Schematic.of(model.system, model)
    assert_text_is_inside(model, schematic)
    for id in "13":
        labels = labels_of(model, schematic, id)
        shown = "".join(label.text for label in labels).replace(" ", "")
        assert shown == f"{name}MTBF9000hMTTR12h".replace(" ", "")
        assert all(text_width(label.text, label.size) <= label.width for label in labels)


@pytest.mark.parametrize("name", ["Ш" * 1000, "word " * 200, " ", "泵" * 30])
def test_a_box_grows_only_so_far(name):
    model = changed(typed("1"), ["1"], name=name)
    model = with_diagram(model, tidy(model.system))
    schematic = Schematic.of(model.system)
    assert Rect.around(schematic.boxes["1"].at, 240, 104).covers(schematic.boxes["1"].rect)
    assert_text_is_inside(model, schematic)


@pytest.mark.parametrize("seed", [*range(20), 322])
def test_long_names_read_rightly_in_the_places_of_short_ones_and_when_tidied(seed):
    rng = random.Random(seed)
    model = renamed(rng, typed(random_formula(rng, rng.randint(3, 10))), 8)
    for diagram in model.system, tidy(model.system):
        shown = with_diagram(model, diagram)
        schematic = Schematic.of(diagram, shown)
        assert schematic.is_legible
        assert_shows(canvas_shapes(shown, schematic), diagram)
        assert_text_is_inside(shown, schematic)


def test_blocks_that_stand_close_in_an_old_file_stay_small_until_there_is_room():
    model = changed(typed("1*2|3*4"), "1234", name=NAMES[3], repair=Exponential(mean=8))
    places = {"1": (120, -20), "2": (240, -20), "3": (120, 40), "4": (240, 40)}
    model = with_diagram(model, placed(model.system, places))
    schematic = Schematic.of(model.system, model)
    assert not any(a.rect.meets(b.rect) for a, b in combinations(schematic.boxes.values(), 2))
    assert_shows(canvas_shapes(model, schematic), model.system)
    assert_text_is_inside(model, schematic)
    schematic.show(placed(model.system, {"2": (240, -400), "3": (120, 400), "4": (400, 400)}))
    schematic.settle()
    assert schematic.boxes["1"].rect.width == 160


@pytest.mark.parametrize("seed", range(10))
def test_a_folded_chain_of_groups_reads_rightly(seed):
    rng = random.Random(seed)
    formula = random_formula(rng, rng.randint(1, 4))
    parts = [random_formula(rng, rng.randint(1, 3)) for _ in range(12)] + [formula]
    model = renamed(rng, typed(re.sub(r"\b\d+\b", "?", "*".join(parts))), 6)
    model = with_diagram(model, tidy(model.system))
    schematic = Schematic.of(model.system, model)
    assert model.system.out_at[1] > model.system.in_at[1]
    assert schematic.is_legible and tidy(model.system) == model.system
    assert_shows(canvas_shapes(model, schematic), model.system)


def flat_data_hall():
    model = example("data-hall")
    for node in model.system.nodes:
        if isinstance(node, Subsystem):
            model = expanded(model, model.system, model.node_by_id[node.id]).project
    return with_diagram(model, tidy(replace(model.system, frames=())))


@pytest.mark.parametrize("make", [lambda: example("data-hall"), flat_data_hall, lambda: chain(25)])
def test_a_plant_fitted_to_a_small_window_has_names_of_nine_pixels(make):
    model = with_positions(make())
    schematic = Schematic.of(model.system, model)
    bounds = schematic.bounds().grown(20)
    zoom = min(1080 / bounds.width, 410 / bounds.height)
    for block in (block for block in model.blocks if block.id in schematic.boxes):
        assert labels_of(model, schematic, block.id, name_size=18)[0].size * zoom >= 9


def test_an_automatic_layout_is_folded_for_the_page_and_one_by_hand_is_kept():
    diagram = with_positions(chain(40)).system
    rows = Counter(y for _x, y in (node.at for node in laid_out_for_page(diagram).nodes))
    assert list(rows.values()) == [6] * 6 + [4]
    arranged = placed(diagram, {"b0": (120, -20)})
    assert laid_out_for_page(arranged) == arranged
