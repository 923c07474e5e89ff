"""The package as a user installs it: no checkout, no extras, and another working folder."""

import json
import os
import re
import shutil
import subprocess
import sys
import time
import urllib.request
import venv
import zipfile
from pathlib import Path

import pytest

from dustline.course.files import notebook_paths

ROOT = Path(__file__).parents[2]
NOTEBOOKS = [path.name for path in notebook_paths()]


def run(*command, status=0, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr * bool(status)


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Built, by way of a source archive, from a checkout that a reader has left copies in."""
    folder = tmp_path_factory.mktemp("build")
    checkout = folder / "checkout"
    shutil.copytree(ROOT, checkout, ignore=shutil.ignore_patterns(".*", "build", "node_modules"))
    for name in (
        "notebooks/06_replication.ipynb",
        "figures/reference/fig2.csv",
        "figures/reference/fig2.json",
    ):
        path = checkout / name
        shutil.copy(path, path.with_stem(f"{path.stem}-Copy1"))
    run(sys.executable, "-m", "build", "--outdir", folder / "dist", checkout)
    return next((folder / "dist").glob("*.whl"))


def last_commit(folder):
    """As a repository of its own, for pip's partial clone of a shallow one never ends."""
    copy = folder / "repository"
    run("git", "archive", "--output", folder / "head.zip", "HEAD", cwd=ROOT)
    shutil.unpack_archive(folder / "head.zip", copy)
    git = ["git", "-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false"]
    for words in (
        ["init"],
        ["add", "--all", "--force"],
        ["commit", "--message", "The last commit"],
    ):
        run(*git, *words, cwd=copy)
    return f"git+{copy.as_uri()}"


def installed(package, folder, installer="pip"):
    """The programs of a new environment that holds the package."""
    venv.create(folder / "env")
    python, words = (
        folder / "env" / "bin" / "python",
        ["-q", "-c", ROOT / "constraints.txt", package],
    )
    if installer == "uv":
        run(sys.executable, "-m", "uv", "pip", "install", "--python", python, *words)
    else:
        run(sys.executable, "-m", "pip", "--python", python, "install", "--no-compile", *words)
    return python.parent


@pytest.fixture
def there(tmp_path):
    """A user's folder and settings, which have a kernel called python3 of another Python."""
    decoy = tmp_path / "jupyter" / "kernels" / "python3" / "kernel.json"
    decoy.parent.mkdir(parents=True)
    decoy.write_text('{"argv": ["false"], "display_name": "other", "language": "python"}')
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\nfigure.autolayout: True\n")
    (tmp_path / "some folder").mkdir()
    env = {"JUPYTER_PATH": str(tmp_path / "jupyter"), "MATPLOTLIBRC": str(tmp_path)}
    env |= {f"JUPYTER_{name}_DIR": str(tmp_path / name) for name in ("CONFIG", "DATA", "RUNTIME")}
    return {"cwd": tmp_path / "some folder", "env": os.environ | env}


def test_the_wheel_holds_the_course_and_no_copy(wheel):
    with zipfile.ZipFile(wheel) as archive:
        data = [Path(name).name for name in archive.namelist() if "/course/data/" in name]
    references = [path.name for path in ROOT.glob("figures/re*/**/*.*")]
    assert sorted(data) == sorted(NOTEBOOKS + references)


def test_the_last_commit_installs_the_same_files_as_the_wheel(tmp_path, wheel, there):
    programs = installed(last_commit(tmp_path), tmp_path)
    (site,) = tmp_path.glob("env/lib/*/site-packages")
    files = {path.relative_to(site).as_posix() for path in site.glob("dustline/**/*.*")}
    with zipfile.ZipFile(wheel) as archive:
        assert files == {name for name in archive.namelist() if name.startswith("dustline/")}
    run(programs / "dustline", "notebooks", "course", **there)


def test_the_command_works_from_anywhere(tmp_path, wheel, there):
    programs = installed(wheel, tmp_path)
    work = there["cwd"]
    out = run(programs / "dustline", "reproduce", "--out", "result", **there)
    assert out.count("matches its reference") == 14
    assert "claims" in out.splitlines()[-1]
    written = {path.name for path in (work / "result").iterdir()}
    names = [f"fig{n}{ending}" for n in range(2, 9) for ending in ("", "_printed")]
    assert written == {f"{name}.{end}" for name in names for end in ("png", "pdf", "csv")}
    assert "wrote" in run(programs / "dustline", "figure", "7", **there)

    run(programs / "dustline", "notebooks", "course", **there)
    assert len(list((work / "course").iterdir())) == len(NOTEBOOKS)
    mie = ["--frequency-ghz=94", "--visibility-km=1", "--length-km=1", "--grain-diameter-um=250"]
    assert "Mie theory" in run(programs / "dustline", "loss", *mie, **there)
    assert "dustline[course]" in run(programs / "dustline", "lab", status=2, **there)


RUN_LAST_CHAPTER = """
import pathlib
from dustline.cli.runner import run_and_check
outcome = run_and_check([pathlib.Path("mine/11_measurement.ipynb")], pathlib.Path.cwd())
assert len(outcome.results) > 5 and not outcome.failures
"""


def test_lab_opens_the_students_copy_from_a_wheel(tmp_path, wheel, there):
    programs = installed(f"{wheel}[course]", tmp_path, "uv")  # pip takes a minute over these
    mine = there["cwd"] / "mine" / "02_cascade.ipynb"
    mine.parent.mkdir()
    mine.write_text("my work")

    log = tmp_path / "lab.log"
    with log.open("w") as stream:
        command = [programs / "dustline", "lab", "mine", "--no-browser", "--allow-root"]
        command += ["--ip", "127.0.0.1"]
        server = subprocess.Popen(command, stdout=stream, stderr=stream, **there)
    try:
        deadline = time.monotonic() + 120
        pattern = r"(http://127\.0\.0\.1:\d+)/lab/tree/00_start_here\.ipynb(\?token=\w+)\s"
        while not (address := re.search(pattern, log.read_text())):
            assert server.poll() is None, log.read_text()
            assert time.monotonic() < deadline, log.read_text()
            time.sleep(0.2)
        browser = urllib.request.build_opener(urllib.request.ProxyHandler({}))

        def ask(path):
            with browser.open(f"{address[1]}/api/{path}{address[2]}", timeout=60) as reply:
                return json.load(reply)

        listed = sorted(item["name"] for item in ask("contents")["content"])
        assert listed == NOTEBOOKS
        assert "ipykernel_launcher" in ask("kernelspecs")["kernelspecs"]["python3"]["spec"]["argv"]
    finally:
        server.terminate()
        server.wait(timeout=60)
    assert mine.read_text() == "my work"
    run(programs / "python", "-c", RUN_LAST_CHAPTER, **there)
