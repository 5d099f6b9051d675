"""The projects that ship with the program."""

from importlib.resources import files

from msgspec.structs import replace

from relgui.formats import rbd
from relgui.model.project import Project
from relgui.text.catalogue import N_, _

EXAMPLES = {
    "lab-mixed": N_("Lab: series and parallel"),
    "lab-bridge": N_("Lab: the bridge"),
    "lab-whole-redundancy": N_("Lab: whole-system redundancy"),
    "lab-block-redundancy": N_("Lab: per-block redundancy"),
    "lab-hot-spare": N_("Lab: a hot spare"),
    "lab-standby": N_("Lab: a cold spare"),
    "pump-station": N_("Pump station with repair"),
    "power": N_("Power system"),
    "spacecraft": N_("Spacecraft"),
}


def example(key: str) -> Project:
    """With its title and names in the user's language."""
    project = rbd.decode((files("relgui.resources") / "examples" / f"{key}.rbd").read_bytes())
    diagrams = tuple(
        replace(d, name=_(d.name), nodes=tuple(replace(n, name=_(n.name)) for n in d.nodes))
        for d in project.diagrams
    )
    return replace(project, title=_(EXAMPLES[key]), diagrams=diagrams)
