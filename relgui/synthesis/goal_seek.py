"""One quantity of a design is varied until an index has the value that is wanted."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from msgspec.structs import replace

from relgui.analysis.analysis import Analysis, require_complete
from relgui.analysis.error_bounds import MAX_RELATIVE_ERROR
from relgui.analysis.index_values import INDICES, IndexValue, index_value
from relgui.analysis.results import solved_structure_for
from relgui.drawing.layout import with_positions
from relgui.editing.copying import IdAllocator
from relgui.editing.rate_factor import elements_within, with_rate_factor
from relgui.editing.standby import with_spare_count
from relgui.errors import InputError
from relgui.model.edits import with_nodes
from relgui.model.goals import GoalSeek, goal_text
from relgui.model.parameters import gives_a_count, values_of, with_values
from relgui.model.project import Block, Element, Project
from relgui.synthesis.pooling import pools_of
from relgui.synthesis.root_search import ZERO_RESIDUAL, RootSearch, is_reached
from relgui.text.catalogue import _
from relgui.text.numbers import complement, format_number

# The index at a root agrees with the goal to this share, and to its own error.
TOLERANCE = 1e-7


class VariedQuantity(NamedTuple):
    """`applied` gives a project in which the quantity has another value."""

    present: float
    whole: bool
    applied: Callable[[Project, float], Project]
    elements: list[Element]


class Trial(NamedTuple):
    value: float
    result: IndexValue


@dataclass(frozen=True)
class SoughtValue:
    """This is the outcome of a search, which has either `found` a value or a `failure`.

    `others` also meet the goal. A whole number is the least or the greatest that reaches it, and
    its `neighbour` is the next that does not. Where nothing is found, `nearest` came nearest, and
    `limit` says that it is the last of the samples towards 0 or ∞, and so stands for the limit.
    """

    seek: GoalSeek
    before: Analysis
    varied: VariedQuantity
    today: IndexValue | None
    wanted: float
    found: Trial | None = None
    after: Analysis | None = None
    value_error: float = 0
    others: tuple[float, ...] = ()
    neighbour: Trial | None = None
    failure: Literal["", "no effect", "jump", "out of reach"] = ""
    nearest: Trial | None = None
    limit: float | None = None


def seek_goal(project: Project, seek: GoalSeek) -> SoughtValue:
    """Find the value nearest to the present one at which the goal is met, or the least count."""
    return _GoalSearch(*with_one_pool(project, seek)).outcome()


def with_one_pool(project: Project, seek: GoalSeek) -> tuple[Project, GoalSeek]:
    """Where units are added to several like blocks, redraw them first as one block of k of n."""
    for id in seek.of:
        if seek.vary != "parameter" and not elements_within(project, [id]):
            raise InputError(_("There is no block “{id}” to vary. Choose the blocks again.", id=id))
    elements = elements_within(project, seek.of)
    if seek.vary != "units" or len(elements) < 2:
        return project, seek
    pooled = pools_of(with_positions(project), [element.id for element in elements])
    if len(pooled.pools) > 1:
        raise InputError(
            _("Units can be added to one block, or to like blocks side by side or in one chain.")
        )
    return pooled.project, replace(seek, of=(pooled.pools[0].element.id,))


def with_value_applied(project: Project, sought: SoughtValue) -> Project:
    """Write in the value found for the project's goal. A goal like 1.5·today becomes a number."""
    assert sought.found
    assert project.seek
    project, seek = with_one_pool(project, project.seek)
    if seek.is_relative:
        seek = replace(seek, goal=goal_text(float(f"{sought.wanted:.13g}")))
    return replace(sought.varied.applied(project, sought.found.value), seek=seek)


