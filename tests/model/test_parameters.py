import json
import math

import pytest
from builders import project, rated
from hypothesis import example, given
from hypothesis import strategies as st
from msgspec.structs import replace

from relgui import InputError, analyze
from relgui.cli.main import main
from relgui.drawing.layout import with_positions
from relgui.editing.copying import copied, excerpt
from relgui.editing.standby import whole_standby
from relgui.editing.structural import block_redundancy
from relgui.formats import rbd
from relgui.gui.application import examples
from relgui.model.edits import changed, rewired, with_diagram
from relgui.model.parameters import with_parameter_renamed, with_parameters, with_values
from relgui.model.project import NamedValue, Sweep
from relgui.synthesis.sweep import run_sweep
from relgui.text.arithmetic import MAX_DEPTH, as_typed, computed, evaluate, parse_value, with_names
from relgui.text.catalogue import in_language

NAMES = {"N": 7, "i": 3, "тау": 2}


def lab_rate(i, N):
    return (0.2 * i + N / 100) * 1e-3


def lab_bridge(N, t):
    p1, p2, p3, p4, p5, p6 = (math.exp(-lab_rate(i, N) * t) for i in range(1, 7))
    shorted = (1 - (1 - p1) * (1 - p2)) * (1 - (1 - p4) * (1 - p5))
    return (p3 * shorted + (1 - p3) * (1 - (1 - p1 * p4) * (1 - p2 * p5))) * p6


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("(0.2·i + N/100)·10⁻³", 6.7e-4),
        ("(0,2*i + N/100)*1e-3", 6.7e-4),
        ("90 + 5N", 125),
        ("2(N − 1)тау", 24),
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2**-1", 0.5),
        ("5N²", 245),
        ("8/2/2", 2),
        ("1 - 0.9", 0.1),
        ("27 mod 10 + floor(N/2)", 10),
        ("-1 mod 10", 9),
        ("sqrt(16) + lg(1000) + ln(exp(2))", 9),
        ("2e3N", 14000),
    ],
)
def test_arithmetic(text, value):
    with with_names(NAMES):
        assert parse_value(text) == value


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("5M", "character 2: there is no parameter “M”"),
        ("1/2N", "character 4: add brackets"),
        ("(1 + N", "“\\)” is missing"),
        ("N +", "a number is missing"),
        ("N 2", "“2” is out of place"),
        ("1/(N - 7)", "divides by 0"),
        ("ln(0)", "has no value"),
        ("(-8)^0.5", "has no value"),
        ("9^9^9", "too large"),
        ("10^-200 * 10^-200", "too small"),
        ("1,500 * N", "may mean"),
        ("__import__('os')", "no parameter"),
        ("(" * (MAX_DEPTH + 1) + "1" + ")" * (MAX_DEPTH + 1), "nested"),
        ("1+" * 300 + "1", "up to 500"),
    ],
)
def test_refusals_name_the_place_and_the_cause(text, cause):
    with with_names(NAMES), pytest.raises(InputError, match=cause):
        parse_value(text)


PIECES = [*"0123456789.,()+-*/^ Ni·⁻³e", "mod", "exp(", "ln(", "sqrt(", "floor(", "1e308", "10^"]


@given(st.text() | st.lists(st.sampled_from(PIECES), max_size=25).map("".join))
@example("0^0")
@example("exp(1e308)")
def test_any_text_gives_a_number_that_reads_back_or_an_error(text):
    with with_names(NAMES):
        try:
            value = parse_value(text)
        except InputError:
            return
        assert math.isfinite(value) and parse_value(as_typed(value)) == value


_trees = st.recursive(
    st.integers(1, 9).map(lambda n: (str(n), n)),
    lambda inner: st.tuples(inner, st.sampled_from("+-*"), inner).map(
        lambda t: (
            f"({t[0][0]} {t[1]} {t[2][0]})",
            {"+": t[0][1] + t[2][1], "-": t[0][1] - t[2][1], "*": t[0][1] * t[2][1]}[t[1]],
        )
    ),
    max_leaves=12,
)


@given(_trees)
def test_whole_numbers_come_out_exactly(tree):
    assert evaluate(tree[0], {}) == tree[1]


def test_an_expression_is_shown_with_the_languages_decimal_sign():
    value = parse_value("0,5*3")
    with in_language("ru"):
        assert as_typed(value) == "0,5*3"
    assert as_typed(value) == "0.5*3"


def test_the_bridge_lab_gives_the_published_answer():
    analysis = analyze(examples.example("lab-bridge"))
    assert analysis.project.mission_time == 125
    assert analysis.curves(125).P.item() == pytest.approx(0.840026, abs=5e-7)
    assert analysis.mttf == pytest.approx(541.096, abs=5e-4)


