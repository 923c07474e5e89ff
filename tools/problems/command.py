"""What the commands share: one line for a mistake, and a clean end on Ctrl+C."""

import argparse
import os
import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NoReturn

from dustline.cli.console import complain, tolerant_streams

from . import ProblemError

_STOPS = (signal.SIGINT, signal.SIGTERM)


class Parser(argparse.ArgumentParser):
    def __init__(self, module: str, description: str | None) -> None:
        super().__init__(f"python -m {module}", description=description, allow_abbrev=False)

    def error(self, message: str) -> NoReturn:
        complain(f"error: {one_line(message)}", program=self.prog)
        sys.exit(2)


def path(text: str) -> Path:
    """With ~ expanded, which make, quotation marks and Windows all leave as it is."""
    if not text:
        raise argparse.ArgumentTypeError("the path is empty")
    return Path(os.path.expanduser(text))


def one_line(text: str) -> str:
    """Without control characters, on which a terminal would act."""
    return "".join(x if x.isprintable() else " " for x in text)


def listed(names: Iterable[object], most: int = 5) -> str:
    words = list(map(str, names))
    shown = ", ".join(words[:most])
    return f"{shown} and {len(words) - most} more" if len(words) > most else shown


@contextmanager
def uninterrupted(stops: tuple[signal.Signals, ...] = _STOPS) -> Iterator[None]:
    handlers = [signal.signal(stop, signal.SIG_IGN) for stop in stops]
    try:
        yield
    finally:
        for stop, handler in zip(stops, handlers, strict=True):
            signal.signal(stop, handler)


def _stop_once(*_: object) -> NoReturn:
    """A second Ctrl+C must not break into the clearing up after the first."""
    for stop in _STOPS:
        signal.signal(stop, signal.SIG_IGN)
    raise KeyboardInterrupt


def run(parser: Parser, work: Callable[[argparse.Namespace], None]) -> None:
    for stop in _STOPS:
        signal.signal(stop, _stop_once)
    with tolerant_streams():
        try:
            work(parser.parse_args())
        except ProblemError as error:
            parser.error(str(error))
        except ModuleNotFoundError as error:
            parser.error(f'it needs {error.name}; run pip install -e ".[book]"')
        except OSError as error:
            message = f"cannot use {error.filename or 'a file'}: {error.strerror or error}"
            if isinstance(error, PermissionError):
                message += "; if another program has it open, close it"
            parser.error(message)
        except KeyboardInterrupt:
            sys.exit(130)
