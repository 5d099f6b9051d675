"""The projects that ship with the program."""

from importlib.resources import files

from msgspec.structs import replace

from relgui.formats import rbd
from relgui.model.project import Project
from relgui.text.catalogue import N_, _

EXAMPLES = {
    "lab-mixed": N_("Lab 1: series and parallel"),
    "lab-bridge": N_("Lab 2: the bridge"),
    "lab-redundancy": N_("Lab 3: whole or per-block redundancy"),
    "lab-standby": N_("Lab 4: standby by state graph"),
    "pump-station": N_("Pump station with repair"),
    "power": N_("Power system"),
    "spacecraft": N_("Spacecraft"),
}


def example(key: str) -> Project:
    """With its texts in the user's language."""
    project = rbd.decode((files("relgui.resources") / "examples" / f"{key}.rbd").read_bytes())
    diagrams = tuple(
        replace(d, name=_(d.name), nodes=tuple(replace(n, name=_(n.name)) for n in d.nodes))
        for d in project.diagrams
    )
    parameters = tuple(replace(p, note=_(p.note)) for p in project.parameters)
    task = "\n".join(map(_, project.task.splitlines()))
    return replace(
        project, title=_(EXAMPLES[key]), task=task, parameters=parameters, diagrams=diagrams
    )
