"""Run notebooks, each in a fresh kernel of this Python, and leave no kernel behind."""

import os
import sys
import tempfile
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import ensure_event_loop
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

from ..course.checks import STAGING_VARIABLE, TODAY_ONLY_VARIABLE, Result, staged_results
from ..course.files import notebook_paths

CELL_TIMEOUT_S = 300
KERNELS_AT_ONCE = 2
LOG_LINES = 20


class NotebookError(ValueError):
    """A notebook did not run to its end."""


class Outcome(NamedTuple):
    """The notebooks with fresh outputs, and what each of their checks found, quiet or not."""

    notebooks: list[Any]
    results: list[Result]

    @property
    def failures(self) -> list[Result]:
        return [result for result in self.results if not result.has_passed]


class ThisPython(KernelSpecManager):
    """The installed kernel called python3 may belong to another environment."""

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        if kernel_name != "python3":
            return super().get_kernel_spec(kernel_name)
        words = ["-m", "ipykernel_launcher", "--ext=dustline.cli.lab", "-f", "{connection_file}"]
        spec = {"display_name": "Python 3 (ipykernel)", "metadata": {"debugger": True}}
        spec["resource_dir"] = self.find_kernel_specs().get(kernel_name, "")  # for its logo
        return KernelSpec(argv=[sys.executable, *words], language="python", **spec)


def read_notebook(path: Path) -> Any:
    try:
        return nbformat.read(path, as_version=4)
    except (FileNotFoundError, ValueError, nbformat.ValidationError) as error:
        fault = "not a valid notebook" if path.exists() else "missing from the course"
        raise NotebookError(f"{path.name} is {fault}; restore that file") from error


class _Run:
    """One notebook in one kernel. `stop` may be called from another thread."""

    def __init__(self, path: Path, staging: Path, after_cell: Callable[[], Any]) -> None:
        self.path = path
        self._staging = staging
        self._after_cell = after_cell
        self._notebook = read_notebook(path)
        self._manager = AsyncKernelManager(kernel_spec_manager=ThisPython())
        self._is_stopped = False
        self.where = f"{path.name}, as its kernel started"

    def _environment(self) -> dict[str, str]:
        env = dict(os.environ)
        env[STAGING_VARIABLE] = str(self._staging)
        env[TODAY_ONLY_VARIABLE] = "1" if self.path in notebook_paths() else ""
        # The reader's own IPython start-up files and backend are no part of a reproduction.
        env["IPYTHONDIR"] = str(self._staging / f"ipython-{self.path.stem}")
        env.pop("MPLBACKEND", None)
        return env

    def __call__(self) -> Any:
        # A new thread on Windows would get the Proactor loop, which pyzmq cannot use unaided.
        loop = ensure_event_loop(prefer_selector_loop=True)
        client = NotebookClient(
            self._notebook, km=self._manager, timeout=CELL_TIMEOUT_S, record_timing=False
        )
        client.shutdown_kernel = "immediate"
        env = self._environment()
        log = tempfile.TemporaryFile()  # noqa: SIM115 (read after the kernel has gone)
        try:
            with client.setup_kernel(cleanup_kc=True, cwd=self.path.parent, env=env, stderr=log):
                for index, cell in enumerate(self._notebook.cells):
                    if self._is_stopped:
                        break
                    self.where = f"{self.path.name}, cell {index + 1}"
                    client.execute_cell(cell, index, execution_count=client.code_cells_executed + 1)
                    self._after_cell()
        except CellExecutionError as error:
            reason = " ".join(f"{error.ename}: {error.evalue}".split())
            raise NotebookError(f"failed in {self.where}: {reason}") from error
        except (CellTimeoutError, DeadKernelError, RuntimeError) as error:
            reason = "the kernel died or stopped answering"
            log.seek(0)
            if last_words := log.read().decode(errors="replace").splitlines()[-LOG_LINES:]:
                reason += "\n  ".join([". It said:", *last_words])
            raise NotebookError(f"failed in {self.where}: {reason}") from error
        except OSError as error:
            raise NotebookError(f"failed in {self.where}: {error}") from error
        finally:
            self.stop()
            log.close()
            self._manager.cleanup_connection_file()
            loop.close()
        return self._notebook

    def stop(self) -> None:
        self._is_stopped = True
        process = getattr(self._manager.provisioner, "process", None)
        if process is not None:
            process.kill()
            process.wait()


def run_notebooks(
    paths: Sequence[Path],
    staging: Path,
    after_cell: Callable[[], Any] = lambda: None,
    after_notebook: Callable[[Path], Any] = lambda path: None,
) -> list[Any]:
    """The notebooks with fresh outputs. Their figures' files go to `staging`."""
    runs = [_Run(path, staging, after_cell) for path in paths]
    pool = ThreadPoolExecutor(KERNELS_AT_ONCE)
    started = {}
    try:
        for run in reversed(runs):  # the last, the replication, takes as long as all the others
            started[pool.submit(run)] = run
        for future in as_completed(started):
            future.result()
            after_notebook(started[future].path)
    except KeyboardInterrupt:
        places = " and ".join(run.where for future, run in started.items() if future.running())
        raise KeyboardInterrupt(f"interrupted in {places}" if places else "") from None
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        for run in runs:
            run.stop()
        pool.shutdown()
    return [future.result() for future in reversed(started)]


def run_and_check(
    paths: Sequence[Path],
    staging: Path,
    after_cell: Callable[[], Any] = lambda: None,
    after_notebook: Callable[[Path], Any] = lambda path: None,
) -> Outcome:
    """`run_notebooks`, with the checks' results. `staging` must not have served another run."""
    notebooks = run_notebooks(paths, staging, after_cell, after_notebook)
    return Outcome(notebooks, staged_results(staging))


def printed_lines(notebook: Any) -> list[str]:
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return "".join(output.get("text", "") for output in outputs).splitlines()
