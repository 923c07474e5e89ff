"""A slow reference in 60 digits that shares no code and no method with the solver.

The solver carries the fields through matrices. This sums each layer's echoes in closed form
(Airy's formula), from Fresnel coefficients in SI impedances.
"""

from typing import NamedTuple

import mpmath
import numpy as np

import dustline as dl

mp = mpmath.mp.clone()
mp.dps = 60
C, EPS0 = mp.mpf(299_792_458), mp.mpf("8.8541878188e-12")
MU0 = 1 / (EPS0 * C**2)
KINDS = ("dielectric", "metal", "magnetic", "negative index", "evanescent", "storm", "many layers")


class Problem(NamedTuple):
    layers: list
    wave: dict


def reference(problem, nudge=lambda: 1):
    """r, ln t and the loss in dB. Every input is multiplied by a call of `nudge`."""
    wave = problem.wave
    omega = 2 * mp.pi * 10**9 * mp.mpf(wave["frequency_ghz"]) * nudge()

    def series_and_shunt(material):
        eps, mu = (mp.mpc(x) * nudge() for x in (material.permittivity, material.permeability))
        return 1j * omega * MU0 * mu, material.conductivity + 1j * omega * EPS0 * eps

    media = [wave["source"], *(layer.material for layer in problem.layers), wave["load"]]
    lines = [series_and_shunt(material) for material in media]
    sine = mp.sin(mp.radians(mp.mpf(wave["angle_deg"]) * nudge()))
    along = lines[0][0] * lines[0][1] * sine**2
    gammas, impedances = [], []
    for series, shunt in lines:
        gamma = mp.sqrt(series * shunt - along)
        z = gamma / shunt if wave["polarization"] == "TM" else series / gamma
        sign = -1 if gamma.real == 0 and z.real < 0 else 1  # power must flow forwards
        gammas.append(sign * gamma)
        impedances.append(sign * z)

    r, t = mp.mpc(0), mp.mpc(1)
    lengths = [mp.mpf(layer.thickness_m) * nudge() for layer in problem.layers] + [0]
    for i in reversed(range(len(lengths))):
        near, far = impedances[i : i + 2]
        face, crossing = (far - near) / (far + near), mp.exp(-gammas[i + 1] * lengths[i])
        echo = r * crossing**2
        r, t = (face + echo) / (1 + face * echo), t * crossing * (1 + face) / (1 + face * echo)
    power = abs(t) ** 2 * (1 / impedances[-1]).real / (1 / impedances[0]).real
    return r, t, -10 * mp.log10(power) if power > 0 else mp.inf


def gaps(first, second):
    """The error in r, the relative error in t, and the error in the loss (relative above 1 dB)."""
    (r1, t1, loss1), (r2, t2, loss2) = first, second
    loss_gap = 0 if loss1 == loss2 else abs(loss1 - loss2) / max(1, abs(loss2))
    return np.array([abs(r1 - r2), abs(t1 - t2) / max(abs(t2), 1e-290), loss_gap], dtype=float)


def errors(problem):
    """The solver's three errors, and how far the true values move if each input is re-rounded."""
    solution, truth = dl.solve(problem.layers, **problem.wave), reference(problem)
    rng = np.random.default_rng(0)
    nudged = [reference(problem, lambda: 1 + mp.mpf(rng.uniform(-1, 1)) / 2**52) for _ in range(3)]
    ours = complex(solution.r), complex(solution.t), float(solution.loss_db)
    return gaps(ours, truth), np.max([gaps(other, truth) for other in nudged], axis=0)


def random_problem(kind, seed):
    rng = np.random.default_rng([KINDS.index(kind), seed])

    def spread(low, high):
        return 10 ** rng.uniform(np.log10(low), np.log10(high))

    def lossy(value):
        return value - 1j * spread(1e-8, 3) * (rng.random() < 0.7)

    def dielectric():
        return dl.Material(lossy(rng.uniform(1, 12)), spread(1e-6, 1) * (rng.random() < 0.3))

    special = {
        "metal": lambda: dl.Material(lossy(rng.choice([1, -spread(2, 1e3)])), spread(1e3, 6e7)),
        "magnetic": lambda: dl.Material(lossy(rng.uniform(1, 12)), 0, lossy(spread(0.2, 100))),
        "negative index": lambda: dl.Material(lossy(-spread(0.3, 9)), 0, lossy(-spread(0.3, 9))),
        "evanescent": lambda: dl.AIR,
        "storm": lambda: dl.Material(1 + spread(1e-9, 1e-4) * (1 - 1j * spread(1e-3, 0.1))),
    }.get(kind, dielectric)

    def material():
        return special() if kind == "storm" or rng.random() < 0.6 else dielectric()

    frequency_ghz = spread(0.1, 1e3)
    if kind == "many layers":
        thicknesses = [spread(1e-4, 0.3) / frequency_ghz for _ in range(rng.integers(200, 500))]
    else:
        thicknesses = [spread(1e-9, 1e4) for _ in range(rng.integers(0, 7))]
    is_dense = kind == "evanescent" or (kind != "storm" and rng.random() < 0.2)
    wave = {
        "frequency_ghz": frequency_ghz,
        "angle_deg": 90 - spread(1e-6, 1) if rng.random() < 0.1 else rng.uniform(-89, 89),
        "polarization": str(rng.choice(["TE", "TM"])),
        "source": dl.Material(rng.uniform(2, 12), 0, rng.choice([1, 1.7])) if is_dense else dl.AIR,
        "load": material() if rng.random() < 0.5 else dl.AIR,
    }
    return Problem([dl.Layer(material(), thickness) for thickness in thicknesses], wave)
