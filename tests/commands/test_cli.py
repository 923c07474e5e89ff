import json
import math
import os
import shutil
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest

from dustline import WATER
from dustline.cli import main, reproduce
from dustline.cli.runner import read_notebook
from dustline.course import files
from dustline.course.files import notebook_paths
from support.folders import RELEASED

LINK = ["loss", "--frequency-ghz", "37", "--visibility-km", "0.1", "--length-km", "5"]


def test_loss_in_words(capsys):
    assert main(LINK) == 0
    out, err = capsys.readouterr()
    for words in ("0.07015 dB", "0.01403 dB/km", "Assumptions", "0.1 km"):
        assert words in out
    assert "film" not in out
    assert not err


@pytest.mark.parametrize("form", [[], ["--json"]])
def test_loss_says_what_real_links_have_shown(capsys, form):
    main([*LINK, *form])
    out = capsys.readouterr().out
    for words in (
        "very good agreement",
        "fairly close",
        "26.6 or 48",
        "23.1 dB",
        "four times",
        "well above",
        "fail to predict most measurements",
        "signs of refraction",
        "a design needs measurements",
    ):
        assert words in out


def loss_as_json(capsys, *flags):
    assert main([*LINK, *flags, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def rayleigh_db_per_km(permittivity):
    """What small spheres absorb at 37 GHz, with the paper's volume for a visibility of 100 m."""
    k0, volume = 2 * math.pi * 37 / 0.299792458, 9.43e-9 / 0.1**1.07
    return 10_000 / math.log(10) * 9 * k0 * volume * -permittivity.imag / abs(permittivity + 2) ** 2


@pytest.mark.parametrize(
    "text", ["5.3-0.3j", "(5.3-0.3j)", "5.3 \N{MINUS SIGN} j0.3", "5.3 - 0.3i", "5.3-3E-1J"]
)
def test_loss_takes_the_users_own_dust(capsys, text):
    result = loss_as_json(capsys, "--permittivity", text)
    assert result["loss_db"] == pytest.approx(5 * rayleigh_db_per_km(5.3 - 0.3j), rel=1e-5)
    assert result["permittivity"] == [5.3, -0.3]
    assert "5.3-0.3j" in " ".join(result["assumptions"])
    assert "silt" not in " ".join(result["assumptions"])
    assert not result["warnings"]


def test_water_and_size_apply_to_the_users_own_dust(capsys):
    solid, water = 5.3 - 0.3j, complex(WATER.complex_permittivity(37))
    contrast = 0.05 * (water - solid) / (water + 2 * solid)
    moist = solid * (1 + 2 * contrast) / (1 - contrast)
    flags = "--permittivity=5.3-0.3j --moisture-fraction=0.05 --grain-diameter-um=30"
    result = loss_as_json(capsys, *flags.split())
    assert result["loss_db"] == pytest.approx(5 * rayleigh_db_per_km(moist), rel=1e-3)
    assert result["optical_loss_db"] == pytest.approx(2.704 * result["loss_db"], rel=1e-3)
    assert result["film_loss_db"] > 2 * result["loss_db"]


def test_a_loss_of_the_wrong_sign_is_refused_with_the_right_one(capsys):
    with pytest.raises(SystemExit, match="2"):
        main([*LINK, "--permittivity", "5.3+0.3j"])
    assert "write 5.3-0.3j" in capsys.readouterr().err


def test_without_a_size_loss_states_the_one_that_it_implies(capsys):
    main(LINK)
    assert "implies grains 11.1 micrometres" in capsys.readouterr().out
    main([*LINK, "--json"])
    result = json.loads(capsys.readouterr().out)
    assert result["implied_grain_diameter_um"] == pytest.approx(11.095, abs=1e-3)
    assert result["optical_loss_db"] is None


def test_with_a_size_loss_gives_both_volumes(capsys):
    main([*LINK, "--grain-diameter-um=250"])
    papers, true = capsys.readouterr().out.split("true visibility of 0.1 km")
    assert "paper's volume" in papers
    assert "0.01436 dB/km" in papers
    assert "0.3235 dB/km" in true
    assert "6.1 g in a cubic metre; the densest measured storm" in true
    main([*LINK, "--grain-diameter-um=30", "--json"])
    result = json.loads(capsys.readouterr().out)
    assert result["attenuation_db_per_km"] == pytest.approx(0.01403, abs=1e-5)
    assert result["optical_attenuation_db_per_km"] == pytest.approx(0.03794, abs=1e-5)
    assert result["optical_loss_db"] == pytest.approx(5 * 0.03794, abs=5e-5)
    assert not result["warnings"]


def test_a_size_too_small_for_optics_keeps_its_answer_and_says_why_there_is_no_other(capsys):
    assert main([*LINK, "--grain-diameter-um=1"]) == 0
    out = capsys.readouterr().out
    assert "0.01403 dB/km" in out
    assert "None: --grain-diameter-um = 1 is too small for the optics" in out


def test_moist_dust_is_given_as_droplets_and_as_a_film(capsys):
    main([*LINK, "--moisture-fraction=0.05"])
    assert "0.02484 dB/km (droplets), 0.08345 dB/km (film)" in capsys.readouterr().out
    main([*LINK, "--moisture-fraction=0.05", "--json"])
    assert json.loads(capsys.readouterr().out)["film_loss_db"] == pytest.approx(5 * 0.0835, 1e-3)


@pytest.mark.parametrize(("visibility", "expected"), [("0.1", 0.01402962), ("inf", 0)])
def test_loss_as_json(capsys, visibility, expected):
    main([*LINK, "--visibility-km", visibility, "--json"])
    result = json.loads(capsys.readouterr().out)
    assert result["attenuation_db_per_km"] == pytest.approx(expected)
    assert result["loss_db"] == pytest.approx(5 * expected)


@pytest.mark.parametrize(
    ("flag", "value"),
    [
        ("--frequency-ghz", "37e9"),
        ("--frequency-ghz", "37GHz"),
        ("--frequency-ghz", "nan"),
        ("--visibility-km", "0"),
        ("--visibility-km", "1e-9"),
        ("--length-km", "-5"),
        ("--length-km", "inf"),
        ("--moisture-fraction", "5"),
        ("--grain-diameter-um", "-1"),
        ("--grain-diameter-um", "1e12"),
        ("--permittivity", "5,3-0,3j"),
        ("--permittivity", "5.3-0.3"),
        ("--permittivity", "5 3-0.3j"),
        ("--permittivity", "4.7e-11"),
        ("--permittivity", "nan"),
        ("--permittivity", "1e300"),
        ("--permittivity", ""),
        ("--frequency", "37"),
    ],
)
def test_a_mistake_gets_one_line_and_status_2(capsys, flag, value):
    with pytest.raises(SystemExit, match="2"):
        main([*LINK, flag, value])
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert flag in err
    assert "Layer" not in err


@pytest.mark.parametrize(
    "outside",
    [
        "--frequency-ghz=900",
        "--visibility-km=100",
        "--visibility-km=1e-4",
        "--moisture-fraction=0.3",
        "--grain-diameter-um=5000",
        "--grain-diameter-um=50e-6",
        "--length-km=5000",
        "--permittivity=5.3",
        "--permittivity=530-30j",
    ],
)
def test_a_value_outside_the_model_gets_a_warning_beside_the_answer(capsys, outside):
    assert main([*LINK, outside, "--json"]) == 0
    out, err = capsys.readouterr()
    assert err == f"dustline: warning: {json.loads(out)['warnings'][0]}\n"


def test_notebooks_writes_the_course_and_keeps_edits(tmp_path, capsys):
    folder = tmp_path / "my course" / "week 1"
    main(["notebooks", str(folder)])
    for path in notebook_paths():
        assert read_notebook(folder / path.name) == read_notebook(path)
    edited, lost = folder / "01_interfaces.ipynb", folder / "02_cascade.ipynb"
    edited.write_text("my work")
    lost.unlink()
    main(["notebooks", str(folder), "--without-solutions"])
    assert edited.read_text() == "my work"
    assert "03_oblique_incidence.ipynb: it still has its solutions" in capsys.readouterr().out

    text = lost.read_text(encoding="utf-8")
    assert "course.check" in text
    assert "Worked solution" not in text
    assert "course.reveal" not in text


@pytest.mark.parametrize("command", [["notebooks"], ["reproduce", "--out"]])
def test_a_file_in_place_of_a_folder(tmp_path, capsys, command):
    (tmp_path / "file").write_text("mine")
    with pytest.raises(SystemExit, match="2"):
        main([*command, str(tmp_path / "file")])
    assert "is a file; choose a folder" in capsys.readouterr().err
    assert (tmp_path / "file").read_text() == "mine"


def test_a_copy_beside_the_chapters_is_not_handed_out(tmp_path, monkeypatch):
    names = [path.name for path in notebook_paths()]
    shutil.copytree(files.course_root() / "notebooks", tmp_path / "notebooks")
    for stray in ("06_replication-Copy1.ipynb", "03_my_notes.ipynb"):
        shutil.copy(notebook_paths()[6], tmp_path / "notebooks" / stray)
    monkeypatch.setattr(files, "course_root", lambda: tmp_path)
    main(["notebooks", str(tmp_path / "out")])
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == names


def command(*words, env=None, **streams):
    return subprocess.run(
        [sys.executable, "-m", "dustline", *words],
        env=os.environ | (env or {}),
        stderr=subprocess.PIPE,
        **streams,
    )


def test_a_name_that_the_output_cannot_encode_stops_nothing(tmp_path):
    folder = tmp_path / "Łódź kurs"
    done = command("notebooks", folder, env={"PYTHONIOENCODING": "cp1252"}, stdout=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (0, b"")
    assert done.stdout.count(b"wrote") == len(list(folder.iterdir())) == len(notebook_paths())


@pytest.mark.parametrize("words", [["notebooks", "course"], LINK, ["--help"]])
def test_a_closed_pipe_is_a_quiet_exit_with_the_work_done(tmp_path, words):
    reader, writer = os.pipe()
    os.close(reader)
    done = command(*words, stdout=writer, cwd=tmp_path)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")
    assert len(list(tmp_path.glob("course/*"))) == len(notebook_paths()) * ("course" in words)


@pytest.fixture
def opened(tmp_path, monkeypatch):
    """The options of each JupyterLab that `dustline lab` starts; tests/install has a real one."""
    launches = []
    monkeypatch.setattr("jupyterlab.labapp.main", launches.append)
    monkeypatch.chdir(tmp_path)
    return launches


def test_lab_writes_what_is_missing_and_touches_no_work(tmp_path, opened):
    folder = tmp_path / "dustline-course"
    assert main(["lab"]) == 0
    assert not any("course.reveal" in path.read_text("utf-8") for path in folder.iterdir())
    (folder / "01_interfaces.ipynb").write_text("my work")
    (folder / "11_measurement.ipynb").unlink()
    os.chdir(folder)
    assert main(["lab"]) == 0
    assert (folder / "01_interfaces.ipynb").read_text() == "my work"
    assert sorted(os.listdir(folder)) == [path.name for path in notebook_paths()]
    assert opened[0] == opened[1]
    assert "00_start_here.ipynb" in str(opened[0])


@pytest.mark.parametrize(
    ("words", "passed"),
    [
        ("mine --port 8899 --allow-root", ["--port=8899", "--allow-root"]),
        ("--port 8899 mine", ["--port=8899"]),
        ("--no-browser mine --ip=127.0.0.1", ["--no-browser", "--ip=127.0.0.1"]),
        ("--ServerApp.port_retries 0 -y -- mine", ["--ServerApp.port_retries=0", "-y"]),
        ("--preferred-dir mine mine", ["--preferred-dir=mine"]),
        ("--sock lab.sock --sock-mode=0600 mine", ["--sock=lab.sock", "--sock-mode=0600"]),
        ("--notebook-dir mine --autoreload", ["--autoreload"]),
    ],
)
def test_lab_passes_jupyters_flags_on(tmp_path, opened, words, passed):
    assert main(["lab", *words.split()]) == 0
    assert opened[0][: len(passed)] == passed
    assert f"--ServerApp.root_dir={tmp_path / 'mine'}" in opened[0]
    assert os.listdir(tmp_path) == ["mine"]


def test_lab_lets_jupyter_give_its_version_and_writes_nothing(tmp_path):
    done = command("lab", "--version", stdout=subprocess.PIPE, cwd=tmp_path)
    assert (done.returncode, done.stdout.decode().strip()) == (0, version("jupyterlab"))
    assert not os.listdir(tmp_path)


@pytest.mark.parametrize("words", ["notebooks ", "lab ", "lab --notebook-dir=", "reproduce --out="])
def test_a_tilde_is_the_home_folder(tmp_path, opened, monkeypatch, capsys, words):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    monkeypatch.setattr(reproduce, "_run_chapters", lambda staging: [])
    main(f"{words}~/course".split())
    assert (tmp_path / "home" / "course").is_dir()
    with pytest.raises(SystemExit, match="2"):
        main(f"{words}~course-of-nobody".split())
    assert "write ~/NAME" in capsys.readouterr().err
    assert os.listdir(tmp_path) == ["home"]


@pytest.mark.parametrize("words", ["--no-brower", "--port", "my course"])
def test_lab_refuses_a_mistake_before_it_writes(tmp_path, opened, capsys, words):
    with pytest.raises(SystemExit, match="2"):
        main(["lab", *words.split()])
    assert words.split()[0] in capsys.readouterr().err
    assert (opened, os.listdir(tmp_path)) == ([], [])


@pytest.mark.parametrize(
    "release",
    sorted(RELEASED.glob("*/version.txt")),
    ids=lambda path: path.parent.name,
)
def test_lab_names_the_chapters_of_an_older_release(tmp_path, opened, capsys, release):
    main(["lab", "mine"])
    assert "older" not in capsys.readouterr().out
    old = shutil.copy(release.parent / "02_cascade.ipynb", tmp_path / "mine")
    main(["lab", "mine"])
    out = capsys.readouterr().out
    assert "older release of the course:\n  02_cascade.ipynb\nThey still run" in out
    assert "move them away" in out
    assert Path(old).read_bytes() == (release.parent / "02_cascade.ipynb").read_bytes()


def test_lab_without_the_extra_says_how_to_get_it(tmp_path, opened, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "itur", None)
    with pytest.raises(SystemExit, match="2"):
        main(["lab"])
    assert "dustline[course]" in capsys.readouterr().err
    assert not opened
    assert not os.listdir(tmp_path)
