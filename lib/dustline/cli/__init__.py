"""The `dustline` command. Each of `_COMMANDS` is a module beside this one.

A command imports Jupyter only when it runs, so that `dustline loss` starts quickly.
"""

import argparse
import sys
from collections.abc import Sequence
from typing import NoReturn

from .. import __version__
from . import figure, lab, loss, notebooks, reproduce
from .console import complain, tolerant_streams

_COMMANDS = {
    "lab": lab,
    "reproduce": reproduce,
    "figure": figure,
    "notebooks": notebooks,
    "loss": loss,
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        complain(f"error: {message}", program=self.prog)
        sys.exit(2)


def _in_words(error: OSError) -> str:
    if isinstance(error, FileExistsError):
        return f"{error.filename} is a file; choose a folder"
    if error.filename is None:
        return error.strerror or str(error)
    return (
        f"cannot use {error.filename}: {error.strerror}; "
        "close any program that has it open, or choose a folder you can write to"
    )


def main(argv: Sequence[str] | None = None) -> int:
    parser = _Parser(prog="dustline", description="A course on waves in layered media.")
    parser.add_argument("--version", action="version", version=f"dustline {__version__}")
    commands = parser.add_subparsers(required=True, metavar=f"{{{','.join(_COMMANDS)}}}")
    for name, module in _COMMANDS.items():
        # An abbreviated flag would drop the unit from its name.
        command = commands.add_parser(
            name, help=module.PURPOSE, description=module.PURPOSE, allow_abbrev=False
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    with tolerant_streams():
        arguments, others = parser.parse_known_args(argv)
        if others and arguments.run is not lab.run:
            parser.error(f"unrecognized arguments: {' '.join(others)}")
        arguments.words = others
        try:
            return arguments.run(arguments)
        except KeyboardInterrupt as interrupt:
            complain(str(interrupt) or "interrupted")
            return 130
        except (ValueError, ModuleNotFoundError) as error:
            parser.error(str(error))
        except OSError as error:
            parser.error(_in_words(error))
