import csv
import errno
import io
import os
import re
from collections import Counter
from xml.etree import ElementTree

import docx
import numpy as np
import openpyxl
import pypdfium2
import pytest
from builders import CASES, bridges, case, chain, fixed, grid, project, rated, voting
from msgspec.structs import replace
from PIL import Image
from sheets import letters, text_of

from relgui import InputError
from relgui.drawing.layout import with_positions
from relgui.drawing.shapes import Frame, Label, LineSegment, picture
from relgui.drawing.tiles import squeezed, tiles
from relgui.formats import rbd
from relgui.gui.application.examples import EXAMPLES, example
from relgui.laws import Exponential
from relgui.model.edits import changed, shifted, with_diagram
from relgui.model.project import Sweep
from relgui.model.sheet_settings import Sheet
from relgui.progress import watched
from relgui.report.document.parts import Plot
from relgui.report.writers.images import drawing_of, png_bytes, svg_bytes
from relgui.sheet.export import export_sheet, sheet_bytes
from relgui.sheet.profiles import section_titles
from relgui.text.catalogue import in_language

NAME = "<b>№1</b> & Co {x}"
SIGNED = Sheet(
    "Works & Sons",
    "AB.123",
    "Author",
    "Checker",
    "1 May",
    "No flow.",
    "Dry.",
    "Fit.\nGo.",
    profile="full",
)


def pages(model):
    return pypdfium2.PdfDocument(sheet_bytes(model))


def only(*sections):
    return Sheet(omit=tuple(s for s in section_titles() if s not in sections))


def test_title_block_numbers_contents_and_bookmarks():
    pdf = pages(replace(example("lab-bridge"), sheet=SIGNED, target=0.9))
    first, total = text_of([pdf[0]]), len(pdf)
    assert "Works & Sons AB.123 1 May Author Checker" in first
    assert "The target P ≥ 0.9 is not met." in first and "MTTF = 541.096 h" in first
    assert all(f"Page {n} of {total}" in text_of([page]) for n, page in enumerate(pdf, 1))
    marks = {m.get_title(): m.get_dest().get_index() for m in pdf.get_toc() if m.level == 0}
    assert [title.split(" ", 1)[1] for title in marks] == [
        "Verdict", "Task", "Failure criterion and assumptions", "Diagram", "Input data", "Solution",
        "State graphs", "Results", "Over time", "Importance", "Paths and cuts", "Allocation",
        "Survivability", "Conclusion",
    ]  # fmt: skip
    for title, index in marks.items():
        assert title in text_of([pdf[index]]) and f"{title} {index + 1}" in first
    for words in (
        "No flow.",
        "Dry.",
        "Fit.",
        "Go.",
        "(0.2·3 + N/100)·10⁻³ = 6.7·10⁻⁴",
        "Pivot on 3",
    ):
        assert words in text_of(pdf)
    assert not any(isinstance(o, pypdfium2.PdfImage) for page in pdf for o in page.get_objects())


def test_every_font_is_embedded():
    content = sheet_bytes(replace(example("pump-station"), sheet=Sheet(frame=True), target=0.9))
    assert {name.split(b"+")[-1] for name in re.findall(rb"/BaseFont /(\S+)", content)} == {
        b"DejaVuSans",
        b"DejaVuSans-Bold",
    }
    assert content.count(b"/FontFile2") == content.count(b"/BaseFont")


def test_sections_are_chosen_but_warnings_always_print():
    model = project([rated(1, 1e-3), rated(2, 1e-3)], "in>1>out in>2", sheet=only("importance"))
    pdf = pages(model)
    assert [m.get_title() for m in pdf.get_toc()] == ["1. Verdict", "2. Importance"]
    assert len(pdf) == 1 and "Warning: Block 2" in text_of(pdf)


def test_a_long_list_is_cut_to_what_matters_most():
    model = changed(chain(60), ["b59"], life=Exponential(1e-3))
    text = text_of(pages(replace(model, sheet=only("importance", "sets"))))
    assert "RAW RRW b59 " in text and "All fail 1 b59 " in text


def test_the_standby_lab_has_its_equations_solved():
    # λ₂/(λ₃ − λ₂) = 4.7/2, λ₁ + λ₂ = 7.4e-4 and λ₁ + λ₃ = 9.4e-4
    text = text_of(pages(example("lab-standby")))
    assert "2.35 · exp(−7.4·10⁻⁴ · t) − 2.35 · exp(−9.4·10⁻⁴ · t)" in text


def test_a_wide_table_is_parted_and_no_number_is_broken():
    model = replace(example("lab-redundancy"), sweep=Sweep(7, 7, 1, "N"))
    text = text_of(pages(replace(model, sheet=replace(only("sweep"), language="ru"))))
    assert f" {1.5 / 1.41e-3:.2f} ".replace(".", ",") in text and text.count(" N ") > 1


