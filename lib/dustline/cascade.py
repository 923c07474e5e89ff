"""The exact stack, as chapter 2 derives it: carry E and H from the load back to the source.

`e` and `h` are the tangential E and η0 H, so an impedance is in units of η0. Head-on it is the
medium's η; at an angle it is the Z of chapter 3, and γ is taken along the normal.

One thing is added to the chapter. Going backwards through a lossy layer the fields grow as
exp(αl), which would overflow in a thick one. So that growth is set aside, and counted in
`nepers`: the true fields are e exp(nepers) and h exp(nepers).

The first three functions are the physics, and the next two offer it. The rest is speed and range.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import anywhere, from_parts, in_blocks, spread, where
from ._checks import Complex, Real
from ._wave import Wave, normal_index, wave_impedance
from .layers import Layer, Solution, checked_problem
from .materials import AIR, DB_PER_NEPER, Medium


def cross_layer(
    e: Complex, h: Complex, impedance: Complex, gamma_l: Complex
) -> tuple[Complex, Complex]:
    """E and H at a layer's front face, from those at its back. Their ratio is the paper's Eq. 3."""
    cosh, sinh = _cosh_and_sinh_without_growth(gamma_l)
    e_front = e * cosh + impedance * h * sinh
    h_front = h * cosh + e / impedance * sinh
    return e_front, h_front


def front_fields(
    layers: Sequence[Layer], wave: Wave, load_impedance: Complex
) -> tuple[Complex, Complex, Real]:
    """E and H at the first interface. The load holds only a forward wave, so start from E/H = Z."""
    e, h, nepers = _over_the_sweep(wave, e=load_impedance, h=1, nepers=0)
    for layer in reversed(layers):
        # This is cross_layer, with the layer's Z and γl from `_wave`; its αl goes into nepers.
        e, h, nepers = _cross_layer_in_blocks(e, h, nepers, layer, wave)
    return e, h, nepers


def split_waves(e: Complex, h: Complex, impedance: Any) -> tuple[Complex, Complex]:
    """The incident wave A and the reflected wave B, from E = A + B and ZH = A - B.

    B/A is r (the paper's Eq. 2), and the load's E over A is t.
    """
    return 0.5 * (e + impedance * h), 0.5 * (e - impedance * h)


@np.errstate(under="ignore")
def solve(
    layers: Iterable[Layer],
    *,
    frequency_ghz: ArrayLike,
    angle_deg: ArrayLike = 0.0,
    polarization: str = "TM",
    source: Medium = AIR,
    load: Medium = AIR,
) -> Solution:
    """Reflection, transmission and absorption of a stack, with all multiple reflections.

    Parameters
    ----------
    layers : in the order in which the wave meets them; may be empty.
    frequency_ghz : above 0, up to 1e7.
    angle_deg : from the normal, in the source, -90 to 90.
    polarization : "TE" or "s", "TM" or "p", in either case.
    source, load : the half-spaces before and after the stack. The source must be lossless,
        and the load may be PERFECT_CONDUCTOR.

    Every number, in the layers too, may be an array; they broadcast as in NumPy.
    Time goes as exp(+jωt).

    >>> from dustline import SAND
    >>> print(f"{solve([Layer(SAND, 0.01)], frequency_ghz=37).loss_db:.2f} dB")
    1.08 dB
    """
    stack, wave = checked_problem(layers, frequency_ghz, angle_deg, polarization, source, load)
    load_impedance = wave.impedance(load)
    e, h, nepers = front_fields(stack, wave, load_impedance)
    return _solution_in_blocks(e, h, nepers, wave, load_impedance)


def input_impedance_ohm(
    layers: Iterable[Layer],
    *,
    frequency_ghz: ArrayLike,
    angle_deg: ArrayLike = 0.0,
    polarization: str = "TM",
    source: Medium = AIR,
    load: Medium = AIR,
) -> Complex:
    """Tangential E over H at the first interface (the paper's Eqs 3, 9); arguments as `solve`."""
    stack, wave = checked_problem(layers, frequency_ghz, angle_deg, polarization, source, load)
    e, h, _ = front_fields(stack, wave, wave.impedance(load))
    with np.errstate(all="ignore"):  # an open circuit has no H
        return wave.in_ohms(e / h)


# Range: these keep a nanometre accurate, and the loss of a kilometre of metal finite in dB.

# A power this close beyond its physical bound is rounding; any further is left to be seen.
ROUNDING = 1e-9


def _cosh_and_sinh_without_growth(gamma_l: Complex) -> tuple[Complex, Complex]:
    """cosh γl and sinh γl over exp(αl), from real functions of αl and βl."""
    # One real tangent gives both the sine and the cosine, in less time than a complex exp.
    half_tangent = np.tan(0.5 * gamma_l.imag)
    one_plus_cosine = 2 / (1 + half_tangent * half_tangent)
    cosine, sine = one_plus_cosine - 1, one_plus_cosine * half_tangent
    sinh = -0.5 * np.expm1(-2 * gamma_l.real)  # expm1 keeps a thin layer accurate
    cosh = 1 - sinh
    return from_parts(cosine * cosh, sine * sinh), from_parts(cosine * sinh, sine * cosh)


def cross_layer_and_rescale(
    e: Complex, h: Complex, impedance: Complex, gamma_l: Complex
) -> tuple[Complex, Complex, Real]:
    """`cross_layer`, with the fields brought to size 1, and the logarithm of the size they had.

    Even without loss, the fields in a mirror of many layers would overflow.
    """
    e_front, h_front = cross_layer(e, h, impedance, gamma_l)
    size = abs(e_front) + abs(h_front)
    if anywhere(size < ROUNDING):
        cancelled = (abs(e_front) <= ROUNDING * abs(e)) & (abs(h_front) <= ROUNDING * abs(h))
        if anywhere(cancelled & (gamma_l.real > 1)):
            raise ValueError(
                "layers: an evanescent wave meets a lossless resonance (a perfect lens or a "
                "surface mode) too sharp for double precision; add a little loss, as in -1 - 1e-6j"
            )
    shrink = 1 / size
    return e_front * shrink, h_front * shrink, np.log(size)


def _coefficients_and_powers(
    e: Complex, h: Complex, nepers: Real, source: Real, load: Complex, is_grazing: Any
) -> tuple[Any, ...]:
    """The fields of a `Solution`. `source` and `load` are impedances, and the load's H is 1."""
    incident, reflected = split_waves(e, h, source)
    per_incident = 1 / incident
    r = reflected * per_incident
    t = load * per_incident * np.exp(-nepers)
    # The load takes Re Z of the incident |A|²/Z. As logarithms, so that no loss underflows.
    with np.errstate(divide="ignore"):  # a load that takes no power is infinite loss
        log_power = np.log(abs(load.real)) + np.log(source * abs(per_incident) ** 2)
    loss_db = DB_PER_NEPER * (nepers - 0.5 * log_power)
    return *passive_powers(np.abs(r) ** 2, loss_db, is_grazing), r, t


def passive_powers(reflectance: Real, loss_db: Real, is_grazing: Any) -> tuple[Real, ...]:
    """The four fields of `Powers`, with no gain left in them by rounding."""
    # At 90° power passes in full or not at all; what is left here is the VANISHING cosine.
    loss_db = where((loss_db > 500) & is_grazing, np.inf, loss_db)
    loss_db = where((loss_db <= 0) & (loss_db > -ROUNDING), 0.0, loss_db)
    reflectance = where((reflectance > 1) & (reflectance < 1 + ROUNDING), 1.0, reflectance)
    transmittance = np.exp(loss_db * (-2 / DB_PER_NEPER))
    absorptance = 1 - reflectance - transmittance
    absorptance = where((absorptance < 0) & (absorptance > -ROUNDING), 0.0, absorptance)
    return reflectance, transmittance, absorptance, loss_db


# Speed: these run the functions above on a sweep a block at a time, reusing its memory.


def _over_the_sweep(wave: Wave, e: Any, h: Any, nepers: Any) -> tuple[Complex, Complex, Real]:
    return (
        spread(e, wave.shape, np.complex128),
        spread(h, wave.shape, np.complex128),
        spread(nepers, wave.shape, np.float64),
    )


def _cross_layer_in_blocks(
    e: Complex, h: Complex, nepers: Real, layer: Layer, wave: Wave
) -> Sequence[Any]:
    permittivity, permeability = wave.constants(layer.material)
    j_k0_l = 1j * (wave.wavenumber_per_m * layer.thickness_m)
    inputs = e, h, nepers, permittivity, permeability, wave.snell_coarse, wave.snell_fine, j_k0_l
    return in_blocks(partial(_cross_one_block, wave.is_tm), inputs, out=(e, h, nepers))


def _cross_one_block(
    is_tm: bool,
    e: Complex,
    h: Complex,
    nepers: Real,
    permittivity: Complex,
    permeability: Complex,
    snell_coarse: Real,
    snell_fine: Real,
    j_k0_l: Complex,
) -> tuple[Complex, Complex, Real]:
    n_cos = normal_index(permittivity, permeability, snell_coarse, snell_fine)
    impedance = wave_impedance(is_tm, permittivity, permeability, n_cos)
    gamma_l = j_k0_l * n_cos
    e, h, log_size = cross_layer_and_rescale(e, h, impedance, gamma_l)
    return e, h, nepers + gamma_l.real + log_size


def _solution_in_blocks(
    e: Complex, h: Complex, nepers: Real, wave: Wave, load_impedance: Complex
) -> Solution:
    inputs = e, h, nepers, wave.source_impedance, load_impedance, wave.is_grazing
    out = np.empty(wave.shape), np.empty(wave.shape), np.empty(wave.shape), nepers, e, h
    return Solution(*in_blocks(_coefficients_and_powers, inputs, out))