def _varied_quantity(project: Project, seek: GoalSeek) -> VariedQuantity:
    if not seek.of or (seek.vary == "parameter" and len(seek.of) > 1):
        raise InputError(_("Choose one parameter, or some blocks."))
    name = seek.of[0]
    if seek.vary == "parameter":
        values = values_of(project.parameters)
        if name not in values:
            raise InputError(_("The project has no parameter “{name}”.", name=name))
        return VariedQuantity(
            float(values[name]),
            gives_a_count(project, name),
            lambda design, value: with_values(design, {name: value}),
            [],
        )
    elements = elements_within(project, seek.of)
    if seek.vary == "rates":
        return VariedQuantity(
            1.0, False, lambda design, factor: with_rate_factor(design, elements, factor), elements
        )
    return _number_of_units(elements[0])


def _number_of_units(element: Element) -> VariedQuantity:
    """A block keeps the number that it needs. Of a group, the spares are counted."""

    def applied(design: Project, count: float) -> Project:
        if isinstance(element, Block):
            return with_nodes(design, [replace(element, count=int(count), need=element.needed)])
        return with_nodes(design, [with_spare_count(element, int(count), IdAllocator(design))])

    if isinstance(element, Block):
        return VariedQuantity(float(element.count), True, applied, [element])
    return VariedQuantity(
        float(sum(unit.count for unit in element.spares)), True, applied, [element]
    )


