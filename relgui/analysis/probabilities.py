"""A probability is carried together with its complement."""

from typing import NamedTuple


class Probabilities(NamedTuple):
    """P is the probability of working, or an availability K. Q is 1 − P, with its own digits."""

    P: float
    Q: float
