"""Units of time, units of rates, and dates are written in the user's language."""

from relgui.text.catalogue import N_, _, language

TIME_UNITS = (N_("h"), N_("min"), N_("s"), N_("d"), N_("yr"), N_("cycles"), N_("km"))

HOURS_A_YEAR = 8760
HOURS_IN = {"s": 1 / 3600, "min": 1 / 60, "h": 1, "d": 24, "yr": HOURS_A_YEAR}


def time_unit(unit: str) -> str:
    """Translate a unit of time. A unit that the user made up stays as typed."""
    return _(unit) if unit in TIME_UNITS else unit


def rate_unit(unit: str) -> str:
    return f"1/{time_unit(unit)}"


def date_pattern() -> str:
    return "%d.%m.%Y" if language() == "ru" else "%Y-%m-%d"
