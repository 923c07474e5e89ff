"""The paper's algebra in SymPy, for one section or three.

Each `eqN` gives the gap between the paper's form and what it should equal. For a misprint it
gives that gap and the gap of our corrected form; for an approximation, the gap and what is small.
Eq. 8 only names a sum and Eq. 23 is empirical, so there is nothing in them to prove.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pytest
import sympy as sp
from sympy import I, cos, exp, prod, sin, sqrt, tanh

import dustline as dl
from dustline.study.equations import (
    AMBIGUOUS,
    APPROXIMATE,
    DEFINITION,
    MISPRINTED,
    RIGHT,
    equations,
)

omega, mu, eps, eps0, eps_loss, sigma, eta0, k0, L, v = sp.symbols(
    "omega mu eps eps0 eps_loss sigma eta0 k0 L v", positive=True
)
z, theta = sp.symbols("z theta", real=True)
eta, gamma, z2, p, eps_s, T = sp.symbols("eta gamma z2 p eps_s T")
m = sp.symbols("m1:4", positive=True)
SHUNT = sigma + I * omega * eps
GAMMA = sqrt(I * omega * mu * SHUNT)
Y = (eps_s - eps0) / (eps_s + 2 * eps0)
EQ22 = eps0 * (1 + 2 * v * Y) / (1 - v * Y)


class Limit(NamedTuple):
    """A gap that vanishes with `small`, and whose slope does too if `is_first_order`."""

    gap: sp.Expr
    small: sp.Symbol
    is_first_order: bool = False


class Slip(NamedTuple):
    printed: sp.Expr
    corrected: sp.Expr


def is_zero(expression):
    return sp.simplify(expression) == 0


def first_order(expression, small):
    return expression.subs(small, 0) + small * expression.diff(small).subs(small, 0)


def slab(outside, inside, load):
    """r and t from continuity of E and H at both faces; p is one crossing."""
    r, t, a, b = sp.symbols("r t a b")
    faces = [1 + r - a - b, (1 - r) / outside - (a - b) / inside]
    faces += [a * p + b / p - t, (a * p - b / p) / inside - t / load]
    solution = sp.solve(faces, [r, t, a, b], dict=True)[0]
    return solution[r], solution[t]


def looking_in(outside, inside, load):
    r = slab(outside, inside, load)[0]
    return outside * (1 + r) / (1 - r)


def transform(inside, load, tangent=(1 - p**2) / (1 + p**2), slipped=None):
    return inside * (load + (slipped or inside) * tangent) / (inside + load * tangent)


def eq1_faces(impedances):
    return prod(2 * after / (after + before) for before, after in pairwise(impedances))


FACES = eq1_faces([eta0, *(eta0 / root for root in m), eta0])
N_PRINTED = (1 + m[0]) * (m[1] + m[2]) * (m[2] + 1)
N_MENDED = N_PRINTED * (m[0] + m[1])


def eq1():
    one_pass, exact = eq1_faces([eta0, eta, eta0]) * p, slab(eta0, eta, eta0)[1]
    return Limit(one_pass - sp.cancel(exact), p, is_first_order=True)


def eq3():
    assert is_zero(tanh(gamma).rewrite(exp) - ((1 - p**2) / (1 + p**2)).subs(p, exp(-gamma)))
    return transform(eta, z2) - looking_in(eta0, eta, z2)


def eq4():
    gap = sqrt(mu / eps0) / sqrt(eps / eps0) - sqrt(I * omega * mu / SHUNT)
    return Limit(gap, sigma)


def eq5():
    return Slip(2**3 * prod(m) / N_PRINTED - FACES, 2**4 * prod(m) / N_MENDED - FACES)


def eq6():
    lossless, x = I * omega * sqrt(mu * eps), sigma / (omega * eps)
    corrected = lossless * sqrt(1 - I * x)
    assert is_zero(first_order(corrected, sigma) - lossless * (1 - I * x / 2))  # the second form
    return Slip((lossless * (1 - I * x)) ** 2 - GAMMA**2, corrected**2 - GAMMA**2)


def eq7():
    return Slip(*(gap * exp(-gamma * L) for gap in eq5()))


def eq9():
    lossy = eta0 / sqrt(m[0] ** 2 - I * sigma)
    gap = transform(eta0 / m[0], z2, T) - transform(lossy, z2, T)
    return Limit(gap, sigma)


def eq10():
    own, tangent = eta0 / m[0], (1 - p**2) / (1 + p**2)
    a_over_b = own * (z2 + own * tangent) / (own + z2 * tangent)
    exact = slab(eta0, eta, z2)[0].subs(eta, eta0 / sqrt(m[0] ** 2 - I * sigma))
    gap = (a_over_b - eta0) / (a_over_b + eta0) - exact
    return Limit(gap, sigma)


SINE = I * k0 * sin(theta) / gamma  # Eq. 11, solved for sin θn


def eq11():
    x, cosine = sp.symbols("x cosine")
    outside = exp(-I * k0 * (x * sin(theta) + z * cos(theta)))
    return (exp(-gamma * (x * SINE + z * cosine)) - outside).subs(z, 0)


def eq12():
    return sqrt(1 - (I * k0 * sin(theta) / gamma) ** 2) - cos(sp.asin(SINE))


def eq13():
    field = exp(I * omega * z)  # z stands for time
    return I * omega * eps * (sigma / (I * omega * eps) + 1) * field - (
        sigma * field + (eps * field).diff(z)
    )


E = exp(-GAMMA * z)
H = -E.diff(z) / (I * omega * mu)  # Faraday


def eq14():
    assert is_zero(mu / (eps * (1 + sigma / (I * omega * eps))) - I * omega * mu / SHUNT)
    return I * omega * mu / SHUNT - (E / H) ** 2


def eq15():
    return -H.diff(z) - SHUNT * E  # Ampère


def eq16():
    garbled = sqrt(I * omega * mu / SHUNT) / GAMMA**2
    assert not is_zero(garbled**2 - (E / H) ** 2)
    return GAMMA / SHUNT - E / H


def eq17():
    x = sp.Symbol("x")
    h_y = exp(-gamma * (x * sin(theta) + z * cos(theta)))
    e_x = -h_y.diff(z) / SHUNT  # Ampère, for TM
    return gamma * cos(theta) / SHUNT - e_x / h_y


def eq18():
    ends_in_air = [eta0, *m, eta0]
    by_h = prod(2 * before / (after + before) for before, after in pairwise(ends_in_air))
    assert is_zero(by_h - eq1_faces(ends_in_air))
    x, inside = sp.symbols("x inside")  # θ in the section
    wave = exp(-gamma * (x * sin(inside) + z * cos(inside)))
    assert is_zero(wave.subs(z, L) / wave.subs(z, 0) - exp(-gamma * cos(inside) * L))
    air, own = eta0 * cos(theta), eta * cos(inside)  # Eq. 17
    one_pass = 2 * air / (air + own) * 2 * own / (own + air) * p
    exact = sp.cancel(slab(eta0, eta, eta0)[1]).subs({eta0: air, eta: own}, simultaneous=True)
    return Limit(one_pass - exact, p, is_first_order=True)


def eq19():
    ratio = (1 - I * sigma / 2) - sqrt(1 - I * sigma)  # the two exponents, over j 2π l cos θ/λ
    return Limit(ratio, sigma, is_first_order=True)


def eq20():
    air, own, inside = eta0 * cos(theta), eta0 / m[0], sp.Symbol("cosine")
    exact = slab(eta0, eta, z2)[0].subs({eta0: air, eta: own * inside}, simultaneous=True)
    printed, corrected = (transform(impedance, z2) for impedance in (own, own * inside))
    # Squared, so that the sign convention does not count against it.
    as_printed = ((printed - air) / (printed + air)) ** 2 - exact**2
    return Slip(as_printed, (corrected - air) / (corrected + air) - exact)


def eq21():
    s, psi, a, inner, y, mixed, count, volume = sp.symbols("s psi a inner y mixed count volume")
    inside, outside = -inner * s * cos(psi), (-s + y * a**3 / s**2) * cos(psi)
    laplace = (s**2 * outside.diff(s)).diff(s) + (sin(psi) * outside.diff(psi)).diff(psi) / sin(psi)
    assert is_zero(laplace)
    surface = [inside - outside, (eps_s * inside - eps0 * outside).diff(s)]
    dipole = sp.solve([condition.subs(s, a) for condition in surface], [inner, y])[y]
    ball = sp.solve(dipole.subs(eps_s, mixed) - count * volume * dipole, mixed)[0]
    return eps0 * (1 + 2 * count * volume * Y) / (1 - count * volume * Y) - ball


def eq22():
    return (EQ22 - eps0) / (EQ22 + 2 * eps0) - v * Y


def eq24():
    """Three sections of one medium are one section, across which the wave fades by exp(-γL)."""
    return Slip(*(exp(-3 * gamma * each) - exp(-gamma * L) for each in (L, L / 3)))


def eq25():
    """A relative permittivity is 1 with no dust, and the grain's own with no air."""
    corrected = (1 + 2 * v * Y) / (1 - v * Y)
    assert is_zero(corrected.subs(v, 1) - eps_s / eps0)
    return Slip((eps0 * corrected).subs(v, 0) - 1, corrected.subs(v, 0) - 1)


