"""Multilayers and pulses."""

from typing import Any

import numpy as np

import dustline as dl

from ..marking import Design, Function, Parameter, Question
from ..marking.function import EVANESCENT_LOSS, WRONG_ROOT

_LIGHT_MM_PER_NS = 2000 * np.pi / dl.AIR.propagation_constant_per_m(1).imag
_WAVE = ("frequency_ghz", "angle_deg", "polarization")


def _layer(permittivity: complex, thickness_mm: float) -> dl.Layer:
    return dl.Layer(dl.Material(permittivity), thickness_mm / 1000)


def _stop_band_ghz(permittivities: tuple[float, float] = (9, 3)) -> Any:
    """For one lossless pair in air, Re(1/t) is half the trace of its matrix."""
    pair = [_layer(eps, _LIGHT_MM_PER_NS / 94 / 4 / np.sqrt(eps)) for eps in permittivities]
    sweep_ghz = np.linspace(1, 187, 18601)
    return np.ptp(sweep_ghz[(1 / dl.solve(pair, frequency_ghz=sweep_ghz).t).real < -1])


def _wall_permittivity() -> Any:
    """Of the wall, 20 mm thick, that one pass crosses in half of the 350 ps between its echoes."""
    trials = np.linspace(1, 16, 1501)
    wall = [dl.Layer(dl.Material(trials), 0.02)]
    low, high = (dl.paper.one_pass(wall, frequency_ghz=f).t for f in (37, 37.1))
    delay_ps = 1000 * np.angle(low / high) / (2 * np.pi * 0.1)
    return np.interp(350 / 2, delay_ps, trials)


def _worst_percent(outer_eps: float, outer_mm: float, inner_eps: float, inner_mm: float) -> Any:
    coat = [_layer(outer_eps, outer_mm), _layer(inner_eps, inner_mm)]
    band_ghz = np.linspace(25, 45, 201)
    return 100 * dl.solve(coat, frequency_ghz=band_ghz, load=dl.Material(12)).reflectance.max()


def _slip_in_coats(outer_eps: float, outer_mm: float, inner_eps: float, inner_mm: float) -> str:
    """Names a slip only if undoing it turns a poor match into a fair one."""
    swapped = "Have the coats changed places? The outer one, which faces the air, comes first."
    indices = "Are those the indices n? Give each coat's ε, which is n²."
    shortened = outer_eps, outer_mm / outer_eps**0.5, inner_eps, inner_mm / inner_eps**0.5
    corrected = {
        swapped: (inner_eps, inner_mm, outer_eps, outer_mm),
        indices: (outer_eps**2, outer_mm, inner_eps**2, inner_mm),
        "Are those quarter waves in air? The wave is shorter in a coat.": shortened,
        f"{swapped} {indices}": (inner_eps**2, inner_mm, outer_eps**2, outer_mm),
    }
    fair_percent = min(2, _worst_percent(outer_eps, outer_mm, inner_eps, inner_mm) / 2)
    for slip, coats in corrected.items():
        if _worst_percent(*coats) < fair_percent:
            return slip
    return ""


def _weaker_reflectance(sheet_mm: float, gap_mm: float) -> Any:
    mirror = [_layer(4, sheet_mm), _layer(1, gap_mm)] * 6
    return dl.solve(mirror, frequency_ghz=[30, 60]).reflectance.min()


def _solve_stack(layers: Any, source_eps: float, load_eps: complex, *wave: Any) -> tuple[Any, Any]:
    result = dl.solve(
        [dl.Layer(dl.Material(eps), thickness_m) for eps, thickness_m in layers],
        **dict(zip(_WAVE, wave, strict=True)),
        source=dl.Material(source_eps),
        load=dl.Material(load_eps),
    )
    return result.r, result.t


def _source_impedance(eps: float, frequency_ghz: float, angle_deg: float, polarization: str) -> Any:
    source = dl.Material(eps)
    wave: Any = {"frequency_ghz": frequency_ghz, "angle_deg": angle_deg, "source": source}
    ohm = dl.wave_impedance_ohm(source, polarization=polarization, **wave)
    return ohm / dl.AIR.impedance_ohm(frequency_ghz)


def _layer_matrix(eps: complex, thickness_m: float, source_eps: float, *wave: Any) -> Any:
    """From the fields on the layer's two faces, lit from the front and lit from the back."""
    r, t = _solve_stack([(eps, thickness_m)], source_eps, source_eps, *wave)
    z = _source_impedance(source_eps, *wave)
    front = np.array([[1 + r, t], [(1 - r) / z, -t / z]])
    back = np.array([[t, 1 + r], [t / z, (r - 1) / z]])
    return np.round(front @ np.linalg.inv(back), 12) + 0  # so that a zero is shown as 0


