"""What was written against a release, or stored with it, still works.

Each folder of tests/released is written by tools/record_release.py, and may not be edited.
`make test-released` runs the notebooks in them.
"""

import dataclasses
import doctest
import hashlib
import inspect
import json
import pickle
import tomllib
from operator import attrgetter

import numpy as np
import pytest
from numpy.testing import assert_allclose
from packaging.version import Version

import dustline as dl
from dustline import course
from dustline.cli import main
from dustline.course.files import course_root
from support.folders import RELEASED
from support.stored_values import values
from tools.record_release import public_members

RELEASES = sorted(path.parent for path in RELEASED.glob("*/version.txt"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=attrgetter("name"))
FIGURES = course_root() / "figures"


def stored(release, name):
    return json.loads((release / name).read_bytes())


def digest(path):
    return hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()


@each_release
def test_this_version_is_later_so_that_pip_upgrades(release):
    project = tomllib.loads((course_root() / "pyproject.toml").read_text("utf-8"))["project"]
    assert Version(project["version"]) > Version((release / "version.txt").read_text())


@each_release
def test_each_of_its_references_is_kept(release):
    for name, expected in stored(release, "references.json").items():
        kept = [*FIGURES.glob(f"reference/{name}"), *FIGURES.glob(f"released/*/{name}")]
        assert expected in map(digest, kept), name


def test_no_reference_is_kept_that_no_release_needs():
    needed = {pair for release in RELEASES for pair in stored(release, "references.json").items()}
    for path in FIGURES.glob("released/*/*"):
        # The first release had no JSON files; those of its pictures were written later.
        theirs = stored(RELEASES[0].with_name(path.parent.name), "references.json")
        is_later = path.name not in theirs and path.with_suffix(".csv").name in theirs
        assert is_later or (path.name, digest(path)) in needed, path
    kept = [*FIGURES.glob("reference/*"), *FIGURES.glob("released/*/*")]
    assert len({(path.name, digest(path)) for path in kept}) == len(kept), "one is kept twice"


@each_release
def test_the_papers_figures_keep_their_csv_files(release):
    for name, expected in stored(release, "references.json").items():
        if name.startswith("fig") and name.endswith(".csv"):
            assert digest(FIGURES / "reference" / name) == expected, name


def assert_still_binds(name, parameters, today):
    if parameters is None:
        assert not callable(today), name
        return
    signature = inspect.signature(today)
    named = [p[0] for p in parameters if not p[1].startswith("VAR")]
    required = [p[0] for p in parameters if p[0] in named and "optional" not in p]
    in_order = [p[0] for p in parameters if p[1] == "POSITIONAL_OR_KEYWORD"]
    assert list(signature.parameters)[: len(in_order)] == in_order, name
    for keywords in (named, required):
        signature.bind(**dict.fromkeys(keywords))


@each_release
def test_each_documented_call_still_binds(release):
    for name, parameters in stored(release, "calls.json").items():
        today = attrgetter(name.removeprefix("course."))(course if "course." in name else dl)
        assert_still_binds(name, parameters, today)


@each_release
def test_each_method_property_and_field_is_kept(release):
    recorded, todays = stored(release, "members.json"), public_members()
    assert {"Explorer.still", "Material.shape", "Solution.loss_db"} <= recorded.keys()
    for name, parameters in recorded.items():
        assert name in todays
        assert_still_binds(name, parameters, todays[name])


@each_release
def test_its_examples_print_what_they_printed(release):
    failed, tried = doctest.testfile(
        str(release / "examples.txt"), module_relative=False, encoding="utf-8"
    )
    assert tried >= 12
    assert not failed


def assert_alike(old, new):
    """Part by part, since another machine may round a result differently."""
    assert type(old) is type(new)
    if dataclasses.is_dataclass(new):
        assert vars(old).keys() == vars(new).keys()
        assert isinstance(hash(old), int)
        old, new = ([vars(value)[name] for name in vars(new)] for value in (old, new))
    if isinstance(new, list | tuple):
        for pair in zip(old, new, strict=True):
            assert_alike(*pair)
    elif isinstance(new, np.ndarray | float | complex):
        assert_allclose(old, new, rtol=1e-9, atol=1e-9 if np.max(np.abs(new)) < 1e-9 else 0)
    else:
        assert old == new


@each_release
def test_its_pickles_load_whole_and_can_be_pickled_again(release):
    todays = values()
    for name, content in pickle.loads((release / "values.pickle").read_bytes()).items():
        old = pickle.loads(content)
        assert_alike(old, todays[name])
        assert pickle.loads(pickle.dumps(old)) == old
        if name == "layers":
            assert dl.solve(old, frequency_ghz=[10, 37]) == todays["solution"]


def test_its_flags_and_json_keys_keep_their_meaning(capsys):
    flags = ["--frequency-ghz=37", "--visibility-km=0.1", "--length-km=5", "--json"]
    assert main(["loss", *flags, "--moisture-fraction=0.05", "--grain-diameter-um=1"]) == 0
    result = json.loads(capsys.readouterr().out)
    numbers = {"loss_db": 0.1242, "attenuation_db_per_km": 0.02484, "frequency_ghz": 37}
    numbers |= {"visibility_km": 0.1, "length_km": 5}
    assert {key: result[key] for key in numbers} == pytest.approx(numbers, rel=2e-4)
    kinds = {"assumptions": list, "field_evidence": str, "warnings": list}
    assert {key: type(result[key]) for key in kinds} == kinds
