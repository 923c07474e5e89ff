"""Eqs 1-32 of the paper. Each number is computed, and the tests check the algebra."""

import json
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .. import printed
from ..materials import SAND, omega_eps0_s_per_m
from ..storms import CONSTITUENTS, SOLID_VISIBILITY_KM, volume_fraction
from . import settings
from .readings import EXACT, ONE_PASS, PRINTED

RIGHT, APPROXIMATE, MISPRINTED = "right", "approximation", "misprinted"
# Algebra can neither prove nor refute these three.
DEFINITION, EMPIRICAL, AMBIGUOUS = "definition", "empirical", "ambiguous"


class Equation(NamedTuple):
    number: int
    subject: str
    chapter: int
    function: str
    status: str
    note: str = ""

    @property
    def functions(self) -> tuple[str, str]:
        """The one that computes it as printed, and the one that computes it rightly."""
        return _WHERE_THEY_DIFFER.get(self.number, (self.function, self.function))


class Place(NamedTuple):
    """Where the course has one of the paper's equations."""

    number: str
    notebook: str
    heading: str


_WHERE_THEY_DIFFER = {
    1: ("paper.one_pass", "solve"),
    4: ("printed.packed", "Material.impedance_ohm"),
    5: ("printed.eq5_prefactor", "paper.one_pass"),
    6: ("printed.eq6_first_form_per_m", "Material.propagation_constant_per_m"),
    7: ("printed.packed", "paper.one_pass"),
    9: ("printed.packed", "input_impedance_ohm"),
    10: ("printed.packed", "solve"),
    18: ("paper.one_pass", "solve"),
    19: ("printed.oblique", "solve"),
    20: ("printed.oblique", "solve"),
    23: ("printed.eq23_fraction", "volume_fraction"),
    24: ("printed.eq24_loss_db", "paper.one_pass"),
    25: ("printed.eq25_permittivity", "Mixture"),
    26: ("printed.sparse", "paper.one_pass"),
    27: ("printed.sparse", "solve"),
}


def _packed_notes() -> dict[int, str]:
    lengths_m, band_ghz = settings.STANDARD.lengths_m[:, None], settings.STANDARD.band_ghz
    exact_db, one_pass_db = (r.packed(lengths_m, band_ghz).loss_db for r in (EXACT, ONE_PASS))
    error_db = abs(one_pass_db - exact_db)
    thick_db = error_db[lengths_m[:, 0] >= 0.3].max()
    thin = [reading.packed(0.003, 10) for reading in (ONE_PASS, EXACT)]
    fan = (lengths_m, 37, settings.CLAIM_ANGLES_DEG[settings.CLAIM_ANGLES_DEG <= 80])
    oblique_error_db = abs(ONE_PASS.packed(*fan).loss_db - EXACT.packed(*fan).loss_db).max()
    gamma = np.array([grain.propagation_constant_per_m(band_ghz) for grain in CONSTITUENTS])
    first_form = np.array([printed.eq6_first_form_per_m(grain, band_ghz) for grain in CONSTITUENTS])
    prefactor = abs(printed.eq5_prefactor(CONSTITUENTS))
    right_prefactor = abs(ONE_PASS.packed(0, 37).t)
    conduction = max(
        grain.conductivity / omega_eps0_s_per_m(band_ghz[0]) / -grain.permittivity.imag
        for grain in CONSTITUENTS
    )
    return {
        1: f"It leaves out multiple reflections, which puts T off by up to {error_db.max():.2f} "
        f"dB, or {thick_db:.2f} dB for L of 0.3 m or more. A 3 mm stack at 10 GHz has "
        f"T = {abs(thin[0].t):.3f} instead of {abs(thin[1].t):.3f}.",
        5: f"M needs 2^(n+1), and N lacks (√ε1 + √ε2). The prefactor is {prefactor:.3f} "
        f"instead of {right_prefactor:.3f}, so a thin stack amplifies. In dilute air the two "
        "slips cancel.",
        6: "The first form lacks the root over its bracket, which doubles the loss by conduction "
        f"and raises α by up to {np.max(first_form.real / gamma.real - 1):.2%}. The second is "
        "Eq. 15 to first order in σ, which is ample for dust.",
        7: "It inherits M/N from Eq. 5, which makes T "
        f"{20 * np.log10(prefactor / right_prefactor):.2f} dB too high.",
        18: "It too leaves out multiple reflections, and is off by up to "
        f"{oblique_error_db:.1f} dB (37 GHz, 0° to 80°). Its "
        "numerators are those of H, not E, which gives the same product with air on both sides.",
        28: "It needs air on both sides, and an exact R and T. With the T of Eq. 1, 3 mm at "
        f"10 GHz absorbs {thin[0].absorptance:.3f} instead of {thin[1].absorptance:+.4f}.",
        31: f"Conduction is at most {conduction:.2%} of the dielectric loss.",
    }


