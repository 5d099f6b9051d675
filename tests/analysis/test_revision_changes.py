"""No change of a project goes unlisted, and what is no change is not listed."""

import random

import pytest
from brute_force import Truth
from builders import bridges, chain, grid, links, project, random_project, rated, stages
from msgspec import NODEFAULT, inspect
from msgspec.structs import replace

from relgui.analysis.revisions.changes import find_changes
from relgui.analysis.revisions.matching import Renumbering, renumbered
from relgui.drawing.layout import with_positions
from relgui.editing.time_units import converted_to
from relgui.laws import Exponential
from relgui.model import naming
from relgui.model.dependence import CommonCause
from relgui.model.edits import changed, with_diagram, with_nodes
from relgui.model.problems import find_problems
from relgui.model.project import (
    Block,
    Diagram,
    Junction,
    Link,
    Project,
    Standby,
    Subsystem,
    Unit,
)
from relgui.report.revisions.wording import ChangeWording

# Ids and links have tests of their own, since not every change of them is one of the design.
NOT_VARIED = {"id", "links", "at", "in_at", "out_at", "colour", "routes"}
NOT_VARIED |= {"Note.width", "TitledFrame.size"}


def two_values(kind):
    """Give two different values of a type, and records with only what they must have."""
    match kind:
        case inspect.Metadata():
            return two_values(kind.type)
        case inspect.UnionType():
            return two_values(kind.types[0])
        case inspect.StructType():
            own = {f.name: two_values(f.type)[0] for f in kind.fields if f.required}
            return kind.cls(**own), None
        case inspect.VarTupleType():
            return (two_values(kind.item_type)[0],), ()
        case inspect.TupleType():
            return tuple(zip(*map(two_values, kind.item_types)))
        case inspect.DictType():
            return tuple({"a": value} for value in two_values(kind.value_type))
        case inspect.LiteralType():
            return kind.values[:2]
    samples = {"Str": ("a", "b"), "Bool": (True, False), "Bytes": (b"a", b"b")}
    return samples.get(type(kind).__name__.removesuffix("Type"), (2, 3))


def single_changes(kind, seen):
    """For each field of each record, yield its name and two values that differ in it alone."""
    match kind:
        case inspect.Metadata():
            yield from single_changes(kind.type, seen)
        case inspect.UnionType():
            for member in kind.types:
                if not isinstance(member, inspect.NoneType):
                    yield from single_changes(member, seen)
        case inspect.VarTupleType():
            for name, old, new in single_changes(kind.item_type, seen):
                yield name, (old,), (new,) * (new is not None)
        case inspect.StructType() if kind.cls not in seen:
            seen.add(kind.cls)
            record = two_values(kind)[0]
            for field in kind.fields:
                if NOT_VARIED & {field.name, f"{kind.cls.__name__}.{field.name}"}:
                    continue
                pairs = list(single_changes(field.type, seen))
                if field.default is not NODEFAULT and field.default != pairs[0][1]:
                    pairs.append(("", field.default, pairs[0][1]))
                for inner, old, new in pairs:
                    if field.required and new in (None, ()):
                        continue
                    name = inner or f"{kind.cls.__name__}.{field.name}"
                    yield name, *(replace(record, **{field.name: each}) for each in (old, new))
        case _:
            yield "", *two_values(kind)


def test_a_change_of_any_field_of_any_record_is_listed_in_words():
    seen, tried, missed = set(), set(), []
    for name, before, after in single_changes(inspect.type_info(Project), seen):
        found = find_changes(before, after)
        wording = ChangeWording(before, found)
        lines = [line for change in found.changes for line in wording.lines(change)]
        if not lines or any(not line.subject or line.before == line.after for line in lines):
            missed.append(name)
        tried.add(name)
    assert not missed
    assert {"Block.error_factor", "ProofTest.coverage", "Weibull.shape", "Hours.time"} <= tried


def test_a_key_that_has_no_title_goes_by_its_own_words(monkeypatch):
    class GreasedBlock(Block, frozen=True):
        grease_interval: float = 0

    monkeypatch.setitem(naming._KINDS, GreasedBlock, "Block {name}")
    before, after = (project([GreasedBlock("1", grease_interval=t)], "in>1>out") for t in (0, 50))
    found = find_changes(before, after)
    assert ChangeWording(before, found).lines(*found.changes) == [
        ("Block 1 ▸ Grease interval", "0", "50")
    ]


def scrambled(model, rng):
    """The same design with its ids dealt out anew, in another order, and laid out."""
    ids, diagram_ids = sorted(model.ids), list(model.diagram_by_id)
    model = renumbered(
        model,
        Renumbering(
            dict(zip(ids, rng.sample(ids, len(ids)))), dict(zip(diagram_ids, diagram_ids[::-1]))
        ),
    )
    for diagram in model.diagrams:
        nodes, wires = (tuple(rng.sample(x, len(x))) for x in (diagram.nodes, diagram.links))
        model = with_diagram(model, replace(diagram, nodes=nodes, links=wires))
    return with_positions(model)


def all_alike(model):
    return changed(model, [block.id for block in model.blocks], life=Exponential(1e-3))


def test_a_renumbered_design_has_no_changes():
    rng = random.Random(1)
    models = [random_project(rng) for _ in range(60)]
    models += map(all_alike, [*models, chain(300), stages(20, 3), bridges(8), grid(4), grid(5)])
    for model in models:
        other = scrambled(model, rng)
        assert find_changes(model, other).changes == []
        if len(model.blocks) < 10:
            assert Truth(other).Q(100) == pytest.approx(Truth(model).Q(100))


