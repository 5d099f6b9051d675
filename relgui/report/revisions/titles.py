"""What the keys of a project's file are called. One that is not listed goes by its own words."""

from relgui.model.inputs import INPUTS
from relgui.text.catalogue import N_, _
from relgui.text.units import rate_unit, time_unit

_TITLES = {key: each.title for key, each in INPUTS.items()} | {
    "active": N_("At work"),
    "age": N_("Age"),
    "allocate_for": N_("Allocation"),
    "allocation": N_("Method of allocation"),
    "allocation_budget": N_("Budget of allocation"),
    "assumptions": N_("Further assumptions"),
    "author": N_("Calculated by"),
    "baseline": N_("Baseline"),
    "beta": "β",
    "bound_at": N_("Time of the bound"),
    "capacity": N_("Capacity"),
    "checker": N_("Checked by"),
    "client": N_("Client"),
    "common_causes": N_("Common cause"),
    "compare": N_("Blocks to compare"),
    "compare_methods": N_("Compare methods"),
    "conclusion": N_("Conclusion"),
    "confidence": N_("Confidence γ"),
    "copies": N_("Copies"),
    "count": N_("Units"),
    "coverage": N_("Test coverage"),
    "crews": N_("Crews"),
    "criterion": N_("Failure criterion"),
    "date": N_("Date"),
    "demand": N_("Demand"),
    "diagnosed": N_("Diagnosed"),
    "diagram": N_("Diagram"),
    "diagrams": N_("Diagram"),
    "downtime_cost": N_("Cost of downtime"),
    "duration": N_("Duration"),
    "environment": N_("Environment factor"),
    "error_factor": N_("Error factor"),
    "evidence": N_("Evidence"),
    "failed": N_("Marked as failed"),
    "failures": N_("Failures"),
    "first": N_("First test"),
    "follows": N_("Follows the variant"),
    "frame": N_("Frame"),
    "frames": N_("Titled frame"),
    "gamma": "γ, %",
    "goal": N_("Goal"),
    "home": N_("Diagram"),
    "idle": N_("While waiting"),
    "include": N_("Sections added"),
    "index": N_("Index"),
    "inspections": N_("Inspections"),
    "interval": N_("Interval"),
    "k": N_("Inputs needed, k"),
    "language": N_("Language"),
    "law": N_("Law"),
    "lead_time": N_("Resupply time"),
    "life": N_("Failure law"),
    "limit": N_("Limit"),
    "links": N_("Connections"),
    "load": N_("Load"),
    "load_sharing": N_("Load sharing"),
    "loads": N_("Loads"),
    "locked": N_("Locked"),
    "logo": N_("Logo"),
    "measure": N_("Measure"),
    "members": N_("Blocks"),
    "mission_time": N_("Mission time"),
    "name": N_("Name"),
    "need": N_("Units needed"),
    "needed": N_("Units needed"),
    "note": N_("Meaning"),
    "notes": N_("Note"),
    "number": N_("Document number"),
    "of": N_("Refers to"),
    "omit": N_("Sections left out"),
    "optimization": N_("Optimiser"),
    "options": N_("Other types"),
    "order": N_("Order"),
    "organisation": N_("Organisation"),
    "overlay": N_("Show on the plots"),
    "paper": N_("Paper"),
    "parameter": N_("Parameter"),
    "parameters": N_("Parameter"),
    "part_type": N_("Part type"),
    "period": N_("Resupply time"),
    "phases": N_("Phase"),
    "pivots": N_("Pivot on"),
    "pooled": N_("Pooled spares"),
    "priority": N_("Priority"),
    "profile": N_("Kind of sheet"),
    "proof_test": N_("Proof test"),
    "question": N_("Question"),
    "redundancy": N_("Redundancy"),
    "repair": N_("Repair"),
    "repair_cost": N_("Cost of a repair"),
    "replacement": N_("Replacement"),
    "required": N_("Required P"),
    "restoration": N_("Restoration"),
    "revision": N_("Revision"),
    "seed": N_("Seed"),
    "seek": N_("Goal seek"),
    "sheet": N_("Calculation sheet"),
    "short_share": N_("Share of shorts"),
    "simulation": N_("Simulation"),
    "size": N_("Size"),
    "source": N_("Source"),
    "spares": N_("Spare units"),
    "start": N_("From"),
    "step": N_("Step"),
    "stock": N_("Stock"),
    "stop": N_("Up to"),
    "stop_when_down": N_("Nothing ages while the system is down"),
    "stopped_by": N_("Stopped by"),
    "storage_rate": N_("Storage λ"),
    "store": N_("Store"),
    "stores": N_("Store"),
    "strength": N_("Strength"),
    "suspensions": N_("Still working at"),
    "sweep": N_("Sweep"),
    "switch": N_("Switch works, s"),
    "switch_time": N_("Changeover time"),
    "switching": N_("Switch"),
    "table": N_("Table"),
    "target": N_("Required P"),
    "target_availability": N_("Required K"),
    "target_mttf": N_("Required mean life"),
    "target_pfd": N_("Required PFDavg"),
    "task": N_("Task"),
    "team": N_("Team"),
    "teams": N_("Team"),
    "time": N_("Time"),
    "time_unit": N_("Time unit"),
    "title": N_("Title"),
    "trials": N_("Trials"),
    "units": N_("Units"),
    "use": N_("Use"),
    "value": N_("Value"),
    "variants": N_("Variant"),
    "vary": N_("Vary"),
    "weight": N_("Weight"),
    "window": N_("Working window"),
}

# These keys mean something else within the key that stands first; "" is the project itself.
_TITLES_WITHIN = {
    ("", "age"): N_("Time already worked"),
    ("", "spares"): N_("Spares"),
    ("nodes", "load"): N_("Load factor"),
    ("life", "parts"): N_("Part"),
    ("repair", "parts"): N_("Part"),
    ("idle", "parts"): N_("Part"),
}

_TIMES = {
    "age", "bound_at", "duration", "first", "interval", "mission_time", "period", "suspensions",
    "target_mttf", "time", "window", "working_time",
}  # fmt: skip

_CHOICES = {
    ("method", "grouped"): N_("Inspections"),
    ("method", "hours"): N_("Working time and failures"),
    ("method", "strength"): N_("Load against strength"),
    ("method", "times"): N_("Failure times"),
    ("question", "availability"): N_("Availability"),
    ("question", "mission"): N_("Mission"),
    ("question", "safety"): N_("On demand"),
    ("switching", "each"): N_("one for each spare"),
    ("switching", "shared"): N_("one for all"),
    ("use", "bound"): N_("Lower bound"),
    ("use", "estimate"): N_("Point estimate"),
}


def key_title(key: str, within: str, unit: str) -> str:
    """A time or a rate has the `unit` of time after it, if one is given."""
    title = _TITLES_WITHIN.get((within, key)) or _TITLES.get(key)
    if not title:
        return key.replace("_", " ").capitalize()
    if key in _TIMES and unit:
        return f"{_(title)}, {time_unit(unit)}"
    if key == "storage_rate" and unit:
        return f"{_(title)}, {rate_unit(unit)}"
    return _(title)


def choice_title(key: str, value: str) -> str:
    if key == "time_unit":
        return time_unit(value)
    if title := _CHOICES.get((key, value)):
        return _(title)
    return value