def _sparse_notes() -> dict[int, str]:
    clear_air_db = PRINTED.sparse(np.inf, 1000, 37).loss_db
    no_path = PRINTED.sparse(np.inf, 0, 37)
    storm: dict[str, Any] = {"visibility_km": 0.1, "length_m": 1000, "frequency_ghz": 37}
    per_km_db = clear_air_db - no_path.loss_db
    product = printed.eq23_fraction(0.001) / volume_fraction(0.001)
    stray = printed.eq25_permittivity(SAND, 0.1).real
    return {
        23: "The paper takes it from its reference 11, which we have not seen. Our text has V γ′, "
        f"which we read as V to the power γ′; a product would give {product:.2f} times as much "
        "dust at V = 1 m. "
        f"The law reaches solid material at V = {SOLID_VISIBILITY_KM * 1e9:.0f} µm.",
        24: "L must be L/n, σ must be diluted with the grains, and M1/N1 repeats the slips of "
        "Eq. 5. 1 km at 37 GHz and V = 100 m "
        f"loses {printed.eq24_loss_db(**storm):.0f} dB instead of "
        f"{EXACT.sparse(**storm).loss_db:.5f} dB.",
        25: f"Drop the factor ε0; with it, the relative permittivity is {stray:.2e}.",
        26: "2^(2n) must be 2^(n+1), with N corrected as in Eq. 5. As printed, a path of zero "
        f"length gives T = {abs(no_path.t):.0f}. σ is undiluted, so clear air loses "
        f"{per_km_db:.1f} dB/km. Put σ into the grain's permittivity before mixing.",
        27: "η0/m1² in A2 must be η0/m1, and σ is undiluted. For 1 km at 37 GHz and V = 100 m, "
        f"R is {abs(PRINTED.sparse(**storm).r):.1e} instead of {abs(EXACT.sparse(**storm).r):.1e}.",
    }


_WORDED_NOTES = {
    2: "Of its list of ratios, the first is the stack's R, as Eq. 10 has it. The others compare "
    "two input impedances, are no interface's reflection coefficient, and are never used.",
    4: "It takes μ = 1 and leaves out σ, which is slight in dust (see Eq. 31).",
    9: "It is Eq. 3 with the η of Eq. 4.",
    10: "It has all the multiple reflections. Only Eqs 4 and 6 make it inexact.",
    12: "Take the root for which the wave decays.",
    13: "Its 1 + σ/(jωε) is a factor: ε times it is the complex permittivity.",
    16: "The unnumbered step before it is garbled.",
    17: "For TM only; the paper names no polarization. TE has η/cos θn.",
    19: "It is Eq. 18 with the γ of Eq. 6.",
    20: "Each η0/√εrn needs its cos θn. As it stands, it gives a thick "
    "stack the same R at every angle, and no Brewster dip. Its minus sign is a convention.",
    21: "Maxwell Garnett's rule. It follows if the grains are separate spheres, much smaller "
    "than the wavelength. Chapter 7 measures its range.",
    32: "With ε″ constant it falls slightly with frequency, where section 5 says that it rises. "
    "It does rise for grains that hold droplets of water; with a film it falls over most of "
    "the band (claim 5).",
}

