"""P, Q and f: what a failure law gives, and what the structure combines."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


class ReliabilityValue(NamedTuple):
    """P is the probability of working, Q that of having failed, and f = −dP/dt.

    Each array has an entry for each time. P and Q are computed apart, so that the smaller keeps
    its digits. The density f is None unless it was asked for.
    """

    P: Array
    Q: Array
    f: Array | None


# Any (P, Q, f), named or not. The gates exchange plain tuples, which are quicker to make.
PlainValue = tuple[Array, Array, Any]
