"""The studies whose views have an interaction of their own. The rest share one view."""

# Each is a module of this package, and a class in it.
OWN_VIEWS = {
    "curves": "plots.PlotsPanel",
    "indices": "table.TablePanel",
    "working": "working.WorkingPanel",
    "paths_and_cuts": "paths_and_cuts.PathsAndCutsPanel",
    "importance": "importance.ImportancePanel",
    "seek": "seek.SeekPanel",
    "variants": "variants.VariantsPanel",
    "allocation": "allocation.AllocationPanel",
    "redundancy": "redundancy.RedundancyPanel",
    "optimisation": "optimiser.OptimiserPanel",
    "paying_target": "paying_target.PayingTargetPanel",
    "mixed_damage": "mixed_damage.MixedDamagePanel",
    "spares": "spares.SparesPanel",
    "simulation": "simulation.SimulationPanel",
    "lifecycle": "lifecycle.LifeCyclePanel",
    "replacement": "replacement.ReplacementPanel",
    "phases": "phases.PhasesPanel",
    "sweep": "parameters.ParametersPanel",
}
