"""Run a notebook in a fresh kernel of this Python, and leave no kernel behind."""

import os
import re
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

from .output import STAGING_VARIABLE

CELL_TIMEOUT_S = 300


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


def run_notebook(path: Path, staging: Path, after_cell: Callable[[], Any] = lambda: None) -> Any:
    """The notebook with fresh outputs. Its figures' files go to `staging`."""
    notebook = read_notebook(path)
    manager = AsyncKernelManager(kernel_spec_manager=_ThisPython())
    client = NotebookClient(notebook, km=manager, timeout=CELL_TIMEOUT_S, record_timing=False)
    client.shutdown_kernel = "immediate"
    # The reader's own IPython start-up files are no part of a reproduction.
    env = os.environ | {STAGING_VARIABLE: str(staging), "IPYTHONDIR": str(staging / "ipython")}
    where = f"{path.name}, as its kernel started"
    try:
        with client.setup_kernel(
            cleanup_kc=True, cwd=path.parent, env=env, stderr=subprocess.DEVNULL
        ):
            for index, cell in enumerate(notebook.cells):
                where = f"{path.name}, cell {index + 1}"
                client.execute_cell(cell, index, execution_count=client.code_cells_executed + 1)
                after_cell()
    except CellExecutionError as error:
        reason = re.sub(r"\s+", " ", f"{error.ename}: {error.evalue}")
        raise NotebookError(f"failed in {where}: {reason}") from error
    except (CellTimeoutError, DeadKernelError, RuntimeError) as error:
        raise NotebookError(f"failed in {where}: the kernel died or stopped answering") from error
    except KeyboardInterrupt:
        raise KeyboardInterrupt(f"interrupted in {where}") from None
    finally:
        # An interrupt while the kernel starts comes before nbclient's own clean-up is in place.
        process = getattr(manager.provisioner, "process", None)
        if process is not None and process.poll() is None:
            process.kill()
            process.wait()
        manager.cleanup_connection_file()
    return notebook


def printed_lines(notebook: Any) -> list[str]:
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return "".join(output.get("text", "") for output in outputs).splitlines()
