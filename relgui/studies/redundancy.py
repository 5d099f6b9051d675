"""The schemes of redundancy side by side: for the whole, for each block or pooled; hot or cold."""

import dataclasses
import math
from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

from msgspec.structs import replace

from relgui.editing.design_inputs import multiplicity_text, parse_multiplicity
from relgui.errors import InputError
from relgui.model import traits
from relgui.model.project import Project
from relgui.report.design.design_working import DesignWorking
from relgui.report.design.scheme_table import (
    probability_text,
    scheme_sentences,
    scheme_table,
    task_sentence,
)
from relgui.report.document.parts import DocumentPart, Heading, Paragraph, Table
from relgui.report.results.design_downtime import availability_text
from relgui.report.results.tables import warnings
from relgui.studies.study import SheetSection, Study, StudySetting, StudySubject
from relgui.synthesis.comparison import (
    RedundancyVariant,
    compare_schemes,
    redundancy_settings,
    variant_of,
)
from relgui.synthesis.pooling import PooledSelection
from relgui.text.catalogue import N_, _

_FULL_TITLES = {
    "whole-hot": N_("Hot redundancy of the whole"),
    "each-hot": N_("Hot redundancy of each block"),
    "whole-cold": N_("Cold redundancy of the whole"),
    "each-cold": N_("Cold redundancy of each block"),
    "pooled-hot": N_("Hot pooled spares"),
    "pooled-cold": N_("Cold pooled spares"),
}

# A reason is given only where each of its pairs of schemes, the better first, bears it out.
_REASONS = (
    (
        [(f"{kind}-cold", f"{kind}-hot") for kind in ("whole", "each", "pooled")],
        N_("Cold spares do better than hot ones, because they do not fail while they wait."),
    ),
    (
        [("each-hot", "whole-hot"), ("each-cold", "whole-cold")],
        N_(
            "Spares for each block do better than copies of the whole, because one failure takes "
            "out only one unit."
        ),
    ),
    (
        [("pooled-hot", "each-hot"), ("pooled-cold", "each-cold")],
        N_("Pooled spares do better still, because each can stand in for any unit of its pool."),
    ),
)


class ComparedSchemes(NamedTuple):
    """The first variant is the diagram as drawn."""

    project: Project
    variants: list[RedundancyVariant]
    pools: PooledSelection | None

    @property
    def table(self) -> Table:
        return scheme_table(self.project, self.variants)

    @property
    def note(self) -> str:
        sentences = scheme_sentences(self.project, self.variants, self.pools)
        return " ".join([task_sentence(self.project), *sentences])


