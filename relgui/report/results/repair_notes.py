"""These notes give the assumptions of the results with repair, and the reason for each gap."""

import math
from collections.abc import Iterator, Sequence

from relgui.analysis.analysis import Analysis
from relgui.analysis.maintenance.joint_states import MAX_JOINT_STATES
from relgui.analysis.quick_repair import MAX_FAILURES_IN_REPAIR
from relgui.analysis.repair import RepairAnalysis, drifting_ages_warning
from relgui.markov.state_graph import MAX_STATES
from relgui.model.naming import label
from relgui.model.project import Element
from relgui.renewal.availability import MAX_ERROR
from relgui.report.results.maintenance import repair_assumptions
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.numbers import format_number


def repair_notes(analysis: Analysis, repair: RepairAnalysis) -> Iterator[str]:
    rules = " ".join(repair_assumptions(analysis.project, analysis.elements))
    yield _(
        "Assumptions with repair: all is sound at t = 0. {rules} P, Q, f, λ and MTTF are without "
        "repair.",
        rules=rules,
    )
    if never := [element for element in analysis.elements if not element.repair]:
        yield _(
            "Never repaired, so in the long run as good as their P at infinity: {blocks}.",
            blocks=_names(never),
        )
    if repair.is_maintained:
        yield from _maintained_notes(repair)
        return
    yield from _availability_notes(repair)
    yield from steady_notes(repair)
    yield from _first_failure_notes(repair)
    if repair.indices.availability:
        yield from _interval_notes(repair)


def _maintained_notes(repair: RepairAnalysis) -> Iterator[str]:
    if repair.without_curve:
        yield _(
            "Only a simulation of the life cycle gives A(t), its mean and the expected failures. "
            "A chain needs constant rates, at most {n} states, and no replacement: {blocks}.",
            n=MAX_JOINT_STATES,
            blocks=_names(repair.without_curve),
        )
    else:
        yield from _availability_notes(repair)
    if repair.indices.availability is None:
        return
    yield from steady_notes(repair)
    if repair.until_failure.unsolved() and repair.until_failure.mean_time:
        yield _("P(t) with repair needs constant rates of repair, but its mean time is exact.")
    elif unsolved := repair.until_failure.unsolved():
        yield _(
            "The time to first failure with repair is left out. It needs constant rates, at most "
            "{n} working states, and no replacement: {blocks}.",
            n=MAX_STATES,
            blocks=_names(unsolved),
        )
    else:
        yield from _first_failure_notes(repair)
    yield _(
        "The interval reliability and the operational readiness are not found with maintenance."
    )


def _availability_notes(repair: RepairAnalysis) -> Iterator[str]:
    if repair.without_curve:
        yield _(
            "Availability, its mean and the expected failures are left out. In a group, or under "
            "limited crews, they need constant rates and at most {n} states; and a block must have "
            "no working window: {blocks}.",
            n=MAX_STATES,
            blocks=_names(repair.without_curve),
        )
        return
    if repair.by_renewal:
        yield _(
            "A(t) is approximate: the renewal equation is solved to ±{error} for each unit of "
            "{blocks}. Where that cannot be reached, it is left out.",
            error=format_number(MAX_ERROR),
            blocks=_names(repair.by_renewal),
        )
    if repair.over_mission is None:
        yield _(
            "The mean availability and the expected failures are left out: their integrals over "
            "the mission do not settle to 1 %."
        )
    elif repair.over_mission.error:
        yield _(
            "The mean availability and the expected failures are approximate: they are summed on "
            "a grid of times, and their errors are estimated by halving its step."
        )


def steady_notes(repair: RepairAnalysis) -> Iterator[str]:
    if repair.indices.availability and repair.may_stop_together:
        yield drifting_ages_warning()
    if repair.indices.availability is None:
        yield _(
            "The steady indices, and with them the interval reliability, cannot be calculated for "
            "this diagram."
        )
    elif not repair.indices.frequency:
        yield _(
            "In the long run the system changes state no more, so it has no mean up or down time."
        )
    else:
        if repair.may_stay_down:
            yield _(
                "There is no mean down time: a block that is never repaired may keep the system "
                "down for good. K and the downtime a year count that chance too."
            )
        if repair.may_stay_up:
            yield _(
                "There is no mean up time: a block that may never fail may keep the system up for "
                "good."
            )


def _first_failure_notes(repair: RepairAnalysis) -> Iterator[str]:
    if unsolved := repair.until_failure.unsolved():
        yield _(
            "The time to first failure with repair is left out. A redundant part needs constant "
            "rates and at most {n} working states, or else constant failure rates and quick "
            "repairs (at most {failures} failures of its units during the slowest): {blocks}.",
            n=MAX_STATES,
            failures=format_number(MAX_FAILURES_IN_REPAIR),
            blocks=_names(unsolved),
        )
        return
    if approximated := repair.until_failure.approximated():
        yield _(
            "The time to first failure with repair is approximate, and its error is an estimate. "
            "These blocks have too many states or a repair rate that is not constant, but are "
            "repaired quickly, so their P(t) is taken as exp(−t/mean up time): {blocks}.",
            blocks=_names(approximated),
        )
    mean = repair.until_failure.mean_time
    if mean is None:
        yield _("There is no mean time to first failure: no block fails with time.")
    elif math.isinf(mean.value):
        yield _("The mean time to first failure with repair is infinite, or beyond 1e300.")


def _interval_notes(repair: RepairAnalysis) -> Iterator[str]:
    if unsolved := repair.until_failure.unsolved(from_steady=True):
        yield _(
            "The interval reliability is left out. A redundant part needs constant rates and at "
            "most {n} working states, or else quick repairs and lives that vary widely: {blocks}.",
            n=MAX_STATES,
            blocks=_names(unsolved),
        )
    elif approximated := repair.until_failure.approximated(from_steady=True):
        yield _(
            "The interval reliability is approximate, and its error is an estimate. These blocks "
            "are repaired quickly, so theirs is taken as K·exp(−t/mean up time): {blocks}.",
            blocks=_names(approximated),
        )
    if not repair.readiness_applies:
        yield _(
            "The books' operational readiness K·P(t) does not apply here: it holds for constant "
            "rates without redundancy. The interval reliability takes its place."
        )


def _names(elements: Sequence[Element]) -> str:
    return listed(map(label, elements), 10)
