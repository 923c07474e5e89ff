"""The paper's equations as we have them in print, misprints included. For study, never for use.

Every equation's number here is the paper's, and not the course's.
We work from a machine transcription, so a misprint may not be the authors'. Where the text
can be read in two ways, we take these readings:

- Eq. 5: N is (1 + √ε1)(√ε2 + √ε3)(√ε3 + √ε4)..., the chain resuming after the missing factor.
- Eq. 6: λn = λ0/√εrn is complex and carries ε''; σn is the conductivity alone.
  So neither loss is counted twice.
- Eq. 20: the air, before and after the stack, has η0 cos θ; η0/√εrn in A1 and B1 has no cosine.
  With no cosine for the air either, a thick stack would reflect alike at every angle.
- Eq. 23: Eqs 24, 26 and 27 use V to the power γ′. `eq23_fraction` gives the product V γ′.
- Eq. 27: the slip η0/m1² is in the first section only; z2 comes from Eq. 9.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as checks
from ._checks import Complex, Real
from .layers import Layer, Solution, checked_problem
from .materials import (
    AIR,
    PERFECT_CONDUCTOR,
    VACUUM_PERMITTIVITY_F_PER_M,
    Material,
    checked_medium,
    omega_eps0_s_per_m,
    outgoing_root,
    vacuum_wavenumber_per_m,
)
from .mixing import maxwell_garnett
from .paper import _with_energy_balance, one_pass
from .storms import (
    CONSTITUENTS,
    FRACTION_AT_1_KM,
    VISIBILITY_EXPONENT,
    composition,
    volume_fraction,
)

__all__ = [
    "eq5_prefactor",
    "eq6_first_form_per_m",
    "eq6_second_form_per_m",
    "eq23_fraction",
    "eq24_loss_db",
    "eq25_permittivity",
    "oblique",
    "packed",
    "sparse",
]


def _root(name: str, material: Any) -> Complex:
    """√εr, which leaves out the conductivity, as the paper's Eq. 4 does."""
    if material is PERFECT_CONDUCTOR:
        checked_medium(name, material)  # which has advice for it
    if not isinstance(material, Material) or np.any(material.permeability != 1):
        raise TypeError(f"{name}: the printed equations take a non-magnetic Material, as SAND is")
    return outgoing_root(material.permittivity, 1.0)


def _conduction(material: Material, frequency_ghz: ArrayLike) -> tuple[Complex, Complex]:
    """j 2π/λn and σn/(ω εn), the two parts of the paper's Eq. 6."""
    root = _root("material", material)
    frequency, _ = material._checked(frequency_ghz)
    ratio = material.conductivity / (omega_eps0_s_per_m(frequency) * material.permittivity)
    return 1j * vacuum_wavenumber_per_m(frequency) * root, ratio


def eq6_first_form_per_m(material: Material, frequency_ghz: ArrayLike) -> Complex:
    """γ with no root over its bracket, which doubles the loss by conduction."""
    lossless, ratio = _conduction(material, frequency_ghz)
    return lossless * (1 - 1j * ratio)


def eq6_second_form_per_m(material: Material, frequency_ghz: ArrayLike) -> Complex:
    """γ to first order in σ/ωε. The later equations use this form."""
    lossless, ratio = _conduction(material, frequency_ghz)
    return lossless * (1 - 0.5j * ratio)


@np.errstate(all="ignore")
def eq5_prefactor(materials: Sequence[Material]) -> Complex:
    """M/N, with 2^n for 2^(n+1) and without the factor (√ε1 + √ε2)."""
    listed = checks.in_order("materials", materials, "a list, such as [SAND, SILT, CLAY]")
    return _prefactor("materials", listed)


def _prefactor(name: str, materials: Iterable[Any]) -> Complex:
    roots: list[Any] = [*(_root(name, material) for material in materials), 1.0]
    if len(roots) < 2:
        raise ValueError(f"{name}: the printed equations need at least one section; give one")
    prefactor = 2 * roots[0] / (1 + roots[0])
    for root, following in pairwise(roots[1:]):
        prefactor = prefactor * 2 * root / (root + following)
    return prefactor


def _impedance(sections: Sequence[tuple[Any, Any]], air: Any) -> Any:
    """The paper's Eq. 9 from the far end. Each section is its impedance over η0, and its γl."""
    z = air
    for eta, gamma_l in reversed(sections):
        z = eta * (z + eta * np.tanh(gamma_l)) / (eta + z * np.tanh(gamma_l))
    return z


def _sections(stack: Sequence[Layer], frequency_ghz: ArrayLike) -> list[tuple[Any, Any]]:
    sections = []
    for layer in stack:
        material: Any = layer.material  # `_root` refuses all but a Material
        eta = 1 / _root("layers", material)
        gamma_l = eq6_second_form_per_m(material, frequency_ghz) * layer.thickness_m
        sections.append((eta, gamma_l))
    return sections


