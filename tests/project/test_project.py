"""The project's files agree with one another."""

import ast
import json
import os
import re
import shutil
import subprocess
import tomllib
from importlib.util import resolve_name

import pytest
import yaml
from packaging.markers import Marker
from packaging.requirements import Requirement

import dustline as dl
from dustline.course.files import notebook_paths
from dustline.study.verdicts import tally
from support.folders import ROOT


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


PROJECT = tomllib.loads(read("pyproject.toml"))["project"]
EXTRAS = PROJECT["optional-dependencies"]


def without_self(requirements):
    return [line for line in requirements if not line.startswith("dustline")]


def test_the_conda_environment_is_in_step_with_pyproject():
    *from_conda, from_pip = yaml.safe_load(read("environment.yml"))["dependencies"]
    wanted = without_self(PROJECT["dependencies"] + EXTRAS["course"] + EXTRAS["test"])
    # conda-forge builds for every Mac, so it needs none of the limits that wheels do.
    wanted = [line for line in wanted if "darwin" not in line]
    wanted += [f"python{PROJECT['requires-python']}", "pip", "-e ."]
    # conda-forge's matplotlib and astropy are these two, with Qt and much else added.
    from_conda = [line.replace("-base>", ">") for line in from_conda]
    assert sorted(from_conda + from_pip["pip"]) == sorted(wanted)


def test_every_requirement_has_a_pin_that_satisfies_it():
    pins = re.findall(r"^([\w-]+)==(\S+)(?: ; (.*))?", read("constraints.txt"), re.MULTILINE)
    extras = [line for lines in EXTRAS.values() for line in lines]
    for requirement in map(Requirement, without_self(PROJECT["dependencies"] + extras)):
        name = requirement.name.lower().replace("_", "-")
        on_intel_mac = {"sys_platform": "darwin", "platform_machine": "x86_64"}
        versions = [
            version
            for pinned, version, marker in pins
            if pinned == name
            and not (requirement.marker and marker and not Marker(marker).evaluate(on_intel_mac))
        ]
        assert versions, name
        assert all(version in requirement.specifier for version in versions), name


def make(*words):
    """What a target would pass to Python, with a printf in its place."""
    command = ["make", "-s", "-o", ".venv/has-book", "BIN=printf '%s\\n' .", *words]
    env = {"PATH": os.environ["PATH"]}  # without the settings of a make that runs this test
    done = subprocess.run(command, cwd=ROOT, env=env, capture_output=True, text=True)
    return done.stderr if done.returncode else done.stdout.splitlines()[3:]


needs_make = pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")


@needs_make
@pytest.mark.parametrize("text", ["a $b", "$(shell echo x) `y`", '-it\'s "#1"; 5% *', "~/week 3"])
def test_make_passes_text_on_as_typed(text):
    names = ["SEED", "OUT", "BANK", "ROSTER", "TITLE", "DUE"]
    passed = make("sheets", *(f"{name}={text}" for name in names), "CHAPTERS=1 2")
    assert {*passed} == {"--chapters", "1", "2", *(f"--{name.lower()}={text}" for name in names)}


@needs_make
@pytest.mark.parametrize(
    ("target", "name"), [("sheets", "OVERWRITE"), ("sheets", "PDF"), ("book", "WITHOUT_SOLUTIONS")]
)
def test_make_reads_a_switch_as_yes_or_no_or_refuses_it(target, name):
    for no in ("", "0", "no", "false"):
        assert make(target, f"{name}={no}") == []
    for yes in ("1", "yes"):
        assert make(target, f"{name}={yes}") == [f"--{name.lower().replace('_', '-')}"]
    assert f"give {name}=1 or {name}=0" in make(target, f"{name}=never")


@needs_make
def test_make_refuses_a_seed_that_it_once_read_in_another_way():
    assert "ambiguous" in make("sheets", "SEED=a $$b")


def test_the_citation_has_this_version_and_the_paper():
    citation = yaml.safe_load(read("CITATION.cff"))
    assert citation["version"] == PROJECT["version"] == dl.__version__
    assert citation["references"][0]["authors"][0]["family-names"] == "Vishwakarma"


def test_the_library_page_lists_every_public_name():
    page = read("docs/library.md")
    names = dl.__all__ + dl.paper.__all__ + dl.printed.__all__
    assert [name for name in names if not re.search(rf"[`.]{name}\b", page)] == []


def test_the_readme_has_todays_count_of_verdicts():
    assert tally() in " ".join(read("README.md").split())


DRAWING = ["matplotlib", "ipywidgets", "IPython"]
BANNED = {
    "cli": [],
    "course": ["dustline.cli", "dustline.study", "nbclient"],
    "study": ["dustline.cli", "dustline.course.explore", "ipywidgets", "IPython"],
    "fitting": ["dustline.cli", "dustline.course", "dustline.study", *DRAWING],
}
BANNED_IN_PHYSICS = [*BANNED["fitting"], "dustline.fitting"]


def wrong_way(source, module):
    """The imports of `source` that its place forbids. `module` is as in "course/files"."""
    folders = module.split("/")[:-1]
    names = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            relative = "." * node.level + (node.module or "")
            origin = resolve_name(relative, ".".join(["dustline", *folders]))
            names += [f"{origin}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Call):  # as in import_module("matplotlib")
            names += [str(arg.value) for arg in node.args[:1] if isinstance(arg, ast.Constant)]
    place = {"__init__": "fitting", "__main__": "cli"}.get(module, module.split("/")[0])
    banned = BANNED.get(place, BANNED_IN_PHYSICS)
    return [name for name in names for ban in banned if f"{name}.".startswith(f"{ban}.")]


def test_imports_run_one_way():
    """From cli, through course, study and fitting, to the physics, which draws nothing."""
    package = ROOT / "lib" / "dustline"
    for path in package.rglob("*.py"):
        module = path.relative_to(package).with_suffix("").as_posix()
        assert not wrong_way(read(path), module), module


@pytest.mark.parametrize(
    ("planted", "module"),
    [
        ("from . import course", "cascade"),
        ("from . import layers, study as s", "__init__"),
        ("from dustline import (\n    cli,\n)", "mixing"),
        ("import numpy, matplotlib.pyplot", "storms"),
        ("def f():\n    from .fitting.fit import Fit", "layers"),
        ("importlib.import_module('ipywidgets')", "grains"),
        ("from .. import course", "_checks/shapes"),
        ("from ... import study", "course/figures/style"),
    ],
)
def test_an_import_the_wrong_way_is_seen(planted, module):
    assert wrong_way(planted, module)


def test_every_notebook_names_this_version():
    for path in notebook_paths():
        metadata = json.loads(path.read_bytes())["metadata"]
        assert metadata["dustline"] == {"version": PROJECT["version"]}, "run make references"
