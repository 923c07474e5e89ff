"""Measure a material."""

from typing import Any

import numpy as np

import dustline as dl

from ..marking import Design, Function, Parameter, Question

_GUIDE_CUTOFF_GHZ = 6.557


def _k0_per_m(frequency_ghz: float) -> Any:
    return dl.AIR.propagation_constant_per_m(frequency_ghz).imag


def _echoing_permittivity() -> Any:
    """At 1 GHz a delay of 1.4 ns is 1.4 turns of phase, here spent on two crossings of 80 mm."""
    return (2 * np.pi * 1.4 / (2 * 0.08 * _k0_per_m(1))) ** 2


def _sand_grain(rule: Any = dl.looyenga, fraction: float = 1.5 / 2.65) -> Any:
    grains = np.linspace(1, 60, 6000)
    return np.interp(2.6, rule(grains, fraction).real, grains)


def _weakest_reflection(length_mm: float) -> Any:
    frequency_ghz = np.linspace(8.2, 12.4, 421)
    angle_deg = np.degrees(np.arcsin(_GUIDE_CUTOFF_GHZ / frequency_ghz))
    sample = [dl.Layer(dl.SAND, length_mm / 1000)]
    wave = dl.solve(sample, frequency_ghz=frequency_ghz, angle_deg=angle_deg, polarization="TE")
    return abs(wave.r).min()


def _guide_permittivity(
    p: complex, turns: int, length_m: float, frequency_ghz: float, cutoff_ghz: float
) -> Any:
    q = (1j * np.log(p) + 2 * np.pi * turns) / (_k0_per_m(frequency_ghz) * length_m)
    return q**2 + (cutoff_ghz / frequency_ghz) ** 2


def _crossing(eps: complex, length_m: float, frequency_ghz: float, cutoff_ghz: float) -> Any:
    """The arguments of `_guide_permittivity` for a sample of `eps`."""
    angle_deg = np.degrees(np.arcsin(cutoff_ghz / frequency_ghz))
    impedance_ohm = dl.wave_impedance_ohm(
        dl.Material(eps), frequency_ghz=frequency_ghz, angle_deg=angle_deg, polarization="TE"
    )
    q = dl.AIR.impedance_ohm(frequency_ghz) / impedance_ohm
    phase = _k0_per_m(frequency_ghz) * q * length_m
    p = complex(np.round(np.exp(-1j * phase), 5))
    return p, round(phase.real / (2 * np.pi)), length_m, frequency_ghz, cutoff_ghz


def _phase_at_face_deg(trips: int = 2, cutoff_ghz: float = _GUIDE_CUTOFF_GHZ) -> Any:
    """A reading of 70°, with that many trips through 5 mm of empty guide undone."""
    angle_deg = np.degrees(np.arcsin(cutoff_ghz / 9))
    air = dl.solve(
        [dl.Layer(dl.AIR, 0.005)], frequency_ghz=9, angle_deg=angle_deg, polarization="TE"
    )
    return 70 - trips * np.angle(air.t, deg=True)


ANSWERS = {
    "11.1": Question(
        _echoing_permittivity,
        "as a relative permittivity",
        (
            "How much further has the echo gone than the pulse?",
            "The echo makes two more crossings, each at the speed of light divided by the "
            "index. Find the index, and square it.",
        ),
        {
            4: "The echo crosses the rod twice more, not once.",
            4 / 9: "The echo makes three crossings in all, but only two more than the pulse.",
            _echoing_permittivity() ** -0.5: "That is the index n; we asked for ε.",
        },
    ),
    "11.2": Question(
        _sand_grain,
        "as a relative permittivity",
        (
            "First find what fraction of the bucket's volume the grains fill.",
            "That fraction is the sand's density over the solid's. By Looyenga's rule the cube "
            "root of ε is the average, by volume, of the cube roots for grain and air. Solve "
            "that for the grain.",
        ),
        {
            _sand_grain(dl.maxwell_garnett) / _sand_grain(): "That is by Maxwell Garnett's rule.",
            _sand_grain(dl.bruggeman) / _sand_grain(): "That is by Bruggeman's rule.",
            _sand_grain(fraction=1 - 1.5 / 2.65) / _sand_grain(): (
                "You used the air's fraction of the volume for the grains'."
            ),
            _sand_grain() ** (-2 / 3): "That is the cube root of the answer.",
        },
    ),
    "11.3": Design(
        (Parameter("length_mm", low=8),),
        "the smallest |r| in the band",
        _weakest_reflection,
        (0.25, 1),
        (
            "The reflection vanishes when the sample is a whole number of half waves long. "
            "Which lengths are those at the bottom of the band, and which at the top?",
            "In the guide, a half wave is the wavelength in free air divided by 2q, where q = "
            "√(ε - (cutoff/frequency)²).",
            "Make the sample longer than one half wave at 8.2 GHz, and shorter than two at 12.4 "
            "GHz.",
        ),
    ),
    "11.4": Function(
        ("p", "turns", "length_m", "frequency_ghz", "cutoff_ghz"),
        "one complex number, ε",
        _guide_permittivity,
        [
            _crossing(4 + 0j, 0.005, 5.0, 0.0),
            _crossing(2.5 - 0.02j, 0.15, 8.0, 0.0),
            _crossing(6.3 - 0.1j, 0.004, 10.0, _GUIDE_CUTOFF_GHZ),
            _crossing(3.8 - 0.2j, 0.05, 8.5, _GUIDE_CUTOFF_GHZ),
        ],
        (
            "Find q first, just as the lesson found the index. Then ask how q and ε are related.",
            "One crossing gives p = exp(-j k0 q l), where k0 is the wavenumber in free air and "
            "l is the length. Take the logarithm, and add 2π to k0 q l for each turn.",
            "q = (j ln p + 2π turns)/(k0 l), with the wavenumber k0 in free air and the length "
            "l. Then ε = q² + (cutoff/frequency)².",
        ),
        slips={
            "The loss is left out. It is in the magnitude of p. Take the logarithm of the whole "
            "of p, and keep the imaginary part of the result.": (
                lambda p, *rest: _guide_permittivity(p / abs(p), *rest)
            ),
            "That is right in a coaxial line. In a guide the cutoff adds a term.": (
                lambda p, turns, length, f, *_: _guide_permittivity(p, turns, length, f, 0)
            ),
            "The whole turns are missing: np.log gives the phase only from -π to π.": (
                lambda p, _, *rest: _guide_permittivity(p, 0, *rest)
            ),
            "The turns have the wrong sign: each adds 2π to the phase of a crossing.": (
                lambda p, turns, *rest: _guide_permittivity(p, -turns, *rest)
            ),
        },
    ),
    "11.5": Question(
        _phase_at_face_deg,
        "in degrees",
        (
            "By how much does 5 mm of empty guide delay the wave, and how often does the "
            "reflected wave make that trip?",
            "Along the guide the phase changes by 360° cos θ in each wavelength of open air, "
            "where sin θ is the cutoff over the frequency.",
            "The wave goes to the face and back. A delay lowers the phase, so add both trips' "
            "delay to the reading.",
        ),
        {
            _phase_at_face_deg(**slip) / _phase_at_face_deg(): reply
            for slip, reply in [
                ({"trips": 1}, "That undoes one trip. The reflected wave goes there and back."),
                ({"trips": -2}, "That adds more guide. A delay lowers the phase, so add it back."),
                ({"cutoff_ghz": 0}, "That is for a coaxial line. In a guide the wave is tilted."),
            ]
        },
    ),
}
