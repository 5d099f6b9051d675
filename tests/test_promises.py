"""What was released stays: saved files, the Python API, and the commands.

Never edit a file in `frozen`, nor take a name out of this one. Add to them.
"""

import inspect
import json
from pathlib import Path

import jsonschema
import pytest
import schema
from builders import CASES

import relgui
from relgui.cli.main import all_commands, main
from relgui.formats import rbd
from relgui.formats.library import load_library, save_library
from relgui.model.problems import find_problems
from relgui.sheet.export import sheet_bytes

HERE = Path(__file__).parent
V1 = HERE / "frozen" / "v1"
FROZEN = sorted(V1.glob("*.rbd"))
PUBLISHED = json.loads(schema.PATH.read_bytes())

FLAGS = {
    "calc": "--json --set --question --time",
    "report": "-o --output --set --target --profile",
    "importance": "--json --set --time",
    "simulate": "--json --set --time --trials --seed",
    "uncertainty": "--json --set --samples --seed",
    "confirm": "--json --set --target --confidence",
    "bounds": "--json --set",
    "sweep": "--json --set --over",
    "allocate": "--json --set --target --mttf --availability --compare --method --budget --mass",
    "optimize": "--json --set --budget --mass --volume --copies --target --availability --pooled",
    "redundancy": "--json --set --multiplicity --block",
    "seek": "--json --set --vary --rates --units --until --time",
    "variants": "--json --set",
    "survivability": "--json --set",
    "mixed-damage": "--json --set --links --nodes --links-are",
    "random-mission": "--json --set --mean",
    "paying-target": "--json --set --cost --prototype --loss --budget",
    "safety": "--json --set --target",
    "shorts": "--json --set",
    "lifecycle": "--json --set --runs --seed --precision",
    "replacement": "--json --set",
    "phases": "--json --set",
    "spares": "--json --set --target --measure --period",
    "import": "--json -o --output --add-to --update --column --unit --decimal --encoding --sheet "
    "--skip-rows --keep-rows --ignore-totals --repair-unit "
    "--skip-bad-rows --top --terminals --failing --default",
    "export": "-o --output --set",
    "diff": "--json -o --output --set --question",
}
CHOICES = {
    ("allocate", "--method"): "equal complexity arinc prototype prototype-linear feasibility agree "
    "minimum-effort least-cost equal-parts",
    ("report", "--profile"): "report solution full",
    ("spares", "--measure"): "sufficiency periodic continuous",
    ("mixed-damage", "--links-are"): "auto wires blocks alternate",
    ("import", "--decimal"): "point comma",
    ("import", "--failing"): "nodes links both",
    ("calc", "--lang"): "en ru",
}
ESTIMATED = (
    "mean_availability mean_unavailability expected_failures cost mean_output outages "
    "outage_length repair_cost replacement_cost"
)
KEYS = {
    "calc design.rbd": "times P Q f hazard mttf gamma gamma_life error model_hash A P_with_repair "
    "availability failure_frequency mean_up_time mean_down_time downtime_hours_per_year readiness "
    "mttf_with_repair",
    "importance design.rbd": "time blocks.id blocks.path blocks.significance blocks.weight "
    "blocks.contribution blocks.share blocks.gain blocks.criticality blocks.raw blocks.rrw",
    "simulate design.rbd": "time trials seed failures P Q Q_low Q_high confidence mttf mttf_low "
    "mttf_high curve.time curve.P curve.Q curve.Q_low curve.Q_high",
    "uncertainty uncertain.rbd": "index samples seed Q_mean Q_median Q_low Q_high target_chance "
    "mttf_target_chance blocks.id blocks.share",
    "confirm uncertain.rbd": "target confidence confidence_reached error confirmed further_trials "
    "blocks.id blocks.further_trials series_bound series_bound_confirms series_further_trials",
    "bounds uncertain.rbd": "index Q_low Q_high P_low P_high",
    "sweep structure.rbd": "parameter values times P Q hazard mttf error availability",
    "allocate design.rbd": "target target_kind method achieved blocks.id blocks.P blocks.rate "
    "subsystems",
    "optimize design.rbd": "copies units types pooled P Q cost mass volume proven gap",
    "redundancy design.rbd": "multiplicity blocks schemes.id schemes.spares",
    "calc availability.rbd": "U Q_with_repair interval_reliability mean_availability "
    "mean_unavailability expected_failures",
    "importance availability.rbd": "blocks.downtime_saved",
    "optimize availability.rbd": "measure availability downtime_hours_per_year",
    "seek variants.rbd": "value today goal achieved other_values",
    "variants variants.rbd": "variants.name variants.P variants.Q variants.mttf "
    "variants.gamma_life variants.cost",
    "survivability design.rbd": "units lost P mean_fatal_loss",
    "mixed-damage handbook.rbd": "links nodes links_are link_share node_share survivability "
    "link_share_error node_share_error survivability_error",
    "random-mission handbook.rbd": "P Q error",
    "paying-target handbook.rbd": "P Q cost expected_loss",
    "calc proof-tests.rbd": "U mean_unavailability expected_failures risk_reduction sil_band",
    "safety proof-tests.rbd": "pfd error risk_reduction sil_band parts.blocks parts.pfd "
    "parts.simplified subsystems blocks.id blocks.pfd blocks.pfd_saved interval_factor",
    "calc maintenance.rbd": "mean_output",
    "replacement life-cycle.rbd": "blocks.id blocks.age blocks.cost_rate blocks.cost_rate_without",
    "lifecycle life-cycle.rbd": "runs seed events confidence causes.id causes.downtime blocks.id "
    "blocks.downtime teams.id teams.load stores.id stores.stock_outs "
    + " ".join(f"{key} {key}_low {key}_high" for key in ESTIMATED.split()),
    "variants life-cycle.rbd": "variants.lifecycle",
    "calc shorts.rbd": "Q_open Q_short",
    "shorts shorts.rbd": "Q_open Q_short blocks.id blocks.copies blocks.Q",
    "phases phases.rbd": "phases.name phases.end phases.P phases.Q phases.lost_at_start "
    "phases.lost_within error",
    "spares design.rbd": "stock achieved cost proven",
}


