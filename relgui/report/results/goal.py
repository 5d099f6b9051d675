"""The outcome of a goal seek, in sentences and as a table of before and after."""

import math
from collections.abc import Iterator

import numpy as np
from msgspec.structs import replace

from relgui.analysis.elements import unit_of
from relgui.analysis.index_values import INDICES, IndexValue
from relgui.analysis.repair import mean_of
from relgui.editing.rate_factor import elements_within
from relgui.laws.base import LifeDistribution
from relgui.model.distinct_names import node_name
from relgui.model.goals import RATE_INDICES, TIME_INDICES, GoalSeek, IndexKey
from relgui.model.project import Block, Element, Project, Standby
from relgui.report.document.parts import Table
from relgui.synthesis.goal_seek import SoughtValue
from relgui.text.approximate import format_approximate, format_approximate_probability
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.numbers import (
    NO_VALUE,
    complement,
    format_exact,
    format_number,
    format_probability,
)
from relgui.text.units import format_time, rate_unit, time_unit

DIGITS = 7

_VISIBLE_ERROR = 1e-6
_MAX_NAMES = 6
_MAX_UNIT_KINDS = 30
_AT_MISSION_TIME = (
    "P", "Q", "f", "hazard", "A", "U", "mean_availability", "mean_unavailability",
    "expected_failures", "P_with_repair", "Q_with_repair", "interval_reliability", "readiness",
)  # fmt: skip


def index_title(project: Project, key: IndexKey) -> str:
    """Name an index with the time or the γ that it is taken at."""
    title = _(INDICES[key].title)
    conditions = []
    if key == "gamma_life":
        conditions.append(f"γ = {format_exact(project.gamma)} %")
    if key in _AT_MISSION_TIME:
        conditions.append(f"t = {format_time(project.mission_time, project.time_unit)}")
    if not INDICES[key].with_repair and any(element.repair for element in project.elements):
        conditions.append(_("without repair"))
    if conditions:
        return f"{title} ({'; '.join(conditions)})"
    return title


def index_unit(project: Project, key: IndexKey) -> str:
    if key in TIME_INDICES:
        return time_unit(project.time_unit)
    if key in RATE_INDICES:
        return rate_unit(project.time_unit)
    if key == "downtime_hours_per_year":
        return time_unit("h")
    return ""


def index_number(index: IndexValue) -> str:
    if index.complement is None:
        return format_approximate(index.value, index.error, DIGITS)
    if index.error:
        return format_approximate_probability(index.value, index.complement, index.error)
    places = 3 - math.floor(math.log10(index.complement or 1))
    return format_probability(index.value, index.complement, max(6, places))


def index_text(sought: SoughtValue, index: IndexValue) -> str:
    project, key = sought.before.design, sought.seek.index
    if key in TIME_INDICES:
        return format_time(index_number(index), project.time_unit)
    return f"{index_number(index)} {index_unit(project, key)}".rstrip()


def wanted_index(sought: SoughtValue) -> IndexValue:
    trial = sought.found or sought.nearest
    if trial and trial.result.complement is not None:
        return IndexValue(sought.wanted, 0, complement(sought.wanted))
    return IndexValue(sought.wanted)


def varied_title(project: Project, seek: GoalSeek) -> str:
    """Say what is varied, as a phrase in lower case."""
    if seek.vary == "parameter":
        return _("parameter {name}", name=", ".join(seek.of))
    elements = elements_within(project, seek.of)
    names = listed([_quoted_name(project, each.id) for each in elements] or seek.of, _MAX_NAMES)
    if seek.vary == "units" and elements and isinstance(elements[0], Standby):
        return _("the number of spares in group {name}", name=names)
    if seek.vary == "units":
        return _("the number of units in block {name}", name=names)
    if len(elements) == 1:
        return _("the failure rate of block {name}", name=names)
    if len(elements) == len(project.elements):
        return _("the failure rates of all blocks")
    return _("the failure rates of blocks {names}", names=names)


def _quoted_name(project: Project, id: str) -> str:
    name = node_name(project, id)
    return name if name == id else _("“{name}”", name=name)


def varied_symbol(sought: SoughtValue) -> str:
    if sought.seek.vary == "parameter":
        return sought.seek.of[0]
    if sought.seek.vary == "rates":
        return "k"
    return "n" if isinstance(sought.varied.elements[0], Block) else "m"


def value_text(sought: SoughtValue, value: float, error: float = 0) -> str:
    return f"{varied_symbol(sought)} = {format_approximate(value, error, DIGITS)}"


def found_text(sought: SoughtValue) -> str:
    """Give the value that was found, with what it means for a block."""
    assert sought.found and sought.after
    project, elements = sought.after.design, sought.varied.elements
    value = sought.found.value
    text = value_text(sought, value, sought.value_error)
    if sought.seek.vary == "units" and isinstance(elements[0], Block):
        return _("{value}, that is {k} of {n}", value=text, k=elements[0].needed, n=int(value))
    if sought.seek.vary == "rates":
        after = elements_within(project, sought.seek.of)
        rates = {life.constant_rate for each in after for _id, life in unit_lives(each)}
        if len(rates) == 1 and (rate := rates.pop()):
            shown = format_approximate(rate, rate * sought.value_error / value, DIGITS)
            shown += f" {rate_unit(project.time_unit)}"
            return _("{value}, that is λ = {rate}", value=text, rate=shown)
    return text