def test_a_small_diagram_gives_a_short_sheet():
    assert len(pages(project([fixed(1, 0.9), fixed(2, 0.8)], "in>1>out in>2>out"))) <= 2


def test_each_requirement_gets_its_verdict():
    model = replace(
        project([rated(1, 1e-3)], "in>1>out"), target_mttf=1000, target_availability=0.9
    )
    text = text_of(pages(replace(model, target=0.95)))
    assert "P ≥ 0.95 is not met" in text and "MTTF ≥ 1000 h is met" in text
    assert "cannot tell whether the target K ≥ 0.9" in text


def test_the_hash_follows_the_model_and_not_its_drawing_or_its_signatures():
    model = with_positions(chain(3))
    moved = with_diagram(model, shifted(model.system, ["b0"], 20, 20))
    same = [model, moved, replace(model, sheet=SIGNED), rbd.decode(rbd.encode(model))]
    assert len(set(map(rbd.model_hash, same))) == 1
    assert rbd.model_hash(changed(model, ["b0"], count=2)) != rbd.model_hash(model)
    assert rbd.model_hash(model) in text_of(pages(model))


def test_p_near_one_never_prints_as_one():
    model = project([fixed(i, 0.999999) for i in "abc"], "in>a>out in>b>out in>c>out")
    text = text_of(pages(model))
    assert "P = 1 − 1·10⁻¹⁸" in text and not re.search(r"\b1\.00|P = 1[;.]", text)


AWKWARD = changed(
    changed(chain(40), ["b0"], name=NAME, source="Handbook\x07 " * 60), ["b1"], name="Ж" * 900
)


@pytest.mark.parametrize(
    ("model", "sheet", "size"),
    [
        (
            replace(AWKWARD, title=NAME + "Ю" * 300, target=0.9, overlay=("b0", "b1")),
            Sheet(),
            (595, 842),
        ),
        (AWKWARD, Sheet(*["Щ" * 200] * 5, frame=True, paper="Letter", language="ru"), (612, 792)),
        (
            replace(example("lab-redundancy"), sweep=Sweep(-3, 3, 1, "N")),
            Sheet(language="ru"),
            (595, 842),
        ),
        (example("pump-station"), Sheet(frame=True, language="ru"), (595, 842)),
        (grid(9, 0.9), only("diagrams"), (595, 842)),
    ],
)
def test_nothing_leaves_the_page_or_is_smaller_than_7_pt(model, sheet, size):
    for page in pages(replace(model, sheet=sheet)):
        assert tuple(map(round, page.get_size())) == size
        for (left, bottom, right, top), height in letters(page):
            assert 45 < left < right < size[0] - 14 and 14 < bottom <= top < size[1] - 25
            assert height > 6.99


def test_names_print_as_typed_and_long_tables_repeat_their_header():
    assert text_of(pages(replace(AWKWARD, title=NAME))).count(NAME) > 3
    pdf = pages(replace(chain(150), sheet=only("inputs")))
    assert len(pdf) > 2 and all("MTTF, h p(100 h)" in text_of([pdf[i]]) for i in range(3))


@pytest.mark.parametrize("model", [chain(40), bridges(12), grid(12, 0.9), voting(20, 40)])
def test_tiles_keep_every_block_and_wire_and_pair_their_letters(model):
    model = with_positions(model)
    whole = squeezed(picture(model, model.system, {}))
    pieces = [tile.picture for tile in tiles(whole, 780, 1000)]

    def found(kind, pictures):
        return [shape for p in pictures for shape in p.shapes if isinstance(shape, kind)]

    def length(pictures):
        return sum(np.abs(np.subtract(*line)).sum() for line in found(LineSegment, pictures))

    assert len(pieces) > 1 and all(
        p.bounds.width <= 780 and p.bounds.height <= 1000 for p in pieces
    )
    blocks = [[f for f in found(Frame, part) if not f.rounded] for part in (pieces, [whole])]
    assert sorted(blocks[0]) == sorted(blocks[1])
    assert length(pieces) == pytest.approx(length([whole]))
    marks = Counter(label.text for label in found(Label, pieces) if label.text.isupper())
    assert set(marks.values()) == {2}
    assert len(marks) == len(found(LineSegment, pieces)) - len(found(LineSegment, [whole]))


def test_a_40_block_chain_wraps_onto_one_page():
    assert len(pages(replace(chain(40), sheet=only("diagrams")))) == 1


