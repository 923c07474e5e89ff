"""The packages that a plain install lacks."""

import importlib
from types import ModuleType

import numpy as np


def optional_package(module: str, purpose: str) -> ModuleType:
    """Import a package of the `course` extra, or say how to get it."""
    try:
        with np.errstate():  # itur switches off a NumPy warning for everyone as it loads
            return importlib.import_module(module)
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            f"{purpose} needs the package {error.name}, which comes with dustline[course]; "
            'run pip install ".[course]" in the dustline folder',
            name=error.name,
        ) from None
