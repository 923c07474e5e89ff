"""Run notebooks, each in a fresh kernel of this Python, and leave no kernel behind."""

import os
import re
import subprocess
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import ensure_event_loop
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

from .output import STAGING_VARIABLE

CELL_TIMEOUT_S = 300
KERNELS_AT_ONCE = 2


class NotebookError(RuntimeError):
    """A notebook did not run to its end."""


class _ThisPython(KernelSpecManager):
    """Ignores installed kernels: the one called python3 may belong to another environment."""

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        return KernelSpec(argv=argv, language="python", display_name="dustline")


def read_notebook(path: Path) -> Any:
    try:
        return nbformat.read(path, as_version=4)
    except (ValueError, nbformat.ValidationError) as error:
        raise NotebookError(f"{path.name} is not a valid notebook; restore that file") from error


class _Run:
    """One notebook in one kernel. `stop` may be called from another thread."""

    def __init__(self, path: Path, staging: Path, after_cell: Callable[[], Any]) -> None:
        self._path, self._staging, self._after_cell = path, staging, after_cell
        self._notebook = read_notebook(path)
        self._manager = AsyncKernelManager(kernel_spec_manager=_ThisPython())
        self._is_stopped = False
        self.where = f"{path.name}, as its kernel started"

    def __call__(self) -> Any:
        client = NotebookClient(
            self._notebook, km=self._manager, timeout=CELL_TIMEOUT_S, record_timing=False
        )
        client.shutdown_kernel = "immediate"
        # The reader's own IPython start-up files are no part of a reproduction.
        ipython = self._staging / f"ipython-{self._path.stem}"
        env = os.environ | {STAGING_VARIABLE: str(self._staging), "IPYTHONDIR": str(ipython)}
        try:
            with client.setup_kernel(
                cleanup_kc=True, cwd=self._path.parent, env=env, stderr=subprocess.DEVNULL
            ):
                for index, cell in enumerate(self._notebook.cells):
                    if self._is_stopped:
                        break
                    self.where = f"{self._path.name}, cell {index + 1}"
                    client.execute_cell(cell, index, execution_count=client.code_cells_executed + 1)
                    self._after_cell()
        except CellExecutionError as error:
            reason = re.sub(r"\s+", " ", f"{error.ename}: {error.evalue}")
            raise NotebookError(f"failed in {self.where}: {reason}") from error
        except (CellTimeoutError, DeadKernelError, RuntimeError) as error:
            reason = "the kernel died or stopped answering"
            raise NotebookError(f"failed in {self.where}: {reason}") from error
        finally:
            self.stop()
            self._manager.cleanup_connection_file()
            ensure_event_loop().close()  # nbclient opened one for this thread
        return self._notebook

    def stop(self) -> None:
        self._is_stopped = True
        process = getattr(self._manager.provisioner, "process", None)
        if process is not None:
            process.kill()
            process.wait()


def run_notebooks(
    paths: Sequence[Path], staging: Path, after_cell: Callable[[], Any] = lambda: None
) -> list[Any]:
    """The notebooks with fresh outputs. Their figures' files go to `staging`."""
    runs = [_Run(path, staging, after_cell) for path in paths]
    pool, started = ThreadPoolExecutor(KERNELS_AT_ONCE), {}
    try:
        for run in reversed(runs):  # the last, the replication, takes as long as all the others
            started[run] = pool.submit(run)
        for future in as_completed(started.values()):
            future.result()
    except KeyboardInterrupt:
        places = [run.where for run, future in started.items() if future.running()]
        raise KeyboardInterrupt(
            f"interrupted in {' and '.join(places)}" if places else ""
        ) from None
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        for run in runs:
            run.stop()
        pool.shutdown()
    return [started[run].result() for run in runs]


def printed_lines(notebook: Any) -> list[str]:
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return "".join(output.get("text", "") for output in outputs).splitlines()
