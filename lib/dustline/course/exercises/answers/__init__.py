"""What each exercise expects, asked of the library, and its hints: a file for each chapter."""

from importlib import import_module
from pkgutil import iter_modules

from ..marking import Design, Function, Question

ANSWERS: dict[str, Question | Design | Function] = {}
for _name in sorted(module.name for module in iter_modules(__path__)):
    if _name.removeprefix("chapter").isdigit():
        ANSWERS.update(import_module(f"{__name__}.{_name}").ANSWERS)