def run(capsys, *words):
    assert main([*map(str, words), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def keys_of(result):
    lists = {
        key: v[0]
        for key, v in result.items()
        if isinstance(v, list) and v and isinstance(v[0], dict)
    }
    return {*result, *(f"{key}.{inner}" for key, record in lists.items() for inner in record)}


def near(value):
    if isinstance(value, list):
        return [near(item) for item in value]
    if isinstance(value, dict):
        return {key: near(inner) for key, inner in value.items()}
    return value if isinstance(value, str | None) else pytest.approx(value, rel=1e-8)


def cut_to(released, result):
    """Later versions may add keys to the records of a list too."""
    if isinstance(released, dict) and "id" in released:
        return {key: result[key] for key in released}
    if isinstance(released, list):
        return [cut_to(*pair) for pair in zip(released, result, strict=True)]
    return result


@pytest.mark.parametrize("path", FROZEN, ids=lambda path: path.stem)
def test_a_version_1_file_opens_whole_and_prints(path):
    project = relgui.load(path)
    assert json.loads(rbd.encode(project)) == json.loads(path.read_bytes())
    assert not find_problems(project) and sheet_bytes(project).startswith(b"%PDF")


@pytest.mark.parametrize(
    "case",
    [case for path in sorted(V1.glob("results*.json")) for case in json.loads(path.read_bytes())],
    ids=lambda c: f"{c['file']} {c['command']}",
)
def test_a_version_1_file_gives_its_results(case, capsys):
    result = run(capsys, *case["command"].split(), V1 / case["file"])
    assert {key: cut_to(old, result[key]) for key, old in case["values"].items()} == near(
        case["values"]
    )


def test_the_hash_on_a_signed_sheet_stays_that_of_its_file():
    assert (
        rbd.model_hash(relgui.load(V1 / "structure.rbd")) == "d2a1616cbf63dc14"
    )  # as 1.0.0 printed it


def test_a_version_1_library_opens_whole(tmp_path):
    save_library(load_library(V1 / "components.rbdlib"), tmp_path / "again")
    assert json.loads((tmp_path / "again").read_bytes()) == json.loads(
        (V1 / "components.rbdlib").read_bytes()
    )


def test_the_frozen_files_use_every_key():
    def used(value):
        if isinstance(value, dict):
            tags = (value.get(key) for key in ("kind", "law", "method"))
            yield from (*value, *filter(None, tags))
        for inner in value.values() if isinstance(value, dict) else value:
            if isinstance(inner, dict | list):
                yield from used(inner)

    records = [record["properties"] for record in (PUBLISHED, *PUBLISHED["$defs"].values())]
    tags = {r[key]["enum"][0] for r in records for key in ("kind", "law", "method") if key in r}
    found = set(used([json.loads(path.read_bytes()) for path in FROZEN]))
    assert {key for record in records for key in record} | tags <= found | {"block"}


def test_the_published_schema_is_the_models():
    def keys(document):
        return {
            name: set(record["properties"])
            for name, record in (document["$defs"] | {"": document}).items()
        }

    assert keys(PUBLISHED) == keys(schema.schema()), "run: python packaging/run.py schema"


def test_the_schema_takes_our_files_and_refuses_a_misspelt_key():
    jsonschema.Draft202012Validator.check_schema(PUBLISHED)
    validator = jsonschema.Draft202012Validator(PUBLISHED)
    for path in (*FROZEN, *CASES.glob("*.rbd"), *(HERE.parent / "resources").rglob("*.rbd")):
        validator.validate(json.loads(path.read_bytes()))
    assert not validator.is_valid(
        json.loads((V1 / "laws.rbd").read_bytes().replace(b'"need"', b'"ned"'))
    )


def test_the_python_api():
    names = "Analysis Curves InputError Project TooComplexError __version__ analyze load save"
    assert set(names.split()) <= set(relgui.__all__) <= set(dir(relgui))
    assert all(hasattr(relgui, name) for name in relgui.__all__)
    for function, parameters in {
        relgui.load: ["path"],
        relgui.save: ["project", "path"],
        relgui.analyze: ["project"],
        relgui.Analysis.curves: ["self", "times"],
        relgui.Analysis.gamma_life: ["self", "percent"],
    }.items():
        found = list(inspect.signature(function).parameters.values())
        assert [p.name for p in found[: len(parameters)]] == parameters
        assert all(p.default is not p.empty for p in found[len(parameters) :])
    assert issubclass(relgui.TooComplexError, relgui.InputError)
    assert issubclass(relgui.InputError, ValueError)

    project = relgui.load(V1 / "design.rbd")
    assert (project.title, project.time_unit, project.mission_time, project.target) == (
        "",
        "h",
        100,
        0.9,
    )
    analysis = relgui.analyze(project)
    curves = analysis.curves([1, 2])
    assert isinstance(curves, relgui.Curves) and analysis.error == 0
    assert analysis.mttf == pytest.approx(2 / 5e-3 - 1 / 6e-3)
    assert {getattr(curves, key).shape for key in ("times", "P", "Q", "f", "hazard")} == {(2,)}


def test_the_commands_and_their_flags():
    parsers = all_commands().by_name
    assert set(FLAGS) <= set(parsers)
    for name, flags in FLAGS.items():
        assert {"--lang", *flags.split()} <= set(parsers[name]._option_string_actions)
    for (name, flag), choices in CHOICES.items():
        assert set(choices.split()) <= set(parsers[name]._option_string_actions[flag].choices)


@pytest.mark.parametrize("words", KEYS)
def test_the_json_keys(words, capsys):
    command, file = words.split()
    assert {"time_unit", "notes", *KEYS[words].split()} <= keys_of(run(capsys, command, V1 / file))


def test_the_json_keys_of_a_comparison(capsys):
    result = run(capsys, "diff", V1 / "design.rbd", V1 / "laws.rbd")
    keys = "index before after effect effect_error interaction interaction_error renumbered notes "
    keys += "changes.number changes.kind changes.lines changes.differences changes.effect"
    assert set(keys.split()) <= keys_of(result)
    keys = "file model_hash question value value_error targets confirmation "
    keys += "simulated_unavailability"
    assert set(keys.split()) <= set(result["after"])


def test_the_json_keys_of_an_import(capsys, tmp_path):
    parts, out = HERE / "parts" / "clean.csv", tmp_path / "out.rbd"
    keys = "blocks time_unit notes columns unit rate skipped_rows bad_rows"
    assert set(keys.split()) <= set(run(capsys, "import", parts, "-o", out))
    updated = run(capsys, "import", parts, "--update", out, "-o", out)
    assert {"updated", "unmatched", "ambiguous", "evidenced"} <= set(updated)