_ROWS = (
    Equation(1, "T of the stack", 2, "paper.one_pass", APPROXIMATE),
    Equation(2, "R of the stack", 2, "solve", AMBIGUOUS),
    Equation(3, "Input impedance of a section", 2, "input_impedance_ohm", RIGHT),
    Equation(4, "η from ε", 1, "Material.impedance_ohm", APPROXIMATE),
    Equation(5, "T in terms of ε", 2, "printed.eq5_prefactor", MISPRINTED),
    Equation(6, "γ for low loss", 1, "printed.eq6_first_form_per_m", MISPRINTED),
    Equation(7, "T with that γ", 2, "printed.packed", MISPRINTED),
    Equation(8, "Total length", 2, "storm", DEFINITION),
    Equation(9, "Input impedance from ε", 2, "input_impedance_ohm", APPROXIMATE),
    Equation(10, "R with that γ", 2, "printed.packed", APPROXIMATE),
    Equation(11, "Snell's law", 3, "refraction_angle_deg", RIGHT),
    Equation(12, "cos θn", 3, "refraction_angle_deg", RIGHT),
    Equation(13, "Ampère's law with loss", 1, "Material.complex_permittivity", RIGHT),
    Equation(14, "η with loss", 1, "Material.impedance_ohm", RIGHT),
    Equation(15, "γ with loss", 1, "Material.propagation_constant_per_m", RIGHT),
    Equation(16, "η from γ", 1, "Material.impedance_ohm", RIGHT),
    Equation(17, "Oblique impedance", 3, "wave_impedance_ohm", RIGHT),
    Equation(18, "Oblique T", 3, "paper.one_pass", APPROXIMATE),
    Equation(19, "Oblique T with that γ", 3, "printed.oblique", APPROXIMATE),
    Equation(20, "Oblique R", 3, "printed.oblique", MISPRINTED),
    Equation(21, "Mixing rule", 4, "maxwell_garnett", RIGHT),
    Equation(22, "Mixing rule by volume", 4, "maxwell_garnett", RIGHT),
    Equation(23, "Volume from visibility", 4, "volume_fraction", EMPIRICAL),
    Equation(24, "A storm's T", 4, "printed.eq24_loss_db", MISPRINTED),
    Equation(25, "ε of a section", 4, "printed.eq25_permittivity", MISPRINTED),
    Equation(26, "A storm's T from m", 4, "printed.sparse", MISPRINTED),
    Equation(27, "A storm's R", 4, "printed.sparse", MISPRINTED),
    Equation(28, "Energy balance", 5, "solve", RIGHT),
    Equation(29, "Complex permittivity", 1, "Material.complex_permittivity", DEFINITION),
    Equation(30, "Both losses in ε", 1, "Material.complex_permittivity", RIGHT),
    Equation(
        31, "Effective conductivity", 1, "Material.effective_conductivity_s_per_m", DEFINITION
    ),
    Equation(32, "Loss tangent", 1, "Material.loss_tangent", DEFINITION),
)


def equations() -> list[Equation]:
    notes = _WORDED_NOTES | _packed_notes() | _sparse_notes()
    return [row._replace(note=notes.get(row.number, "")) for row in _ROWS]


def places(notebooks: Iterable[Path]) -> dict[int, Place]:
    r"""For each of the paper's equations, from tags like \tag{4.7; paper 22}."""
    found = {}
    for path in notebooks:
        cells = json.loads(path.read_bytes())["cells"]
        texts = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown"]
        heading = ""
        for line in "\n".join(texts).splitlines():
            if line.startswith("#") and "Example" not in line:
                heading = line.lstrip("# ")
            for ours, listed in re.findall(r"\\tag\{(\w+\.\d+); paper ([\d, ]+)\}", line):
                for theirs in listed.split(","):
                    found[int(theirs)] = Place(ours, path.name, heading)
    return found


def our_numbers(notebooks: Iterable[Path]) -> dict[int, str]:
    """Our number for each of the paper's equations."""
    return {theirs: place.number for theirs, place in places(notebooks).items()}
