"""The answer of `dustline loss`: a number, what it assumes, and how far to trust it."""

from typing import Any

import numpy as np

from . import _checks as checks
from .grains import attenuation_db_per_km
from .storms import volume_fraction

FIELD_EVIDENCE = (
    "Measurements have exceeded such estimates: about four times the calculated loss at 40 GHz "
    "in Riyadh (1992), and well above three models at 14 GHz (Eltahir et al., 2021)."
)


def _range_warnings(
    frequency_ghz: float,
    visibility_km: float,
    length_km: float,
    moisture_fraction: float,
    diameter_um: float | None,
) -> list[str]:
    cases = {
        "the frequency is outside 1-300 GHz, over which the model was examined": not (
            1 <= frequency_ghz <= 300
        ),
        "the visibility is under 1 m, below the range over which the model was examined": (
            visibility_km < 0.001
        ),
        "the visibility is over 10 km, which is no dust storm; is it in km?": (
            10 < visibility_km < np.inf
        ),
        "the path is over 200 km; is it in km?": length_km > 200,
        "the moisture is over 10%, too wet to be separate droplets in a grain": (
            moisture_fraction > 0.1
        ),
        "the grains are over 2 mm, which is coarser than sand": (diameter_um or 0) > 2000,
        "the grains are under 0.1 micrometres; is that the unit?": 0 < (diameter_um or 0) < 0.1,
    }
    return [warning for warning, applies in cases.items() if applies]


def link_loss(
    frequency_ghz: float,
    visibility_km: float,
    length_km: float,
    moisture_fraction: float,
    grain_diameter_um: float | None,
) -> dict[str, Any]:
    checks.non_negative("length_km", length_km)
    specific = attenuation_db_per_km(
        frequency_ghz=frequency_ghz,
        visibility_km=visibility_km,
        moisture_fraction=moisture_fraction,
        grain_diameter_um=grain_diameter_um,
    )
    return {
        "loss_db": float(specific * length_km) + 0.0,
        "attenuation_db_per_km": float(specific),
        "frequency_ghz": frequency_ghz,
        # JSON has no infinity.
        "visibility_km": visibility_km if np.isfinite(visibility_km) else None,
        "length_km": length_km,
        "assumptions": [
            f"a visibility of {visibility_km:g} km along the whole path",
            "no gas, rain or spreading loss",
            f"dust fills {volume_fraction(visibility_km):.3g} of the volume (from the visibility)",
            "equal parts of sand, silt and clay, with the constant permittivities of "
            "Vishwakarma and Rai (1994)",
            f"grains {100 * moisture_fraction:g}% water by volume"
            if moisture_fraction
            else "no added water",
            "grains much smaller than the wavelength (Maxwell Garnett); coarse sand loses more"
            if grain_diameter_um is None
            else f"spheres {grain_diameter_um:g} micrometres across (Mie theory)",
        ],
        "field_evidence": FIELD_EVIDENCE,
        "warnings": _range_warnings(
            frequency_ghz, visibility_km, length_km, moisture_fraction, grain_diameter_um
        ),
    }
