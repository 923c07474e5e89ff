"""The answer to each exercise, asked of the library, and the hints for a miss."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

import dustline as dl


@dataclass(frozen=True)
class Question:
    """One number is right, to 2%. `slips` maps a known wrong multiple of it to a hint."""

    expected: Callable[[], Any]
    hint: str
    slips: dict[float, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Design:
    """Any design is right whose `measure` falls within `goal`."""

    parameters: tuple[str, ...]
    quantity: str
    measure: Callable[..., Any]
    goal: tuple[float, float]
    hint: str


def _slab(permittivity: complex, thickness_mm: float, **wave: Any) -> Any:
    wave.setdefault("frequency_ghz", 37)
    return dl.solve([dl.Layer(dl.Material(permittivity), thickness_mm / 1000)], **wave)


def _radome_loss_db(thickness_mm: float) -> Any:
    if thickness_mm < 4:
        raise ValueError("the wall must be at least 4 mm thick")
    return _slab(3.2 - 0.03j, thickness_mm, frequency_ghz=np.linspace(36.5, 37.5, 21)).loss_db.max()


def _tilted_window(thickness_mm: float) -> Any:
    if thickness_mm < 1:
        raise ValueError("the window must be at least 1 mm thick")
    return _slab(4, thickness_mm, angle_deg=60, polarization="TE").reflectance


def _foam_match(fraction: float, thickness_mm: float) -> Any:
    foam = dl.Layer(dl.Mixture(dl.SAND, fraction), thickness_mm / 1000)
    return dl.solve([foam], frequency_ghz=37, load=dl.SAND).reflectance


def _screen(conductivity_s_per_m: float, gap_mm: float) -> Any:
    layers = [dl.Layer(dl.Material(1, conductivity_s_per_m), 1e-5), dl.Layer(dl.AIR, gap_mm / 1000)]
    return dl.solve(layers, frequency_ghz=37, load=dl.Material(1, 1e7)).absorptance


def _crossing(rising: Callable[[Any], Any], level: float, low: float, high: float) -> Any:
    points = np.geomspace(low, high, 200)
    return np.interp(level, rising(points), points)


def _dust(frequency_ghz: Any, visibility_km: Any, **grains: Any) -> Any:
    return dl.attenuation_db_per_km(
        frequency_ghz=frequency_ghz, visibility_km=visibility_km, **grains
    )


def _sand_at_94_ghz(diameter_um: Any) -> Any:
    return _dust(94, 1, constituents=[dl.SAND], grain_diameter_um=diameter_um)


_FOUR = dl.Material(4)

ANSWERS: dict[str, Question | Design] = {
    "1.1": Question(
        lambda: dl.fresnel(dl.Material(9), frequency_ghz=37).r.real,
        "Find η2 = η0/√ε, then r = (η2 - η1)/(η2 + η1).",
        {
            -1: "Check the sign: the wave meets a lower impedance.",
            1.6: "Impedance goes as 1/√ε, not 1/ε.",
            -0.5: "That is the fraction of power; r is a ratio of fields.",
        },
    ),
    "1.2": Question(
        lambda: 1000 * np.log(2) / 2 / dl.SILT.propagation_constant_per_m(94).real,
        "α is the real part of γ, and power falls as exp(-2αz).",
        {
            2: "That is where the field halves; power goes as its square.",
            94 / 37: "That is for 37 GHz; find α again at 94 GHz.",
            1e-3: "Give it in mm.",
        },
    ),
    "1.3": Design(
        ("permeability",),
        "|r|",
        lambda mu: abs(dl.fresnel(dl.Material(6 - 1.5j, 0, mu), frequency_ghz=37).r),
        (0, 0.01),
        "Match the impedance, not the index: η = η0 √(μ/ε) must equal η0. μ may be complex.",
    ),
    "2.1": Question(
        lambda: dl.wave_impedance_ohm(dl.AIR, frequency_ghz=37).real,
        "With γl = jπ, what is tanh γl in Eq. 3?",
        {0.5: "That is the slab's own η.", 0.25: "That is what a quarter wave would give."},
    ),
    "2.2": Design(
        ("permittivity", "thickness_mm"),
        "the reflectance",
        lambda permittivity, thickness_mm: (
            _slab(permittivity, thickness_mm, load=dl.SAND).reflectance
        ),
        (0, 1e-4),
        "Two things must be right: η of the coating is the geometric mean of its neighbours', "
        "and its thickness is a quarter of the wavelength in the coating.",
    ),
    "2.3": Design(
        ("thickness_mm",),
        "the worst loss in dB",
        _radome_loss_db,
        (0, 0.4),
        "Use a whole number of half wavelengths in the wall, and as few as you may.",
    ),
    "3.1": Question(
        lambda: dl.refraction_angle_deg(_FOUR, frequency_ghz=37, angle_deg=60).real,
        "n sin θ is the same on both sides, and n = √ε.",
        {np.pi / 180: "Give it in degrees."},
    ),
    "3.2": Question(
        lambda: dl.brewster_angle_deg(dl.AIR, frequency_ghz=37, source=_FOUR),
        "tan θ = n_beyond/n_before, and the wave now starts in the dielectric.",
        {np.pi / 180: "Give it in degrees."},
    ),
    "3.3": Design(
        ("thickness_mm",),
        "the reflectance",
        _tilted_window,
        (0, 0.01),
        "A half wave still works, but its phase is k0 n l cos θ1, with θ1 the angle inside.",
    ),
    "4.1": Question(
        lambda: (dl.maxwell_garnett(4, 1e-6).real - 1) / 1e-6,
        "When dilute, ε - 1 = 3vy, with y = (ε_s - 1)/(ε_s + 2).",
        {2: "That is the plain average; the field inside a grain is weaker.", 1 / 3: "That is y."},
    ),
    "4.2": Question(
        lambda: _crossing(lambda metres: -dl.volume_fraction(metres / 1000), -1e-6, 1, 100),
        "Solve Eq. 23 for V, which is in km there, and mind the power 1.07.",
        {1e-3: "Give it in metres."},
    ),
    "4.3": Design(
        ("fraction", "thickness_mm"),
        "the reflectance",
        _foam_match,
        (0, 1e-4),
        "Two things must be right: v gives ε = √ε_sand by (ε - 1)/(ε + 2) = vy, and the "
        "thickness is a quarter of the wavelength in the coating.",
    ),
    "5.1": Question(
        lambda: 1 - np.sum(np.square([0.3, 0.5])),
        "Eq. 28 adds powers, and a power is the square of a field ratio.",
    ),
    "5.2": Question(
        lambda: dl.solve([], frequency_ghz=37, load=_FOUR).transmittance,
        "A travelling wave carries |E|²/2η, and η differs on the two sides.",
        {0.5: "That is |t|², which is the power only between equal media.", 0.75: "That is t."},
    ),
    "5.3": Design(
        ("conductivity_s_per_m", "gap_mm"),
        "the absorptance",
        _screen,
        (0.99, 1),
        "Put the sheet where E is largest, and make its resistance 1/(σl) equal to η0.",
    ),
    "7.1": Question(
        lambda: _dust(74, 0.05),
        "The loss is proportional to the frequency and to V to the power -1.07.",
        {2**-0.07: "The power of V is 1.07, not 1.", 2: "Absorption goes as f, not f²."},
    ),
    "7.2": Question(
        lambda: _crossing(_sand_at_94_ghz, 2 * _sand_at_94_ghz(0), 100, 400),
        "Ask for twice the loss of the mixing rule, and search over the diameter.",
        {0.5: "That is the radius.", 1.03: "Close, as the dipole estimate is; refine it with Mie."},
    ),
    "7.3": Design(
        ("frequency_ghz",),
        "the loss in dB/km",
        lambda frequency_ghz: _dust(
            frequency_ghz, 0.05, constituents=[dl.SAND], grain_diameter_um=500
        ),
        (0.09, 0.1),
        "Grains this large scatter, so sweep the frequency with mie_db_per_km, for sand alone.",
    ),
    "8.1": Question(
        lambda: dl.solve_incoherent([dl.Layer(_FOUR, 1.0)], frequency_ghz=37).reflectance,
        "Each face reflects 1/9 of the power. Sum the echoes' powers.",
        {5 / 9: "That is the front face alone.", 10 / 9: "The second echo is weakened on its way."},
    ),
    "8.2": Question(
        lambda: _dust(37, 0.01) + 9 * _dust(37, 1),
        "Find the decibels of each stretch and add them; do not average the visibility.",
        {0.87: "The loss goes as V to the power -1.07, not -1."},
    ),
    "8.3": Design(
        ("length_km",),
        "the loss in dB",
        lambda length_km: length_km * 4 * _dust(94, 0.01, moisture_fraction=0.05),
        (9.5, 10),
        "Divide the margin by four times the specific attenuation of the moist dust.",
    ),
}
