"""Notes, frames and colours follow the blocks, and have no bearing on a result."""

import random

import pytest
from drawings import NAMES, random_formula, structural_edit, typed

from relgui.analysis.calculation import calculate, results_of
from relgui.drawing.annotations import annotation_at, annotations_of, outline_of
from relgui.drawing.colours import COLOUR_NAMES, shade
from relgui.drawing.geometry import Rect
from relgui.drawing.layout import tidy
from relgui.drawing.schematic import Schematic
from relgui.drawing.shapes import Frame, Label, Panel, picture
from relgui.editing import annotating, freehand, structural
from relgui.editing.copying import copied, excerpt, mirrored
from relgui.editing.rewiring import rewired_by_formula
from relgui.editing.settling import settled
from relgui.editing.shorthand import fragment_from, parsed_formula
from relgui.errors import InputError
from relgui.formats import rbd
from relgui.laws import Exponential
from relgui.model.annotations import AnnotationKey
from relgui.model.edits import changed, placed, with_diagram

FRAME, NOTE = AnnotationKey("frame", 0), AnnotationKey("note", 0)


def framed(formula, *groups, tidied=False):
    model = typed(formula)
    diagram = model.system
    for ids in groups:
        diagram = annotating.with_frame_around(diagram, list(ids), "Part")
    return with_diagram(model, tidy(diagram) if tidied else diagram)


def surrounded(diagram, frame=0):
    rect, boxes = outline_of(diagram.frames[frame]), Schematic.of(diagram).boxes
    return {id for id, box in boxes.items() if box.rect.width > 50 and rect.covers(box.rect)}


def test_annotations_change_neither_the_hash_nor_the_results():
    model = changed(typed("1*2"), "12", life=Exponential(rate=1e-3))
    diagram = annotating.with_note(model.system, (0, 100), "Checked")
    diagram = annotating.with_frame_around(diagram, ["1"], "Part")
    annotated = annotating.coloured(model, diagram, ["1"], [NOTE, FRAME], "red")
    assert rbd.decode(rbd.encode(annotated)) == annotated != model
    assert rbd.model_hash(annotated) == rbd.model_hash(model)
    last = results_of(model)
    assert [results.analysis for results in calculate(annotated, last)] == [last.analysis]


def test_a_picture_has_its_notes_and_frames_behind_the_circuit_and_within_its_bounds():
    model = framed("1*2", "12")
    text = "Данные по отказам взяты из журнала эксплуатации.\n\nSecond paragraph"
    drawn = picture(model, annotating.with_note(model.system, (-500, 300), text), {})
    frame, note = (shape for shape in drawn.shapes if isinstance(shape, Panel))
    assert drawn.shapes[0] is frame and drawn.bounds.covers(note.rect)
    lines = [s for s in drawn.shapes if isinstance(s, Label) and note.rect.holds(s.centre)]
    assert " ".join(line.text for line in lines) == " ".join(text.split())


def test_a_mirror_has_the_colour_of_its_original():
    model = typed("1*2")
    mirror = mirrored(model, excerpt(model.system, ["1"]))
    model = freehand.pasted(model, model.system, mirror, None).project
    model = annotating.coloured(model, model.system, ["m1"], [], "green")
    frames = [s for s in picture(model, model.system, {}).shapes if isinstance(s, Frame)]
    assert [frame.colour for frame in frames] == ["green", None, "green"]


@pytest.mark.parametrize(("dark", "ink"), [(False, "#1d2329"), (True, "#e4e7eb")])
def test_text_has_a_contrast_of_seven_on_every_colour(dark, ink):
    def luminance(colour):
        channels = (((value / 255 + 0.055) / 1.055) ** 2.4 for value in bytes.fromhex(colour[1:]))
        return sum(weight * value for weight, value in zip((0.2126, 0.7152, 0.0722), channels))

    for colour in COLOUR_NAMES:
        for ground in shade(colour, dark)[:2]:
            low, high = sorted(map(luminance, (ink, ground)))
            assert (high + 0.05) / (low + 0.05) >= 7, colour


def test_a_frame_is_taken_by_its_title_or_border_and_carries_what_it_holds():
    diagram = annotating.with_frame(typed("1*2").system, Rect(40, -80, 200, 100), "Part")
    diagram = annotating.with_note(diagram, (60, 40), "A note")
    diagram = annotating.resized(diagram, NOTE, Rect(60, 40, 160, 50))
    found = [annotation_at(diagram, at, 4) for at in [(90, -70), (201, 0), (120, -35), (90, 50)]]
    assert found == [FRAME, FRAME, None, NOTE]
    moved = annotating.moved(diagram, *annotating.contents(diagram, [FRAME]), 0, 200)
    assert (moved.frames[0].at, moved.notes[0].at) == ((40, 120), (60, 240))
    assert moved.positions == diagram.positions | {"1": (120, 200)}


