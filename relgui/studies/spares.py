"""The cheapest kit of spare parts that reaches a sufficiency or a stock availability."""

import dataclasses
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar, NamedTuple

from msgspec.structs import asdict, replace

from relgui.analysis.analysis import Analysis
from relgui.editing.design_inputs import TITLES, input_text
from relgui.errors import InputError
from relgui.model import traits
from relgui.model.design_settings import Spares
from relgui.model.project import Block, Project, Standby
from relgui.report.design.spares_working import spares_working
from relgui.report.document.parts import DocumentPart, Paragraph, Table
from relgui.report.results.searches import name_with_units, proof_text
from relgui.report.results.tables import time_text, warnings
from relgui.report.writers.plain_text import aligned_text
from relgui.studies.study import SheetSection, Study, StudySetting, StudySubject
from relgui.synthesis.spares import MEASURES, SparesKit, cheapest_kit
from relgui.text.catalogue import N_, _
from relgui.text.numbers import format_exact, format_number, format_probability


class SizedKit(NamedTuple):
    """Without a `kit`, the table has only the inputs, and `refusal` says why."""

    analysis: Analysis
    settings: Spares | None
    kit: SparesKit | None
    refusal: str = ""

    @property
    def table(self) -> Table:
        return kit_table(self.analysis, self.kit)

    @property
    def verdict(self) -> str:
        if not self.kit or not self.settings:
            return self.refusal
        among = _("all kits of these part types")
        proof = proof_text(among, _(TITLES["cost"]), self.kit.cost, self.kit.bound)
        return f"{kit_text(self.analysis, self.settings, self.kit)} {proof}"

    @property
    def assumptions(self) -> str:
        if not self.kit or not self.settings:
            return ""
        return kit_assumptions(self.analysis, self.settings)


class SparesStudy(Study[SizedKit]):
    summary = N_("the cheapest kit of spare parts")
    command = "spares"
    section = SheetSection("spares", N_("Spares"), place=120)
    settings = (
        StudySetting("measure", "--measure", choices=MEASURES, label=""),
        StudySetting("target", "--target", N_("what the kit's measure must reach"), "P", label="≥"),
        StudySetting(
            "period",
            "--period",
            N_("Resupply time"),
            "T",
            label=N_("Resupply time"),
            placeholder=N_("Mission time"),
            is_time=True,
        ),
    )
    project_keys = ("spares",)
    starting_values: ClassVar = {"target": 0.95, "measure": "sufficiency"}
    handles = (
        traits.SEVERAL_UNITS,
        traits.LOAD,
        traits.WORKING_WINDOW,
        traits.STANDBY,
        traits.REPAIR,
    )
    irrelevant = (traits.IMPERFECT_SWITCH, traits.SURPLUS_PLACES, traits.SHORTS)
    leaves_out = (traits.MARKED_FAILED, traits.PROOF_TESTS)
    maintenance = "left out"
    refuses = (traits.AGEING, traits.FIXED_PROBABILITY)
    cannot_solve = (*traits.DEPENDENCE, traits.PHASES)

    def configured(self, project: Project, values: Mapping[str, Any]) -> Project:
        """There is no kit without a target, so erasing the target removes the kit."""
        if project.spares is None and "target" not in values:
            return project
        if values.get("target", 0) is None:
            return replace(project, spares=None)
        return replace(
            project, spares=replace(project.spares or Spares(values["target"]), **values)
        )

    def saved_values(self, project: Project) -> Mapping[str, Any]:
        return asdict(project.spares) if project.spares else {}

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
        return subject.project.spares is not None

    def run(self, subject: StudySubject) -> SizedKit:
        analysis, settings = subject.analysis, subject.project.spares
        try:
            if settings is None:
                raise InputError(_("The kit has no target of its own yet."))
            kit = cheapest_kit(analysis, settings)
        except InputError as error:
            return SizedKit(analysis, settings, None, str(error))
        return SizedKit(analysis, settings, kit)

    def refusal(self, result: SizedKit) -> str:
        return result.refusal

    def sought(self, project: Project) -> str:
        return _("the cheapest kit of spare parts")

    def findings(self, result: SizedKit) -> Iterator[str]:
        if result.kit and result.settings:
            yield kit_text(result.analysis, result.settings, result.kit)

    def working(self, result: SizedKit) -> Iterator[DocumentPart]:
        if result.kit and result.settings:
            yield from spares_working(result.analysis, result.settings, result.kit)

    def document(self, result: SizedKit) -> Iterator[DocumentPart]:
        if result.kit is None:
            yield Paragraph(result.verdict, strong=True)
            return
        yield dataclasses.replace(result.table, caption=_("The kit of spare parts"))
        yield Paragraph(result.verdict, strong=True)
        yield Paragraph(result.assumptions)

    def console_texts(self, result: SizedKit) -> Iterator[str]:
        yield aligned_text(result.table)
        yield result.verdict

    def notes(self, result: SizedKit, in_json: bool) -> Iterator[str]:
        if in_json:
            yield result.verdict
        yield result.assumptions
        yield from warnings(result.analysis)

    def json(self, result: SizedKit) -> dict[str, Any]:
        kit = result.kit
        assert kit
        return {
            "stock": {stock.part_type: stock.count for stock in kit.stocks},
            "achieved": kit.chances[0],
            "cost": kit.cost,
            "proven": kit.bound is None,
            "gap": kit.gap,
        }


