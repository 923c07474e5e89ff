"""`dustline figure`, as a reader runs it."""

import json

import numpy as np
import pytest

from dustline.cli import main
from dustline.course.figures.numbers import read_reference
from dustline.course.files import reference_dir
from support.synthetic_curves import AXES, PAPERS, packed_curve, storm_loss_db


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    points = np.c_[AXES[4], packed_curve(4, "r", "exact", 1)]
    np.savetxt("read-off.csv", points[::-1], fmt="%.4f", delimiter=", ")
    return tmp_path


def run(words):
    return main(["figure", *words.split()])


def test_it_draws_with_the_readers_numbers(folder):
    words = "4 --length-m 0.05 --frequency-ghz 20 40 --permittivity 5.3-0.3j --models exact"
    assert run(f"{words} --out mine.pdf") == run(f"{words} --out mine.csv") == 0
    assert (folder / "mine.pdf").read_bytes().startswith(b"%PDF")
    angles_deg, *curves = read_reference(folder / "mine.csv").values()
    assert len(curves) == 4
    brewster_deg = np.degrees(np.arctan(np.sqrt(5.3)))
    assert angles_deg[curves[-1].argmin()] == pytest.approx(brewster_deg, abs=0.3)


def test_its_defaults_give_the_published_columns(folder):
    run("7 --out fig7.csv")
    ours, published = (read_reference(where / "fig7.csv") for where in (folder, reference_dir()))
    assert list(ours) == list(published)
    assert np.allclose([*ours.values()], [*published.values()], rtol=1e-6, atol=0)


def test_json_has_the_models_best_first(folder, capsys):
    assert run("4 --points read-off.csv --quantity r --frequency-ghz 37 --json") == 0
    models = json.loads(capsys.readouterr().out)["models"]
    assert [model["name"] for model in models if model["fits"]] == ["exact", "one pass"]
    assert len(models) == 6
    assert {"name", "fits", "rms", "length_m", "length_range_m", "ratio"} <= set(models[0])
    assert models[0]["length_range_m"][1] is None
    assert (folder / "dustline-fig4-points.png").exists()


def test_a_year_of_readings_a_minute_apart(folder, capsys):
    metres = np.random.default_rng(1).integers(1, 10_000, 525_600)
    log = np.c_[metres, 4 * storm_loss_db(PAPERS, 6000, 23, metres / 1000)]
    log[:5, 0] = 0
    np.savetxt("log.csv", log, fmt="%.6g", delimiter=",", header="Visibility (m),Loss (dB)")
    run("7 --points log.csv --quantity loss_db --frequency-ghz 23 --length-m 6000 --json")
    report = json.loads(capsys.readouterr().out)
    assert (report["points"], report["skipped"]["zero_visibility"]) == (525_595, 5)
    assert report["models"][0]["ratio"] == pytest.approx(4, rel=1e-3)


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ("9", "invalid choice"),
        ("4 --length-m 0", "--length-m = 0"),
        ("4 --length-m nan", "--length-m"),
        ("2 --frequency-ghz 37", "--frequency-ghz is not held fixed in Fig. 2"),
        ("4 --models best", "--models has 'best'"),
        ("4 --permittivity 5.3+0.3j", "would amplify"),
        ("4 --out mine.doc", "--out"),
        ("4 --json", "give --points too"),
        ("4 --points read-off.csv --frequency-ghz 37", "--quantity is needed"),
        ("4 --points read-off.csv --quantity r", "--frequency-ghz is needed"),
        ("4 --points missing.csv --quantity r --frequency-ghz 37", "missing.csv is no file"),
        ("2 --points read-off.csv --quantity r", "read-off.csv, line 20: frequency_ghz = 0"),
        ("4 --points read-off.csv --quantity r --frequency-ghz 37 --out read-off.csv", "--out"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(words, complaint, folder, capsys):
    with pytest.raises(SystemExit, match="2"):
        run(words)
    assert complaint in capsys.readouterr().err
    assert [path.name for path in folder.iterdir()] == ["read-off.csv"]