def _negated_r(*case: Any) -> tuple[Any, Any]:
    r, t = _solve_stack(*case)
    return -r, t


def _with_each_matrix_inverted(
    layers: Any, source_eps: float, load_eps: complex, *wave: Any
) -> Any:
    bare_r, bare_t = _solve_stack([], source_eps, load_eps, *wave)
    z = _source_impedance(source_eps, *wave)
    fields = np.array([1 + bare_r, (1 - bare_r) / z]) / bare_t
    for eps, thickness_m in reversed(layers):
        fields = np.linalg.solve(_layer_matrix(eps, thickness_m, source_eps, *wave), fields)
    e, h = fields
    return (e - z * h) / (e + z * h), 2 / (e + z * h)


_PACKED = [(3.776 - 0.02j, 0.001), (4.021 - 0.214j, 0.004), (4.495 - 0.255j, 0.002)]
_WRONG_SIGN = (
    "The two sine terms have the wrong sign. That matrix goes from the front face "
    "to the back, or belongs to the other time convention, exp(-iωt)."
)

ANSWERS = {
    "10.1": Question(
        _stop_band_ghz,
        "in GHz",
        (
            "The width, as a fraction of the centre frequency, depends on one number. Which?",
            "Find the reflection coefficient ρ of one interface between the two materials, from "
            "their indices.",
            "The width is the centre frequency times (4/π) arcsin|ρ|, where ρ is the reflection "
            "coefficient of one interface and the arcsine is in radians.",
        ),
        {
            0.5: "That is from the centre to one edge. Give the whole width.",
            1 / 94: "That is the width over the centre frequency. Give it in GHz.",
            180 / np.pi: "The arcsine must be in radians.",
            _stop_band_ghz((81, 9)) / _stop_band_ghz(): (
                "Use the indices, √ε, not the permittivities."
            ),
        },
    ),
    "10.2": Question(
        _wall_permittivity,
        "as a relative permittivity",
        (
            "The first echo comes from the front face. Where has the second been that the first "
            "has not?",
            "The second echo crosses the wall twice, at the speed of light divided by the "
            "index. Find the index from the delay, and square it.",
        ),
        {
            _wall_permittivity() ** -0.5: "That is the index n. Give ε.",
            4: "The echo crosses the wall twice, there and back.",
        },
    ),
    "10.3": Design(
        (
            Parameter("outer_eps", low=1),
            Parameter("outer_mm"),
            Parameter("inner_eps", low=1),
            Parameter("inner_mm"),
        ),
        "the worst reflectance in the band, in per cent,",
        _worst_percent,
        (0, 0.6),
        (
            "Plot your reflectance over the band. Where is it worst, and where is there room to "
            "spare?",
            "Make both coats a quarter wave at 35 GHz, and make the product of their indices "
            "equal to the lens's index. Then only the outer coat's permittivity is left to "
            "choose.",
            "Raise the outer permittivity from its maximally flat value, keeping both coats a "
            "quarter wave and the product of their permittivities at 12. Stop when the "
            "reflectance in the middle of the band has risen to equal that at the edges.",
        ),
        remark=_slip_in_coats,
    ),
    "10.4": Function(
        ("eps", "thickness_m", "source_eps", *_WAVE),
        "the matrix, as a 2 by 2 array",
        _layer_matrix,
        [
            (4 + 0j, 0.0007, 1.0, 37.0, 0.0, "TE"),
            (4 + 0j, 0.0007, 1.0, 37.0, 60.0, "TE"),
            (4.021 - 0.214j, 0.003, 1.0, 10.0, 60.0, "TM"),
            (9 - 1j, 0.0004, 2.5, 94.0, 30.0, "TM"),
            (1 + 0j, 0.001, 4.0, 37.0, 45.0, "TE"),
            (1 + 0j, 0.001, 4.0, 37.0, 50.0, "TM"),
            (4.021 - 0.214j, 0.003, 1.0, 37.0, 20.0, "TE"),
        ],
        (
            "The matrix needs only two numbers: the layer's wave impedance and its phase "
            "thickness. What does each depend on?",
            "Find s, the source's index times the sine of the angle, and from it q = √(eps - "
            "s²), as a complex number. The phase thickness is q times the thickness times "
            "2πf/c, with the frequency f in Hz.",
            "The wave impedance Z is q/eps for TM and 1/q for TE, with q as in the last hint. "
            "If φ is the phase thickness, the rows are (cos φ, jZ sin φ) and (j sin φ/Z, cos "
            "φ). NumPy's cos and sin take a complex φ.",
        ),
        slips={
            "The impedance and its inverse have changed places. The top row gives E, so the "
            "impedance multiplies H there.": (lambda *case: _layer_matrix(*case).T),
            _WRONG_SIGN: lambda *case: np.linalg.inv(_layer_matrix(*case)),
            "Give the impedance in units of the air's, not in ohms.": lambda *case: (
                _layer_matrix(*case) * dl.AIR.impedance_ohm(37) ** np.array([[0, 1], [-1, 0]])
            ),
            "That is for a wave that starts in air. Snell's law needs the source's index.": (
                lambda eps, length, _, *wave: _layer_matrix(eps, length, 1, *wave)
            ),
        },
        traps={
            EVANESCENT_LOSS: [
                (1 - 0.5j, 0.001, 4.0, 37.0, 45.0, "TE"),
                (1.5 - 0.3j, 0.0005, 9.0, 37.0, 60.0, "TM"),
                (-3 - 1j, 0.0005, 2.0, 20.0, 30.0, "TM"),
            ]
        },
    ),
    "10.5": Function(
        ("layers", "source_eps", "load_eps", *_WAVE),
        "the pair (r, t)",
        _solve_stack,
        [
            ([(4 + 0j, 0.0007)], 1.0, 1 + 0j, 37.0, 0.0, "TE"),
            ([], 1.0, 4 + 0j, 37.0, 60.0, "TM"),
            ([(2 + 0j, 0.001), (9 - 1j, 0.002)], 1.0, 1 + 0j, 37.0, 0.0, "TE"),
            (_PACKED, 1.0, 1 + 0j, 94.0, 60.0, "TM"),
            ([(2 + 0j, 0.003)], 2.5, 6 - 2j, 10.0, 35.0, "TE"),
            ([(1 + 0j, 0.001)], 4.0, 4 + 0j, 37.0, 45.0, "TE"),
            ([(1 + 0j, 0.0005), (6 - 0.5j, 0.001)], 4.0, 9 + 0j, 37.0, 50.0, "TM"),
        ],
        (
            "Start with no layers at all. You should get chapter 3's r for one interface, and "
            "t = 1 + r.",
            "In the load, take the fields (E, H) to be (1, 1/Z), where Z is the load's wave "
            "impedance. Multiply by each layer's matrix with @, from the last layer to the "
            "first, to get the fields at the front.",
            "From the fields (E, H) at the front and the source's wave impedance Z, r = (E - Z "
            "H)/(E + Z H) and t = 2/(E + Z H). Every wave impedance, the source's and the "
            "load's too, depends on the angle and the polarization.",
        ),
        slips={
            "The layers are in the wrong order. The last one's matrix acts first on the load.": (
                lambda layers, *rest: _solve_stack(layers[::-1], *rest)
            ),
            _WRONG_SIGN: _with_each_matrix_inverted,
            "r has the wrong sign. It is a ratio of electric fields, for TM as for TE.": _negated_r,
            "That is (t, r). Return r first.": lambda *case: _solve_stack(*case)[::-1],
            "That has the source's medium behind the stack. Start from the load.": (
                lambda layers, source, _, *wave: _solve_stack(layers, source, source, *wave)
            ),
        },
        traps={
            f"The wave in this load is evanescent. {WRONG_ROOT}": [
                ([], 4.0, 1 + 0j, 37.0, 45.0, "TE"),
                ([(6 - 0.5j, 0.001)], 4.0, 1 + 0j, 37.0, 50.0, "TM"),
            ],
            EVANESCENT_LOSS: [
                ([], 4.0, 1 - 0.5j, 37.0, 45.0, "TE"),
                ([(1.5 - 0.3j, 0.0005)], 9.0, 12 + 0j, 37.0, 60.0, "TM"),
                ([(1 - 0.5j, 0.001), (5 + 0j, 0.001)], 4.0, 2 - 1j, 20.0, 55.0, "TE"),
                ([(6 - 0.5j, 0.001)], 4.0, -3 - 1j, 37.0, 30.0, "TM"),
            ],
        },
    ),
    "10.6": Design(
        (Parameter("sheet_mm"), Parameter("gap_mm")),
        "the smaller of the two reflectances",
        _weaker_reflectance,
        (0.99, np.inf),
        (
            "Why does a mirror of quarter waves fail at twice its frequency?",
            "Let a sheet and a gap together still be half a wave, or 180° of phase, at 30 GHz, "
            "so that all the sheets reflect in step. But share the 180° unequally.",
            "One sheet reflects well if the sine of its phase thickness is far from zero. That "
            "phase doubles at 60 GHz, so choose it to make the sine as large there as at 30 "
            "GHz.",
        ),
    ),
}
