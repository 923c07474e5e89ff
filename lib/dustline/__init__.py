"""Plane waves in layered media, and millimetre waves in dust storms.

Time goes as exp(+jωt), so a lossy permittivity is ε' - jε''. The names in `__all__` are public.
"""

from . import paper, printed
from .cascade import input_impedance_ohm, solve
from .fitting import fit_permittivity
from .grains import attenuation_db_per_km
from .incoherent import solve_incoherent
from .inside import absorbed_per_layer, fields
from .interfaces import brewster_angle_deg, fresnel, refraction_angle_deg, wave_impedance_ohm
from .layers import Layer
from .materials import AIR, CLAY, PERFECT_CONDUCTOR, SAND, SILT, WATER, Dispersive, Material
from .mixing import Mixture, bruggeman, looyenga, maxwell_garnett, wiener_bounds
from .network import to_network
from .storms import storm, varying_storm, volume_fraction

__version__ = "0.4.0"
__all__ = [
    "AIR",
    "CLAY",
    "PERFECT_CONDUCTOR",
    "SAND",
    "SILT",
    "WATER",
    "Dispersive",
    "Layer",
    "Material",
    "Mixture",
    "absorbed_per_layer",
    "attenuation_db_per_km",
    "brewster_angle_deg",
    "bruggeman",
    "fields",
    "fit_permittivity",
    "fresnel",
    "input_impedance_ohm",
    "looyenga",
    "maxwell_garnett",
    "paper",
    "printed",
    "refraction_angle_deg",
    "solve",
    "solve_incoherent",
    "storm",
    "to_network",
    "varying_storm",
    "volume_fraction",
    "wave_impedance_ohm",
    "wiener_bounds",
]