@np.errstate(all="ignore")
def packed(layers: Iterable[Layer], *, frequency_ghz: ArrayLike) -> Solution:
    """Normal incidence on packed layers, by the paper's Eqs 7 (t), 10 (r) and 28."""
    stack, _ = checked_problem(layers, frequency_ghz, 0.0, "TM", AIR, AIR)
    sections = _sections(stack, frequency_ghz)
    prefactor = _prefactor("layers", (layer.material for layer in stack))
    log_t = np.log(prefactor) - sum(gamma_l for _, gamma_l in sections)
    z = _impedance(sections, 1.0)
    return _with_energy_balance((z - 1) / (z + 1), log_t)


@np.errstate(all="ignore")
def oblique(
    layers: Iterable[Layer],
    *,
    frequency_ghz: ArrayLike,
    angle_deg: ArrayLike,
    drop_root: bool = False,
) -> Solution:
    """Oblique incidence, by the paper's Eqs 19 (t), 20 (r) and 28.

    `drop_root` puts η0/ε for η0/√ε in its Eq. 20. That is not in print: it is the hypothesis of
    chapter 6 on where the paper's 75° comes from.
    """
    stack, wave = checked_problem(layers, frequency_ghz, angle_deg, "TM", AIR, AIR)
    air = wave.source_impedance  # cos θ
    sections = []
    # Eq. 19 takes its impedances from Eq. 17, so its product is that of the one-pass model.
    faces = [Layer(layer.material, 0.0) for layer in stack]
    product = one_pass(faces, frequency_ghz=frequency_ghz, angle_deg=angle_deg).t
    for layer, (eta, gamma_l) in zip(stack, _sections(stack, frequency_ghz), strict=True):
        cosine = wave.normal_index(layer.material) / layer.material.refractive_index(frequency_ghz)
        sections.append((eta**2 if drop_root else eta, gamma_l * cosine))
    z = _impedance(sections, air)
    log_t = np.log(product) - sum(gamma_l for _, gamma_l in sections)
    return _with_energy_balance(-(z - air) / (z + air), log_t)


def eq23_fraction(visibility_km: ArrayLike) -> Real:
    """The volume fraction, with V γ' read as a product."""
    volume_fraction(visibility_km)  # refuses what is no visibility
    return FRACTION_AT_1_KM / VISIBILITY_EXPONENT / checks.real("visibility_km", visibility_km)


def eq25_permittivity(material: Material, visibility_km: ArrayLike) -> Complex:
    """The relative permittivity of a section, with its stray factor ε0."""
    return VACUUM_PERMITTIVITY_F_PER_M * _dusty_air(material, visibility_km).permittivity


def _dusty_air(grain: Material, visibility_km: ArrayLike) -> Material:
    """The paper dilutes a grain's permittivity and keeps its conductivity whole."""
    _root("material", grain)
    mixed = maxwell_garnett(grain.permittivity, volume_fraction(visibility_km))
    return Material(mixed, grain.conductivity)


def _sparse_sections(
    visibility_km: ArrayLike,
    length_m: ArrayLike,
    frequency_ghz: ArrayLike,
    constituents: Sequence[Material],
) -> tuple[Complex, list[tuple[Any, Any]]]:
    shapes = checks.shapes_of(
        visibility_km=visibility_km, length_m=length_m, frequency_ghz=frequency_ghz
    )
    grains: list[Any] = [grain for grain, _ in composition(constituents, None, shapes)]
    for grain in grains:
        _root("constituents", grain)
    section_m = checks.non_negative("length_m", length_m) / len(grains)
    materials = [_dusty_air(grain, visibility_km) for grain in grains]
    stack = [Layer(material, section_m) for material in materials]
    return eq5_prefactor(materials), _sections(stack, frequency_ghz)


def eq24_loss_db(
    *,
    visibility_km: ArrayLike,
    length_m: ArrayLike,
    frequency_ghz: ArrayLike,
    constituents: Sequence[Material] = CONSTITUENTS,
) -> Real:
    """The loss of a storm when each section is given the whole length L."""
    prefactor, sections = _sparse_sections(visibility_km, length_m, frequency_ghz, constituents)
    log_t = np.log(prefactor) - len(sections) * sum(gamma_l for _, gamma_l in sections)
    return _with_energy_balance(0.0, log_t).loss_db


@np.errstate(all="ignore")
def sparse(
    *,
    visibility_km: ArrayLike,
    length_m: ArrayLike,
    frequency_ghz: ArrayLike,
    constituents: Sequence[Material] = CONSTITUENTS,
) -> Solution:
    """A storm, with an equal section for each constituent: the paper's Eqs 26 (t), 27 (r), 28."""
    prefactor, sections = _sparse_sections(visibility_km, length_m, frequency_ghz, constituents)
    log_t = np.log(2 ** len(sections) * prefactor) - sum(gamma_l for _, gamma_l in sections)
    eta, gamma_l = sections[0]
    z2 = _impedance(sections[1:], 1.0)
    z = eta * (z2 + eta**2 * np.tanh(gamma_l)) / (eta + z2 * np.tanh(gamma_l))
    return _with_energy_balance((z - 1) / (z + 1), log_t)
