"""`dustline reproduce` when things go wrong. tests/install runs it on the real chapters."""

import asyncio
import signal
import subprocess
import sys
import time
from types import SimpleNamespace

import jupyter_core.utils
import nbformat
import psutil
import pytest

from dustline.cli import main, reproduce, runner
from dustline.course import files

DRAW = """
import matplotlib.pyplot as plt
from dustline import course
for number in (2, 3):
    figure, axes = plt.subplots(figsize=(1, 1))
    axes.plot([1, number])
    course.show(figure, f"fig{number}")
"""


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Reproduce a course of one notebook, whose references hold the line of its Fig. 2."""
    figures, path = tmp_path / "figures", tmp_path / "notebooks" / "03_mock.ipynb"
    for name in ("fig2", "fig3"):
        files.write_whole(figures / "reference" / f"{name}.csv", b"x,line_y\n0,1\n1,2\n")
    monkeypatch.setattr(reproduce, "notebook_paths", lambda: [path])
    monkeypatch.setattr(reproduce, "PAPER_FIGURES", ["fig2", "fig3"])

    def run(*sources):
        notebook = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, sources)])
        files.write_whole(path, nbformat.writes(notebook).encode())
        kernels_before = set(psutil.Process().children())
        status = main(["reproduce", "--out", str(figures)])
        assert set(psutil.Process().children()) <= kernels_before
        written = {file.relative_to(figures).as_posix() for file in figures.rglob("*.*")}
        return status, {name for name in written if "reference" not in name}, capsys.readouterr()

    return run


def test_a_changed_figure_fails_and_replaces_nothing(run):
    status, written, (out, err) = run(DRAW)
    assert status == 1
    assert (out.splitlines()[0], err) == ("ran 03_mock.ipynb", ""), "no terminal, so no bar"
    assert written == {
        f"{n}.{end}" for n in ("fig2", "changed/fig3") for end in ("png", "pdf", "csv")
    }
    assert "fig2 matches" in out
    assert "fig3 is no longer the book's picture" in out
    assert "do not hold" in out.splitlines()[-1]


def test_a_matching_figure_leaves_the_committed_one_as_it_is(run, tmp_path):
    committed = tmp_path / "figures" / "fig2.pdf"
    committed.write_bytes(b"the same picture, rounded on another processor")
    status, written, (out, _) = run(DRAW.replace(", number]", ", 2]"))
    assert status == 0
    assert committed.read_bytes().startswith(b"the same picture")
    assert {"redrawn/fig2.pdf", "fig2.png", "fig2.csv"} <= written
    assert "redrawn" in out


def test_a_figure_drawn_twice_is_reported_by_its_failure(run):
    status, _, (out, _) = run(
        DRAW.replace("[1, number]", "[1, 9]"), DRAW.replace(", number]", ", 2]")
    )
    assert status == 1
    assert "fig2 is no longer the book's picture" in out


def test_a_figure_that_cannot_be_replaced_is_named(run, tmp_path, capsys):
    (tmp_path / "figures" / "fig2.pdf").mkdir()
    with pytest.raises(SystemExit, match="2"):
        run(DRAW)
    err = capsys.readouterr().err
    assert f"cannot use {tmp_path / 'figures' / 'fig2.pdf'}: " in err
    assert not list(tmp_path.rglob("*.part"))


def test_a_thread_on_windows_gets_the_selector_loop(tmp_path, monkeypatch):
    made = []

    class SelectorPolicy:
        def new_event_loop(self):
            made.append(asyncio.SelectorEventLoop())
            return made[-1]

    windows = SimpleNamespace(platform="win32", version_info=sys.version_info)
    monkeypatch.setattr(jupyter_core.utils, "sys", windows)
    monkeypatch.setattr(asyncio, "WindowsSelectorEventLoopPolicy", SelectorPolicy, raising=False)
    path = tmp_path / "one.ipynb"
    nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("print(1)")]), path)
    (notebook,) = runner.run_notebooks([path], tmp_path)
    assert runner.printed_lines(notebook) == ["1"]
    assert [loop.is_closed() for loop in made] == [True]


@pytest.mark.parametrize(
    ("source", "reason"),
    [("1 / 0", "ZeroDivisionError"), ("import os; os._exit(1)", "kernel died")],
)
def test_a_failure_names_its_notebook_and_cell_and_writes_nothing(run, source, reason):
    status, written, (_, err) = run(DRAW, source)
    assert (status, written) == (1, set())
    assert "03_mock.ipynb, cell 2" in err
    assert reason in err


def test_a_kernel_that_cannot_start_shows_its_error(run, tmp_path, monkeypatch):
    (tmp_path / "ipykernel_launcher.py").write_text("import a_package_that_is_broken")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    status, written, (_, err) = run(DRAW)
    assert (status, written) == (1, set())
    assert "as its kernel started" in err
    assert "No module named 'a_package_that_is_broken'" in err


def test_a_failure_stops_the_notebook_beside_it(tmp_path):
    paths = [tmp_path / "slow.ipynb", tmp_path / "bad.ipynb"]
    sources = ["import time; time.sleep(200)", "import time; time.sleep(1); 1 / 0"]
    for path, source in zip(paths, sources, strict=True):
        nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)]), path)
    kernels_before, start = set(psutil.Process().children()), time.monotonic()
    with pytest.raises(runner.NotebookError, match=r"bad\.ipynb, cell 1"):
        runner.run_notebooks(paths, tmp_path)
    assert time.monotonic() - start < 100
    assert set(psutil.Process().children()) <= kernels_before


@pytest.mark.skipif(sys.platform == "win32", reason="POSIX signals")
@pytest.mark.parametrize(
    ("signal_number", "delay_s"), [(signal.SIGINT, 0), (signal.SIGINT, 1), (signal.SIGTERM, 1)]
)
def test_an_interrupt_leaves_no_kernel_and_no_file(tmp_path, signal_number, delay_s):
    command = [sys.executable, "-m", "dustline", "reproduce", "--out", tmp_path]
    with psutil.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        # A test run in the background would pass on its deafness to SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while not (children := process.children()) and process.poll() is None:
            time.sleep(0.05)
        time.sleep(delay_s)
        children += process.children()
        process.send_signal(signal_number)
        err = process.communicate(timeout=60)[1]
    assert process.returncode == 130, err
    assert "Traceback" not in err
    assert "interrupted in A_claims.ipynb" in err
    assert not psutil.wait_procs(children, timeout=5)[1]
    assert not list(tmp_path.iterdir())


def test_a_failed_write_keeps_the_old_file(tmp_path, monkeypatch):
    def half(path, content):
        path.write_text("ha")
        raise OSError("disk full")

    target = tmp_path / "fig2.png"
    target.write_text("old")
    monkeypatch.setattr(type(target), "write_bytes", half)
    with pytest.raises(OSError, match="disk full"):
        files.write_whole(target, b"new")
    assert [(path, path.read_text()) for path in tmp_path.iterdir()] == [(target, "old")]
