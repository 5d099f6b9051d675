"""The projects that ship with the program."""

from importlib.resources import files

from relgui.editing.settling import settled
from relgui.formats import rbd
from relgui.formats.example_texts import translated_example
from relgui.model.project import Project
from relgui.text.catalogue import N_

EXAMPLES = {
    "lab-mixed": N_("Lab 1: series and parallel"),
    "lab-bridge": N_("Lab 2: the bridge"),
    "lab-redundancy": N_("Lab 3: whole or per-block redundancy"),
    "lab-standby": N_("Lab 4: standby by state graph"),
    "term-paper": N_("Term paper: raise the γ-percent life"),
    "pump-station": N_("Pump station with repair"),
    "pumping-costs": N_("Pumping station: a year's costs"),
    "data-hall": N_("Power and cooling of a data hall"),
    "power": N_("Power system"),
    "spacecraft": N_("Spacecraft"),
    "pressure-trip": N_("High-pressure trip"),
    "diode-quad": N_("Diode quad"),
    "launch": N_("Launch in three phases"),
}


def example(key: str) -> Project:
    """Load an example, with its texts in the user's language."""
    project = rbd.decode((files("relgui.resources") / "examples" / f"{key}.rbd").read_bytes())
    # A name may be longer in another language.
    return settled(project, translated_example(project))
