"""Plant faults of physics in a copy of the library, one at a time, and see that a test fails.

Only the tests with an independent answer take part. The notebooks' stored numbers would catch
any change at all, right or wrong.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
TESTS = ["known_answers", "waves", "dust", "peers", "high_precision", "algebra", "properties"]

# For each module: what is wrong, the right text, and the text that replaces it.
FAULTS = {
    "materials": [
        ("conduction amplifies", "self.permittivity - 1j * (", "self.permittivity + 1j * ("),
        ("f for ω", "(2e9 * np.pi * VACUUM_PERM", "(1e9 * VACUUM_PERM"),
        ("the growing root", "-x, x), 0 - y)", "-x, x), y)"),
        ("no negative index", " | ((y == 0) & (weight.real < 0))", ""),
        ("ε for √ε in η", "/ self.refractive_index(", "/ self.complex_permittivity("),
        ("μ left out of n", "(permittivity * self.permeability,", "(permittivity,"),
        ("|ε| for ε' in tan δ", "(permittivity.real + 0.0)", "abs(permittivity)"),
        ("10 log for 20 log", "= 20 / np.log(10)", "= 10 / np.log(10)"),
        ("clay's σ a tenth", "conductivity=2e-4", "conductivity=2e-5"),
    ],
    "_wave": [
        ("cos for 1/cos in TE", "checks.is_tm(polarization)", "True"),
        ("n for n² in Snell's law", "offset = index_squared *", "offset = index_squared**0.5 *"),
        ("Y for Z", "(v, u) if self.is_tm else (u, v)", "(u, v) if self.is_tm else (v, u)"),
    ],
    "cascade": [
        ("exp(-iωt) phases", "k0_thickness * q.real,", "k0_thickness * -q.real,"),
        ("layers back to front", "in reversed(layers)", "in layers"),
        ("the optics sign of TM r", "v - source_u if is_tm", "source_u - v if is_tm"),
        ("TM t as a ratio of H", "(load if is_tm else source)", "source"),
        ("|Y| for Re Y in the load", "abs(load.real)", "abs(load)"),
    ],
    "interfaces": [
        ("the sign of a refracted angle", "np.sign(angle) * 1j", "1j"),
        ("Fresnel's t as a ratio of H", "(far if wave.is_tm else near)", "near"),
    ],
    "inside": [
        ("no heat from the normal field", "** 2 + normal_squared)", "** 2)"),
        ("E H for E H*", "u * np.conj(v)", "u * v"),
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
    ],
    "storms": [
        ("the exponent 1 for 1.07", "VISIBILITY_EXPONENT = 1.07", "VISIBILITY_EXPONENT = 1.0"),
        ("L for L/n", "length * share", "length"),
    ],
    "grains": [
        ("diameter for radius", "diameter_um / 2e6", "diameter_um / 1e6"),
        ("grain in water", "(WATER, moisture, host=dry)", "(dry, 1 - moisture, host=WATER)"),
        ("water at 0 °C", "300 / 293.15", "300 / 273.15"),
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
    files = [f"tests/test_{name}.py" for name in TESTS]
    done = subprocess.run(
        [sys.executable, "-B", "-m", "pytest", "-xq", "--tb=no", *files],
        cwd=copy,
        env=os.environ | {"PYTHONPATH": str(copy / "lib"), "COLUMNS": "200"},
        capture_output=True,
        text=True,
    )
    # An overflow as a test module loads is a catch; any other error there is a bad planting.
    failure = re.search(
        r"^(?:FAILED|ERROR(?=.*RuntimeWarning)) tests/([\w.:]+)", done.stdout, re.MULTILINE
    )
    if done.returncode and not failure:
        raise SystemExit(f"The tests did not run:\n{done.stdout}{done.stderr}")
    return failure[1] if failure else ""


def main() -> None:
    caught = []
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder)
        for name in ("lib", "tests"):
            shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(ROOT / "pyproject.toml", copy)
        if failure := first_failure(copy):
            raise SystemExit(f"{failure} fails with no fault planted; mend that first.")

        for module, faults in FAULTS.items():
            path = copy / "lib" / "dustline" / f"{module}.py"
            source = path.read_text(encoding="utf-8")
            for fault, right, wrong in faults:
                if source.count(right) != 1:
                    raise SystemExit(f"{path.name} must hold {right!r} once; update FAULTS.")
                path.write_text(source.replace(right, wrong), encoding="utf-8")
                caught.append(first_failure(copy))
                print(f"{fault:34}{caught[-1] or 'NOT CAUGHT'}", flush=True)
            path.write_text(source, encoding="utf-8")
    print(f"The tests caught {sum(map(bool, caught))} of {len(caught)} faults.")
    sys.exit(not all(caught))


if __name__ == "__main__":
    main()