def eq26():
    # With no dust the mixture must not conduct, as it does if σ is added after the mixing.
    assert not is_zero((EQ22 - I * sigma / omega).subs(v, 0) - eps0)
    assert is_zero(EQ22.subs(eps_s, eps_s - I * sigma / omega).subs(v, 0) - eps0)
    return Slip(2**6 * prod(m) / N_PRINTED - FACES, 2**4 * prod(m) / N_MENDED - FACES)


def eq27():
    own, exact = eta0 / m[0], looking_in(eta0, eta0 / m[0], z2)
    return Slip(transform(own, z2, slipped=eta0 / m[0] ** 2) - exact, transform(own, z2) - exact)


def eq28():
    a, b, c, d = sp.symbols("a b c d", real=True)
    e, h = a + I * b, c + I * d
    slope = -I * omega * mu * h * h.conjugate() + e * (-SHUNT * e).conjugate()
    assert is_zero(sp.re(sp.expand(slope)) + sigma * abs(e) ** 2)  # Poynting's theorem
    r, t = e, h
    flow_in, flow_out = sp.re(sp.expand((1 + r) * (1 - r).conjugate())), t * t.conjugate()
    return (1 - abs(r) ** 2 - abs(t) ** 2) - (flow_in - flow_out)


def eq29():
    return eps * (1 - I * sigma / (omega * eps)) - SHUNT / (I * omega)