class RedundancyStudy(Study[ComparedSchemes]):
    summary = N_("the ways of giving blocks a spare, side by side")
    command = "redundancy"
    section = SheetSection("comparison", N_("Redundancy"), place=100)
    settings = (
        StudySetting(
            "redundancy",
            "--multiplicity",
            N_("spares for each needed unit, like 2 or 1/3"),
            "M",
            parse_multiplicity,
        ),
        StudySetting(
            "compare",
            "--block",
            N_("a block to give spares; by default the project's choice, or the whole system"),
            "ID",
            str,
            repeats=True,
        ),
    )
    project_keys = ("redundancy",)
    handles = (*traits.LIFE_TRAITS, traits.REPAIR)
    leaves_out = (traits.MARKED_FAILED,)
    cannot_solve = (*traits.DEPENDENCE, *traits.SHORTS_AND_PHASES, traits.PROOF_TESTS)

    def left_out_traits(self, project: Project) -> Collection[traits.Trait]:
        if project.asks_availability:
            return self.leaves_out
        return (traits.REPAIR, *self.leaves_out)

    def configured(self, project: Project, values: Mapping[str, Any]) -> Project:
        ids = values.get("compare") or project.compared or project.system.by_id
        for id in ids:
            if id not in project.home:
                raise InputError(_("There is no block “{id}”.", id=id))
        settings = values.get("redundancy", project.redundancy)
        return replace(project, compare=tuple(dict.fromkeys(ids)), redundancy=settings)

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
        return bool(subject.project.compared)

    def run(self, subject: StudySubject) -> ComparedSchemes:
        project = subject.project
        if not project.compared:
            raise InputError(
                _(
                    "Select some blocks, or none for the whole diagram, and compare the ways of "
                    "giving them a spare."
                )
            )
        as_drawn = variant_of("as-drawn", subject.analysis)
        variants, pools = compare_schemes(project, project.compared)
        return ComparedSchemes(project, [as_drawn, *variants], pools)

    def sought(self, project: Project) -> str:
        return _(
            "what each scheme of redundancy of multiplicity m = {m} gives",
            m=multiplicity_text(redundancy_settings(project)),
        )

    def findings(self, result: ComparedSchemes) -> Iterator[str]:
        if ranked := _ranked(result.variants):
            yield _(
                "The best scheme of redundancy at m = {m} is {scheme}: {result}, against {before}.",
                m=multiplicity_text(redundancy_settings(result.project)),
                scheme=_titles(ranked[0]),
                result=_result_text(ranked[0][0]),
                before=_result_text(result.variants[0]),
            )

    def conclusions(self, result: ComparedSchemes) -> Iterator[str]:
        ranked = _ranked(result.variants)
        if len(ranked) < 2:
            return
        yield _(
            "From the best scheme to the worst: {schemes}.", schemes="; ".join(map(_titles, ranked))
        )
        spares = {each.spares for equals in ranked for each in equals}
        if len(spares) > 1:
            yield _(
                "Their sizes differ: the schemes add from {fewest} to {most} units.",
                fewest=min(spares),
                most=max(spares),
            )
        place = {each.scheme: i for i, equals in enumerate(ranked) for each in equals}
        for pairs, reason in _REASONS:
            compared = [(place[a], place[b]) for a, b in pairs if a in place and b in place]
            if compared and all(better < worse for better, worse in compared):
                yield _(reason)

    def working(self, result: ComparedSchemes) -> Iterator[DocumentPart]:
        project, (as_drawn, *variants) = result.project, result.variants
        assert as_drawn.analysis
        working = DesignWorking(project, project.asks_availability)
        working.compare_with(as_drawn.analysis)
        worked: dict[object, str] = {}
        for variant in variants:
            if variant.analysis is None:
                continue
            title = _(_FULL_TITLES[variant.scheme])
            yield Heading(title, 2)
            same = worked.setdefault(working.pattern_of(variant.analysis), title)
            if same != title:
                yield Paragraph(_("Here this is the same design as “{scheme}”.", scheme=same))
                continue
            yield from working.system(variant.analysis)
            if not project.asks_availability:
                yield from working.mean_life(variant.analysis)

    def document(self, result: ComparedSchemes) -> Iterator[DocumentPart]:
        yield Paragraph(result.note)
        yield dataclasses.replace(result.table, caption=_("The schemes of redundancy compared"))

    def notes(self, result: ComparedSchemes, in_json: bool) -> Iterator[str]:
        if in_json:
            yield result.note
        as_drawn = result.variants[0]
        assert as_drawn.analysis
        yield from warnings(as_drawn.analysis)

    def json(self, result: ComparedSchemes) -> dict[str, Any]:
        return {
            "multiplicity": float(redundancy_settings(result.project).multiplicity),
            "blocks": result.project.compared,
            "schemes": [_values(variant) for variant in result.variants],
        }


def _ranked(variants: list[RedundancyVariant]) -> list[list[RedundancyVariant]]:
    """Order the solved schemes from the best. Those that cannot be told apart share a place."""
    ranked: list[list[RedundancyVariant]] = []
    for variant in sorted((each for each in variants[1:] if each.analysis), key=_failure_chance):
        if ranked and _are_alike(ranked[-1][0], variant):
            ranked[-1].append(variant)
        else:
            ranked.append([variant])
    return ranked


def _are_alike(first: RedundancyVariant, second: RedundancyVariant) -> bool:
    error = sum(each.indices.error for each in (first, second) if each.indices)
    return math.isclose(_failure_chance(first), _failure_chance(second), abs_tol=error)


def _titles(variants: list[RedundancyVariant]) -> str:
    return " = ".join(_(_FULL_TITLES[each.scheme]).lower() for each in variants)


def _failure_chance(variant: RedundancyVariant) -> float:
    if variant.steady:
        return variant.steady.availability.Q
    assert variant.indices
    return variant.indices.Q


def _result_text(variant: RedundancyVariant) -> str:
    if variant.steady:
        return availability_text(variant.steady.availability)
    assert variant.indices
    return f"P = {probability_text(variant.indices)}"


def _values(variant: RedundancyVariant) -> dict[str, Any]:
    if variant.refusal:
        return {"id": variant.scheme, "refusal": variant.refusal}
    values: dict[str, Any] = {"id": variant.scheme, "spares": variant.spares}
    if steady := variant.steady:
        values["availability"], values["mtbf"] = steady.K, steady.mtbf
        values["downtime_hours_per_year"] = steady.downtime
    if indices := variant.indices:
        keys = "P", "Q", "error", "mttf", "gamma_life"
        values |= {key: getattr(indices, key) for key in keys}
    return values


STUDY = RedundancyStudy()
