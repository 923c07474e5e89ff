"""Read one curve from a file that a digitizer, a spreadsheet or a data logger saved."""

from .reader import PointsFile, read_points

__all__ = ["PointsFile", "read_points"]
