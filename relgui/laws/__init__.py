"""This package holds the failure laws.

A law that is listed in `AnyLaw` reaches the file, the inspector and the sheet.
"""

from relgui.laws.ageing import Gamma, Lognormal, Normal, Rayleigh, Uniform, Weibull
from relgui.laws.composite import AnyLaw, Mixture, Part, Product
from relgui.laws.constant import Constant, DurationLaw
from relgui.laws.exponential import Exponential
from relgui.laws.fixed import Fixed

__all__ = [
    "AnyLaw", "Constant", "DurationLaw", "Exponential", "Fixed", "Gamma", "Lognormal", "Mixture",
    "Normal", "Part", "Product", "Rayleigh", "Uniform", "Weibull",
]  # fmt: skip