def test_one_change_among_new_ids_is_found_alone():
    before = bridges(5)
    after = scrambled(changed(before, ["e3"], life=Exponential(7)), random.Random(2))
    (change,) = find_changes(before, after).changes
    (difference,) = change.differences
    assert difference[1:] == (before.node_by_id["e3"].life, Exponential(7))


def edited(model, rng):
    diagram = rng.choice(model.diagrams)
    nodes, wires, new = list(diagram.nodes), list(diagram.links), f"n{rng.random()}"
    ids, place = [node.id for node in nodes], rng.randrange(len(wires))
    source, target = wires[place].ends
    match rng.randrange(7):
        case 0:
            del wires[place]
        case 1:
            wires.append(Link(rng.choice(["in", *ids]), rng.choice([*ids, "out"])))
        case 2:
            wires[place] = replace(wires[place], two_way=not wires[place].two_way)
        case 3 | 4 as kind:
            nodes.append(rated(new, 0.004) if kind == 3 else Junction(new))
            wires[place : place + rng.randrange(2)] = Link(source, new), Link(new, target)
        case 5:
            gone = nodes.pop(rng.randrange(len(nodes))).id
            wires = [wire for wire in wires if gone not in wire.ends]
        case 6:
            node = nodes.pop(rng.randrange(len(nodes)))
            is_junction = isinstance(node, Junction)
            nodes.append(replace(node, k=node.k % 2 + 1) if is_junction else rated(node.id, 0.002))
    after = with_diagram(model, replace(diagram, nodes=tuple(nodes), links=tuple(wires)))
    return model if any(problem.blocking for problem in find_problems(after)) else after


def test_the_listed_changes_made_in_any_order_give_the_later_design():
    rng = random.Random(3)
    for _ in range(250):
        before = after = random_project(rng, 7)
        for _edit in range(rng.randint(1, 4)):
            after = edited(after, rng)
        if rng.random() < 0.3:
            after = scrambled(after, rng)
        found = find_changes(before, after)
        design = found.before
        assert Truth(design).Q(100) == pytest.approx(Truth(before).Q(100))
        for change in rng.sample(found.changes, len(found.changes)):
            design = change.made_in(design)
        assert Truth(design).Q(100) == pytest.approx(Truth(after).Q(100), rel=1e-12)


FOUR = [rated(n, n * 1e-3) for n in range(1, 5)]


def test_a_junction_is_only_a_wire_unless_it_feeds_a_vote():
    direct = project(FOUR, "in>1>3>out in>2>4>out 1>4 2>3")
    joined = project([*FOUR, Junction("j")], "in>1>j>3>out in>2>j>4>out")
    assert find_changes(direct, joined).changes == []

    vote = Junction("v", k=2)
    direct = project([*FOUR[:3], vote], "in>1>v>out in>2>v in>3>v")
    joined = project([*FOUR[:3], vote, Junction("j")], "in>1>j>v>out in>2>j in>3>v")
    assert [change.kind for change in find_changes(direct, joined).changes] == ["structure"]


def test_edits_at_two_places_are_two_changes():
    before = project(FOUR, "in>1>2>3>4>out")
    after = project([*FOUR, rated(5, 1), rated(6, 1)], "in>1>2>3>6>4>out in>5>2")
    found = find_changes(before, after)
    wording = ChangeWording(before, found)
    assert [wording.lines(change)[-1] for change in found.changes] == [
        ("Connections", "—", "in → 5; 5 → 2"),
        ("Connections", "3 → 4", "3 → 6; 6 → 4"),
    ]


def test_a_new_block_with_a_deleted_ones_id_is_not_taken_for_it():
    before = project(FOUR, "in>1>2>3>4>out")
    after = project([FOUR[0], rated(2, 0.5), *FOUR[2:]], "in>1>3>4>out 3>2>out")
    found = find_changes(before, after)
    wording = ChangeWording(before, found)
    firsts = [wording.lines(change)[0] for change in found.changes]
    assert [(line.subject, line.after.split()[0]) for line in firsts] == [
        ("Block 2", "removed"),
        ("Block 2", "added"),
    ]


def test_blocks_that_are_collapsed_into_a_subsystem_are_one_change():
    before = project(FOUR, "in>1>2>3>4>out")
    inner = Diagram("d", nodes=tuple(FOUR[1:]), links=links("in>2>3>4>out"))
    after = project([FOUR[0], Subsystem("s", diagram="d")], "in>1>s>out", inner)
    for old, new in ((before, after), (after, before)):
        (change,) = find_changes(old, new).changes
        assert Truth(change.made_in(old)).Q(100) == pytest.approx(Truth(new).Q(100))


def test_twins_are_told_apart_by_their_common_cause():
    twins = [rated(n, 1e-3) for n in "123"]
    before, after = (
        project(twins, "in>1>2>out in>3>out", common_causes=(CommonCause("c", members, 0.1),))
        for members in (("1", "2"), ("1", "3"))
    )
    assert len(find_changes(before, after).changes) == 1


def test_the_order_of_spares_is_a_change():
    a, b, c = (Unit(id, life=Exponential(rate)) for id, rate in zip("abc", (1, 2, 3)))
    before = project([Standby("g", active=(a,), spares=(b, c))], "in>g>out")
    after = with_nodes(before, [Standby("g", active=(a,), spares=(c, b))])
    found = find_changes(before, after)
    assert ChangeWording(before, found).lines(*found.changes) == [
        ("Standby group g ▸ Spare units ▸ Order", "b; c", "c; b")
    ]


def test_a_converted_unit_of_time_is_one_change_as_is_a_relabelled_one():
    before = project(FOUR, "in>1>2>3>4>out")
    for after in (converted_to(before, "d"), replace(before, time_unit="d")):
        (change,) = find_changes(before, after).changes
        assert change.differences == [(("time_unit",), "h", "d")]