EQ30 = eps - I * (sigma + omega * eps_loss) / omega


def eq30():
    return EQ30 - (SHUNT / (I * omega)).subs(eps, eps - I * eps_loss)


def eq31():
    return sigma + omega * eps_loss - sp.re(I * omega * EQ30)


def eq32():
    tangent = (sigma + omega * eps_loss) / (omega * eps)
    assert sp.simplify(tangent.diff(omega)).is_negative
    return tangent + sp.im(EQ30) / sp.re(EQ30)


def is_nonzero(expression):
    """One point at which it is not zero is a proof; a failure to simplify would not be."""
    symbols = sorted(expression.free_symbols, key=str)
    point = {symbol: sqrt(sp.prime(i + 1)) / 3 for i, symbol in enumerate(symbols)}
    return abs(expression.subs(point).evalf()) > 1e-6


def numbers_of(*statuses):
    return [equation.number for equation in EQUATIONS if equation.status in statuses]


EQUATIONS = equations()


@pytest.mark.parametrize("number", numbers_of(RIGHT))
def test_a_right_equation_follows(number):
    assert is_zero(globals()[f"eq{number}"]())


@pytest.mark.parametrize("number", numbers_of(APPROXIMATE))
def test_an_approximation_is_inexact_but_right_in_its_limit(number):
    gap, small, is_first_order = globals()[f"eq{number}"]()
    assert is_nonzero(gap)
    assert is_zero(first_order(gap, small) if is_first_order else gap.subs(small, 0))


@pytest.mark.parametrize("number", numbers_of(MISPRINTED))
def test_a_misprint_does_not_follow_and_its_mending_does(number):
    slip = globals()[f"eq{number}"]()
    assert is_nonzero(slip.printed)
    assert is_zero(slip.corrected)


@pytest.mark.parametrize("number", sorted(set(numbers_of(DEFINITION)) - {8}))
def test_a_definition_of_loss_is_consistent_with_amperes_law(number):
    assert is_zero(globals()[f"eq{number}"]())