def test_an_emptied_note_goes_and_a_text_that_could_not_be_read_back_is_refused():
    diagram = annotating.with_note(framed("1", "1").system, (0, 99), "A note")
    assert annotating.retitled(diagram, NOTE, " ").notes == ()
    with pytest.raises(InputError, match="1000"):
        annotating.retitled(diagram, FRAME, "x" * 1001)


def test_after_tidy_frames_hold_the_same_blocks_and_stand_apart():
    model = typed("1*(2*3|4*5)*6")
    scattered = {"2": (300, -300), "3": (700, -200), "4": (300, 300), "5": (500, 400)}
    diagram = placed(model.system, scattered | {"6": (1000, 0), "out": (1200, 0)})
    groups = [{"2", "3"}, {"4", "5"}, {"6"}]
    for ids in groups:
        diagram = annotating.with_frame_around(diagram, ids, "Part")
    diagram = tidy(annotating.with_note(diagram, (920, 60), "About block 6"))
    assert [surrounded(diagram, i) for i in range(3)] == groups
    a, b, c = map(outline_of, diagram.frames)
    assert not (a.meets(b) or b.meets(c) or a.meets(c))
    x, y = diagram.positions["6"]
    assert diagram.notes[0].at == (x - 80, y + 60) and tidy(diagram) == diagram


@pytest.mark.parametrize("tidied", [False, True])
@pytest.mark.parametrize(
    ("edit", "selected", "joins"),
    [
        (structural.in_series, "2", True),
        (structural.in_series, "3", True),
        (structural.in_parallel, "3", True),
        (structural.in_series, "1", False),
        (structural.in_parallel, "4", False),
    ],
)
def test_a_new_block_joins_the_frame_of_the_selected_one(edit, selected, joins, tidied):
    model = framed("1*2*3*4", "23", tidied=tidied)
    result = edit(model, model.system, [selected], fragment_from(model, "?")).project
    assert surrounded(settled(model, result).system) == set("235" if joins else "23")


@pytest.mark.parametrize("seed", range(20))
def test_a_frame_keeps_its_blocks_and_a_note_stays_clear_through_any_edit(seed):
    rng = random.Random(seed)
    model = typed(f"a*b*({random_formula(rng, 4)})")
    ids = [block.id for block in model.blocks[:2]]
    diagram = annotating.with_frame_around(model.system, ids, "Part")
    diagram = annotating.with_note(diagram, (120, 60), "A note")
    model = with_diagram(model, tidy(diagram) if seed % 2 else diagram)
    for _ in range(5):
        held = surrounded(model.system)
        model = settled(model, structural_edit(rng, model))
        assert surrounded(model.system) >= held & model.system.by_id.keys()
        boxes = Schematic.of(model.system).boxes.values()
        note = outline_of(model.system.notes[0])
        assert not any(note.meets(box.rect) for box in boxes if box.rect.width > 50)


@pytest.mark.parametrize("tidied", [False, True])
def test_a_frame_grows_with_a_name_and_follows_a_formula(tidied):
    model = framed("1*2*3", "23", tidied=tidied)
    renamed = settled(model, changed(model, ["2"], name=NAMES[-1]))
    assert surrounded(renamed.system) == {"2", "3"}
    for id, name in zip("123", "ABC"):
        model = changed(model, [id], name=name)
    formula = parsed_formula(model, model.system, "(B|C)*A")
    assert surrounded(rewired_by_formula(model, model.system, formula).project.system) == {"2", "3"}


def test_a_frame_goes_into_a_subsystem_with_its_blocks_and_comes_out_again():
    model = framed("1*2*3*4", "23", tidied=True)
    model = structural.collapsed(model, model.system, ["1", "2", "3"]).project
    assert model.system.frames == () and surrounded(model.diagrams[1]) == {"2", "3"}
    model = structural.expanded(model, model.system, model.node_by_id["S1"]).project
    assert surrounded(model.system) == {"2", "3"}


def test_a_frame_closes_up_around_what_is_left_of_its_blocks():
    model = framed("1*2*3*4", "23", tidied=True)
    collapsed = structural.collapsed(model, model.system, ["2", "3"]).project
    assert surrounded(collapsed.system) == {"S1"}
    assert surrounded(structural.removed(model, model.system, ["2"], ()).project.system) == {"3"}
    bare = structural.removed(model, model.system, (), (), [FRAME]).project.system
    assert bare.frames == () and bare.positions == model.system.positions


def test_a_pasted_frame_holds_the_copies_and_covers_nothing():
    model = framed("1*2", "12")
    project, copy = copied(model, excerpt(model.system, "12", annotations_of(model.system)))
    diagram = freehand.pasted(project, model.system, copy, None).project.system
    assert [surrounded(diagram, i) for i in (0, 1)] == [{"1", "2"}, {"3", "4"}]
    assert not Rect.meets(*map(outline_of, diagram.frames))


def test_a_note_alone_can_be_pasted():
    model = typed("1")
    diagram = annotating.with_note(model.system, (0, 100), "A note")
    notes = freehand.pasted(model, diagram, excerpt(diagram, (), [NOTE]), None).project.system.notes
    assert len(notes) == 2 and not Rect.meets(*map(outline_of, notes))
