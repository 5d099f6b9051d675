"""A conclusion in words, composed from the results for a solution whose author wrote none."""

from collections.abc import Iterator

from relgui.analysis.results import Results, needs_simulation
from relgui.report.lifecycle.summary import life_cycle_findings, simulated_answer
from relgui.report.results.safety import risk_reduction_text
from relgui.report.results.tables import depends_on_time, mission_text
from relgui.report.results.verdict import verdicts
from relgui.report.results.weak_points import lack_of_redundancy, what_to_improve
from relgui.text.availability import format_downtime
from relgui.text.catalogue import _
from relgui.text.numbers import format_number, format_probability


def composed_conclusion(results: Results, with_ranking: bool) -> Iterator[str]:
    """`with_ranking` is false where the answer already says what to improve."""
    indices = results.indices
    if safety := results.asked_safety:
        yield _(
            "On average, one demand in {n} finds the function failed.",
            n=risk_reduction_text(safety),
        )
    elif results.long_run:
        yield _(
            "With repair, the system is down for {downtime} on average.",
            downtime=format_downtime(results.long_run.downtime),
        )
    elif results.analysis and needs_simulation(results, results.analysis):
        if simulated := simulated_answer(results):
            yield from life_cycle_findings(simulated)
    elif indices and 100 * indices.error < min(indices.P, indices.Q):
        time = mission_text(results.project)
        # Of the two shares the smaller is given, which rounding cannot turn into 100 %.
        if not depends_on_time(results.project):
            Q = format_probability(indices.Q, indices.P, 4)
            yield _("The system fails with a probability of about {Q}.", Q=Q)
        elif indices.Q <= indices.P:
            yield _(
                "Without repair, about {percent} % of such systems fail within {time}.",
                percent=format_number(100 * indices.Q, 3),
                time=time,
            )
        else:
            yield _(
                "Without repair, only about {percent} % of such systems last for {time}.",
                percent=format_number(100 * indices.P, 3),
                time=time,
            )
    yield from verdicts(results)
    if with_ranking:
        yield from what_to_improve(results)
    yield from lack_of_redundancy(results)
