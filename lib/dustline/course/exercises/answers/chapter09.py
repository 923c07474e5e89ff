"""Total reflection and polarization."""

from typing import Any

import numpy as np

import dustline as dl

from ..marking import Design, Function, Parameter, Question
from ..marking.function import WRONG_ROOT
from .chapter03 import tilted_line

_POLARIZATIONS = ("TM", "TE")


def _depth_mm() -> Any:
    wave: Any = {"frequency_ghz": 10, "angle_deg": 30, "source": dl.Material(9)}
    near, far = abs(dl.fields([], position_m=[0, 0.001], **wave).e_v_per_m)
    return 1 / np.log(near / far)


def _reflected_parts(load: dl.Material, **wave: Any) -> tuple[Any, Any]:
    """What one reflection multiplies a and b by; the TM direction turns with the ray."""
    tm, te = (dl.fresnel(load, frequency_ghz=37, polarization=p, **wave).r for p in _POLARIZATIONS)
    return -tm, te


def _minor_over_major(a: complex, b: complex) -> float:
    right, left = abs(a + 1j * b), abs(a - 1j * b)
    return abs(right - left) / (right + left)


def _axial_ratio() -> float:
    a, b = _reflected_parts(dl.Material(9), angle_deg=50)
    return 1 / _minor_over_major(a, -1j * b)


def _rhomb_roundness(angle_deg: float) -> float:
    a, b = _reflected_parts(dl.AIR, angle_deg=angle_deg, source=dl.Material(2.5))
    return round(_minor_over_major(a**2, b**2), 9)  # a line is 0, not its rounding error


def _remark_on_angle(angle_deg: float, source_eps: float) -> str:
    critical_deg = np.degrees(np.arcsin(source_eps**-0.5)).round(2)
    if critical_deg < np.degrees(angle_deg) < 90:
        return "Is the angle in radians? Give it in degrees."
    if angle_deg < critical_deg:
        return (
            f"{angle_deg:g}° is below the critical angle, {critical_deg:.2f}°, so the reflection "
            "is not total."
        )
    return ""


def _passed(gap_mm: float, angle_deg: float = 45, polarization: str = "TE") -> Any:
    prism = dl.Material(4)
    wave: Any = {"frequency_ghz": 37, "angle_deg": angle_deg, "polarization": polarization}
    gap = [dl.Layer(dl.AIR, gap_mm / 1000)]
    return dl.solve(gap, source=prism, load=prism, **wave).transmittance


def _remark_on_gap(gap_mm: float) -> str:
    if abs(_passed(gap_mm, 45, "TM") - 0.1) < 0.003:
        return "That would suit TM."
    return ""


def _worst_imbalance(angle_deg: float, gap_mm: float) -> Any:
    return max(abs(_passed(gap_mm, angle_deg, name) - 0.5) for name in _POLARIZATIONS)


def _both_transmittances(angle_deg: float, gap_mm: float) -> str:
    if angle_deg < 10 and 30 < gap_mm < 90:
        return "Have the two changed places? The angle comes first."
    tm, te = (_passed(gap_mm, angle_deg, name) for name in _POLARIZATIONS)
    return f"It passes {te:.3f} of TE and {tm:.3f} of TM. {_remark_on_angle(angle_deg, 4)}".strip()


def _growing(*case: Any) -> tuple[Any, Any]:
    q, impedance = tilted_line(*case)
    return (-q, -impedance) if q.imag else (q, impedance)


def _conjugated(eps: complex, source_eps: float, angle_deg: float, polarization: str) -> Any:
    q = np.conj(tilted_line(eps, source_eps, angle_deg, polarization)[0])
    return q, q / eps if polarization == "TM" else 1 / q


