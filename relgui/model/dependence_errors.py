"""These checks find faults in common causes, phases, tests, shorts and shared loads.

They also name each combination of these that no method solves.
"""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from relgui.laws.base import HUGE, TINY, Parameter
from relgui.model.dependence import MAX_SHARED_FAILURES, ProofTest
from relgui.model.naming import cause_title, phase_name
from relgui.model.project import Block, Project
from relgui.text.catalogue import _

BETA = Parameter("beta", "β", high=1)
SHORT_SHARE = Parameter("short_share", "s", high=1)
SHARING_FACTOR = Parameter("load_sharing", "k", "", 1e-6, 1e6)
PHASE_LOAD = Parameter("loads", "k", "", 0, 1e6)
DURATION = Parameter("duration", "t", "{t}", TINY, HUGE)
INTERVAL = Parameter("interval", "T", "{t}", TINY, HUGE)
FIRST_TEST = Parameter("first", "T₁", "{t}", 0, HUGE)
DIAGNOSED = Parameter("diagnosed", "d", high=1)
COVERAGE = Parameter("coverage", "c", high=1)


class DependenceError(NamedTuple):
    """`node` is the id of the node at fault, or empty."""

    node: str
    text: str


def block_dependence_errors(block: Block, has_valid_laws: bool) -> list[str]:
    errors = [SHORT_SHARE.fault(block.short_share), *map(SHARING_FACTOR.fault, block.load_sharing)]
    if block.proof_test:
        errors += _test_errors(block.proof_test)
    if has_valid_laws:
        errors += _unsolved_combinations(block)
    return [error for error in errors if error]


def _test_errors(test: ProofTest) -> Iterator[str]:
    values = {
        INTERVAL: test.interval,
        FIRST_TEST: test.first or 0,
        DIAGNOSED: test.diagnosed,
        COVERAGE: test.coverage,
    }
    for parameter, value in values.items():
        if fault := parameter.fault(value):
            yield _("Proof test: {fault}", fault=fault)


def _unsolved_combinations(block: Block) -> Iterator[str]:
    assert block.life
    if (block.proof_test or block.shares_load) and not block.life.ages:
        yield _("A fixed probability does not do here: give a law in time.")
    if block.shares_load:
        if block.repair or block.proof_test or block.short_share:
            yield _("Load sharing cannot be solved together with repair, proof tests or shorts.")
        if block.count - block.needed > MAX_SHARED_FAILURES:
            yield _("Units that share a load may have up to {n} to spare.", n=MAX_SHARED_FAILURES)
    if test := block.proof_test:
        if block.window:
            yield _("Proof tests cannot be solved together with a working window.")
        if block.repair and block.crews and block.crews < block.count:
            yield _("Proof tests cannot be solved together with shared repair crews.")
        if block.repair and block.repair.constant_rate is None:
            yield _("With proof tests, the repair must have a constant rate. Give its mean time.")
        if block.life.constant_rate is None and (block.repair or test.diagnosed):
            yield _(
                "Proof tests of a block that ages cannot be solved together with diagnostics or "
                "a time of repair."
            )


def cause_errors(project: Project) -> Iterator[DependenceError]:
    uses = Counter(cause.id for cause in project.common_causes)
    for cause in project.common_causes:
        faults = [BETA.fault(cause.beta)]
        if uses[cause.id] > 1 or cause.id in project.node_by_id:
            faults.append(_("the id “{id}” is used twice.", id=cause.id))
        if not cause.members:
            faults.append(_("It has no members."))
        members = []
        for id in cause.members:
            member = project.node_by_id.get(id)
            if isinstance(member, Block):
                members.append(member)
            else:
                faults.append(_("Its members must be blocks, and “{id}” is none.", id=id))
        if len({member.life.ages for member in members if member.life}) > 1:
            faults.append(_("Its members must all have fixed probabilities, or all laws in time."))
        if any(member.short_share for member in members):
            faults.append(_("A common cause cannot be solved for blocks that have shorts."))
        for fault in filter(None, faults):
            yield DependenceError("", f"{cause_title(cause)}: {fault}")
    for id, causes in project.causes_of.items():
        if len(causes) > 1 and sum(cause.beta for cause in causes) > 1:
            yield DependenceError(id, _("The β of its common causes add up to more than 1."))


def phase_errors(project: Project) -> Iterator[DependenceError]:
    for number, phase in enumerate(project.phases):
        faults = [DURATION.fault(phase.duration), *map(PHASE_LOAD.fault, phase.loads.values())]
        if phase.diagram not in project.diagram_by_id:
            faults.append(_("There is no diagram “{id}”.", id=phase.diagram))
        elif project.diagram_uses[phase.diagram]:
            faults.append(_("Its diagram is also a subsystem's. Draw a mirror of that subsystem."))
        for id, load in phase.loads.items():
            block = project.node_by_id.get(id)
            if not isinstance(block, Block):
                faults.append(_("A load can be given only to a block, and “{id}” is none.", id=id))
            elif block.life and not block.life.ages and load != 1:
                text = _("A load in a phase needs a law in time, not a fixed probability.")
                yield DependenceError(id, text)
        for fault in filter(None, faults):
            yield DependenceError("", f"{phase_name(project, number)}: {fault}")
    if project.phases:
        if project.has_shorts:
            yield DependenceError("", _("Phases cannot be solved together with shorts."))
        if id := _first_maintained(project):
            text = _("Phases cannot be solved together with repair or proof tests.")
            yield DependenceError(id, text)


def short_errors(project: Project) -> Iterator[DependenceError]:
    if project.has_shorts and (id := _first_maintained(project)):
        yield DependenceError(id, _("Shorts cannot be solved together with repair or proof tests."))


def _first_maintained(project: Project) -> str:
    maintained = (e for e in project.elements if e.repair or getattr(e, "proof_test", None))
    return next((element.id for element in maintained), "")
