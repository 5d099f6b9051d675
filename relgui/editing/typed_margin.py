"""A margin's formula and its normal variables, as they are typed or pasted from a spreadsheet."""

import re
from collections.abc import Sequence

from relgui.errors import InputError
from relgui.estimation.evidence import MAX_VARIABLES, NormalVariable
from relgui.text.arithmetic import MAX_LENGTH, NAME
from relgui.text.catalogue import _
from relgui.text.numbers import format_exact, parse_number

_BETWEEN = re.compile(r"=|±|\+/?[-−]|[;\t]")


def formula_from(text: str) -> str:
    """Read “y = R − 1,5L” as “R − 1.5L”, which means the same in every language."""
    if len(text) > MAX_LENGTH:
        raise InputError(_("An expression may have up to {n} characters.", n=MAX_LENGTH))
    text = re.sub(rf"^{NAME.pattern}\s*=", "", text).strip()
    return re.sub(r"[0-9.]*,[0-9.,]*", lambda number: f"{parse_number(number[0]):.15g}", text)


def variables_from(text: str) -> tuple[NormalVariable, ...]:
    """Read lines like “R = 40 ± 4”, “R = 40 +- 10 %” or “R; 40; 4”. “k = 2” is a constant."""
    variables: list[NormalVariable] = []
    for number, line in enumerate(text.splitlines(), 1):
        if not line.strip():
            continue
        if len(variables) == MAX_VARIABLES:
            raise InputError(_("A margin may have up to {n} variables.", n=MAX_VARIABLES))
        try:
            variables.append(_variable(line.strip().rstrip(";")))
        except InputError as error:
            raise InputError(_("Line {n}: {cause}", n=number, cause=error)) from None
    return tuple(variables)


def variables_text(variables: Sequence[NormalVariable]) -> str:
    lines = []
    for variable in variables:
        line = f"{variable.name} = {format_exact(variable.mean)}"
        if variable.deviation:
            line += f" ± {format_exact(variable.deviation)}"
        lines.append(line)
    return "\n".join(lines)


def _variable(line: str) -> NormalVariable:
    name, *numbers = map(str.strip, _BETWEEN.split(line))
    if not NAME.fullmatch(name) or len(numbers) not in (1, 2):
        raise InputError(_("Type a name, its mean and its deviation, like R = 40 +- 4."))
    mean, spread = parse_number(numbers[0]), [*numbers, "0"][1]
    if spread.endswith("%"):
        deviation = abs(mean) * parse_number(spread[:-1]) / 100
        return NormalVariable(name, mean, float(f"{deviation:.12g}"))
    return NormalVariable(name, mean, parse_number(spread))