class _GoalSearch:
    def __init__(self, project: Project, seek: GoalSeek) -> None:
        # What cannot bear on an index must not cost time, or narrow the range of a parameter.
        self._project = replace(
            project, baseline=(), variants=(), seek=None, sweep=None, table=None, spares=None
        )
        self._seek, self._definition = seek, INDICES[seek.index]
        self._last: Analysis | None = None
        self._before = self._analysis_of(self._project)
        self._varied = _varied_quantity(self._project, seek)
        self._indices: dict[float, IndexValue] = {}
        self._today: IndexValue | None = None
        self._no_value: InputError | None = None
        try:
            self._today = index_value(self._before, seek.index)
        except InputError as error:
            if seek.is_relative:
                raise
            self._no_value = error
        self._wanted = self._wanted_value()
        monotone = self._definition.monotone and seek.vary != "parameter" and not project.has_shorts
        self._search = RootSearch(self._residual, self._tolerance, self._varied.present, monotone)

    def outcome(self) -> SoughtValue:
        if self._varied.whole:
            values = self._search.whole_crossings()
        else:
            values = sorted(
                self._search.roots(only_positive=self._seek.vary == "rates"), key=self._remoteness
            )
        valid = self._search.valid
        if not valid:
            raise self._no_value or InputError(
                _("No value of it gives a design that can be solved.")
            )
        if self._has_no_effect():
            return self._result(failure="no effect", nearest=self._trial(valid[0][0]))
        if not values and self._varied.whole and is_reached(valid[0][1]):
            values = [valid[0][0]]
        if not values:
            return self._failed()
        value, *others = values
        self._refuse_if_inexact(self._indices[value])
        after = self._analysis_at(value)
        if self._varied.whole:
            return self._result(
                found=self._trial(value),
                after=after,
                others=tuple(others),
                neighbour=self._neighbour(value),
            )
        return self._result(
            found=self._trial(value),
            after=after,
            others=tuple(sorted(others)),
            value_error=self._value_error(value),
        )

    def _result(self, **fields: Any) -> SoughtValue:
        known = self._seek, self._before, self._varied, self._today, self._wanted
        return SoughtValue(*known, **fields)

    def _refuse_if_inexact(self, index: IndexValue) -> None:
        got, wanted = self._compared(index)
        if index.error > max(MAX_RELATIVE_ERROR * wanted, abs(got - wanted)):
            text = _(
                "Near the goal the index is known only to ±{error}, which is too rough to seek it.",
                error=format_number(index.error, 2),
            )
            raise InputError(text)

    def _wanted_value(self) -> float:
        today = self._today
        if self._seek.is_relative and today and math.isinf(today.value):
            raise InputError(_("Today's value is infinite, so give the goal as a number."))
        wanted = self._seek.wanted(values_of(self._project.parameters), today.value if today else 0)
        shown = format_number(wanted, 7)
        if today and today.complement is not None and not 0 < wanted < 1:
            text = _("The goal is {value}, but a probability must be between 0 and 1.", value=shown)
            raise InputError(text)
        if wanted <= 0:
            raise InputError(_("The goal is {value}, but it must be above 0.", value=shown))
        return wanted

    def _analysis_of(self, design: Project) -> Analysis:
        require_complete(design)
        self._last = Analysis(design, solved_structure_for(design, self._last))
        return self._last

    def _analysis_at(self, value: float) -> Analysis:
        return self._analysis_of(self._varied.applied(self._project, value))

    def _residual(self, value: float) -> float | None:
        """Return a relative difference from the goal, which is positive on its better side."""
        try:
            index = self._indices[value] = index_value(self._analysis_at(value), self._seek.index)
        except InputError:
            return None
        if self._search.monotone:  # no other root could be found with less error
            self._refuse_if_inexact(index)
        got, wanted = self._compared(index)
        excess = 1.0 if math.isinf(got) else (got - wanted) / (got + wanted)
        if self._definition.higher_is_better == self._by_complement(index):
            return -excess
        return excess

    def _by_complement(self, index: IndexValue) -> bool:
        return index.complement is not None and self._wanted > 0.5

    def _compared(self, index: IndexValue) -> tuple[float, float]:
        """Return the index and the goal or, near 1, their complements, which have the digits."""
        if index.complement is not None and self._by_complement(index):
            return index.complement, complement(self._wanted)
        return index.value, self._wanted

    def _tolerance(self, value: float) -> float:
        index = self._indices[value]
        _got, wanted = self._compared(index)
        return (TOLERANCE + min(index.error / wanted, 0.01)) / 2

    def _trial(self, value: float) -> Trial:
        return Trial(value, self._indices[value])

    def _remoteness(self, value: float) -> tuple[bool, float]:
        present = self._varied.present
        if value * present > 0:
            return False, abs(math.log(value / present))
        return value != present, abs(value - present)

    def _has_no_effect(self) -> bool:
        compared = [self._compared(index)[0] for index in self._indices.values()]
        return len(compared) > 1 and min(compared) >= max(compared) * (1 - 1e-12)

    def _neighbour(self, value: float) -> Trial | None:
        missed = [x for x, residual in self._search.valid if not is_reached(residual)]
        if not missed:
            return None
        return self._trial(min(missed, key=lambda x: abs(x - value)))

    def _value_error(self, value: float) -> float:
        """Carry the error of an approximate index over to the value, by the slope there."""
        index, step = self._indices[value], 0.02 * (abs(value) or 1)
        if not index.error:
            return 0
        for other in (value + step, value - step):
            if self._residual(other) is not None:
                change = abs(self._compared(self._indices[other])[0] - self._compared(index)[0])
                return index.error * step / change if change else math.inf
        return math.inf

    def _failed(self) -> SoughtValue:
        if self._search.jumps:
            return self._result(failure="jump", nearest=self._trial(self._search.jumps[0]))
        valid, scale = self._search.valid, abs(self._varied.present) or 1
        least = min(abs(residual) for _x, residual in valid)
        nearest = [x for x, residual in valid if abs(residual) <= least + ZERO_RESIDUAL]
        value, limit = min(nearest, key=self._remoteness), None
        if 0 in nearest:
            value = 0.0
        elif nearest[-1] == valid[-1][0] and nearest[-1] > 1e5 * scale:
            value, limit = nearest[-1], math.inf
        elif nearest[0] == valid[0][0] and 0 < nearest[0] < 1e-5 * scale:
            value, limit = nearest[0], 0.0
        self._refuse_if_inexact(self._indices[value])
        return self._result(failure="out of reach", nearest=self._trial(value), limit=limit)
