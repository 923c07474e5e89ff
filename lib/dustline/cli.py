"""The `dustline` command."""

import argparse
import json
import re
import signal
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import NoReturn

from .estimate import link_loss


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message}\n")


def _reproduce(arguments: argparse.Namespace) -> int:
    # Imported here, so that `dustline loss` starts without Jupyter.
    from .course.reproduce import reproduce
    from .course.runner import NotebookError

    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return 0 if reproduce(arguments.out) else 1
    except NotebookError as error:
        print(f"dustline: {error}", file=sys.stderr)
        return 1
    finally:
        signal.signal(signal.SIGTERM, previous)


def _notebooks(arguments: argparse.Namespace) -> int:
    from .course.handout import write_notebooks

    write_notebooks(arguments.folder, with_solutions=not arguments.without_solutions)
    return 0


def _loss(arguments: argparse.Namespace) -> int:
    names = "frequency_ghz", "visibility_km", "length_km", "moisture_fraction", "grain_diameter_um"
    try:
        result = link_loss(*(getattr(arguments, name) for name in names))
    except ValueError as error:
        as_flags = re.sub("|".join(names), lambda m: "--" + m[0].replace("_", "-"), str(error))
        # Packed layers can be built only in Python.
        advice = re.sub(
            r"; (give more.*)?for the paper's.*",
            "; give the visibility in km, as in 0.1 for 100 m",
            as_flags,
        )
        raise ValueError(advice) from None
    for warning in result["warnings"]:
        print(f"dustline: warning: {warning}", file=sys.stderr)
    if arguments.json:
        print(json.dumps(result, indent=2, allow_nan=False))
        return 0
    link = f"{arguments.length_km:g} km at {arguments.frequency_ghz:g} GHz"
    print(f"Loss: {result['loss_db']:.4g} dB over {link}")
    print(f"Specific attenuation: {result['attenuation_db_per_km']:.4g} dB/km")
    print("Assumptions:", *result["assumptions"], sep="\n  - ")
    print(result["field_evidence"])
    return 0


def _parser() -> _Parser:
    parser = _Parser(prog="dustline", description="Millimetre waves in dust storms.")
    parser.add_argument("--version", action="version", version=f"dustline {version('dustline')}")
    commands = parser.add_subparsers(required=True, metavar="{reproduce,notebooks,loss}")

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        # An abbreviated flag would drop the unit from its name.
        return commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)

    reproduce = command("reproduce", "run chapters 0-6, write Figs 2-8 and check them")
    reproduce.add_argument(
        "--out", type=Path, default="figures", metavar="DIR", help="default: figures"
    )
    reproduce.set_defaults(run=_reproduce)

    notebooks = command("notebooks", "write a working copy of the course; overwrites nothing")
    notebooks.add_argument("folder", type=Path, metavar="DIR", help="made if it is missing")
    notebooks.add_argument("--without-solutions", action="store_true", help="for students")
    notebooks.set_defaults(run=_notebooks)

    loss = command("loss", "estimate what a dust storm costs a link")
    loss.add_argument("--frequency-ghz", type=float, required=True, help="the link's frequency")
    loss.add_argument("--visibility-km", type=float, required=True, help="inf is clear air")
    loss.add_argument("--length-km", type=float, required=True, help="the path inside the storm")
    loss.add_argument(
        "--moisture-fraction",
        type=float,
        default=0.0,
        help="water in a grain, by volume; 0.05 is 5%%",
    )
    loss.add_argument(
        "--grain-diameter-um", type=float, help="use Mie theory; needs dustline[course]"
    )
    loss.add_argument("--json", action="store_true", help="print one JSON object")
    loss.set_defaults(run=_loss)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    arguments = parser.parse_args(argv)
    try:
        return arguments.run(arguments)
    except KeyboardInterrupt as interrupt:
        print(f"dustline: {str(interrupt) or 'interrupted'}", file=sys.stderr)
        return 130
    except (ValueError, ModuleNotFoundError) as error:
        parser.error(str(error))
    except FileExistsError as error:
        parser.error(f"{error.filename} is a file; choose a folder")
    except OSError as error:
        parser.error(
            f"cannot use {error.filename}: {error.strerror}; choose a folder you can write to"
        )
