"""A difference between two revisions, in words: what it is about, before and after."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from msgspec import Struct
from msgspec.structs import fields

from relgui.analysis.revisions.changes import RevisionChange, RevisionChanges
from relgui.analysis.revisions.differences import ORDER, Difference, FieldPath, KeptDesign, Member
from relgui.analysis.revisions.wiring import Connection, LinkEnd
from relgui.laws.base import Law
from relgui.model.distinct_names import node_name, with_distinct_names
from relgui.model.naming import diagram_title, node_title
from relgui.model.project import IN, Diagram, Junction, Mirror, Node, Project
from relgui.report.inputs.input_data import as_repair
from relgui.report.revisions.titles import choice_title, key_title
from relgui.text.arithmetic import worked_out
from relgui.text.catalogue import _, ngettext
from relgui.text.numbers import NO_VALUE

_NODE_KEYS = {"members", "failed", "overlay", "compare", "of", "loads", ORDER}
_DIAGRAM_KEYS = {"diagram", "home"}
_MAX_WHOLE_WORDS = 40  # of a longer value, what is the same at its ends is left out
_CONTEXT_WORDS = 4


class WordedDifference(NamedTuple):
    subject: str
    before: str
    after: str


class _RevisionWords:
    """Things go by the names that this revision gives them. `own` leads back to its own ids."""

    def __init__(
        self, project: Project, unit: str, own: Mapping[str, str], own_diagrams: Mapping[str, str]
    ) -> None:
        self._project, self._unit = with_distinct_names(project), unit
        self._own, self._own_diagrams = own, own_diagrams

    def node_title(self, id: str) -> str:
        return node_title(self._project.node_by_id[self._own.get(id, id)])

    def diagram_name(self, id: str) -> str:
        diagram = self._project.diagram_by_id.get(self._own_diagrams.get(id, id))
        return diagram_title(self._project, diagram) if diagram else id

    def value(self, value: Any, key: str) -> str:
        match value:
            case None | "" | b"" | ():
                return NO_VALUE
            case bool():
                return _("yes") if value else _("no")
            case int() | float():
                return worked_out(value)
            case str():
                return self._word(value, key)
            case bytes():
                return _("a picture")
            case Law():
                text = value.describe(self._unit)
                return as_repair(text) if key == "repair" else text
            case KeptDesign():
                return _("a kept design")
            case Struct() if isinstance(value, Node | Diagram):
                return "; ".join(self._fields(value, key)) or NO_VALUE
            case Struct():
                return "; ".join(self._fields(value, key)) or _("yes")
            case dict():
                entries = (f"{self._word(k, key)}: {self.value(v, '')}" for k, v in value.items())
                return "; ".join(entries) or NO_VALUE
            case (Connection(), *_others):
                return self._connections(value)
            case tuple():
                return "; ".join(self._member(each, key) for each in value)
        return str(value)

    def _member(self, value: Any, key: str) -> str:
        text = self.value(value, key)
        return f"[{text}]" if isinstance(value, Struct | tuple) else text

    def _word(self, text: str, key: str) -> str:
        if key in _NODE_KEYS:
            return self._name(text)
        if key in _DIAGRAM_KEYS:
            return self.diagram_name(text)
        return choice_title(key, text)

    def _name(self, id: str) -> str:
        own = self._own.get(id, id)
        if isinstance(self._project.node_by_id.get(own), Junction | Mirror):
            return f"[{self.node_title(id)}]"
        return node_name(self._project, own)

    def _fields(self, record: Struct, within: str) -> Iterator[str]:
        """A node and a diagram are named by the subject, and a default is left unsaid."""
        is_named, config = isinstance(record, Node | Diagram), record.__struct_config__
        if config.tag and not is_named:
            yield choice_title(str(config.tag_field), str(config.tag))
        for field in fields(record):
            value = getattr(record, field.name)
            is_usual = value == field.default and not hasattr(value, "expression")
            if is_usual or value == {} or field.name == "id" or (is_named and field.name == "name"):
                continue
            text = self.value(value, field.name)
            if isinstance(value, Struct) and not isinstance(value, Law):
                text = f"[{text}]"
            yield f"{key_title(field.name, within, self._unit)}: {text}"

    def _connections(self, connections: Sequence[Connection]) -> str:
        """Targets with the same sources stand together: “1, 2 → 3, 4”."""
        sources: dict[LinkEnd, list[str]] = defaultdict(list)
        feeding = {source for source, _target in connections}
        for source, target in sorted(connections, key=lambda each: each.target not in feeding):
            sources[target].append(self._end(source))
        targets: dict[str, list[str]] = defaultdict(list)
        for target, names in sources.items():
            targets[", ".join(sorted(names))].append(self._end(target))
        return "; ".join(f"{names} → {', '.join(fed)}" for names, fed in targets.items())

    def _end(self, end: LinkEnd) -> str:
        if not end.diagram:
            return self._name(end.id)
        name = _("in") if end.id == IN else _("out")
        if self._own_diagrams.get(end.diagram, end.diagram) == self._project.system.id:
            return name
        return f"{name} ({self.diagram_name(end.diagram)})"


class ChangeWording:
    def __init__(self, before: Project, found: RevisionChanges) -> None:
        """`before` is the earlier revision as it is saved."""
        self._found, unit = found, found.after.time_unit
        self._unit = unit if found.before.time_unit == unit else ""
        own, own_diagrams = ({new: old for old, new in ids.items()} for ids in found.renumbering)
        self._old = _RevisionWords(before, found.before.time_unit, own, own_diagrams)
        self._new = _RevisionWords(found.after, unit, {}, {})

    def lines(self, change: RevisionChange) -> list[WordedDifference]:
        """The same difference in several nodes takes one line."""
        subjects: dict[tuple[str, ...], list[str]] = defaultdict(list)
        for difference in change.differences:
            first, *rest = self._subject(difference.path)
            subjects[*self._values(difference), *rest].append(first)
        return [
            WordedDifference(" ▸ ".join([_together(names), *rest]), before, after)
            for (before, after, *rest), names in subjects.items()
        ]

    def _subject(self, path: FieldPath) -> list[str]:
        words: list[str] = []
        within = ""
        for step in path:
            if isinstance(step, Member):
                words[-1] = self._member_title(step, within, words[-1])
            else:
                words.append(key_title(step, within, self._unit))
                within = step
        return words

    def _member_title(self, member: Member, within: str, title: str) -> str:
        key, after = str(member.key), self._found.after
        if within == "nodes":
            return (self._new if key in after.home else self._old).node_title(key)
        name = getattr(member.record, "name", "")
        if within == "diagrams":
            name = (self._new if key in after.diagram_by_id else self._old).diagram_name(key)
        if name:
            return f"{title} {_('“{name}”', name=name)}"
        return f"{title} {key}".strip()

    def _values(self, difference: Difference) -> tuple[str, str]:
        path, earlier, later = difference
        key = next(step for step in reversed(path) if isinstance(step, str))
        before, after = self._old.value(earlier, key), self._new.value(later, key)
        if isinstance(earlier, Node) and isinstance(later, Node):  # it has changed its kind
            before = f"{self._old.node_title(earlier.id)}. {before}"
        if isinstance(path[-1], Member) and later is None:
            after = _("removed")
        elif isinstance(path[-1], Member) and earlier is None:
            after = _("added") if after == NO_VALUE else _("added ({data})", data=after)
        if before == after:
            return before, _("{value} (changed)", value=after)
        return _without_equal_ends(before, after)


def notes_of_both(old: Sequence[str], new: Sequence[str]) -> Iterator[str]:
    """A note that holds for one revision alone says which."""
    yield from (text for text in new if text in old)
    yield from (_("Before: {text}", text=text) for text in old if text not in new)
    yield from (_("After: {text}", text=text) for text in new if text not in old)


def _together(subjects: Sequence[str]) -> str:
    if len(subjects) == 1:
        return subjects[0]
    count = ngettext("{n} item", "{n} items", len(subjects))
    return f"{count}: {', '.join(subjects)}"


def _without_equal_ends(before: str, after: str) -> tuple[str, str]:
    old, new = before.split(" "), after.split(" ")
    if max(len(old), len(new)) <= _MAX_WHOLE_WORDS:
        return before, after
    for _end in range(2):
        equal = next((i for i, (a, b) in enumerate(zip(old, new)) if a != b), None)
        skipped = (min(len(old), len(new)) if equal is None else equal) - _CONTEXT_WORDS
        if skipped > 1:
            old[:skipped] = new[:skipped] = ["…"]
        old.reverse()
        new.reverse()
    return " ".join(old), " ".join(new)