def test_the_answer_keys_of_the_labs():
    def key(name):
        return run_sweep(examples.example(name), Sweep(1, 30, 1, "N"))

    for N, mixed, bridge, spared, standby in zip(
        range(1, 31),
        *map(key, ("lab-mixed", "lab-bridge", "lab-redundancy", "lab-standby")),
        strict=True,
    ):
        t = 90 + 5 * N
        _, a, b, c, *_ = rates = [lab_rate(i, N) for i in range(7)]
        p = [math.exp(-rate * t) for rate in rates]
        assert (bridge.value, bridge.time) == (N, t)
        assert pytest.approx(lab_bridge(N, t)) == bridge.indices.P
        assert (
            pytest.approx(p[1] * p[6] * (1 - (1 - p[2] * p[3]) * (1 - p[4] * p[5])))
            == mixed.indices.P
        )
        assert pytest.approx(p[1] * (c * p[2] - b * p[3]) / (c - b)) == standby.indices.P
        chain = p[1] * p[2] * p[3]
        assert [i.P for i in spared.others.values()] == pytest.approx(
            [
                1 - (1 - chain) ** 2,
                math.prod(1 - (1 - x) ** 2 for x in p[1:4]),
                chain * (1 + (a + b + c) * t),
                chain * math.prod(1 + rate * t for rate in (a, b, c)),
            ]
        )


def with_N(*nodes, wires="in>1>out"):
    return with_positions(project(list(nodes), wires, parameters=(NamedValue("N", 2),)))


def test_a_value_without_a_result_is_reported_and_the_rest_go_on():
    model = with_N(rated(1, computed(1, "1/(N - 1)")))
    cases = run_sweep(model, Sweep(0, 2, 1, "N"))
    assert "below 0" in cases[0].refusal and "Block 1: “1/(N - 1)” has no value" in cases[1].refusal
    assert cases[2].indices.mttf == pytest.approx(1)


def test_a_count_may_be_computed_but_must_be_whole():
    model = rbd.decode(rbd.encode(with_N(rated(1, 1e-3, count=computed(2, "N", True), need=1))))
    assert analyze(with_values(model, {"N": 3})).mttf == pytest.approx(1000 * (1 + 1 / 2 + 1 / 3))
    with pytest.raises(InputError, match=r"Block 1.*not a whole number"):
        with_values(model, {"N": 2.5})


def test_copies_and_groups_stay_bound():
    model = with_N(rated(1, computed(2e-3, "N/1000"), load=computed(1, "N/2")))
    for edit, mttf in ((block_redundancy, 1.5), (whole_standby, 2)):
        design = rbd.decode(rbd.encode(edit(model, model.system, ["1"]).project))
        assert analyze(with_values(design, {"N": 4})).mttf == pytest.approx(mttf / 8e-3)


def test_a_group_whose_factors_could_not_be_read_back_is_refused():
    long = computed(2, "N" + "+0" * 200)
    model = with_N(rated(1, 1e-3, load=long, environment=long))
    with pytest.raises(InputError, match=r"Standby group.*up to 500"):
        whole_standby(model, model.system, ["1"])


def test_a_paste_takes_this_projects_values_and_brings_the_parameters_that_it_lacks():
    source = with_N(rated(1, computed(2e-3, "N/1000")))
    for parameters, rate in (((), 2e-3), ((NamedValue("N", 5),), 5e-3)):
        target = project([], "", parameters=parameters)
        target, pasted = copied(target, excerpt(source.system, {"1"}), source, own=False)
        target = with_diagram(target, rewired(target.system, nodes=pasted.nodes))
        assert (
            target.blocks[0].life.rate == rbd.decode(rbd.encode(target)).blocks[0].life.rate == rate
        )


def test_renaming_rewrites_and_deleting_what_is_used_is_refused():
    model = with_parameter_renamed(
        replace(examples.example("lab-bridge"), sweep=Sweep(1, 2, 1, "N")), "N", "вар"
    )
    assert (as_typed(model.mission_time), model.sweep.parameter) == ("90 + 5вар", "вар")
    with pytest.raises(InputError, match="no parameter “вар”"):
        with_parameters(model, [])
    for name in ("e", "i", "2x", "a b"):
        with pytest.raises(InputError, match="cannot be"):
            with_parameter_renamed(model, "вар", name)


def test_a_parameter_may_use_only_those_before_it():
    first, second = NamedValue("a", 2), NamedValue("b", computed(6, "3a"))
    model = rbd.decode(rbd.encode(project([], "", parameters=(first, second))))
    assert with_values(model, {"a": 5}).parameters[1].value == 15
    with pytest.raises(InputError, match="no parameter “a”"):
        rbd.decode(rbd.encode(project([], "", parameters=(second, first))))


def test_a_bad_expression_in_a_file_is_located():
    content = rbd.encode(changed(with_N(rated(1, 1)), ["1"], load=computed(1, "N + K")))
    with pytest.raises(InputError, match="node “1”, “load”: “N \\+ K”, character 5"):
        rbd.decode(content)


def test_the_commands(tmp_path, capsys):
    rbd.save(examples.example("lab-bridge"), path := str(tmp_path / "lab.rbd"))
    assert main(["calc", path, "--set", "N=16", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["P"] == pytest.approx([lab_bridge(16, 170)])
    assert main(["sweep", path, "--over", "N=1:3:2", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["P"] == pytest.approx(
        [lab_bridge(1, 95), lab_bridge(3, 105)]
    )
    assert main(["calc", path, "--set", "M=1"]) == main(["sweep", path]) == 1
    assert (
        main(["sweep", path, "--over", "N=3:1:1"])
        == main(["sweep", path, "--over", "M=1:2:1"])
        == 1
    )
