"""Each figure of a tutorial is worked out here, and must be in the window and on the page."""

import math

import pytest
from scipy.integrate import quad
from scipy.optimize import brentq
from sheets import text_of
from tutorials import TUTORIALS, in_own_words

from relgui.gui.application.setup import application, switch_language
from relgui.gui.manual.pages import page_text
from relgui.text.catalogue import _

YEAR = 8760


@pytest.fixture(params=["en", "ru"])
def reader(request):
    application()
    switch_language(request.param)
    yield request.getfixturevalue("user")
    switch_language("en")


def follow(user, question, figures, verdicts):
    """`figures` are by stage. Those of the sheet are not on the page in the same form."""
    page = page_text(f"tutorial-{question}")
    for stage, window in TUTORIALS[question](user):
        shown = user.answer() + view_text(user)
        if stage == "sheet":
            shown = text_of(window.view.pdf)
        for figure in map(in_own_words, figures.pop(stage, [])):
            assert figure in shown, stage
            assert stage == "sheet" or figure in page, stage
        if stage in verdicts:
            assert user.window.summary.verdict.text() == _(verdicts.pop(stage)), stage
    assert not figures and not verdicts


def view_text(user):
    view = user.views.panel(user.views.current)
    user.wait(lambda: getattr(view, "ready", True))
    if user.views.current == "safety":
        return view.page.toPlainText()
    if user.views.current == "importance":
        return " ".join(view.grid.source.table.rows[0])
    return ""


def either(first, second):
    return 1 - (1 - first) * (1 - second)


def bridge_and_block(number, time, copies=1):
    rates = [(0.2 * i + number / 100) * 1e-3 for i in range(1, 7)]
    p1, p2, p3, p4, p5, p6 = (math.exp(-rate * time) for rate in rates)
    bridge = p3 * either(p1, p2) * either(p4, p5) + (1 - p3) * either(p1 * p4, p2 * p5)
    return bridge * (1 - (1 - p6) ** copies)


def test_the_mission(reader):
    mttf, _error = quad(lambda time: bridge_and_block(16, time), 0, math.inf)
    figures = {
        "answer": [f"P = {bridge_and_block(16, 170):.6g}", f"{mttf:.6g}"],
        "spare": [f"P = {bridge_and_block(16, 170, copies=2):.6g}"],
        "parameter": [f"P = {bridge_and_block(7, 125):.6g}"],
        "sheet": [f"{bridge_and_block(7, 125):.6g}"],
    }
    follow(reader, "mission", figures, {"importance": "not met", "spare": "met"})


def test_the_availability(reader):
    supply, pump, strainer, valve = (
        mtbf / (mtbf + mttr) for mtbf, mttr in ((20000, 4), (2000, 24), (10000, 6), (50000, 8))
    )
    pumps = either(pump, pump)
    K = supply * pumps * strainer * valve
    mtbf = 1 / (1 / 20000 + 1 / 10000 + 1 / 50000 + 2 * pump * (1 - pump) / 2000 / pumps)
    mended = supply * pumps * either(strainer, strainer) * valve
    figures = {
        "answer": [f"{K:.6g}", f"{YEAR * (1 - K):.4g}", f"{mtbf:.0f}", f"{mtbf * (1 - K) / K:.5g}"],
        "importance": [f"{YEAR * (mended - K):.4g}"],
        "spare": [f"{YEAR * (1 - mended):.4g}"],
        "sheet": [f"{YEAR * (1 - mended):.4g}", f"{YEAR * (1 - K):.4g}"],
    }
    follow(reader, "availability", figures, {"answer": "not met", "spare": "met"})


def trip_pfd(valves=1, beta=0.0, interval=YEAR):
    """Give the mean over ten years of U(t), which begins anew at each test."""

    def failed(time):
        transmitter = math.exp(-1e-6 * time)
        vote = 3 * transmitter**2 - 2 * transmitter**3
        any_valve = 1 - (-math.expm1(-(1 - beta) * 3e-6 * time)) ** valves
        return 1 - vote * any_valve * math.exp(-(1e-7 + beta * 3e-6) * time)

    tests, rest = divmod(10 * YEAR, interval)
    return (tests * quad(failed, 0, interval)[0] + quad(failed, 0, rest)[0]) / (10 * YEAR)


def test_the_safety_function(reader):
    valve = 1 + math.expm1(-3e-6 * YEAR) / (3e-6 * YEAR)
    factor = brentq(lambda factor: trip_pfd(interval=factor * YEAR) - 0.01, 0.1, 1)
    longest = math.floor(factor * 1e4) / 1e4 * YEAR  # rounded to the safe side
    figures = {
        "answer": [f"PFDavg = {trip_pfd():.4g}"],
        "parts": [f"{100 * valve / trip_pfd():.3g}", f"{longest:.0f}"],
        "spare": [f"PFDavg = {trip_pfd(valves=2) * 1e4:.4g}e-4"],
        "cause": [f"PFDavg = {trip_pfd(valves=2, beta=0.1) * 1e3:.4g}e-3"],
        "sheet": [f"{trip_pfd(valves=2, beta=0.1) * 1e3:.4g}·10⁻³"],
    }
    follow(reader, "safety", figures, {"answer": "not met", "cause": "met"})