ANSWERS = {
    "9.1": Question(
        _depth_mm,
        "in mm",
        (
            "First see whether 30° is beyond the critical angle. If it is, the wave in the air "
            "is evanescent.",
            "Find s, the block's index times the sine of the angle. How fast the field decays is "
            "set by κ = √(s² - 1).",
            "The depth is the wavelength in air divided by 2πκ, where κ = √(ε sin²30° - 1) and "
            "ε is the block's.",
        ),
        {
            0.5: "That is where |E|² falls by e; we asked for the field.",
            1 / 3: "Use the wavelength in air, not the wavelength in the block.",
            2 * np.pi: "A factor 2π is missing: the wavenumber is 2π over the wavelength.",
            10 / 37: "That is for 37 GHz.",
        },
    ),
    "9.2": Question(
        _axial_ratio,
        "as a plain ratio",
        (
            "Split the wave into its TM and TE parts, which are equal in magnitude. What does "
            "the ground do to each?",
            "Both reflection coefficients are real, so the parts stay a quarter of a cycle "
            "apart. The axes of the ellipse then lie along the TM and TE directions.",
            "Find the reflection coefficients for TE and for TM, as in chapter 3. The axial "
            "ratio is the larger magnitude divided by the smaller.",
        ),
        {
            _axial_ratio() ** -2: "That is minor over major. An axial ratio is at least 1.",
            _axial_ratio(): "That is a ratio of powers. The axes are fields.",
            20 * np.log10(_axial_ratio()) / _axial_ratio(): "That is in dB. Give the plain ratio.",
        },
    ),
    "9.3": Design(
        (Parameter("gap_mm"),),
        "the transmittance",
        _passed,
        (0.098, 0.102),
        (
            "The lesson has a formula for the power that crosses a gap. Set it equal to a "
            "tenth, and solve it for the gap.",
            "You need two numbers: the depth in which the evanescent field falls by e, and the "
            "phase φ of total reflection for TE.",
            "A tenth crosses when sinh(gap/depth) = 3 sin φ, with the evanescent wave's depth "
            "and the phase φ of total reflection. NumPy has np.arcsinh.",
        ),
        remark=_remark_on_gap,
    ),
    "9.4": Function(
        ("eps", "source_eps", "angle_deg", "polarization"),
        "the pair (q, Z)",
        tilted_line,
        [
            (4 + 0j, 1.0, 60.0, "TM"),
            (1 + 0j, 4.0, 20.0, "TE"),
            (9 + 0j, 4.0, 50.0, "TM"),
            (4.021 - 0.214j, 2.5, 70.0, "TE"),
            (1.5 - 0.3j, 9.0, 60.0, "TM"),
            (1 - 0.5j, 4.0, 45.0, "TE"),
            (-3 - 1j, 2.0, 30.0, "TM"),
        ],
        (
            "By Snell's law, one number is the same in every medium of a stack. Which?",
            "That number is s, the source's index times the sine of the angle. Find q from s, "
            "and then Z from q.",
            "With s = √source_eps times the sine of the angle, q = √(eps - s²). Then Z is q/eps "
            "for TM and 1/q for TE.",
        ),
        slips={
            WRONG_ROOT: _growing,
            f"{WRONG_ROOT} With loss, the conjugate of a root is not a root.": (_conjugated),
            "That is for a wave that starts in air. Snell's law needs the source's index.": (
                lambda eps, _, *wave: tilted_line(eps, 1, *wave)
            ),
            "Snell's law needs the source's index, which is √source_eps.": (
                lambda eps, source_eps, *wave: tilted_line(eps, source_eps**2, *wave)
            ),
        },
        traps={WRONG_ROOT: [(1 + 0j, 4.0, 45.0, "TE"), (2 + 0j, 9.0, 60.0, "TM")]},
    ),
    "9.5": Design(
        (Parameter("angle_deg", high=90),),
        "the minor axis over the major",
        _rhomb_roundness,
        (0.98, 1),
        (
            "How far apart in phase are the two parts of a circular wave?",
            "The parts must end 90° apart. Both reflections must be total, and each supplies "
            "half of that.",
            "For this plastic, plot the phase of total reflection for TM less that for TE "
            "against the angle, and see where the difference is 45°.",
        ),
        remark=lambda angle_deg: _remark_on_angle(angle_deg, 2.5),
    ),
    "9.6": Design(
        (Parameter("angle_deg", high=90), Parameter("gap_mm")),
        "the worse miss of one half",
        _worst_imbalance,
        (0, 0.01),
        (
            "Where does the polarization enter the formula for the power that crosses a gap?",
            "It enters only through the sine of the phase of total reflection. The TE and TM "
            "phases differ, yet their sines can be equal. Find that angle first.",
            "Find the angle at which the two phases of total reflection add up to 180°. Then "
            "make sinh(gap/depth) equal to the sine of either, where the depth is the "
            "evanescent wave's.",
        ),
        remark=_both_transmittances,
    ),
}
