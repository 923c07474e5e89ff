"""Figs 2-8 as functions. The notebooks check their default numbers against the references."""

import matplotlib.pyplot as plt
import numpy as np
import pytest

from dustline import Material
from dustline.study import figures
from dustline.study.readings import models_of
from support.synthetic_curves import stack, storm_loss_db

OWN = [Material(5.3 - 0.3j)]


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.mark.parametrize("name", figures.__all__)
@pytest.mark.parametrize("length_m", [0.05, [0.01, 0.02, 0.04]])
def test_any_number_of_lengths_is_drawn_with_the_materials_named(name, length_m):
    figure = getattr(figures, name)(length_m=length_m, materials=OWN)
    assert "5.3" in figure.get_suptitle()
    assert all(axes.lines for axes in figure.axes)
    if len(figure.axes) > 1:
        assert [axes.get_title("left")[:3] for axes in figure.axes[:2]] == ["(a)", "(b)"]


@pytest.mark.parametrize("draw", [figures.fig4, figures.fig5])
def test_the_papers_angle_is_marked_and_no_title_claims_another(draw):
    figure = draw(materials=OWN)
    for axes in figure.axes:
        assert list(axes.get_xticks(minor=True)) == [75]
        assert "°" not in axes.get_title("left")


def test_fig_4_is_the_closed_form_for_the_readers_material():
    figure = figures.fig4(length_m=0.05, frequency_ghz=20, materials=OWN, models="exact")
    for axes, quantity in zip(figure.axes, "tr", strict=True):
        angles_deg, drawn = axes.lines[0].get_xydata()[:-1].T
        assert drawn == pytest.approx(stack([(5.3 - 0.3j, 0)], 0.05, 20, angles_deg)[quantity])


@pytest.mark.parametrize("name", list(models_of(OWN)))
def test_every_model_takes_the_readers_material_in_a_storm(name):
    """The difference of two lengths leaves out the misprinted prefactor."""
    short, long = (models_of(OWN)[name].sparse(0.1, metres, 37).loss_db for metres in (1e3, 2e3))
    assert long - short == pytest.approx(storm_loss_db([(5.3 - 0.3j, 0)], 1e3, 37, 0.1), rel=1e-4)


@pytest.mark.parametrize(
    "given",
    [{"length_m": []}, {"length_m": -1}, {"frequency_ghz": np.nan}, {"models": ["best"]}],
    ids=str,
)
def test_a_bad_argument_is_named(given):
    with pytest.raises(ValueError, match=next(iter(given))):
        figures.fig4(**given)
