"""These records say how well a block's data are known, and how their spread is sampled."""

from typing import Annotated

from msgspec import Meta

from relgui.model.records import Record

MIN_SAMPLES, MAX_SAMPLES = 100, 10_000_000
USUAL_CONFIDENCE = 0.9


class DesignEstimate(Record, frozen=True):
    """One unit lasts the mission with the probability `p`, which has this standard `deviation`.

    Like the block's law, it holds before the load and environment factors.
    """

    p: float
    deviation: float


class DataSampling(Record, frozen=True):
    samples: Annotated[int, Meta(ge=MIN_SAMPLES, le=MAX_SAMPLES)] = 10_000
    seed: Annotated[int, Meta(ge=0, le=2**31 - 1)] = 1
