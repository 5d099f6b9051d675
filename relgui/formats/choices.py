"""What the user says about a file, where it does not say so itself or is misunderstood."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from relgui.text.catalogue import N_

# In the place of the project's diagrams, as a subsystem of it, or as new data for its blocks.
Place = Literal["new", "subsystem", "update"]

ROLES = {
    "name": N_("Name"),
    "count": N_("Quantity"),
    "value": N_("Rate or mean life"),
    "repair": N_("MTTR or repair rate"),
    "cost": N_("Cost"),
    "load": N_("Load factor"),
    "environment": N_("Environment factor"),
    "source": N_("Source"),
}
MARKS = {"point": ".", "comma": ","}
FAILING = {"nodes": N_("Nodes"), "links": N_("Links"), "both": N_("Nodes and links")}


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
    # Data like “p=0.99” or “mtbf=50000 mttr=4”, for what has none in the file.
    node_default: str = ""
    link_default: str = ""
    event_default: str = ""
