"""The named variants of a design: listing, keeping, renaming, deleting and opening them.

The project's own diagrams are the design that is open. A variant has diagrams of its own, or
follows those of another. The pinned baseline is listed as a variant that has no name yet.
"""

from collections.abc import Sequence
from itertools import count

from msgspec.structs import replace

from relgui.errors import InputError
from relgui.model.edits import with_kept_design
from relgui.model.goals import GoalSeek
from relgui.model.parameters import equal_with_expressions, with_parameters, with_values
from relgui.model.project import MAX_VARIANTS, Diagram, NamedValue, Project, Variant
from relgui.text.catalogue import _

MAX_NAME = 200


def listed_variants(project: Project) -> list[Variant]:
    """Return the variants in the order of their table, with the open design and the baseline."""
    variants = list(project.variants)
    if not any(variant.open for variant in variants):
        variants.insert(0, Variant(open=True))
    if project.baseline:
        variants.append(Variant(diagrams=project.baseline))
    return variants


def variant_title(variant: Variant) -> str:
    if variant.name:
        return variant.name
    if variant.open:
        return _("Current design")
    return _("Baseline")


def check_variants(variants: Sequence[Variant]) -> None:
    """Refuse variants that cannot be told apart, or that follow a design that is not there."""
    if len(variants) > MAX_VARIANTS:
        raise InputError(_("A project may have up to {n} variants.", n=MAX_VARIANTS))
    if sum(variant.open for variant in variants) > 1:
        raise InputError(_("Only one variant can be open."))
    names: set[str] = set()
    drawn = {variant.name for variant in variants if variant.diagrams or variant.open}
    for variant in variants:
        if not variant.name and not variant.open:
            raise InputError(_("A variant needs a name."))
        if variant.name in names:
            raise InputError(_("There are two variants called “{name}”.", name=variant.name))
        names.add(variant.name)
        if variant.open and variant != Variant(variant.name, open=True):
            raise InputError(_("The open variant is the project itself, and has only a name."))
        if variant.follows and (variant.diagrams or variant.follows not in drawn):
            text = _(
                "Variant “{name}” cannot follow “{other}”: of the two, only that one must have "
                "diagrams.",
                name=variant.name,
                other=variant.follows,
            )
            raise InputError(text)


def design_of(project: Project, variant: Variant) -> Project:
    """Return the variant as a project of its own, before anything is sought in it."""
    design = replace(project, variants=(), baseline=(), seek=None)
    diagrams = _diagrams_of(project, variant)
    if diagrams:
        design = replace(with_kept_design(design, diagrams), failed=(), overlay=(), compare=())
    if variant.parameters:
        return with_values(design, {own.name: own.value for own in variant.parameters})
    return design


def unused_name(project: Project, wanted: str = "") -> str:
    """Return the wanted name if it is free, or else one with a number."""
    taken = {variant_title(variant) for variant in listed_variants(project)}
    wanted = wanted[: MAX_NAME - 10]
    if wanted and wanted not in taken:
        return wanted
    if wanted:
        names = (f"{wanted} ({n})" for n in count(2))
    else:
        names = (_("Variant {n}", n=n) for n in count(1))
    return next(name for name in names if name not in taken)


def with_design_kept(project: Project, name: str) -> Project:
    """Keep a copy of the open design, just before it in the table."""
    variants = _without_baseline(project)
    variants.insert(_open_row(variants), Variant(name, diagrams=project.kept_diagrams))
    return _with_variants(project, variants)


def with_seek_kept(project: Project, name: str, seek: GoalSeek) -> Project:
    """Add a variant that follows the open design, and is sought anew whenever that changes."""
    return _with_variants(project, [*_without_baseline(project), Variant(name, seek=seek)])


def with_variant_renamed(project: Project, row: int, name: str) -> Project:
    project, variants = _editable(project, row)
    old = variants[row].name
    if old and not variants[row].open:
        variants = [
            replace(each, follows=name) if each.follows == old else each for each in variants
        ]
    elif old:
        variants = [replace(each, follows="") if each.follows == old else each for each in variants]
    variants[row] = replace(variants[row], name=name[:MAX_NAME])
    return _with_variants(project, variants)


def with_own_parameters(project: Project, row: int, own: Sequence[NamedValue]) -> Project:
    project, variants = _editable(project, row)
    if variants[row].open:
        raise InputError(_("The open design has the project's parameters. Change them there."))
    variants[row] = replace(variants[row], parameters=tuple(own))
    project = _with_variants(project, variants)
    design_of(project, variants[row])  # refuses values that its expressions cannot take
    return project


