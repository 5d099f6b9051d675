"""An equation is a chain of formulas, which stands on a line of its own."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from relgui.report.document.formula import Formula, Quantity, Relation, number, then
from relgui.report.document.notation import LatexNotation, Notation, PlainNotation
from relgui.text.markup import TextSpan


@dataclass(frozen=True)
class Equation:
    """A side that only repeats the one before it is dropped. With a label it gets a number."""

    sides: Sequence[Formula]
    label: str = ""
    number: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "sides", _without_repeats(self.sides))

    @property
    def chain(self) -> list[Formula]:
        """Each side but the first comes with the sign that it follows."""
        chain = list(self.sides[:1])
        for side in self.sides[1:]:
            if not isinstance(side, Relation) or side.left is not None:
                side = then("=", side)
            chain.append(side)
        return chain

    def spans(self) -> list[TextSpan]:
        return self._written(Notation())

    def text(self) -> str:
        return "".join(span.text for span in self._written(PlainNotation()))

    def latex(self) -> str:
        return "".join(span.text for span in self._written(LatexNotation()))

    def _written(self, notation: Notation) -> list[TextSpan]:
        return [span for side in self.chain for span in notation.write(side)]


def worked(
    *sides: Formula | float, unit: str = "", approximate: bool = False, label: str = ""
) -> Equation:
    """Return “symbol = formula = substitution = value unit”. A bare number gets five figures."""
    *steps, value = (number(side) if isinstance(side, int | float) else side for side in sides)
    if unit:
        value = Quantity(value, unit)
    if approximate:
        value = then("≈", value)
    return Equation([*steps, value], label)


def _without_repeats(sides: Sequence[Formula]) -> list[Formula]:
    kept: list[Formula] = []
    for side in sides:
        if kept and isinstance(side, Quantity) and _reads_the_same(kept[-1], side.value):
            kept[-1] = side
        elif not kept or not _reads_the_same(kept[-1], side):
            kept.append(side)
    return kept


def _reads_the_same(first: Formula, second: Formula) -> bool:
    """Compare letter by letter, so that two long formulas that differ are not written out."""
    ours, theirs = (
        (letter for span in PlainNotation().write(side) for letter in span.text)
        for side in (first, second)
    )
    return all(a == b for a, b in zip_longest(ours, theirs))
