"""`dustline loss`: a number, what it assumes, and what the field reports say of such numbers."""

import json
from argparse import ArgumentParser, Namespace
from functools import partial
from typing import Any

import numpy as np

from .. import _checks as checks
from ..grains import attenuation_db_per_km
from ..materials import Material
from ..storms import CONSTITUENTS, MIN_OPTICAL_DIAMETER_UM, SOLID_VISIBILITY_KM, volume_fraction
from . import options
from .console import complain, say

PURPOSE = "estimate what the grains of a dust storm take from a link"
GRAIN_G_PER_M3 = 2.44e6  # as chapter 7 assumes
DENSEST_G_PER_M3 = 1.3  # Chen and Fryrear, Atmos. Res. 61, 2002, 75-85
FIELD_SUMMARY = (
    "This is the grains' loss alone, and no upper limit. Some real links have lost more than such "
    "models give, and a design needs measurements"
)
OWN_LINK = (
    "To test the model on your link's log of visibility and excess loss, run\n"
    "  dustline figure 7 --points link-log.csv --quantity loss_db "
    "--frequency-ghz {frequency_ghz:g} --length-m {length_m:g}"
)


def add_arguments(parser: ArgumentParser) -> None:
    add = partial(parser.add_argument, type=float)
    add("--frequency-ghz", required=True, help="the link's frequency")
    add("--visibility-km", required=True, help="inf is clear air")
    add("--length-km", required=True, help="the path inside the storm")
    add("--moisture-fraction", default=0.0, help="water in a grain, by volume; 0.05 is 5%%")
    mie = "use Mie theory for spheres of this size; the visibility is then read in two ways"
    add("--grain-diameter-um", help=mie)
    parser.add_argument(
        "--permittivity",
        type=options.permittivity,
        help="of your own dust's solid grains, as in 5.3-0.3j, in place of the paper's three",
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def _field_reports() -> list[str]:
    """From the abstracts that chapter 8 cites. None of the studies tested this model."""
    ours_db = 25 * attenuation_db_per_km(frequency_ghz=37, visibility_km=0.002)
    return [
        "Khartoum, 10.5 GHz (Ghobrial and Jervase, 1997): very good agreement with their own "
        "theory, from upper limits on both the loss and the visibility",
        "Sudan, probably the same link (Goldhirsh, 2001): fairly close agreement; scaled to 37 GHz "
        "that 25 km storm peaks at 26.6 or 48 dB at least, where the paper's dry dust gives "
        f"{ours_db:.1f} dB for a uniform visibility of 2 m",
        "Riyadh, 40 GHz (1992): about four times the calculated loss",
        "14 GHz (Eltahir et al., 2021): well above three models",
        "Khartoum, 22 GHz (Elsheikh et al., 2025): models built on visibility and humidity fail "
        "to predict most measurements",
        "A review (Bashir and McEwan, 1986): strong signs of refraction by a storm's air",
    ]


def _range_warnings(link: Namespace) -> list[str]:
    diameter_um, seen_km = link.grain_diameter_um or 0, link.visibility_km
    examined = "over which the model was examined"
    cases = {
        f"the frequency is outside 1-300 GHz, {examined}": not 1 <= link.frequency_ghz <= 300,
        f"the visibility is under 1 m, below the range {examined}": seen_km < 0.001,
        "the visibility is over 10 km, which is no dust storm; is it in km?": 10 < seen_km < np.inf,
        "the path is over 200 km; is it in km?": link.length_km > 200,
        "the moisture is over 10%, too wet to be separate droplets in a grain": (
            link.moisture_fraction > 0.1
        ),
        "the grains are over 2 mm, which is coarser than sand": diameter_um > 2000,
        "the grains are under 0.1 micrometres; is that the unit?": 0 < diameter_um < 0.1,
    }
    warnings = [warning for warning, applies in cases.items() if applies]
    if link.permittivity is None:
        return warnings
    if link.permittivity.imag == 0:
        warnings.append(
            "the permittivity has no imaginary part, so the solid absorbs nothing; "
            "give its loss as in 5.3-0.3j"
        )
    if abs(link.permittivity) > 100:
        warnings.append("the permittivity's magnitude is over 100, which is more than water's")
    return warnings


def _implied_diameter_um(link: Namespace) -> float | None:
    """The size at which the paper's volume of dust would give this visibility."""
    if (papers := volume_fraction(link.visibility_km)) == 0:
        return None
    at_1_km = volume_fraction(1, grain_diameter_um=MIN_OPTICAL_DIAMETER_UM)
    return float(MIN_OPTICAL_DIAMETER_UM * papers * link.visibility_km / at_1_km)


def _optical(link: Namespace) -> float | str:
    """The volume fraction that gives this visibility with these grains, or why there is none."""
    if link.grain_diameter_um is None:
        return "no size was given"
    try:
        return float(volume_fraction(link.visibility_km, grain_diameter_um=link.grain_diameter_um))
    except checks.ArgumentError as error:
        return f"--grain-diameter-um {error.complaint}"


def _volumes(link: Namespace) -> list[str]:
    by_law, fraction = volume_fraction(link.visibility_km), _optical(link)
    papers = f"by the paper's law, dust fills {by_law:.3g} of the volume"
    if implied_um := _implied_diameter_um(link):
        papers += f", which at this visibility implies grains {implied_um:.3g} micrometres across"
    if isinstance(fraction, str):
        return [papers]
    optics = f"by optics (5% contrast), grains of the size given fill {fraction:.3g} of the volume"
    mass_g_per_m3 = fraction * GRAIN_G_PER_M3
    optics += f", or {mass_g_per_m3:.2g} g in a cubic metre"
    if mass_g_per_m3 > DENSEST_G_PER_M3:
        optics += f"; the densest measured storm that we know of held {DENSEST_G_PER_M3:g} g"
    return [papers, optics]


def _solid(link: Namespace) -> str:
    if link.permittivity is None:
        return (
            "equal parts of sand, silt and clay, with the constant permittivities of "
            "Vishwakarma and Rai (1994)"
        )
    return f"grains of one solid, whose permittivity is {link.permittivity:g} at this frequency"


def _assumptions(link: Namespace) -> list[str]:
    water = "no added water"
    if link.moisture_fraction:
        water = f"grains {100 * link.moisture_fraction:g}% water by volume"
    size = "spheres much smaller than the wavelength (Maxwell Garnett)"
    if link.grain_diameter_um is not None:
        size = f"spheres {link.grain_diameter_um:g} micrometres across (Mie theory)"
    return [
        f"a visibility of {link.visibility_km:g} km along the whole path",
        "no gas, rain or spreading loss, no refraction, and no dust on the antennas",
        *_volumes(link),
        _solid(link),
        water,
        size,
    ]


def _losses(link: Namespace, volume: str) -> dict[str, float]:
    solids = CONSTITUENTS if link.permittivity is None else [Material(link.permittivity)]
    losses = {}
    for prefix, water in {"": "droplets", "film_": "film"}.items():
        db_per_km = attenuation_db_per_km(
            frequency_ghz=link.frequency_ghz,
            visibility_km=link.visibility_km,
            constituents=solids,
            moisture_fraction=link.moisture_fraction,
            grain_diameter_um=link.grain_diameter_um,
            water=water,
            volume=volume,
        )
        losses[f"{prefix}loss_db"] = float(db_per_km) * link.length_km + 0.0  # never -0.0
        losses[f"{prefix}attenuation_db_per_km"] = float(db_per_km)
    return losses


def _estimate(link: Namespace) -> dict[str, Any]:
    seen_km = link.visibility_km
    checks.non_negative("length_km", link.length_km)
    # The library's own advice is to build packed layers, which only Python can do.
    advice = "is less than solid ground's; give the visibility in km, as in 0.1 for 100 m"
    checks.require(seen_km > SOLID_VISIBILITY_KM, "visibility_km", seen_km, advice)
    losses = _losses(link, "paper")
    optical = dict.fromkeys(losses) if isinstance(_optical(link), str) else _losses(link, "optical")
    permittivity = None
    if link.permittivity is not None:
        permittivity = [link.permittivity.real, link.permittivity.imag]
    return {
        **losses,
        **{f"optical_{key}": value for key, value in optical.items()},
        "implied_grain_diameter_um": _implied_diameter_um(link),
        "frequency_ghz": link.frequency_ghz,
        "visibility_km": seen_km if np.isfinite(seen_km) else None,  # JSON has no infinity
        "length_km": link.length_km,
        "permittivity": permittivity,
        "assumptions": _assumptions(link),
        "field_evidence": f"{FIELD_SUMMARY}. {'. '.join(_field_reports())}.",
        "warnings": _range_warnings(link),
    }


def _loss_lines(link: Namespace, result: dict[str, Any], prefix: str) -> list[str]:
    if result[f"{prefix}loss_db"] is None:
        return [f"None: {_optical(link)}"]
    keys = "loss_db", "attenuation_db_per_km", "film_loss_db", "film_attenuation_db_per_km"
    db, db_per_km, film_db, film_db_per_km = (result[prefix + key] for key in keys)
    loss = f"Loss: {db:.4g} dB over {link.length_km:g} km at {link.frequency_ghz:g} GHz"
    specific = f"Specific attenuation: {db_per_km:.4g} dB/km"
    if link.moisture_fraction:
        loss += f" with the water as droplets in each grain, {film_db:.4g} dB with it as a film"
        specific += f" (droplets), {film_db_per_km:.4g} dB/km (film)"
    return [loss, specific]


def _advice_on_a_log(link: Namespace) -> str:
    advice = OWN_LINK.format(frequency_ghz=link.frequency_ghz, length_m=1000 * link.length_km)
    if link.permittivity is not None:
        advice += f" --permittivity {link.permittivity:g}"
    return advice


def _in_words(link: Namespace, result: dict[str, Any]) -> str:
    if link.grain_diameter_um is None:
        lines = _loss_lines(link, result, "")
    else:
        lines = ["With the paper's volume of dust, which ignores what size does to the visibility:"]
        lines += [f"  {line}" for line in _loss_lines(link, result, "")]
        seen = f"a true visibility of {link.visibility_km:g} km"
        lines.append(f"With as much dust as gives {seen} (optical):")
        lines += [f"  {line}" for line in _loss_lines(link, result, "optical_")]
    lines.append("Assumptions:")
    lines += [f"  - {assumption}" for assumption in result["assumptions"]]
    lines.append(f"{FIELD_SUMMARY}:")
    lines += [f"  - {report}" for report in _field_reports()]
    lines.append(_advice_on_a_log(link))
    return "\n".join(lines)


def run(link: Namespace) -> int:
    try:
        result = _estimate(link)
    except checks.ArgumentError as error:
        raise ValueError(f"--{error.name.replace('_', '-')} {error.complaint}") from None
    for warning in result["warnings"]:
        complain(f"warning: {warning}")
    say(json.dumps(result, indent=2, allow_nan=False) if link.json else _in_words(link, result))
    return 0
