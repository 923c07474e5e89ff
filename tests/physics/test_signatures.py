"""help() shows a student what to type."""

import inspect
import re

import dustline as dl
from tools.record_release import public_members, public_names


def test_no_public_signature_spells_out_a_material_or_numpys_types():
    for name, thing in (public_names() | public_members()).items():
        if callable(thing):
            assert not re.search(r"Material\(|numpy\.| at 0x", str(inspect.signature(thing))), name


def test_a_default_reads_as_the_names_that_give_it():
    for function, name in [(dl.solve, "source"), (dl.storm, "constituents")]:
        default = inspect.signature(function).parameters[name].default
        assert eval(repr(default), dict(vars(dl))) == default


def test_any_other_material_shows_its_numbers():
    shown = "Material(permittivity=(3.776-0.02j), conductivity=2e-05, permeability=(1+0j))"
    assert repr(dl.SAND) == shown