def test_only_the_first_ratio_of_eq_2_is_a_reflection():
    assert numbers_of(AMBIGUOUS) == [2]
    z1 = transform(eta, z2)
    assert is_zero((z1 - eta0) / (z1 + eta0) - slab(eta0, eta, z2)[0])
    assert is_nonzero((z2 - z1) / (z2 + z1) - (z2 - eta) / (z2 + eta))  # that face's own r


def test_brewsters_angle_matches_the_impedances():
    inside = sqrt(1 - sin(theta) ** 2 / eps) / sqrt(eps)
    assert is_zero((inside**2 - cos(theta) ** 2).subs(theta, sp.atan(sqrt(eps))))


def test_sorted_sections_are_a_stirred_mixture_to_first_order():
    def index(vy):
        return sqrt((1 + 2 * vy) / (1 - vy))

    gap = sum(index(v * y) for y in m) / 3 - index(v * sum(m) / 3)
    assert is_zero(first_order(gap, v))
    assert is_nonzero(gap)


def test_dilute_maxwell_garnett_is_rayleigh_absorption():
    index = first_order(sqrt(EQ22.subs(eps0, 1)), v).subs(eps_s, eps - I * eps_loss)
    heat = k0 * v * eps_loss * abs(3 / (eps - I * eps_loss + 2)) ** 2
    assert is_zero(-2 * k0 * sp.im(index) - heat)


GRAINS = (dl.SAND, dl.SILT, dl.CLAY)
OMEGA_EPS0, K0 = 2e10 * np.pi * 8.8541878188e-12, 2e10 * np.pi / 299_792_458  # at 10 GHz


def by_hand(permittivities, section_m, sine=0.0, slip=1):
    """Eq. 6's exponent, and the z1/η0 of Eqs 10, 20 and 27, typed from the paper."""
    roots, air = np.sqrt(permittivities), np.sqrt(1 - sine**2)
    ratios = np.array([grain.conductivity for grain in GRAINS]) / (OMEGA_EPS0 * roots**2)
    cosines = np.sqrt(1 - sine**2 / (roots**2 * (1 - 1j * ratios)))
    gamma_l = 1j * K0 * roots * (1 - 0.5j * ratios) * section_m * cosines
    z_in = air
    for i in (2, 1, 0):
        slipped = roots[i] ** -slip if i == 0 else None
        z_in = transform(1 / roots[i], z_in, np.tanh(gamma_l[i]), slipped)
    fraction = complex((prod(m) / N_PRINTED).subs(dict(zip(m, roots, strict=True))))
    return fraction * np.exp(-gamma_l.sum()), (z_in - air) / (z_in + air)


def test_the_runnable_printed_forms_are_the_printed_forms():
    solids, layers = [g.permittivity for g in GRAINS], [dl.Layer(g, 0.002) for g in GRAINS]
    t, r = by_hand(solids, 0.002)
    packed = dl.printed.packed(layers, frequency_ghz=10)
    np.testing.assert_allclose([packed.t, packed.r], [2**3 * t, r], rtol=1e-12)

    oblique = dl.printed.oblique(layers, frequency_ghz=10, angle_deg=30)
    np.testing.assert_allclose(oblique.r, -by_hand(solids, 0.002, sine=0.5)[1], rtol=1e-12)

    dense = {"visibility_km": 1e-7, "length_m": 0.006, "frequency_ghz": 10}
    mixed = dl.maxwell_garnett(solids, 9.43e-9 / 1e-7**1.07)
    t, r = by_hand(mixed, 0.002, slip=2)
    sparse = dl.printed.sparse(**dense)
    np.testing.assert_allclose([sparse.t, sparse.r], [2**6 * t, r], rtol=1e-12)
    whole_length_db = -20 * np.log10(abs(2**3 * by_hand(mixed, 0.006)[0]))
    np.testing.assert_allclose(dl.printed.eq24_loss_db(**dense), whole_length_db, rtol=1e-12)


def test_one_pass_is_eq_1():
    etas = [medium.impedance_ohm(10) for medium in (dl.AIR, *GRAINS, dl.AIR)]
    fading = np.exp(-0.002 * sum(grain.propagation_constant_per_m(10) for grain in GRAINS))
    one_pass = dl.paper.one_pass([dl.Layer(grain, 0.002) for grain in GRAINS], frequency_ghz=10)
    np.testing.assert_allclose(one_pass.t, complex(eq1_faces(etas)) * fading, rtol=1e-12)
