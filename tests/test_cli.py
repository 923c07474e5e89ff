import json

import pytest

from dustline.cli import main
from dustline.course.files import notebook_paths
from dustline.course.runner import read_notebook

LINK = ["loss", "--frequency-ghz", "37", "--visibility-km", "0.1", "--length-km", "5"]


def test_loss_in_words(capsys):
    assert main(LINK) == 0
    out, err = capsys.readouterr()
    for words in ("0.07015 dB", "0.01403 dB/km", "Assumptions", "0.1 km", "four times"):
        assert words in out
    assert not err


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
