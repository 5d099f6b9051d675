import io

import docx
import numpy as np
import pypdfium2
import pytest
from builders import chain
from PIL import Image
from sheets import document_of, text_of

from relgui import InputError
from relgui.drawing.geometry import Rect
from relgui.drawing.layout import with_positions
from relgui.drawing.shapes import Frame, Label, LineSegment, Panel, Picture, picture
from relgui.drawing.tiles import tiles
from relgui.report.document.equation import Equation
from relgui.report.document.formula import ONE
from relgui.report.document.numbering import full_caption, numbered
from relgui.report.document.parts import (
    AnswerBox,
    BarPlot,
    BulletList,
    Heading,
    PageBreak,
    Paragraph,
    PictureRow,
    Plot,
    PlotGrid,
    Table,
)
from relgui.report.writers.figures import figure_rows
from relgui.report.writers.logo import read_logo
from relgui.report.writers.pdf import pdf_bytes
from relgui.report.writers.plain_text import console_texts, separated_text
from relgui.report.writers.word import docx_bytes
from relgui.text.catalogue import in_language
from relgui.text.markup import reference, subscripted, typesetting

X = np.linspace(0, 5, 20)


def table(rows=2, **more):
    return Table(["Name", "Value"], [[f"row{i}", "1"] for i in range(rows)], **more)


def plots(count=1, **more):
    return PlotGrid([Plot("t", "P", X, [("", np.exp(-X))])] * count, **more)


def filler(lines):
    return [Paragraph(f"line{i}") for i in range(lines)]


def page_texts(*parts, **settings):
    pdf = pypdfium2.PdfDocument(pdf_bytes(document_of(*parts, **settings)))
    return [text_of([page]) for page in pdf]


def page_of(words, pages):
    return next(number for number, text in enumerate(pages) if words in text)


def word_file(*parts, **settings):
    return docx.Document(io.BytesIO(docx_bytes(document_of(*parts, **settings))))


def image_bytes(kind="PNG", mode="RGB", size=(90, 30), colour="navy"):
    output = io.BytesIO()
    Image.new(mode, size, colour).save(output, kind)
    return output.getvalue()


def drawn_chain(blocks):
    model = with_positions(chain(blocks))
    return picture(model, model.system, {})


def test_each_kind_is_numbered_in_its_own_series_and_can_be_referred_to():
    sentence = Paragraph(" ".join(map(reference, ["b", "plot", "sum", "more", "lost"])))
    parts = [sentence, table(caption="A"), table(), plots(label="plot"), table(label="b")]
    parts += (
        Equation([ONE]),
        Equation([ONE], "sum"),
        Heading("Working", appendix=True, label="more"),
    )
    done = numbered(parts)
    assert done[0].text == "2 1 1 A ??" and done[-1].text == "Appendix A. Working"
    assert list(map(full_caption, done[1:5])) == ["Table 1. A", "", "Figure 1", "Table 2"]
    with in_language("ru"):
        assert full_caption(done[1]) == "Таблица 1 — A"


def test_of_equal_labels_a_reference_means_the_nearest():
    step = [Paragraph(reference("data")), table(label="data"), *filler(2)]
    assert [part.text for part in numbered(step * 3)[::4]] == ["1", "2", "3"]


def test_the_pdf_word_and_the_console_say_the_same():
    parts = [
        AnswerBox("It is met.", ["By far."]),
        BulletList(["first", f"see {reference('data')}"]),
        table(caption="Inputs", label="data", indents=[0, 1], strong={0}),
    ]
    file = word_file(*parts)
    in_word = " ".join(paragraph.text for paragraph in file.paragraphs)
    for text in (page_texts(*parts)[0], in_word, " ".join(console_texts(parts))):
        assert all(words in text for words in ("It is met.", "By far.", "first", "see 1"))
    assert "Table 1. Inputs" in in_word and "Table 1. Inputs" in page_texts(*parts)[0]
    top, inner = (row.cells[0].paragraphs[0] for row in file.tables[0].rows[1:])
    assert top.runs[0].bold and inner.paragraph_format.left_indent
    assert "\n  row1" in list(console_texts(parts))[-1]


def test_only_the_programs_own_marks_make_a_subscript():
    name = "<sub>a</sub> T_{1} K1e5"
    with typesetting():
        sentence = Paragraph(f"{subscripted('K', 'г')} {name}")
    runs = word_file(sentence).paragraphs[1].runs
    assert [run.text for run in runs if run.font.subscript] == ["г"]
    assert name in page_texts(sentence)[0]
    assert separated_text([[sentence.text, "−2.4·10⁻³"]]) == f"Kг {name}\t-2.4e-3\n"


def test_breaks_never_leave_a_blank_page():
    appendix = Heading("More", appendix=True)
    pages = page_texts(*filler(1), PageBreak(), PageBreak(), appendix, *filler(1), PageBreak())
    assert len(pages) == 2 and "Appendix A. More" in pages[1]


@pytest.mark.parametrize(
    ("following", "start"),
    [(table(30, caption="Data"), "row2"), (plots(caption="Curve"), "Figure 1")],
    ids=["table", "figure"],
)
def test_a_heading_stays_with_what_follows_wherever_it_falls(following, start):
    for lines in range(36, 52):
        pages = page_texts(*filler(lines), Heading("Results"), Paragraph("See."), following)
        assert page_of("Results", pages) == page_of(start, pages)


def test_text_fills_the_page_that_a_figure_does_not_fit_and_figures_keep_their_order():
    parts = [*filler(28), plots(6, caption="Large"), Paragraph("Onward"), plots(caption="Small")]
    pages = page_texts(*parts)
    assert page_of("Onward", pages) == 0 and page_of("Figure 1. Large", pages) == 1
    assert pages[1].index("Figure 1") < pages[1].index("Figure 2")
    assert "Figure 1" in page_texts(*parts[:-2])[1]
    assert "Large Onward" in page_texts(*parts[:-1])[1]  # the closing line stays last