def with_variant_first(project: Project, row: int) -> Project:
    """Put a variant at the top, where the gains of the others are counted from it."""
    project, variants = _editable(project, row)
    variants.insert(0, variants.pop(row))
    return _with_variants(project, variants)


def without_variant(project: Project, row: int) -> Project:
    """Delete a variant. Those that followed it keep its diagrams."""
    project, variants = _editable(project, row)
    gone = variants.pop(row)
    if gone.open:
        raise InputError(_("This design is open. Open another before you delete it."))
    for i, variant in enumerate(variants):
        if variant.follows == gone.name:
            variants[i] = replace(variant, follows="", diagrams=gone.diagrams)
    return _with_variants(project, variants)


def with_variant_opened(project: Project, row: int) -> Project:
    """Exchange the open design for a variant that is not sought. No row's results change."""
    project, variants = _editable(project, row)
    opened, closed_row = variants[row], _open_row(variants)
    if opened.open:
        return project
    assert not opened.seek
    diagrams = _diagrams_of(project, opened) or project.kept_diagrams
    closed_name = variants[closed_row].name or unused_name(replace(project, variants=variants))
    for i, variant in enumerate(variants):
        if variant.open:
            variant = Variant(closed_name, diagrams=project.kept_diagrams)
        elif variant.follows == opened.name:
            variant = replace(variant, follows="")
        elif not variant.diagrams and not variant.follows:
            variant = replace(variant, follows=closed_name)
        variants[i] = _with_values_kept(variant, project.parameters, opened.parameters)
    variants[row] = Variant(opened.name, open=True)
    own = {parameter.name: parameter.value for parameter in opened.parameters}
    parameters = [
        replace(each, value=own.get(each.name, each.value)) for each in project.parameters
    ]
    project = _with_lists_pruned(with_kept_design(project, diagrams))
    return with_parameters(_with_variants(project, variants), parameters)


def with_found_design_opened(project: Project, row: int, found: Project) -> Project:
    """Open a copy of a sought variant, as it was `found`. The variant itself stays sought."""
    variants = _without_baseline(project)
    name = unused_name(project, _("{name}, edited", name=variants[row].name))
    own = tuple(
        NamedValue(new.name, new.value)
        for new, old in zip(found.parameters, project.parameters)
        if not equal_with_expressions(new, old)
    )
    variants.insert(row + 1, Variant(name, diagrams=found.kept_diagrams, parameters=own))
    return with_variant_opened(_with_variants(project, variants), row + 1)


def _with_values_kept(
    variant: Variant, before: Sequence[NamedValue], changed: Sequence[NamedValue]
) -> Variant:
    """Give a variant as its own those values of the project that are about to change."""
    own = {parameter.name: parameter for parameter in variant.parameters}
    old_values = {parameter.name: parameter.value for parameter in before}
    for new in changed:
        kept = own.setdefault(new.name, NamedValue(new.name, old_values[new.name]))
        if equal_with_expressions(kept, new):
            del own[new.name]
    return replace(variant, parameters=tuple(own.values()))


def _with_lists_pruned(project: Project) -> Project:
    """Take the nodes that the open design lacks off the project's lists."""
    lists = {
        key: tuple(id for id in getattr(project, key) if id in project.home)
        for key in ("failed", "overlay", "compare")
    }
    return replace(project, **lists)


def _diagrams_of(project: Project, variant: Variant) -> tuple[Diagram, ...]:
    """A variant that follows the open design has none."""
    if variant.follows:
        variant = next(other for other in project.variants if other.name == variant.follows)
    return variant.diagrams


def _without_baseline(project: Project) -> list[Variant]:
    return listed_variants(replace(project, baseline=()))


def _editable(project: Project, row: int) -> tuple[Project, list[Variant]]:
    """Return the project and its variants. If the row is the baseline, that becomes one."""
    variants = _without_baseline(project)
    if row == len(variants):
        project, diagrams = replace(project, baseline=()), project.baseline
        variants.append(Variant(unused_name(project, _("Baseline")), diagrams=diagrams))
    return project, variants


def _open_row(variants: Sequence[Variant]) -> int:
    return next(row for row, variant in enumerate(variants) if variant.open)


def _with_variants(project: Project, variants: Sequence[Variant]) -> Project:
    if list(variants) == [Variant(open=True)]:
        variants = []
    check_variants(variants)
    return replace(project, variants=tuple(variants))
