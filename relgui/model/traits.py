"""The traits of a block: whatever it may have beyond a constant failure rate.

Every study declares what it does about each trait, so none can be ignored in silence.
"""

from collections.abc import Callable
from dataclasses import dataclass

from relgui.model.project import Block, Element, Project, Standby
from relgui.text.catalogue import N_


@dataclass(frozen=True, eq=False)
class Trait:
    """`keys` are the fields of the file that give it. `title` names it within a sentence."""

    title: str
    keys: tuple[str, ...]
    is_on: Callable[[Project, Element], bool]


def _ages(element: Element) -> bool:
    if isinstance(element, Block):
        laws = [element.life]
    else:
        laws = [law for unit in element.units for law in (unit.life, unit.idle)]
    return any(law and law.ages and law.constant_rate is None for law in laws)


def _has_fixed_probability(_project: Project, element: Element) -> bool:
    return isinstance(element, Block) and element.life is not None and not element.life.ages


def _has_several_units(_project: Project, element: Element) -> bool:
    return isinstance(element, Block) and element.count > 1


def _is_loaded(_project: Project, element: Element) -> bool:
    return isinstance(element, Block) and element.load * element.environment != 1


def _has_window(_project: Project, element: Element) -> bool:
    return isinstance(element, Block) and element.window is not None


def _is_standby(_project: Project, element: Element) -> bool:
    return isinstance(element, Standby)


def _has_imperfect_switch(_project: Project, element: Element) -> bool:
    return isinstance(element, Standby) and element.switch < 1


def _has_surplus_places(_project: Project, element: Element) -> bool:
    return isinstance(element, Standby) and element.needed < element.places


def _is_repaired(_project: Project, element: Element) -> bool:
    return element.repair is not None


def _is_marked_failed(project: Project, element: Element) -> bool:
    return element.id in project.failed


def _has_common_cause(project: Project, element: Element) -> bool:
    return element.id in project.causes_of


def _shares_load(_project: Project, element: Element) -> bool:
    return isinstance(element, Block) and element.shares_load


def _has_shorts(_project: Project, element: Element) -> bool:
    return isinstance(element, Block) and element.short_share > 0


def _is_proof_tested(_project: Project, element: Element) -> bool:
    return isinstance(element, Block) and element.proof_test is not None


def _is_uncertain(_project: Project, element: Element) -> bool:
    has_estimate = isinstance(element, Block) and element.design_estimate is not None
    return has_estimate or element.error_factor is not None


def _is_bounded(_project: Project, element: Element) -> bool:
    return isinstance(element, Block) and element.has_bounds


def _is_in_phases(project: Project, _element: Element) -> bool:
    return bool(project.phases)


def _has_team(_project: Project, element: Element) -> bool:
    return element.team is not None


def _has_store(_project: Project, element: Element) -> bool:
    return element.store is not None


def _stops_when_down(project: Project, _element: Element) -> bool:
    return project.stop_when_down


def _has_changeover(_project: Project, element: Element) -> bool:
    return isinstance(element, Standby) and element.switch_time is not None


def _is_replaced(_project: Project, element: Element) -> bool:
    return isinstance(element, Block) and element.is_replaced


def is_partly_restored(element: Element) -> bool:
    """A unit that does not age is as good as new, whatever its repair."""
    return element.repair is not None and element.restoration < 1 and _ages(element)


AGEING = Trait(N_("a rate that changes with age"), ("life",), lambda _p, each: _ages(each))
FIXED_PROBABILITY = Trait(N_("a fixed probability"), ("life",), _has_fixed_probability)
SEVERAL_UNITS = Trait(N_("the number of units"), ("count", "need"), _has_several_units)
LOAD = Trait(N_("load and environment"), ("load", "environment"), _is_loaded)
WORKING_WINDOW = Trait(N_("the working window"), ("window", "storage_rate"), _has_window)
STANDBY = Trait(N_("standby spares"), ("active", "spares"), _is_standby)
IMPERFECT_SWITCH = Trait(
    N_("failures of the switch"), ("switch", "switching"), _has_imperfect_switch
)
SURPLUS_PLACES = Trait(N_("more units at work than are needed"), ("need",), _has_surplus_places)
REPAIR = Trait(N_("repair"), ("repair", "crews"), _is_repaired)
MARKED_FAILED = Trait(N_("the mark “failed”"), ("failed",), _is_marked_failed)
COMMON_CAUSE = Trait(N_("a common cause"), ("common_causes",), _has_common_cause)
LOAD_SHARING = Trait(N_("load sharing"), ("load_sharing",), _shares_load)
SHORTS = Trait(N_("shorts"), ("short_share",), _has_shorts)
PROOF_TESTS = Trait(N_("proof tests"), ("proof_test",), _is_proof_tested)
PHASES = Trait(N_("phases"), ("phases",), _is_in_phases)
TEAM = Trait(N_("a shared team"), ("team", "priority"), _has_team)
STORE = Trait(N_("waiting for spares"), ("store",), _has_store)
STOPPING = Trait(N_("the stop while the system is down"), ("stop_when_down",), _stops_when_down)
CHANGEOVER = Trait(N_("the time of a changeover"), ("switch_time",), _has_changeover)
REPLACEMENT = Trait(N_("planned replacement"), ("replacement",), _is_replaced)
IMPERFECT_REPAIR = Trait(
    N_("imperfect repair"), ("restoration",), lambda _p, each: is_partly_restored(each)
)
UNCERTAIN_DATA = Trait(
    N_("error factors and design estimates"), ("error_factor", "design_estimate"), _is_uncertain
)
BOUNDED_DATA = Trait(N_("the bounds on the data"), ("rate_range", "unknown_ageing"), _is_bounded)

# These shape an element's P(t), so a study that works from P(t) handles them all.
LIFE_TRAITS = (
    AGEING, FIXED_PROBABILITY, SEVERAL_UNITS, LOAD, WORKING_WINDOW, STANDBY, IMPERFECT_SWITCH,
    SURPLUS_PLACES,
)  # fmt: skip
# These are compiled into independent items, so a study that only reads an analysis handles them.
DEPENDENCE = COMMON_CAUSE, LOAD_SHARING
# With these, P is not one structure function of the items' own P.
SHORTS_AND_PHASES = SHORTS, PHASES
TRAITS = (*LIFE_TRAITS, REPAIR, MARKED_FAILED, *DEPENDENCE, *SHORTS_AND_PHASES, PROOF_TESTS)
# These refine repair, so a study says once what it does about them all.
MAINTENANCE = TEAM, STORE, STOPPING, CHANGEOVER, REPLACEMENT, IMPERFECT_REPAIR
# These bear on a system even if nothing in it is repaired.
BESIDE_REPAIR = CHANGEOVER, REPLACEMENT


def maintenance_of(project: Project, element: Element) -> list[Trait]:
    if not project.has_maintenance:
        return []
    return [trait for trait in MAINTENANCE if trait.is_on(project, element)]


# These tell how well the data are known. A study that names neither works from the entered data.
DATA_SPREAD = UNCERTAIN_DATA, BOUNDED_DATA
