"""An expression is evaluated for many values of its names at once. It is parsed, never executed."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relgui.text.arithmetic import ExpressionParser


def evaluate_arrays(expression: str, names: Mapping[str, NDArray[Any]]) -> NDArray[Any]:
    """The arrays are real or complex, and of one shape. Where there is no value, it is NaN."""
    with np.errstate(all="ignore"):
        return np.asarray(_ArrayParser(expression, names).evaluate())


class _ArrayParser(ExpressionParser):
    functions = MappingProxyType(
        {
            "exp": np.exp,
            "ln": np.log,
            "lg": np.log10,
            "sqrt": np.sqrt,
            "floor": lambda x: np.floor(x.real).astype(x.dtype),
        }
    )

    def number(self, value: Any) -> Any:
        """The parser works in place, so it gets a copy, of the type that all the names have."""
        shaped = np.zeros_like(next(iter(self._names.values())))
        return shaped + (float(value) if isinstance(value, str) else value)

    def check(self, value: Any) -> None:
        value[np.isinf(value)] = np.nan
