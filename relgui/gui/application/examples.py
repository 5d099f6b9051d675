"""The projects that ship with the program."""

from importlib.resources import files

from msgspec.structs import replace

from relgui.editing.settling import settled
from relgui.formats import rbd
from relgui.model.project import Project
from relgui.text.catalogue import N_, _

EXAMPLES = {
    "lab-mixed": N_("Lab 1: series and parallel"),
    "lab-bridge": N_("Lab 2: the bridge"),
    "lab-redundancy": N_("Lab 3: whole or per-block redundancy"),
    "lab-standby": N_("Lab 4: standby by state graph"),
    "term-paper": N_("Term paper: raise the γ-percent life"),
    "pump-station": N_("Pump station with repair"),
    "data-hall": N_("Power and cooling of a data hall"),
    "power": N_("Power system"),
    "spacecraft": N_("Spacecraft"),
}


def example(key: str) -> Project:
    """Load an example, with its texts in the user's language."""
    project = rbd.decode((files("relgui.resources") / "examples" / f"{key}.rbd").read_bytes())
    diagrams = []
    for diagram in project.diagrams:
        nodes = tuple(replace(node, name=_(node.name)) for node in diagram.nodes)
        notes = tuple(replace(note, text=_(note.text)) for note in diagram.notes)
        frames = tuple(replace(frame, title=_(frame.title)) for frame in diagram.frames)
        name = _(diagram.name)
        diagrams.append(replace(diagram, name=name, nodes=nodes, notes=notes, frames=frames))
    translated = replace(
        project,
        title=_(EXAMPLES[key]),
        task="\n".join(map(_, project.task.splitlines())),
        parameters=tuple(replace(each, note=_(each.note)) for each in project.parameters),
        diagrams=tuple(diagrams),
        variants=tuple(replace(variant, name=_(variant.name)) for variant in project.variants),
    )
    return settled(project, translated)  # a name may be longer in another language
