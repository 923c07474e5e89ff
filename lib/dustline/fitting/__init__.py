"""A permittivity from a measurement."""

from .fit import Fit, fit_permittivity

# Stored results name their class as dustline.fitting.Fit.
__all__ = ["Fit", "fit_permittivity"]
