"""The fields for what makes the selected blocks' failures dependent or hidden."""

from functools import partial

from msgspec.structs import replace

from relgui.editing.dependence import cause_of, with_beta, with_cause_named
from relgui.gui.inspector.page import InspectorPage
from relgui.gui.inspector.pages import common_text, parse_in_range, parse_share_in_range
from relgui.gui.widgets.fields import number_text
from relgui.gui.workspace import Workspace
from relgui.laws.base import Parameter
from relgui.model import dependence_errors as ranges
from relgui.model.dependence import MAX_SHARED_FAILURES, ProofTest
from relgui.model.edits import with_nodes
from relgui.model.project import Block, Node
from relgui.text.catalogue import _
from relgui.text.units import time_unit


def _parse_factors(text: str) -> tuple[float, ...]:
    entries = list(filter(str.strip, text.split(";")))[:MAX_SHARED_FAILURES]
    return tuple(parse_in_range(ranges.SHARING_FACTOR, 1, entry) for entry in entries)


class DependencePage(InspectorPage):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.interval = self.field(" ", self._set_interval, _("not tested"))
        self.first = self.field(" ", self._set_first, _("after one interval"))
        self.diagnosed = self.field(
            _("Diagnosed"), partial(self._set_share, ranges.DIAGNOSED, 0), "0"
        )
        self.diagnosed.setToolTip(_("The share of the failures that is seen at once."))
        self.coverage = self.field(
            _("Test coverage"), partial(self._set_share, ranges.COVERAGE, 1), "1"
        )
        self.coverage.setToolTip(_("The share of the other failures that a test finds."))
        self.beta = self.field(_("Common cause, β"), self._set_beta, _("like 0.05 or 5 %"))
        self.cause = self.field(_("Its name"), self._name_cause)
        self.cause.setToolTip(_("Blocks of any diagram join a common cause by taking its name."))
        self.factors = self.field(
            _("Survivors' load"), self.setter("load_sharing", _parse_factors), _("like 1.5; 3")
        )
        self.factors.setToolTip(_("The factor on a survivor's hazard after 1, 2, … failures."))
        self.shorts = self.field(
            _("Share of shorts"),
            self.setter("short_share", partial(parse_share_in_range, ranges.SHORT_SHARE, 0)),
        )
        self.shorts.setToolTip(_("Of its failures, the share that are shorts or false operations."))
        self._cause = self.feature(_("Common cause"), self.beta, self.cause)
        self._test = self.feature(_("Proof test"), self.interval)
        self._sharing = self.feature(_("Load sharing"), self.factors)
        self._shorts = self.feature(_("Shorts"), self.shorts)

    def fill(self, selected: list[Node]) -> bool:
        blocks = self.nodes = self.workspace.blocks
        project = self.workspace.project
        if blocks:
            self._fill_test(blocks)
            cause = cause_of(project, self._ids)
            self.beta.show_value(number_text(cause.beta if cause else None))
            self.cause.show_value(cause.name if cause else "")
            self.cause.setPlaceholderText(cause.id if cause else "")
            factors = {block.load_sharing for block in blocks}
            shared = factors.pop() if len(factors) == 1 else ()
            self.factors.show_value("; ".join(map(number_text, shared)))
            self.shorts.show_value(common_text(block.short_share or None for block in blocks))
        self.show_feature(self._cause, any(block.id in project.causes_of for block in blocks))
        self.show_feature(self._test, project.is_safety_function)
        self.show_feature(self._sharing, any(block.load_sharing for block in blocks))
        self.show_feature(self._shorts, project.has_shorts)
        return bool(blocks)

    def _fill_test(self, blocks: list[Block]) -> None:
        tests = [block.proof_test for block in blocks]
        unit = time_unit(self.workspace.project.time_unit)
        self.retitle(self.interval, f"{_('Test interval')}, {unit}")
        self.retitle(self.first, f"{_('First test')}, {unit}")
        for key in ProofTest.__struct_fields__:
            field = getattr(self, key)
            field.show_value(common_text(getattr(test, key, None) for test in tests))
            if field is not self.interval:
                self.show_row(field, all(tests))

    @property
    def _ids(self) -> list[str]:
        return [block.id for block in self.nodes if block.id in self.workspace.project.home]

    def _set_beta(self, text: str, merge: object) -> None:
        beta = parse_share_in_range(ranges.BETA, 0, text) if text.strip() else None
        project = with_beta(self.workspace.project, self._ids, beta)
        self.workspace.apply(_("Common cause"), project, merge)

    def _name_cause(self, text: str, merge: object) -> None:
        project = with_cause_named(self.workspace.project, self._ids, text)
        self.workspace.apply(_("Common cause"), project, merge)

    def _set_interval(self, text: str, merge: object) -> None:
        if text.strip():
            self._change_test(merge, interval=parse_in_range(ranges.INTERVAL, 1, text))
        else:
            self.change(merge, proof_test=None)

    def _set_first(self, text: str, merge: object) -> None:
        first = parse_in_range(ranges.FIRST_TEST, 0, text) if text.strip() else None
        self._change_test(merge, first=first)

    def _set_share(self, parameter: Parameter, default: float, text: str, merge: object) -> None:
        self._change_test(merge, **{parameter.key: parse_share_in_range(parameter, default, text)})

    def _change_test(self, merge: object, **fields: float | None) -> None:
        project = self.workspace.project
        blocks = [
            replace(block, proof_test=replace(block.proof_test or ProofTest(1), **fields))
            for id in self._ids
            if isinstance(block := project.node_by_id[id], Block)
            if block.proof_test or "interval" in fields
        ]
        self.workspace.apply(_("Proof test"), with_nodes(project, blocks), merge)
