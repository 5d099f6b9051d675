"""The survivability of a network that loses links and nodes in turn."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from msgspec.structs import replace

from relgui.analysis.damage_network import DamageNetwork
from relgui.analysis.mixed_damage import MAX_MEMBERS, DamageOutcome, RemovedShare, mixed_damage
from relgui.errors import InputError
from relgui.model import traits
from relgui.model.handbook_settings import MixedDamage
from relgui.model.project import Element, Project
from relgui.report.document.formula import (
    MathSymbol,
    Power,
    Ratio,
    Root,
    number,
    sum_of,
)
from relgui.report.document.parts import DocumentPart, Paragraph, Table
from relgui.report.working.substitution import DIGITS, Substitution, result_number, whole
from relgui.studies.study import SheetSection, Study, StudySetting, StudySubject
from relgui.text.approximate import format_approximate
from relgui.text.catalogue import N_, _

_MAX_ROWS = 20
_BY_SHAPE = "auto"
_READINGS = {
    "wires": N_("Wires are links; blocks and junctions are nodes"),
    "blocks": N_("Blocks are links; junctions are nodes"),
    "alternate": N_("Blocks are links and nodes by turns"),
}


@dataclass(frozen=True)
class NetworkSurvivability:
    damage: MixedDamage
    network: DamageNetwork
    outcome: DamageOutcome


class MixedDamageStudy(Study[NetworkSurvivability]):
    summary = N_("the shares of links and nodes whose loss cuts the network")
    command = "mixed-damage"
    section = SheetSection("mixed_damage", N_("Survivability under mixed damage"), place=131)
    settings = (
        StudySetting(
            "links", "--links", N_("links removed in each turn"), "A", label=N_("Links in a turn")
        ),
        StudySetting(
            "nodes", "--nodes", N_("nodes removed in each turn"), "B", label=N_("then nodes")
        ),
        StudySetting(
            "links_are",
            "--links-are",
            N_("what the network's links are in the diagram"),
            choices={_BY_SHAPE: N_("Tell links from nodes by the diagram's shape"), **_READINGS},
            label="",
        ),
    )
    project_keys = ("damage",)
    irrelevant = (
        traits.AGEING,
        traits.FIXED_PROBABILITY,
        traits.LOAD,
        traits.WORKING_WINDOW,
        traits.PROOF_TESTS,
        traits.LOAD_SHARING,
        traits.SURPLUS_PLACES,
    )
    leaves_out = (
        traits.SEVERAL_UNITS,
        traits.STANDBY,
        traits.IMPERFECT_SWITCH,
        traits.REPAIR,
        traits.MARKED_FAILED,
        traits.COMMON_CAUSE,
        traits.SHORTS,
    )
    cannot_solve = (traits.PHASES,)

    def configured(self, project: Project, values: Mapping[str, Any]) -> Project:
        """With both counts emptied, the project no longer asks this question."""
        if not values:
            return project
        given = {**self.saved_values(project), **values}
        links, nodes = (_count(given[key] or 0) for key in ("links", "nodes"))
        if not links and not nodes and None in (given["links"], given["nodes"]):
            return replace(project, damage=None)
        links_are = None if given["links_are"] == _BY_SHAPE else given["links_are"]
        return replace(project, damage=MixedDamage(links, nodes, links_are))

    def saved_values(self, project: Project) -> Mapping[str, Any]:
        damage = project.damage or MixedDamage()
        links_are = damage.links_are or _BY_SHAPE
        return {"links": damage.links, "nodes": damage.nodes, "links_are": links_are}

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
        return subject.project.damage is not None

    def sought(self, project: Project) -> str:
        return _(self.summary)

    def elements(self, subject: StudySubject) -> Sequence[Element]:
        return subject.project.elements  # a network needs no failure data for this

    def run(self, subject: StudySubject) -> NetworkSurvivability:
        damage = subject.project.damage or MixedDamage()
        network = DamageNetwork(subject.project, damage.links_are)
        outcome = mixed_damage(network, _count(damage.links), _count(damage.nodes))
        return NetworkSurvivability(damage, network, outcome)

    def document(self, result: NetworkSurvivability) -> Iterator[DocumentPart]:
        network, outcome = result.network, result.outcome
        yield Paragraph(" ".join(self.findings(result)), strong=True)
        sentences = [
            _(_READINGS[network.links_are]) + ".",
            _(
                "Links: L = {L}; nodes, besides in and out: N = {N}. In each turn links ({a}) and "
                "then nodes ({b}) are removed at random, one by one, until no way is left from in "
                "to out. A block, a group or a subsystem is lost whole, and a link may be hit "
                "after its node.",
                L=network.links,
                N=network.nodes,
                a=result.damage.links,
                b=result.damage.nodes,
            ),
        ]
        if outcome.trials:
            sentences.append(
                _("It is estimated from {n} trials; “±” is two standard errors.", n=outcome.trials)
            )
        else:
            sentences.append(_("Every set of removals is counted, so the result is exact."))
        yield Paragraph(" ".join(sentences))
        yield _survival_table(outcome)
        yield Paragraph(
            _(
                "The mean number of links removed, l, is the sum of S before each removal of a "
                "link. That of nodes, n, is found in the same way."
            )
        )
        yield from _share_equations(network, outcome)

    def findings(self, result: NetworkSurvivability) -> Iterator[str]:
        outcome = result.outcome
        yield _(
            "On average the network is cut with the share φ₁ = {links} of its links and φ₂ = "
            "{nodes} of its nodes removed. Its survivability is φ = {combined}.",
            links=_share_text(outcome.links),
            nodes=_share_text(outcome.nodes),
            combined=_share_text(outcome.combined),
        )

    def json(self, result: NetworkSurvivability) -> dict[str, Any]:
        network, outcome = result.network, result.outcome
        shares = {
            "link_share": outcome.links,
            "node_share": outcome.nodes,
            "survivability": outcome.combined,
        }
        values: dict[str, Any] = {
            "links": network.links,
            "nodes": network.nodes,
            "links_are": network.links_are,
        }
        for key, share in shares.items():
            values |= {key: share.mean, f"{key}_error": share.error}
        return values


def _count(value: float) -> int:
    if not 0 <= value <= MAX_MEMBERS or value != int(value):
        raise InputError(_("A turn removes a whole number from 0 to {n}.", n=MAX_MEMBERS))
    return int(value)


def _share_text(share: RemovedShare) -> str:
    return format_approximate(share.mean, share.error, 4)


def _survival_table(outcome: DamageOutcome) -> Table:
    """A long sequence of removals is shown at even steps."""
    links = np.r_[0, np.cumsum(outcome.takes_link)]
    last = int(np.argmin(outcome.survival))
    rows = []
    for step in np.unique(np.linspace(0, last, _MAX_ROWS + 1).round().astype(int)):
        S = float(outcome.survival[step])
        error = 2 * (S * (1 - S) / outcome.trials) ** 0.5 if outcome.trials else 0
        rows.append(
            [str(links[step]), str(step - links[step]), format_approximate(S, error, DIGITS)]
        )
    header = [_("Links removed"), _("Nodes removed"), _("Survives, S")]
    return Table(header, rows, 0, caption=_("The chance to survive each removal"))


def _share_equations(network: DamageNetwork, outcome: DamageOutcome) -> Iterator[DocumentPart]:
    numbers, squares = Substitution(), []
    for index, letter, total, share in (
        ("1", "l", network.links, outcome.links),
        ("2", "n", network.nodes, outcome.nodes),
    ):
        symbol = MathSymbol("φ", index)
        if total:
            removed = numbers.let(MathSymbol(letter), number(share.mean * total, DIGITS))
            formula = Ratio(removed, numbers.let(MathSymbol(letter.upper()), whole(total)))
            yield numbers.equation([symbol], formula, result_number(*share))
        squares.append(Power(numbers.let(symbol, number(share.mean, DIGITS)), 2))
    yield numbers.equation(
        [MathSymbol("φ")], Root(sum_of(squares)), result_number(*outcome.combined)
    )


STUDY = MixedDamageStudy()
