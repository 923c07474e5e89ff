"""The package as a user installs it: no checkout, no extras, and another working folder."""

import os
import subprocess
import sys
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def run(*command, status=0, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr * bool(status)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_command_works_from_anywhere(tmp_path, source):
    package = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        run(sys.executable, "-m", "build", "--outdir", tmp_path / "dist", ROOT)
        (package,) = (tmp_path / "dist").glob("*.whl")
    venv.create(tmp_path / "env", with_pip=True)
    programs = tmp_path / "env" / "bin"
    run(programs / "pip", "install", "-q", "-c", ROOT / "constraints.txt", package)

    # The user's own kernel called python3 belongs to another Python, and must not be used.
    decoy = tmp_path / "jupyter" / "kernels" / "python3" / "kernel.json"
    decoy.parent.mkdir(parents=True)
    decoy.write_text('{"argv": ["false"], "display_name": "other", "language": "python"}')
    work = tmp_path / "some folder"
    work.mkdir()
    there = {"cwd": work, "env": os.environ | {"JUPYTER_PATH": str(tmp_path / "jupyter")}}

    out = run(programs / "dustline", "reproduce", "--out", "result", **there)
    assert out.count("matches its reference") == 7
    assert "claims" in out.splitlines()[-1]
    written = {path.name for path in (work / "result").iterdir()}
    assert written == {f"fig{n}.{end}" for n in range(2, 9) for end in ("png", "pdf", "csv")}

    run(programs / "dustline", "notebooks", "course", **there)
    assert len(list((work / "course").iterdir())) == 9
    mie = ["--frequency-ghz=94", "--visibility-km=1", "--length-km=1", "--grain-diameter-um=250"]
    assert "dustline[course]" in run(programs / "dustline", "loss", *mie, status=2, **there)