def answer_text(sought: SoughtValue) -> str:
    """Say in a sentence or two what was found, or why nothing was."""
    analysis = sought.after or sought.before
    words = {
        "index": index_title(analysis.design, sought.seek.index),
        "goal": index_text(sought, wanted_index(sought)),
        "varied": varied_title(sought.before.design, sought.seek),
    }
    if not sought.found:
        return _failure_text(sought, words)
    words["found"] = found_text(sought)
    if sought.seek.vary == "rates":
        return _("{index} is {goal} with {varied} multiplied by {found}.", **words)
    if not sought.varied.whole:
        return _("{index} is {goal} at {found}.", **words)
    words["reached"] = index_text(sought, sought.found.result)
    if sought.neighbour and sought.neighbour.value > sought.found.value:
        text = _(
            "{index}: the goal of {goal} is reached while {varied} is at most {found}.", **words
        )
    else:
        text = _(
            "{index}: the goal of {goal} is reached when {varied} is at least {found}.", **words
        )
    return f"{text} {_('It is then {reached}.', **words)}"


def _failure_text(sought: SoughtValue, words: dict[str, str]) -> str:
    assert sought.nearest
    words["nearest"] = index_text(sought, sought.nearest.result)
    words["at"] = value_text(sought, sought.nearest.value)
    lead = _("{index}: the goal of {goal} cannot be reached by varying {varied}.", **words)
    if sought.failure == "no effect":
        return f"{lead} {_('The index does not depend on that, and stays {nearest}.', **words)}"
    if sought.failure == "jump":
        return f"{lead} {_('The index jumps past the goal at {at}.', **words)}"
    if sought.limit is None:
        return f"{lead} {_('The nearest that it comes is {nearest}, at {at}.', **words)}"
    words["at"] = f"{varied_symbol(sought)} → {format_number(sought.limit)}"
    return f"{lead} {_('Its limit is {nearest}, as {at}.', **words)}"


def goal_notes(sought: SoughtValue) -> Iterator[str]:
    if not sought.found:
        return
    if sought.others:
        values = listed([value_text(sought, value) for value in sought.others], _MAX_NAMES)
        if sought.varied.whole:
            yield _("The index also crosses the goal at {values}.", values=values)
        else:
            yield _(
                "The goal is met at several values, also at {values}. The one nearest to today's "
                "is given.",
                values=values,
            )
    if not sought.varied.whole:
        if sought.value_error > _VISIBLE_ERROR * abs(sought.found.value):
            yield _("The index is approximate, so the value holds only within its error.")
        return
    trials = filter(None, [sought.found, sought.neighbour])
    if any(abs(trial.result.value - sought.wanted) < trial.result.error for trial in trials):
        yield _(
            "The goal lies within the index's error, so the next whole number may be the answer."
        )


def change_table(sought: SoughtValue) -> Table:
    """The rows are what is varied, the index, and the data of the blocks that change."""
    assert sought.found and sought.after
    before, after, key = sought.before.design, sought.after.design, sought.seek.index
    title = {
        "parameter": varied_symbol(sought),
        "rates": _("Factor on the rates, k"),
        "units": _("Spares, m") if varied_symbol(sought) == "m" else _("Units, n"),
    }[sought.seek.vary]
    present, found = sought.varied.present, sought.found.value
    rows = [
        (
            title,
            format_number(present, DIGITS),
            format_approximate(found, sought.value_error, DIGITS),
        )
    ]
    today = index_number(sought.today) if sought.today else NO_VALUE
    title = index_title(after, key)
    if title != index_title(before, key):  # the time or γ is what was varied
        title = _(INDICES[key].title)
    title = ", ".join(filter(None, [title, index_unit(after, key)]))
    rows.append((title, today, index_number(sought.found.result)))
    if sought.seek.vary == "rates":
        rows += _rate_rows(sought)
    return Table([_("What changes"), _("Today"), _("Found")], rows)


def unit_lives(element: Element) -> list[tuple[str, LifeDistribution]]:
    """Return the id and the life at work of each kind of unit in a block or a group."""
    if isinstance(element, Standby):
        return [(unit.id, unit.life) for unit in element.units if unit.life]
    return [(element.id, unit_of(replace(element, window=None, storage_rate=0)))]


def changed_lives(
    sought: SoughtValue,
) -> dict[tuple[LifeDistribution, LifeDistribution], list[str]]:
    """Return the ids of the units whose rates are varied, by their lives before and after."""
    assert sought.after
    kinds: dict[tuple[LifeDistribution, LifeDistribution], list[str]] = {}
    for old in sought.varied.elements:
        (new,) = elements_within(sought.after.design, [old.id])
        for (id, old_life), (_id, new_life) in zip(unit_lives(old), unit_lives(new)):
            kinds.setdefault((old_life, new_life), []).append(id)
    return kinds


def _rate_rows(sought: SoughtValue) -> Iterator[tuple[str, str, str]]:
    assert sought.found
    project, kinds = sought.before.design, changed_lives(sought)
    share = sought.value_error / sought.found.value

    def row(title: str, old: float, new: float) -> tuple[str, str, str]:
        return title, format_number(old, DIGITS), format_approximate(new, new * share, DIGITS)

    for (old, new), ids in list(kinds.items())[:_MAX_UNIT_KINDS]:
        names = listed([node_name(project, id) for id in ids], 3)
        if not old.ages:
            old_q, new_q = (life.value(np.zeros(1)).Q.item() for life in (old, new))
            yield row(f"{names}: q", old_q, new_q)
            continue
        if old.constant_rate is not None and new.constant_rate is not None:
            title = f"{names}: λ, {rate_unit(project.time_unit)}"
            yield row(title, old.constant_rate, new.constant_rate)
        title = _("{names}: mean life, {unit}", names=names, unit=time_unit(project.time_unit))
        yield row(title, mean_of(old), mean_of(new))
    if len(kinds) > _MAX_UNIT_KINDS:
        yield _("…and {n} more.", n=len(kinds) - _MAX_UNIT_KINDS), "", ""
