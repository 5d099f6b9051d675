"""What the user says about a file, where it does not say so itself or is misunderstood."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

# In the place of the project's diagrams, as a subsystem of it, or as new data for its blocks.
Place = Literal["new", "subsystem", "update"]


@dataclass(frozen=True)
class ImportChoices:
    """Whatever is left empty, the reader decides. A role whose column is "" has none."""

    place: Place = "new"
    encoding: str = ""
    sheet: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)
    unit: str = ""
    decimal: str = ""
    skip_bad_rows: bool = False
    # Rows by their numbers, like “5, 7-9”. One that is in both is skipped.
    skip_rows: str = ""
    keep_rows: str = ""
    ignore_totals: bool = False
    top: str = ""
    source: str = ""
    target: str = ""
    failing: str = ""
    repair_unit: str = ""
