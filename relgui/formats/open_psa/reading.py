"""An Open-PSA model as a project, with notes on whatever the project holds differently."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from relgui.editing.from_terms import NodeTitle, diagrams_of
from relgui.errors import InputError
from relgui.formats.fault_trees import MAX_ID, FaultTree, ImportedTree
from relgui.formats.open_psa.cause_groups import factors_of, shocks_of
from relgui.formats.open_psa.definitions import (
    ALIGNMENT,
    BASIC_EVENT,
    EVENT_TREE,
    GATE,
    Definition,
    ModelDefinitions,
    attribute_of,
    label_of,
)
from relgui.formats.open_psa.deviates import error_factor_of
from relgui.formats.open_psa.expressions import EventData, ExpressionReader, probability
from relgui.formats.open_psa.files import JoinedModel, ModelFile
from relgui.formats.open_psa.logic import TreeLogic
from relgui.formats.open_psa.quantities import ExpressionValue
from relgui.laws.base import HUGE
from relgui.model.dependence import MAX_COMMON_CAUSES, CommonCause
from relgui.model.edits import fresh_ids
from relgui.model.project import Block, Project
from relgui.model.records import MAX_TEXT
from relgui.structure.terms import Item, Term, items, postorder, series
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.numbers import parse_number

_MAX_RELATIVE_VARIANCE = 1e7  # an error factor of about 700


class OpenPsaTree(FaultTree):
    def __init__(self, files: Sequence[ModelFile]) -> None:
        self.model = JoinedModel(files)
        self.definitions = ModelDefinitions(self.model)
        self.gates, self.included = self.definitions.gates, self.model.included

    def tops(self) -> list[str]:
        # Where the gates form a cycle none is on top, and reading the first one reports that.
        return self.definitions.tops() or list(self.gates)[:1]

    def imported(self, top: str, like: Project) -> ImportedTree:
        if top not in self.gates:
            raise InputError(_("it has no gate “{name}”.", name=top))
        reader = _TreeReader(self.definitions, self.definitions.gates[top])
        project = reader.project(like)
        root = self.model.root
        project = replace(project, title=label_of(root))
        if unit := attribute_of(root, "time-unit"):
            project = replace(project, time_unit=unit[:MAX_ID])
        if time := attribute_of(root, "mission-time") or self.model.mission_time:
            project = replace(project, mission_time=parse_number(time))
        return ImportedTree(project, [*self._model_notes(), *reader.notes(project)])

    def _model_notes(self) -> Iterator[str]:
        if included := dict.fromkeys(path.name for path in self.included):
            yield _("Included files: {names}.", names=listed(included))
        if EVENT_TREE in self.definitions.unread:
            yield _("Its event trees are not read.")
        if ALIGNMENT in self.definitions.unread:
            yield _(
                "Its alignments are not read: the house events keep the states that they are "
                "defined with, for the whole mission."
            )


class _TreeReader:
    def __init__(self, definitions: ModelDefinitions, top: Definition) -> None:
        self._definitions = definitions
        self._expressions = ExpressionReader(definitions)
        logic = TreeLogic(definitions, top)
        self._root = logic.root
        self._titles = {
            term: _title(event) for event, term in logic.terms.items() if event.kind == GATE
        }
        events = {term: event for event, term in logic.terms.items() if event.kind == BASIC_EVENT}
        self._events: dict[Term, Definition] = {item: events[item] for item in items(self._root)}
        self._data = {item: self._expressions.data(event) for item, event in self._events.items()}
        self._uncertain_groups: list[str] = []
        self._split = [item for item, data in self._data.items() if data.on_demand]
        if self._split:
            self._split_off_demands()

    def project(self, like: Project) -> Project:
        blocks = {item: _block(self._events[item], data) for item, data in self._data.items()}
        for alike in self._drawn_together():
            for item in alike:
                blocks[item] = replace(blocks[item], part_type=blocks[alike[0]].id)
        ages = any(block.life and block.life.ages for block in blocks.values())
        project = Project(
            time_unit="h" if ages else like.time_unit,
            mission_time=like.mission_time,
            diagrams=diagrams_of(self._root, blocks, self._titles),
        )
        if not self._definitions.cause_groups:
            return project
        return replace(project, common_causes=tuple(self._causes(project)))

    def _drawn_together(self) -> list[list[Term]]:
        """Events with equal data from the same deviates are one type of part."""
        alike: dict[object, list[Term]] = {}
        for item, data in self._data.items():
            if data.scale and (factor := _error_factor(data.scale)):
                key = data.scale.deviates, factor, data.life, data.repair, data.proof_test
                alike.setdefault(key, []).append(item)
        return [same for same in alike.values() if len(same) > 1]

    def _split_off_demands(self) -> None:
        """With no repair, <GLM> is a fixed probability in series with a constant rate."""
        members = {member for group in self._definitions.cause_groups for member in group.members}
        rewritten: dict[Term, Term] = {}
        for item in self._split:
            event, on_demand = self._events[item], self._data[item].on_demand
            if event in members:
                event.refuse(_("a member of a common-cause group must have a single law."))
            assert on_demand
            name = f"{event.name}-demand"
            demand = Item((name,))
            self._events[demand] = Definition(event.kind, name, (), event.element, event.origin)
            self._data[demand] = probability(on_demand)
            rewritten[item] = series([demand, item])
        for term in postorder(self._root):
            if term.children:
                rewritten[term] = term.with_children([rewritten.get(c, c) for c in term.children])
        self._titles = {rewritten.get(term, term): title for term, title in self._titles.items()}
        self._root = rewritten[self._root]

    def _causes(self, project: Project) -> Iterator[CommonCause]:
        taken, used, number = set(project.ids), set(self._events.values()), 0
        # A name that is a terminal's, or too long, has given way to another id.
        owners = Counter(event.name[:MAX_ID] for event in used)
        for group in self._definitions.cause_groups:
            owner = group.definition
            if used.isdisjoint(group.members):
                continue
            for id in (member.name for member in group.members if member in used):
                if owners[id] != 1 or not isinstance(project.node_by_id.get(id), Block):
                    owner.refuse(_("a member has a name that a block cannot have. Rename it."))
            factors = factors_of(group, self._expressions)
            if any(factor.deviates for factor in factors):
                self._uncertain_groups.append(owner.name)
            shocks = list(shocks_of(group, [factor.value for factor in factors]))
            names = fresh_ids(taken, f"{owner.name[:100] or 'CC'}-")
            for members, beta in shocks:
                if ids := tuple(member.name for member in members if member in used):
                    id = owner.name[:MAX_ID]
                    if not id or id in taken or len(shocks) > 1:
                        id = next(names)
                    taken.add(id)
                    number += 1
                    yield CommonCause(id, ids, beta, label_of(owner.element))
            if number > MAX_COMMON_CAUSES:
                owner.refuse(_("with it there are over {n} common causes.", n=MAX_COMMON_CAUSES))

    def notes(self, project: Project) -> Iterator[str]:
        if not any(data.life for data in self._data.values()):
            yield _("If the model has more files, import them together.")
        if any(data.life and data.life.ages for data in self._members_data(project)):
            yield _(
                "β splits the failure rate here, and in the file's format the probability. The "
                "results differ by a share of about a member's own Q."
            )
        if project.has_proof_tests:
            yield _("With periodic tests, the tree's top probability is U here, and not Q.")
        elif any(data.repair for data in self._data.values()):
            yield _("With repair, the tree's top probability is U = 1 − A(t) here, and not Q.")
        if self._split:
            yield _(
                "The failure on demand of <GLM> is a block of its own: {names}.",
                names=listed(self._events[item].name for item in self._split),
            )
        if names := [self._events[item].name for item, data in self._data.items() if data.delay]:
            yield _("A Weibull law's time shift is a working window: {names}.", names=listed(names))
        yield from self._quantity_notes()

    def _members_data(self, project: Project) -> Iterator[EventData]:
        if project.common_causes:
            for item, event in self._events.items():
                if event.name in project.causes_of:
                    yield self._data[item]

    def _quantity_notes(self) -> Iterator[str]:
        units, reshaped, lost, scales = set(), [], [], {}
        for item, data in self._data.items():
            name, scale = self._events[item].name, data.scale
            for argument in data.arguments:
                units.add(argument.converted)
                if argument.deviates:
                    lost.append(name)
            if scale:
                units.add(scale.converted)
            if scale and scale.deviates and scale.relative_variance != 0:
                if _error_factor(scale) is None:
                    lost.append(name)
                    continue
                scales[name] = scale.deviates
                if not scale.is_lognormal:
                    reshaped.append(name)
        if units := units - {""}:
            yield _(
                "Values in {units} are converted to hours, with 8760 h a year. Some programs, "
                "such as SCRAM, do not convert them.",
                units=", ".join(sorted(units)),
            )
        if scales:
            yield _(
                "Uncertain values stand at their means. Blocks with an error factor: {n}.",
                n=len(scales),
            )
        if reshaped:
            yield _(
                "These keep their mean and variance, but become lognormal, so their percentiles "
                "differ from the file's: {names}.",
                names=listed(reshaped),
            )
        if lost := [*dict.fromkeys(lost), *self._uncertain_groups]:
            yield _(
                "These have an uncertain argument that stands at its mean, and its spread is "
                "lost: {names}.",
                names=listed(lost),
            )
        if together := self._drawn_together():
            yield _(
                "These have the same uncertain value in the file, and share its draw through "
                "their part type: {names}.",
                names=listed(self._events[item].name for same in together for item in same),
            )
        for item in (item for same in together for item in same[1:]):
            scales.pop(self._events[item].name, None)
        uses = Counter(deviate for deviates in scales.values() for deviate in deviates)
        if shared := [name for name, own in scales.items() if any(uses[each] > 1 for each in own)]:
            yield _(
                "These share an uncertain value in the file, but each is drawn on its own here, "
                "which understates the spread: {names}.",
                names=listed(shared),
            )


def _block(event: Definition, data: EventData) -> Block:
    return Block(
        event.name[:MAX_ID],
        label_of(event.element),
        life=data.life,
        repair=data.repair,
        proof_test=data.proof_test,
        window=(min(data.delay, HUGE / 2), HUGE) if data.delay else None,
        error_factor=_error_factor(data.scale) if data.scale else None,
        source=attribute_of(event.element, "source") or event.origin[:MAX_TEXT],
    )


def _error_factor(scale: ExpressionValue) -> float | None:
    spread = scale.relative_variance
    if not spread or math.isnan(spread) or spread > _MAX_RELATIVE_VARIANCE:
        return None
    return error_factor_of(spread)


def _title(event: Definition) -> NodeTitle:
    return NodeTitle(event.name[:MAX_ID], label_of(event.element))
