"""Homework: a sheet with its own numbers for each student, and its key."""

from pathlib import Path

HERE = Path(__file__).resolve().parent


class ProblemError(ValueError):
    """A problem's file, or an argument, is at fault; the message is one line that says how."""
