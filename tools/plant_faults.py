"""Plant faults of physics in a copy of the library, one at a time, and see that a test fails.

Only the tests with an independent answer take part. The notebooks' stored numbers would catch
any change at all, right or wrong. Name modules, such as `cascade`, to plant only their faults.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
TESTS = [
    "tests/physics/test_known_answers.py",
    "tests/physics/test_waves.py",
    "tests/physics/test_media.py",
    "tests/physics/test_dust.py",
    "tests/physics/test_peers.py",
    "tests/physics/test_high_precision.py",
    "tests/replication/test_algebra.py",
    "tests/physics/test_properties.py",
]

# For each module: what is wrong, the right text, and the text that replaces it.
FAULTS = {
    "materials": [
        ("conduction amplifies", "self.permittivity - 1j * (", "self.permittivity + 1j * ("),
        ("f for ω", "(2e9 * np.pi * VACUUM_PERM", "(1e9 * VACUUM_PERM"),
        ("the growing root", "-x, x), 0 - y)", "-x, x), y)"),
        ("no negative index", " | ((y == 0) & (permeability.real < 0))", ""),
        ("ε for √ε in η", "/ self.refractive_index(", "/ self.complex_permittivity("),
        ("μ left out of n", "(permittivity * self.permeability,", "(permittivity,"),
        ("|ε| for ε' in tan δ", "(permittivity.real + 0.0)", "abs(permittivity)"),
        ("10 log for 20 log", "= 20 / np.log(10)", "= 10 / np.log(10)"),
        ("clay's σ a tenth", "conductivity=2e-4", "conductivity=2e-5"),
        ("water at 0 °C", "300 / 293.15", "300 / 273.15"),
        ("tan δ for ε''", "permittivity.real * (1 - 1j * tangent)", "permittivity - 1j * tangent"),
        ("a table's ε left unsorted", "values[first])))", "values[np.sort(first)])))"),
        ("a table held past its end", "high * (1 + 1e-14)", "high * 2"),
    ],
    "_wave": [
        ("cos for 1/cos in TE", "checks.is_tm(polarization)", "True"),
        ("n for n² in Snell's law", "coarse = index_squared *", "coarse = index_squared**0.5 *"),
        ("Y for Z", "n_cos / permittivity if", "permittivity / n_cos if"),
        ("μ left out of Z", "else permeability / n_cos", "else 1 / n_cos"),
        ("a conductor as an open circuit", "np.complex128(0)", "np.complex128(1e60)"),
        ("a good conductor for a perfect", "np.complex128(0)", "np.complex128(1e-9)"),
        ("power past the critical angle", "(-1j * VANISHING)", "(VANISHING)"),
    ],
    "cascade": [
        ("exp(-iωt) phases", "0.5 * gamma_l.imag", "-0.5 * gamma_l.imag"),
        ("layers back to front", "in reversed(layers)", "in layers"),
        ("the sign of r", "(e - impedance * h)", "(impedance * h - e)"),
        ("t as a ratio of H", "load * per_incident", "source * per_incident"),
        ("|Z| for Re Z in the load", "abs(load.real)", "abs(load)"),
        ("Z for 1/Z in H", "e / impedance * sinh", "e * impedance * sinh"),
        ("the growth forgotten", "nepers + gamma_l.real +", "nepers +"),
    ],
    "interfaces": [
        ("the sign of a refracted angle", "np.sign(angle) * 1j", "1j"),
        ("Fresnel's t as a ratio of H", "2 * far /", "2 * near /"),
    ],
    "inside": [
        ("no heat from the normal E", "e_squared = e_squared +", "e_squared = e_squared + 0 *"),
        ("no heat from the normal H", "h_squared = h_squared +", "h_squared = h_squared + 0 *"),
        ("E H for E H*", "e * np.conj(h *", "e * (h *"),
        ("a field inside a conductor", "face.scale * is_on_face", "face.scale"),
    ],
    "incoherent": [
        ("one crossing for two", "np.exp(2 * log_pass)", "np.exp(log_pass)"),
        ("films not reversed for the echo", "films[::-1]", "films"),
    ],
    "mixing": [
        ("cylinders for spheres", "host * (2 + fraction)", "host * (1 + fraction)"),
        ("the host left out", "(3 * fraction * host)", "(3 * fraction)"),
        ("Bruggeman's other root", ").real < 0, -s, s)", ").real > 0, -s, s)"),
        ("1/ε for ε in series", "WienerBounds(series,", "WienerBounds(1 / series,"),
        ("Looyenga's root of a metal", "-1j * abs(np.angle(value))", "1j * np.angle(value)"),
        (
            "Looyenga's shares swapped",
            "(share * cube_root(grain) + (1 - share) *",
            "((1 - share) * cube_root(grain) + share *",
        ),
    ],
    "storms": [
        ("the exponent 1 for 1.07", "VISIBILITY_EXPONENT = 1.07", "VISIBILITY_EXPONENT = 1.0"),
        ("L for L/n", "length * share", "length"),
    ],
    "grains": [
        ("diameter for radius", "diameter_um / 2e6", "diameter_um / 1e6"),
        ("grain in water", "(WATER, moisture, host=dry)", "(dry, 1 - moisture, host=WATER)"),
        ("a film as droplets", "(dry, 1 - moisture, host=WATER)", "(WATER, moisture, host=dry)"),
        ("a film on a wet core", "(dry, moisture) if is_film", "(grain, moisture) if is_film"),
    ],
    "_mie": [
        ("a film's share of the radius", "np.cbrt(1 - coat_fraction)", "1 - coat_fraction"),
        ("no magnetic multipoles", "[slope / core, slope]", "[slope / core, slope / core]"),
        ("no scattering", "(abs(slopes.imag) + scattering)", "abs(slopes.imag)"),
        ("an incoming wave for ξ", "ratio = -1j * z", "ratio = 1j * z"),
        ("the series cut short", "largest + 6 * np.cbrt(largest)", "largest"),
    ],
    "paper": [
        ("the last face left out", "chain(air, inside, air)", "chain(air, inside)"),
    ],
    "network": [
        ("S22 taken for S11", "[ahead.t, back.r]", "[ahead.t, ahead.r]"),
    ],
}


def first_failure(copy: Path) -> str:
    """The first test that fails on the copy; empty if none does."""
    done = subprocess.run(
        [sys.executable, "-B", "-m", "pytest", "-xq", "--tb=no", *TESTS],
        cwd=copy,
        env=os.environ | {"PYTHONPATH": str(copy / "lib"), "COLUMNS": "200"},
        capture_output=True,
        text=True,
    )
    # An overflow as a test module loads is a catch; any other error there is a bad planting.
    failure = re.search(
        r"^(?:FAILED|ERROR(?=.*RuntimeWarning)) tests/\w+/([\w.:]+)", done.stdout, re.MULTILINE
    )
    if done.returncode and not failure:
        raise SystemExit(f"The tests did not run:\n{done.stdout}{done.stderr}")
    return failure[1] if failure else ""


def module_path(root: Path, module: str) -> Path:
    return root / "lib" / "dustline" / f"{module}.py"


def require_fragments(modules: list[str]) -> None:
    """Name every fragment that has moved, before minutes are spent on the others."""
    stale = []
    for module in modules:
        source = module_path(ROOT, module).read_text(encoding="utf-8")
        for fault, right, _ in FAULTS[module]:
            count = source.count(right)
            if count != 1:
                stale.append(f"{module}.py has {right!r} {count} times, for the fault: {fault}")
    if stale:
        heading = "Update FAULTS in tools/plant_faults.py, so that each fragment stands once:"
        raise SystemExit("\n  ".join([heading, *stale]))


def plant_each(copy: Path, module: str) -> int:
    """Print the test that catches each of a module's faults, and count those that are caught."""
    path = module_path(copy, module)
    source = path.read_text(encoding="utf-8")
    caught = 0
    for fault, right, wrong in FAULTS[module]:
        path.write_text(source.replace(right, wrong), encoding="utf-8")
        failure = first_failure(copy)
        print(f"{fault:34}{failure or 'NOT CAUGHT'}", flush=True)
        if failure:
            caught += 1
    path.write_text(source, encoding="utf-8")
    return caught


def main() -> int:
    modules = sys.argv[1:] or list(FAULTS)
    if not set(modules) <= set(FAULTS):
        raise SystemExit(f"Name any of these modules, or none for all: {', '.join(FAULTS)}")
    require_fragments(modules)
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder)
        for name in ("lib", "tests"):
            shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(ROOT / "pyproject.toml", copy)
        if failure := first_failure(copy):
            raise SystemExit(f"{failure} fails with no fault planted; correct that first.")
        caught = sum(plant_each(copy, module) for module in modules)
    planted = sum(len(FAULTS[module]) for module in modules)
    print(f"The tests caught {caught} of {planted} faults.")
    return 0 if caught == planted else 1


if __name__ == "__main__":
    sys.exit(main())