@pytest.mark.parametrize("key", EXAMPLES)
def test_every_example_prints_in_russian_with_no_english(key):
    with in_language("ru"):
        model = example(key)
    text = text_of(pages(replace(model, sheet=Sheet(language="ru", frame=True))))
    allowed = {
        "exp",
        "relgui",
        "RAW",
        "RRW",
        "ARINC",
        "FIT",
        "PFD",
        "PFDavg",
        *re.findall("[a-z]+", rbd.model_hash(model)),
    }
    text = re.sub(r"[IVX]+\b", "", text)  # groups have Roman numbers
    assert set(re.findall("[A-Za-z]{3,}", text)) <= allowed
    assert not re.search(r"\b0\.\d", text.partition("Рассчитано в")[0])


@pytest.mark.parametrize("path", sorted(CASES.glob("*.rbd")), ids=lambda path: path.stem)
def test_every_case_prints(path):
    model = replace(rbd.load(path), target=0.99, sheet=Sheet(language="ru"))
    sought = "отказ по запросу" if model.asks_safety else "вероятность безотказной работы"
    assert sought in text_of(pages(model)).lower()


def test_what_if_and_the_baseline_are_on_the_sheet():
    model = replace(case("bridge-two-way"), failed=("3",), baseline=case("bridge-one-way").diagrams)
    assert "Reliability, P 0.97848 0.97119 0.9639" in text_of(pages(model))


@pytest.mark.parametrize("frame", [False, True])
def test_docx_is_the_same_document_as_editable_text(frame):
    model = changed(example("lab-bridge"), ["1"], name=NAME + "\x00")
    model = replace(model, sheet=replace(SIGNED, frame=frame))
    file = docx.Document(io.BytesIO(sheet_bytes(model, ".docx")))
    headings = [p.text for p in file.paragraphs if p.style.name.startswith("Heading")]
    assert headings == [mark.get_title() for mark in pages(model).get_toc()]
    rows = [[cell.text for cell in row.cells] for table in file.tables for row in table.rows]
    assert ["Reliability, P", "0.840026"] in rows and any(NAME in row[0] for row in rows)
    assert "<m:sSub>" in file.element.xml
    assert len(file.inline_shapes) > 4 and "NUMPAGES" in file.sections[0].footer._element.xml


def test_in_a_spreadsheet_numbers_are_numbers_and_names_are_text():
    model = replace(example("lab-bridge"), sheet=Sheet(language="ru"))
    model = replace(model, parameters=(replace(model.parameters[0], note="=1+1"),))
    book = openpyxl.load_workbook(io.BytesIO(sheet_bytes(model, ".xlsx")))
    cells = [cell for page in book for row in page.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}
    assert {0.840026, 541.096} <= {cell.value for cell in cells}
    rows = list(
        csv.reader(io.StringIO(sheet_bytes(model, ".csv").decode("utf-8-sig")), delimiter=";")
    )
    assert ["N", "'=1+1", "7"] in rows and any(row[1:] == ["0,840026"] for row in rows)


def test_figures_as_svg_and_png():
    model = with_positions(changed(chain(2), ["b0"], name="<b>№1</b> & Co"))
    x = np.linspace(0, 5, 20)
    plot = Plot("t", "P", x, [("<b>№1</b> & Co", np.exp(-x)), ("other", np.exp(-9 * x))])
    for figure in (picture(model, model.system, {}), plot, Plot("t", "P", x, plot.lines, True)):
        svg = ElementTree.fromstring(svg_bytes(drawing_of(figure)))
        assert "<b>№1</b> & Co" in " ".join("".join(svg.itertext()).split())  # a name may wrap
        assert (b"stroke-dasharray: 6" in ElementTree.tostring(svg)) == isinstance(figure, Plot)
        pixels = np.array(Image.open(io.BytesIO(png_bytes(drawing_of(figure)))))
        assert pixels.shape[1] > 1000 and 0.002 < (pixels < 128).mean() < 0.2


def test_progress_is_reported():
    shares = []
    with watched(shares.append):
        sheet_bytes(replace(chain(60), sheet=Sheet(profile="full")))
    late = [share for share in shares if share is not None][-40:]
    assert 0.5 < late[0] < late[-1] == 1


def test_a_file_that_a_viewer_holds_is_left_whole(tmp_path, monkeypatch):
    def held(*_paths):
        raise PermissionError(errno.EACCES, "sharing violation")

    (old := tmp_path / "sheet.pdf").write_bytes(b"signed")
    monkeypatch.setattr(os, "replace", held)
    with pytest.raises(InputError, match=r"sheet\.pdf: access is denied, or another program"):
        export_sheet(chain(2), old)
    assert old.read_bytes() == b"signed" and os.listdir(tmp_path) == ["sheet.pdf"]
