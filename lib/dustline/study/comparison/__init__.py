"""Set a curve that was read off the paper's plots, or measured, against the six models."""

from .ranking import compare
from .result import Comparison, ModelFit

__all__ = ["Comparison", "ModelFit", "compare"]