@pytest.mark.parametrize("lines", range(40, 56))
def test_no_page_holds_only_the_closing_line_or_a_tables_last_row(lines):
    pages = page_texts(*filler(lines), Paragraph("Assumed"), Paragraph("Closing"))
    assert page_of("Assumed", pages) == page_of("Closing", pages)
    assert page_texts(*filler(lines), table(8))[-1].count("row") > 1


def test_a_long_table_repeats_its_head():
    pages = page_texts(table(150))
    assert len(pages) == 3 and all("Name Value row" in text for text in pages)


@pytest.mark.parametrize("blocks", [5, 8, 40])
def test_a_diagram_that_fits_a_page_is_one_figure(blocks):
    [[(drawing, _caption)]] = figure_rows(PictureRow([("", drawn_chain(blocks))]), 507, 680)
    assert drawing.width <= 507.01 and drawing.height <= 680


def test_a_wide_mesh_is_turned_on_its_side_and_not_cut():
    rows = [LineSegment((0, y), (1300, y)) for y in range(0, 500, 100)]
    blocks = [Frame(Rect(x, -20, x + 100, 20)) for x in range(0, 1300, 110)]
    mesh = PictureRow([("", Picture([*rows, *blocks], Rect(0, -20, 1310, 400)))])
    [[(drawing, caption)]] = figure_rows(mesh, 507, 680)
    assert drawing.width < drawing.height <= 680 and not caption


@pytest.mark.parametrize("side", [1, 44, 60, 90, 150, 300])
def test_cutting_for_a_tiny_page_ends(side):
    pieces = tiles(drawn_chain(6), side, side)
    frames = [shape for tile in pieces for shape in tile.picture.shapes if isinstance(shape, Frame)]
    assert len(frames) >= 6 if side >= 90 else not pieces


@pytest.mark.parametrize("count", [2, 30, 120])
def test_every_bar_has_its_name_and_its_value(count):
    names = [f"Cooling tower {i}" for i in range(count)]
    bars = BarPlot("Hours", names, [("", [i + 0.5 for i in range(count)])])
    text = " ".join(page_texts(bars))
    assert all(f"{name} " in text for name in names) and " 1.5 " in text


def test_plots_of_different_curves_each_have_their_legend():
    grid = [
        Plot("t", "P", X, [(name, X) for name in names]) for names in (["a1", "a2"], ["b1", "b2"])
    ]
    assert all(name in page_texts(PlotGrid(grid))[0] for name in ("a1", "a2", "b1", "b2"))
    assert page_texts(PlotGrid(grid[:1] * 2))[0].count("a1") == 1


@pytest.mark.parametrize("frame", [False, True])
def test_the_title_has_the_client_the_revision_and_the_logo(frame):
    settings = {"client": "Acme <b>", "revision": "C", "logo": image_bytes("JPEG"), "frame": frame}
    pdf = pypdfium2.PdfDocument(pdf_bytes(document_of(**settings)))
    assert "Client: Acme <b> · Revision C" in text_of(pdf)
    assert sum(isinstance(item, pypdfium2.PdfImage) for item in pdf[0].get_objects()) == 1
    file = word_file(**settings)
    assert len(file.inline_shapes) == 1 and "Client: Acme <b>" in file.paragraphs[2].text


@pytest.mark.parametrize(
    ("content", "pixel"),
    [
        (image_bytes(mode="RGBA", colour=(0, 0, 0, 0)), (255, 255, 255)),
        (image_bytes(mode="I;16", colour=32768), (128, 128, 128)),
        (image_bytes(mode="1", colour=0), (0, 0, 0)),
    ],
    ids=["transparent", "16 bits", "1 bit"],
)
def test_a_logo_keeps_its_shape_and_its_look_on_white(content, pixel):
    logo = read_logo(content)
    assert logo.width == pytest.approx(3 * logo.height)
    assert Image.open(io.BytesIO(logo.png)).getpixel((1, 1)) == pixel


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"not a picture", "damaged"),
        (image_bytes()[:60], "damaged"),
        (image_bytes("GIF"), "not a PNG or JPEG"),
        (image_bytes(mode="1", size=(6000, 10), colour=0), "5000 pixels"),
        (bytes(1_000_001), "1000 kB"),
    ],
    ids=["text", "cut short", "GIF", "wide", "heavy"],
)
def test_a_bad_logo_is_refused_with_its_cause(content, cause):
    for write in (pdf_bytes, docx_bytes):
        with pytest.raises(InputError, match=cause):
            write(document_of(logo=content))


def test_a_figure_that_waits_does_not_part_a_table():
    pages = page_texts(*filler(28), plots(6, caption="Large"), table(30), Paragraph("Onward"))
    assert "row0" in pages[0]
    assert pages[1].index("row29") < pages[1].index("Figure 1") < pages[1].index("Onward")


@pytest.mark.parametrize("blocks", [2, 40])
def test_notes_and_frames_are_printed_in_colour(blocks):
    whole = drawn_chain(blocks)
    ground = Panel(whole.bounds, "green", is_note=False)
    title = Label((whole.bounds.left + 30, whole.bounds.top + 9), "Hall", 13, 34, True, True)
    figure = PictureRow([("", Picture([ground, *whole.shapes, title], whole.bounds))])
    assert "Hall" in page_texts(figure)[0]
    [png] = [part.blob for part in word_file(figure).part.package.image_parts]
    red, green, _blue = np.array(Image.open(io.BytesIO(png))).mean(axis=(0, 1))
    assert green > red