def kit_table(analysis: Analysis, kit: SparesKit | None) -> Table:
    """A type's demand and stock stand in the row of its first block."""
    keys = "part_type", "cost"
    stocks = {stock.blocks[0]: stock for stock in kit.stocks} if kit else {}
    rows = []
    for element in analysis.elements:
        cells = [""] * 4
        if stock := stocks.get(element.id):
            enough = format_probability(1 - stock.shortage, stock.shortage)
            cells = [
                format_number(stock.demand),
                str(stock.count),
                format_number(stock.count * stock.price, 8),
                enough,
            ]
        rows.append(
            [
                name_with_units(analysis.project, element),
                *(input_text(element, key) for key in keys),
                *cells,
            ]
        )
    header = [
        _("Block"),
        *(_(TITLES[key]) for key in keys),
        _("Demand"),
        _("Stock"),
        _("Stock's cost"),
        _("Achieved"),
    ]
    return Table(
        header, rows, 2, [[e.id] for e in analysis.elements], inputs=dict(enumerate(keys, 1))
    )


def kit_text(analysis: Analysis, settings: Spares, kit: SparesKit) -> str:
    project = analysis.project
    return _(
        "{measure} over {period}: {value}, for a target of {target}. The kit costs {cost}.",
        measure=_(MEASURES[settings.measure]),
        period=time_text(project, settings.period or project.mission_time),
        value=format_probability(*kit.chances),
        target=format_exact(settings.target),
        cost=format_number(kit.cost, 8),
    )


def kit_assumptions(analysis: Analysis, settings: Spares) -> str:
    """What the demand rests on, and what it leaves out of this project."""
    project, elements = analysis.project, analysis.elements
    sentences = [_("Each failed unit is replaced from stock at once, and stock does not fail.")]
    if any(isinstance(element, Block) and element.window for element in elements):
        sentences.append(
            _(
                "Missions of {mission} follow each other without a break, each with its working "
                "windows and storage rates. A type's demand is that of its busiest resupply "
                "period, wherever in a mission that starts.",
                mission=time_text(project, project.mission_time),
            )
        )
        if settings.measure != "sufficiency":
            sentences.append(
                _("Stock availability is approximate: it takes that demand as even in time.")
            )
    if any(isinstance(element, Standby) for element in elements):
        sentences.append(
            _(
                "A standby group's units are one part type. Its spares fail at their idle rates, "
                "and its switch is not stocked."
            )
        )
    if any(element.repair for element in elements):
        sentences.append(_("Repair times are not used."))
    if len(elements) < len(project.elements):
        sentences.append(_("Blocks that have no effect on the system are not stocked."))
    return " ".join(sentences)


STUDY = SparesStudy()
